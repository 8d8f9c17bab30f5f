"""Driving the native coders, and the calls for data in memory."""

import io
import operator
from typing import Callable, Optional, Sequence, Union

from ._native import Decoder, Encoder, Then, max_threads

Bytes = Union[bytes, bytearray, memoryview]

DEFAULT_LEVEL = 6
CHUNK_SIZE = 1 << 17


def _in_range(name: str, value: int, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")
    return value


def make_encoder(level: int, threads: int) -> Encoder:
    """Takes zlib's levels -1 and 0 too, as the default and the fastest."""
    _in_range("compresslevel", level, -1, 9)
    return Encoder(DEFAULT_LEVEL if level == -1 else max(level, 1),
                   _in_range("threads", threads, 0, max_threads))


def make_decoder(threads: int = 1, max_output: Optional[int] = None,
                 match: Sequence[bytes] = ()) -> Decoder:
    if max_output is not None:
        _in_range("max_output", max_output, 0, 2**64 - 1)
    return Decoder(_in_range("threads", threads, 0, max_threads), max_output, list(match))


def as_bytes(data: Bytes) -> memoryview:
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def feed(coder: Union[Encoder, Decoder], data: Bytes, then: Then, room: memoryview,
         take: Callable[[memoryview], object]) -> None:
    """Passes all of `data` through a coder. What `take` gets lies in `room`."""
    rest = as_bytes(data)
    done = False
    while not done:
        consumed, produced, done = coder.advance(rest, room, then)
        rest = rest[consumed:]
        if produced:
            take(room[:produced])


def run(coder: Union[Encoder, Decoder], data: Bytes, then: Then) -> bytes:
    out = io.BytesIO()
    feed(coder, data, then, memoryview(bytearray(CHUNK_SIZE)), out.write)
    return out.getvalue()


def compress(data: Bytes, compresslevel: int = DEFAULT_LEVEL, *, threads: int = 1) -> bytes:
    """Returns one stream. Levels go from 1, the fastest, to 9, the smallest."""
    return run(make_encoder(compresslevel, threads), data, Then.FINISH)


def decompress(data: Bytes, *, threads: int = 1, max_output: Optional[int] = None) -> bytes:
    """Returns the data of any number of streams, or raises BadAifvFile.

    Set `max_output` for input that you do not trust: eleven bytes can stand for 4 MiB.
    """
    decoder = make_decoder(threads, max_output)
    return run(decoder, data, Then.FINISH) if memoryview(data).nbytes else b""
