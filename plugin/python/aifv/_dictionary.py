"""Dictionaries, for messages of a few KiB that are compressed each on its own."""

import functools
from typing import Any, Optional, Union

from . import _native

Bytes = Union[bytes, bytearray, memoryview]


def train(sample: Bytes) -> bytes:
    """Returns a dictionary's bytes, for data like the sample: typical messages, end to end."""
    return _native.train(sample)


class Dictionary(_native.Dictionary):
    """Made from what train() has returned, or raises BadAifvFile. bytes() gives that back.

    It never changes, so threads may share it. It can be pickled.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _loaded, (bytes(self),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dictionary) and bytes(self) == bytes(other)

    def __hash__(self) -> int:
        return self.id

    def __repr__(self) -> str:
        return f"<aifv.Dictionary {self.id:08x}>"


@functools.lru_cache(maxsize=4)
def _loaded(data: bytes) -> Dictionary:
    """Loading takes milliseconds, and a worker may be sent the same one with each task."""
    return Dictionary(data)


AnyDictionary = Union[None, Dictionary, Bytes]


def checked_dictionary(given: AnyDictionary) -> Optional[Dictionary]:
    if given is None or isinstance(given, Dictionary):
        return given
    if not isinstance(given, (bytes, bytearray, memoryview)):
        raise TypeError(f"dictionary must be a Dictionary or its bytes, not {type(given).__name__}")
    return _loaded(bytes(given))
