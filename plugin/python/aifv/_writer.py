import errno
import io
import os
import shutil
import sys
import tempfile
import threading
from typing import IO, Optional

from ._coding import CHUNK_SIZE, Bytes, as_bytes, feed
from ._native import Encoder, Then
from ._reader import random_access


def _write_all(file: IO[bytes], data: Bytes) -> None:
    rest = bytes(data)  # the file may keep what it is given
    while rest:
        size: Optional[int] = file.write(rest)
        if not isinstance(file, io.RawIOBase):
            return
        if not size:
            raise BlockingIOError(errno.EAGAIN, "the file takes no more")
        rest = rest[size:]


def _lock(file: IO[bytes], path: str) -> None:
    if sys.platform != "win32":
        import fcntl
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as refusal:
            raise BlockingIOError(refusal.errno, "it has another writer", path) from None
        except OSError:
            pass  # a volume without locks works, unguarded


def _set_aside(file: IO[bytes], start: int, path: str) -> None:
    folder, name = os.path.split(os.path.abspath(path))
    descriptor, _ = tempfile.mkstemp(prefix=name + ".damaged-", dir=folder)
    with open(descriptor, "wb") as copy:
        file.seek(start)
        shutil.copyfileobj(file, copy)
        copy.flush()
        os.fsync(descriptor)


def open_to_append(path: str) -> IO[bytes]:
    """Locks a file and mends the end that a crash has left, as aifv::log_file does."""
    if os.path.exists(path) and not os.path.isfile(path):
        return open(path, "ab", buffering=0)
    file = open(path, "a+b", buffering=0)
    try:
        _lock(file, path)
        keep, ending, drops_damage = random_access(file).plan_mend()
        if drops_damage:
            _set_aside(file, keep, path)
        if keep != file.seek(0, io.SEEK_END):
            file.truncate(keep)
        _write_all(file, ending)
    except BaseException:
        file.close()
        raise
    return file


class Writer:
    """Writes one stream. Any thread may call it, but no forked child."""

    def __init__(self, file: IO[bytes], encoder: Encoder) -> None:
        self.size = 0
        self._file = file
        self._encoder = encoder
        self._room = memoryview(bytearray(CHUNK_SIZE))
        self._lock = threading.RLock()
        self._process = os.getpid()
        self._failure: Optional[BaseException] = None
        self._is_busy = False

    def write(self, data: Bytes) -> int:
        if os.getpid() != self._process:
            raise OSError("a forked child cannot go on with its parent's stream")
        view = as_bytes(data)
        self._code(view, Then.MORE)
        return len(view)

    def end(self, then: Then) -> None:
        """Flushes or finishes. In a child, what waits is the parent's to write."""
        if os.getpid() == self._process:
            self._code(memoryview(b""), then)
            getattr(self._file, "flush", bool)()

    def _code(self, data: memoryview, then: Then) -> None:
        with self._lock:
            if self._is_busy:
                raise RuntimeError("a signal handler wrote to a file in mid-write")
            if self._failure is not None:  # going on would leave a hole
                raise OSError(f"an earlier write failed: {self._failure!r}") from self._failure
            try:
                self._is_busy = True
                feed(self._encoder, data, then, self._room, self._put)
                self.size += len(data)
            except BaseException as failure:
                self._failure = failure
                raise
            finally:
                self._is_busy = False

    def _put(self, coded: memoryview) -> None:
        _write_all(self._file, coded)
