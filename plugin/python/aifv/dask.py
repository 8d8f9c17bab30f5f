"""Reads compressed logs with Dask."""

import codecs
import contextlib
import io
import os
import warnings
from typing import Any, Iterable, Iterator, NamedTuple, Optional, Union

import dask.bag
from dask.bag.text import file_to_blocks
from dask.base import tokenize
from dask.delayed import delayed
from dask.utils import parse_bytes
from fsspec.compression import compr
from fsspec.utils import infer_compression

from . import _native
from ._dictionary import AnyDictionary, Dictionary, checked_dictionary
from ._errors import BadAifvFile
from ._logs import Texts, Time, spelt, texts_of
from ._sources import Source, look_at_all

__all__ = ["read_text"]

Path = Union[str, "os.PathLike[str]"]

_USUAL_BLOCKSIZE = "16 MiB"
_NEWLINES = (None, "", "\n", "\r", "\r\n")


class _Text(io.RawIOBase):
    def __init__(self, reader: _native.LogReader) -> None:
        self._reader = reader
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(self._reader.read())
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


class _Reading(NamedTuple):
    match: Optional[tuple[str, ...]]
    since: str
    until: str
    time_after: str
    time_format: str
    encoding: str
    errors: str
    delimiter: Optional[str]
    include_path: bool
    dictionary: Optional[Dictionary]

    def ends_lines_at_line_feeds(self) -> bool:
        """Not so in UTF-16, where a byte cannot be taken for a line end."""
        return self.delimiter in _NEWLINES[:3] and "\n".encode(self.encoding) == b"\n"

    def prefilter_texts(self) -> list[bytes]:
        """Bytes of which every wanted line holds one, or none if decoding could blur that."""
        if (codecs.lookup(self.encoding).name not in ("ascii", "iso8859-1", "utf-8")
                or self.errors not in ("strict", "replace", "surrogateescape")
                or not self.ends_lines_at_line_feeds()
                or any("\ufffd" in text for text in self.match or ())):
            return []
        try:
            return [text.encode(self.encoding, "surrogateescape") for text in self.match or ()]
        except UnicodeEncodeError:
            return []

    def reader(self, reads_plain: bool, path: str = "") -> _native.LogReader:
        def warn(message: bytes) -> None:
            # Most of a bag's files may lie outside its range.
            if _native.EMPTY_RANGE_NOTE not in message:
                warnings.warn(path + os.fsdecode(message), RuntimeWarning, stacklevel=2)

        return _native.LogReader(match=self.prefilter_texts(), since=self.since, until=self.until,
                                 time_after=self.time_after, time_format=self.time_format,
                                 reads_plain=reads_plain, dictionary=self.dictionary, warn=warn)

    def lines_of(self, reader: _native.LogReader) -> Iterator[str]:
        is_newline = self.delimiter in _NEWLINES
        file = io.TextIOWrapper(io.BufferedReader(_Text(reader), 1 << 17), self.encoding,
                                self.errors, self.delimiter if is_newline else "")
        lines: Iterator[str] = file if is_newline else file_to_blocks(
            False, contextlib.nullcontext(file), self.delimiter)
        if self.match is None:
            return lines
        return (line for line in lines if any(text in line for text in self.match or ()))


class _Piece(NamedTuple):
    """A stretch of a file."""

    source: Source
    compression: Optional[str]  # None for ours or none, as its content says
    start: int
    end: int

    def read(self, reading: _Reading) -> list[str]:
        source = self.source
        reader = reading.reader(self.compression != "aifv", source.path)
        with source.access(self.start, self.end) as (size, read):
            if self.compression not in (None, "aifv"):
                step = 1 << 30  # one read gives no more than 2 GiB
                packed = b"".join(read(at, min(size - at, step)) for at in range(0, size, step))
                with compr[self.compression](io.BytesIO(packed), mode="r") as file:
                    data: bytes = file.read()
                size, read = len(data), lambda offset, count: data[offset:offset + count]
            if not (size or source.is_live) and _native.is_named_as_rotated(
                    os.fsencode(source.path)):
                raise BadAifvFile("a rotated file is empty")
            if size:
                reader.open_input(size, read, self.start, self.end, source.is_live, source.changed)
            return list(reading.lines_of(reader))

    def lines(self, reading: _Reading) -> list[Any]:
        path = self.source.path
        try:
            lines = self.read(reading)
        except BadAifvFile as damage:
            raise type(damage)(f"{path}: {damage}") from None
        return [(line, path) for line in lines] if reading.include_path else lines


class _Partition:
    """Its task gives a list, since an operation may go through a partition more than once."""

    def __init__(self, pieces: list[_Piece], reading: _Reading) -> None:
        self._pieces, self._reading = pieces, reading

    def __call__(self) -> list[Any]:
        return [line for piece in self._pieces for line in piece.lines(self._reading)]


def read_text(paths: Union[None, Path, Iterable[Path]] = None, match: Texts = None, *,
              blocksize: Union[None, int, str] = _USUAL_BLOCKSIZE, encoding: str = "utf-8",
              errors: str = "strict", storage_options: Optional[dict[str, Any]] = None,
              include_path: bool = False, compression: Optional[str] = "infer",
              linedelimiter: Optional[str] = None, collection: bool = True,
              files_per_partition: Optional[int] = None, since: Time = None, until: Time = None,
              time_after: Optional[str] = None, urlpath: Union[None, Path, Iterable[Path]] = None,
              time_format: Optional[str] = None, dictionary: AnyDictionary = None) -> Any:
    """Returns a bag of the lines of compressed files, as dask.bag.read_text does.

    `paths`, or `urlpath`, are names, patterns or URLs for fsspec. With `match`, a text or several,
    the bag has only the lines that hold one, and with `since` or `until` only the records of that
    range. Segments that cannot hold any are not decoded. A partition has about `blocksize` original
    bytes, in whole segments; None makes one for each file.
    """
    patterns = urlpath if paths is None else paths
    if patterns is None or (paths is not None and urlpath is not None):
        raise TypeError("give either paths or urlpath")
    if compression not in (None, "infer", "aifv", *compr):
        raise ValueError(f"fsspec knows no compression {compression!r}")
    if files_per_partition is not None:
        if blocksize is not None and blocksize is not _USUAL_BLOCKSIZE:
            raise ValueError("Only one of blocksize or files_per_partition can be set")
        blocksize = None
    part_size = parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    for name, count in ("blocksize", part_size), ("files_per_partition", files_per_partition):
        if count is not None and count < 1:
            raise ValueError(f"{name} must be positive, not {count}")
    # Workers run later, and must agree on what an age or a clock time means.
    reading = _Reading(texts_of(match), _native.fixed_time(spelt(since), False),
                       _native.fixed_time(spelt(until), True), time_after or "", time_format or "",
                       encoding, errors, linedelimiter, include_path,
                       checked_dictionary(dictionary))
    reading.reader(True)  # checks the times

    pieces, identities = [], []
    for pattern in [patterns] if isinstance(patterns, (str, os.PathLike)) else patterns:
        for source, facts in look_at_all(os.fspath(pattern), storage_options or {}):
            identities.append((source.system, facts, source.size, source.mark))
            kind = infer_compression(source.path) if compression == "infer" else compression
            is_split = kind in (None, "aifv") and reading.ends_lines_at_line_feeds()
            stretches = source.stretches(int(part_size) if is_split and part_size else None,
                                         reading.dictionary)
            pieces += [_Piece(source, kind, *stretch) for stretch in stretches]
    if not pieces:
        raise ValueError("No files found", patterns)
    step = files_per_partition or 1
    name = "aifv-read-text-" + tokenize(identities, part_size, step, compression, repr(reading))
    tasks = [delayed(_Partition(pieces[first:first + step], reading), name=f"{name}-task-{first}")(
        dask_key_name=f"{name}-{first}") for first in range(0, len(pieces), step)]
    return dask.bag.from_delayed(tasks) if collection else tasks
