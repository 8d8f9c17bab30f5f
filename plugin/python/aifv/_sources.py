"""A file on any of fsspec's systems, and how workers share it."""

import contextlib
import datetime
import errno
import os
from typing import Any, Callable, Iterator, NamedTuple, Optional

import fsspec
from fsspec.implementations.local import LocalFileSystem

from . import _native
from ._dictionary import Dictionary
from ._errors import BadAifvFile

SAMPLE_SIZE = 1 << 16
MOST_PLANNING_READS = 8
USUAL_RATIO = 30
MARK_SIZE = 256
MOST_LOOKS = 20

_Access = tuple[int, Callable[[int, int], bytes]]


class _TooManyReads(Exception):
    pass


class Source(NamedTuple):
    """A file as it was when it was looked at. By the time that it is read, rotation may have given
    its name to another. So it is known by a mark: its last bytes, or without a size its first."""

    system: Any
    path: str
    size: Optional[int]  # None if it can only be fetched whole
    is_live: bool
    changed: Optional[int]
    mark: bytes = b""

    def fetch(self, start: int, count: int) -> bytes:
        # Unlike an open file, cat_file reads nothing ahead.
        return bytes(self.system.cat_file(self.path, start=start, end=start + count))

    def has_mark(self, read: Callable[[int, int], bytes]) -> bool:
        start = 0 if self.size is None else self.size - len(self.mark)
        return not self.mark or read(start, len(self.mark)) == self.mark

    @contextlib.contextmanager
    def access(self, start: int, end: int) -> Iterator[_Access]:
        """Its size and a way to read it, best from this stretch. It raises if the file is gone."""
        size = self.size
        if size is not None and isinstance(self.system, LocalFileSystem):
            with self._local_file() as read:
                yield size, read
            return
        if size is None:
            start, known = 0, bytes(self.system.cat_file(self.path))
        else:
            known = self.fetch(start, min(end, size) - start) if start < min(end, size) else b""

        def read_known(offset: int, count: int) -> bytes:
            if size is None or start <= offset < start + len(known):
                return known[offset - start:offset - start + count]
            return self.fetch(offset, count)

        try:
            yield len(known) if size is None else size, read_known
        finally:  # another file in its place would also explain a failure
            if not self.has_mark(read_known if size is None else self.fetch):
                raise self._loss()

    @contextlib.contextmanager
    def _local_file(self) -> Iterator[Callable[[int, int], bytes]]:
        for path in self._names_it_may_have():
            with contextlib.ExitStack() as stack:
                try:
                    file = stack.enter_context(open(path, "rb", buffering=0))
                except FileNotFoundError:
                    continue

                def read(offset: int, count: int) -> bytes:
                    file.seek(offset)
                    return file.read(count)

                if self.has_mark(read):
                    yield read
                    if not self.has_mark(read):  # it has been emptied meanwhile
                        break
                    return
        raise self._loss()

    def _names_it_may_have(self) -> Iterator[str]:
        yield self.path
        folder, name = os.path.split(self.path)
        with os.scandir(folder) as entries:
            yield from [entry.path for entry in entries
                        if entry.name.startswith(name.split(".")[0]) and entry.is_file()]

    def _loss(self) -> OSError:
        return FileNotFoundError(errno.ENOENT, "it has been replaced or removed since read_text was"
                                 " called", self.path)

    def stretches(self, part_size: Optional[int],
                  dictionary: Optional[Dictionary]) -> list[tuple[int, int]]:
        """Each holds about `part_size` original bytes."""
        size = self.size
        if not size or part_size is None:
            return [(0, 2**64 - 1)]
        count = min(-(-max(self._original_size(size, dictionary), size) // part_size), size)
        return [(size * k // count, size * (k + 1) // count) for k in range(count)]

    def _original_size(self, size: int, dictionary: Optional[Dictionary]) -> int:
        """Finding it takes a few reads for each stream, so that of a log of many is estimated."""
        reads = iter(range(MOST_PLANNING_READS))

        def read(offset: int, count: int) -> bytes:
            if next(reads, None) is None:
                raise _TooManyReads
            return self.fetch(offset, count)

        try:
            if not self.is_live:
                return _native.original_size(size, read)
        except (_TooManyReads, BadAifvFile):  # a worker will report the damage
            pass
        sample = self.fetch(0, min(size, SAMPLE_SIZE))
        reader = _native.LogReader(match=[], since="", until="", time_after="",
                                   dictionary=dictionary)
        reader.open_input(len(sample), lambda at, count: sample[at:at + count], 0, size, True, None)
        decoded = 0
        try:
            while decoded < 1 << 26 and (text := reader.read()):
                decoded += len(text)
        except BadAifvFile:
            pass
        return size * decoded // len(sample) if decoded else size * USUAL_RATIO


def _is_live(system: Any, path: str) -> bool:
    if not isinstance(system, LocalFileSystem):
        return False
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        return _native.is_being_written(descriptor)
    finally:
        os.close(descriptor)


def _time_in(facts: dict[str, Any]) -> Optional[int]:
    time = facts.get("mtime") or facts.get("LastModified") or facts.get("last_modified")
    if isinstance(time, datetime.datetime):
        return int(time.timestamp())
    return int(time) if isinstance(time, (int, float)) else None


def look_at(system: Any, path: str) -> tuple[Source, dict[str, Any]]:
    """Returns the file as it is now, and what its system says of it."""
    # A writer may come or go meanwhile.
    is_live = _is_live(system, path)
    facts = system.info(path)
    is_local = isinstance(system, LocalFileSystem)
    size = os.path.getsize(path) if is_local else facts.get("size")
    source = Source(system, path, size, is_live or _is_live(system, path), _time_in(facts))
    if not size:
        return source._replace(size=size if is_local else None), facts
    last = source.fetch(size - min(size, MARK_SIZE), min(size, MARK_SIZE))
    # A server that knows no ranges sends it all.
    if len(last) > MARK_SIZE or (not is_local and len(last) == size > 1
                                 and len(source.fetch(size - 1, 1)) != 1):
        return source._replace(size=None, mark=last[:MARK_SIZE]), facts
    return source._replace(mark=last.ljust(min(size, MARK_SIZE))), facts


def look_at_all(pattern: str, options: dict[str, Any]) -> list[tuple[Source, dict[str, Any]]]:
    """The files as they are at one moment. Local ones may be rotated while they are looked at."""
    def listed() -> list[tuple[Any, str]]:
        return [(file.fs, file.path) for file in fsspec.open_files(pattern, "rb", **options)]

    for tries_left in reversed(range(MOST_LOOKS)):
        files = listed()
        try:
            found = [look_at(*file) for file in files]
            if not files or not isinstance(files[0][0], LocalFileSystem) or (
                    all(source.has_mark(source.fetch) for source, _ in found)
                    and listed() == files):
                return found
        except FileNotFoundError:
            if not tries_left or listed() == files:
                raise
    raise BlockingIOError(errno.EAGAIN, "its files keep being renamed", pattern)
