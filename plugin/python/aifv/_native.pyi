import enum
from typing import Callable, Optional, Union

version: str
max_threads: int

_Bytes = Union[bytes, bytearray, memoryview]
# Where it starts and ends, and whether the data before it ends with a line feed.
_Marker = tuple[int, int, bool]


class Then(enum.Enum):
    MORE = 0
    FLUSH = 1
    FINISH = 2


class Encoder:
    def __init__(self, __level: int, __threads: int) -> None: ...

    # Returns what was consumed, what was produced, and whether it is done.
    def advance(self, __data: _Bytes, __out: _Bytes, __then: Then) -> tuple[int, int, bool]: ...


class Decoder:
    def __init__(self, __threads: int, __max_output: Optional[int],
                 __match: list[bytes]) -> None: ...

    def advance(self, __data: _Bytes, __out: _Bytes, __then: Then) -> tuple[int, int, bool]: ...
    def restart_at(self, __position: int) -> None: ...


class Input:
    def __init__(self, __size: int, __read: Callable[[int, int], bytes]) -> None: ...

    # Where to start decoding for this offset: a position in the file, and its offset in the data.
    def segment_with(self, __offset: int) -> tuple[int, int]: ...
    def first_marker(self, __start: int, __end: int) -> Optional[_Marker]: ...
    def last_marker(self, __start: int, __end: int) -> Optional[_Marker]: ...

    # The bytes to keep, the bytes to append, and whether more goes than a crash leaves.
    def plan_mend(self) -> tuple[int, bytes, bool]: ...
