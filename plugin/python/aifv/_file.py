"""Compressed files as file objects."""

import builtins
import errno
import functools
import io
import os
import stat
from typing import IO, Any, Literal, Optional, Union, cast, overload

from . import _native
from ._coding import DEFAULT_LEVEL, params
from ._dictionary import AnyDictionary
from ._errors import BadAifvFile
from ._text import TextReader, appended_texts

Name = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
BinaryMode = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode = Literal["rt", "wt", "at", "xt"]

_HAS_LOCKS = os.name == "posix"


class _Mode(str):
    """A mode such as "rb". It also equals gzip.READ or gzip.WRITE, numbers until Python 3.13."""

    def __eq__(self, other: object) -> bool:
        return other in (str(self), *((1,) if self.startswith("r") else (2, "wb")))

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def _origin_of(file: Any) -> Optional[int]:
    """Where the file stands, if it can seek."""
    try:
        can_seek = file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")
        return int(file.tell()) if can_seek else None
    except (OSError, AttributeError, NotImplementedError):
        return None


def _open_to_replace(path: Union[str, bytes], flags: int) -> int:
    """Empties the file only once it is sure that no other writer holds it."""
    descriptor = os.open(path, flags & ~os.O_TRUNC, 0o666)
    try:
        if stat.S_ISREG(os.fstat(descriptor).st_mode):
            if _HAS_LOCKS and not _native.try_lock(descriptor):
                raise BlockingIOError(errno.EWOULDBLOCK, "it has another writer", path)
            os.ftruncate(descriptor, 0)
    except BaseException:
        os.close(descriptor)
        raise
    return descriptor


class AifvFile(io.BufferedIOBase):
    """Works as gzip.GzipFile does. Closing it leaves a given `fileobj` open."""

    fileobj: Optional[IO[bytes]] = None
    mtime: Optional[int] = None  # none is stored
    _reader: Optional[_native.Reader] = None
    _writer: Optional[_native.Writer] = None
    _own_file: Optional[IO[bytes]] = None
    _locker: Optional[int] = None  # the process that has locked _own_file

    def __init__(self, filename: Optional[Name] = None, mode: Optional[str] = None,
                 compresslevel: int = DEFAULT_LEVEL, fileobj: Optional[IO[bytes]] = None,
                 mtime: Optional[float] = None, *, threads: int = 1,
                 dictionary: AnyDictionary = None) -> None:
        given: Any = mode or getattr(fileobj, "mode", "rb")
        given = {1: "rb", 2: "wb"}.get(given, given)
        if given[:1] not in tuple("rwax") or given[1:] not in ("", "b", "+", "b+", "+b"):
            raise ValueError(f"Invalid mode: {given!r}")
        self.mode = _Mode(given[0] + "b")
        # A mistake must not cost the file.
        settings = params(compresslevel, threads, dictionary)
        if fileobj is None:
            if filename is None:
                raise TypeError("give a filename or a fileobj")
            fileobj = self._own_file = self._open(os.fspath(filename), settings)
        self.fileobj = fileobj
        self.name = getattr(fileobj, "name", "") if filename is None else os.fspath(filename)
        if self.readable():
            self._reader = self._make_reader(fileobj, settings)
        elif self._writer is None:
            self._writer = _native.StreamWriter(fileobj, settings)

    def _open(self, path: Union[str, bytes], settings: _native.Params) -> IO[bytes]:
        if self.mode[0] in "wx":
            file = builtins.open(path, self.mode[0] + "b", buffering=0, opener=_open_to_replace)
            self._locker = os.getpid() if _HAS_LOCKS else None
            return file
        file = builtins.open(path, self.mode[0] + "b", buffering=0)
        if self.writable() and _HAS_LOCKS and stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            try:
                self._writer = _native.AppendingWriter(os.fsencode(path), settings)
            except BaseException:
                file.close()
                raise
        return file

    def _make_reader(self, file: IO[bytes], settings: _native.Params) -> _native.Reader:
        origin = _origin_of(file)
        # On a pipe, read() would wait for a whole chunk, and hold a flushed line back.
        read = file.read1 if isinstance(file, io.BufferedReader) else file.read
        if file is self._own_file and origin is not None and _HAS_LOCKS:
            is_live = functools.partial(_native.is_being_written, file.fileno())
            if (_native.is_named_as_rotated(os.fsencode(self.name))
                    and os.fstat(file.fileno()).st_size == 0 and not is_live()):
                file.close()
                raise BadAifvFile(f"{os.fsdecode(self.name)}: a rotated file is empty")
            return _native.Reader(file, read, origin, is_live, settings)
        return _native.Reader(file, read, origin, bool, settings)

    def __repr__(self) -> str:
        return f"<aifv.AifvFile name={self.name!r} mode={self.mode!r}>"

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> _native.Reader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> _native.Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer

    def readable(self) -> bool:
        return self.mode == "rb"

    def writable(self) -> bool:
        return self.mode != "rb"

    def seekable(self) -> bool:
        return True  # as with gzip, even a pipe can go forward

    def fileno(self) -> int:
        self._check_open()
        return cast(IO[bytes], self.fileobj).fileno()

    read = _native.read
    readinto = _native.readinto
    read1 = _native.read1
    readline = _native.readline
    write = _native.write

    def peek(self, size: int = 0) -> bytes:
        return self._reading().peek(size)

    def flush(self, zlib_mode: Optional[int] = None) -> None:
        """Makes all that was written readable, even if the process dies next."""
        self._check_open()
        if self._writer is not None:
            self._writer.flush()

    def tell(self) -> int:
        return self._reading().tell() if self.readable() else self._writing().tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """When writing it only goes forward, and fills the gap with zeros."""
        if self.readable():
            return self._reading().seek(max(-2**63, min(offset, 2**63 - 1)), whence)
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("Seek from end not supported")
        offset += self.tell() if whence else 0
        if offset < self.tell():
            raise OSError("Negative seek in write mode")
        while self.write(bytes(min(offset - self.tell(), 1 << 17))):
            pass
        return offset

    def rewind(self) -> None:
        self._reading().seek(0, io.SEEK_SET)

    def close(self) -> None:
        """If it is interrupted, the file stays open, so that closing it again loses nothing."""
        try:
            if self._writer is not None:
                self._writer.finish()
        except OSError:
            self._let_go()
            raise
        self._let_go()

    def _let_go(self) -> None:
        for side in self._reader, self._writer:
            if side is not None:
                side.close()
        self._reader = self._writer = self.fileobj = None
        file, self._own_file = self._own_file, None
        super().close()
        if file is not None:
            # Closing is not enough: forked workers have the same open file.
            if self._locker == os.getpid():
                _native.unlock(file.fileno())
            file.close()


@overload
def open(filename: Union[Name, IO[bytes]], mode: BinaryMode = ..., compresslevel: int = ..., *,
         threads: int = ..., dictionary: AnyDictionary = ...) -> AifvFile: ...


@overload
def open(filename: Union[Name, IO[bytes]], mode: TextMode, compresslevel: int = ...,
         encoding: Optional[str] = ..., errors: Optional[str] = ...,
         newline: Optional[str] = ..., *, threads: int = ...,
         dictionary: AnyDictionary = ...) -> io.TextIOWrapper: ...


@overload
def open(filename: Union[Name, IO[bytes]], mode: str, compresslevel: int = ...,
         encoding: Optional[str] = ..., errors: Optional[str] = ...,
         newline: Optional[str] = ..., *, threads: int = ...,
         dictionary: AnyDictionary = ...) -> Union[AifvFile, io.TextIOWrapper]: ...


def open(filename: Union[Name, IO[bytes]], mode: str = "rb", compresslevel: int = DEFAULT_LEVEL,
         encoding: Optional[str] = None, errors: Optional[str] = None,
         newline: Optional[str] = None, *, threads: int = 1,
         dictionary: AnyDictionary = None) -> Union[AifvFile, io.TextIOWrapper]:
    """Works as gzip.open does, on a file name or a file object."""
    is_text = "t" in mode
    if is_text and "b" in mode:
        raise ValueError(f"Invalid mode: {mode!r}")
    if is_text:
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # checks them first
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are not supported in binary mode")
    mode = mode.replace("t", "")
    if isinstance(filename, (str, bytes, os.PathLike)):
        file = AifvFile(filename, mode, compresslevel, threads=threads, dictionary=dictionary)
    elif hasattr(filename, "read") or hasattr(filename, "write"):
        file = AifvFile(None, mode, compresslevel, filename, threads=threads, dictionary=dictionary)
    else:
        raise TypeError("filename must be a str or bytes object, or a file")
    if not is_text:
        return file
    wrap = TextReader if file.readable() else io.TextIOWrapper
    text: io.TextIOWrapper = wrap(cast(IO[bytes], file), encoding, errors, newline)
    if file.mode == "ab":
        appended_texts.add(text)
    return text
