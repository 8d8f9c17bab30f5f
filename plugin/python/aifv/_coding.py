"""The calls for data in memory."""

import operator
from typing import Optional

from . import _native
from ._dictionary import AnyDictionary, Bytes, checked_dictionary

DEFAULT_LEVEL = 6
LARGEST = 2**64 - 1


def in_range(name: str, value: int, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


def params(level: int = DEFAULT_LEVEL, threads: int = 1,
           dictionary: AnyDictionary = None) -> _native.Params:
    """Takes zlib's levels -1 and 0 too, as the default and the fastest."""
    return _native.Params(in_range("compresslevel", level, -1, 9) or 1,
                          in_range("threads", threads, 0, _native.max_threads),
                          checked_dictionary(dictionary))


def compress(data: Bytes, compresslevel: int = DEFAULT_LEVEL, *, threads: int = 1,
             mtime: Optional[float] = None, dictionary: AnyDictionary = None) -> bytes:
    """Returns one stream. Levels go from 1, the fastest, to 9, the smallest. No time is stored."""
    return _native.compress(data, params(compresslevel, threads, dictionary))


def decompress(data: Bytes, *, threads: int = 1, max_output: Optional[int] = None,
               dictionary: AnyDictionary = None) -> bytes:
    """Returns the data of any number of streams, or raises BadAifvFile.

    Set `max_output` for input that you do not trust: eleven bytes can stand for 4 MiB.
    """
    limit = LARGEST if max_output is None else in_range("max_output", max_output, 0, LARGEST)
    settings = params(threads=threads, dictionary=dictionary)
    return _native.decompress(data, settings, limit) if memoryview(data).nbytes else b""


class Compressor(_native.Compressor):
    """Writes one stream piece by piece, as lzma.LZMACompressor does."""

    def __init__(self, compresslevel: int = DEFAULT_LEVEL, *, threads: int = 1,
                 dictionary: AnyDictionary = None) -> None:
        super().__init__(params(compresslevel, threads, dictionary))


class Decompressor(_native.Decompressor):
    """Reads one stream piece by piece, as lzma.LZMADecompressor does."""

    def __init__(self, *, dictionary: AnyDictionary = None) -> None:
        super().__init__(params(dictionary=dictionary))
