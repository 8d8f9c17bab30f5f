"""Compressed files as file objects."""

import builtins
import io
import os
from typing import IO, Any, Literal, Optional, Union, cast, overload

from ._coding import CHUNK_SIZE, DEFAULT_LEVEL, make_encoder
from ._native import Then
from ._reader import Reader
from ._writer import Writer, open_to_append

Name = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
BinaryMode = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode = Literal["rt", "wt", "at", "xt"]


class AifvFile(io.BufferedIOBase):
    """Works as gzip.GzipFile does. Closing it leaves a given `fileobj` open."""

    _reader: Optional[io.BufferedReader] = None
    _writer: Optional[Writer] = None
    _own_file: Optional[IO[bytes]] = None

    def __init__(self, filename: Optional[Name] = None, mode: Optional[str] = None,
                 compresslevel: int = DEFAULT_LEVEL, fileobj: Optional[IO[bytes]] = None, *,
                 threads: int = 1) -> None:
        mode = mode or getattr(fileobj, "mode", "rb")
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise ValueError(f"Invalid mode: {mode!r}")
        self.mode = mode[0] + "b"
        encoder = make_encoder(compresslevel, threads)  # a mistake must not cost the file
        if fileobj is None:
            if filename is None:
                raise TypeError("give a filename or a fileobj")
            path = os.fsdecode(filename)
            fileobj = self._own_file = (open_to_append(path) if self.mode == "ab"
                                        else builtins.open(path, self.mode, buffering=0))
        self._file = fileobj
        self.name = getattr(fileobj, "name", "") if filename is None else os.fspath(filename)
        if self.mode == "rb":
            self._reader = io.BufferedReader(Reader(fileobj, threads), CHUNK_SIZE)
        else:
            self._writer = Writer(fileobj, encoder)

    def __repr__(self) -> str:
        return f"<aifv.AifvFile name={self.name!r} mode={self.mode!r}>"

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer

    def readable(self) -> bool:
        return self.mode == "rb"

    def writable(self) -> bool:
        return self.mode != "rb"

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._file.fileno()

    def read(self, size: Optional[int] = -1) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._reading().read1(size)

    def peek(self, size: int = 0) -> bytes:
        return self._reading().peek(size)

    def readline(self, size: Optional[int] = -1) -> bytes:
        return self._reading().readline(size)

    def write(self, data: Any) -> int:
        return self._writing().write(data)

    def flush(self) -> None:
        """Makes all that was written readable, even if the process dies next."""
        self._check_open()
        if self._writer is not None:
            self._writer.end(Then.FLUSH)

    def tell(self) -> int:
        return self._reading().tell() if self.readable() else self._writing().size

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """When writing it only goes forward, and fills the gap with zeros."""
        if self.readable():
            return self._reading().seek(offset, whence)
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("Seek from end not supported")
        offset += self.tell() if whence else 0
        if offset < self.tell():
            raise OSError("Negative seek in write mode")
        while self.write(bytes(min(offset - self.tell(), CHUNK_SIZE))):
            pass
        return offset

    def rewind(self) -> None:
        self._reading().seek(0)

    def close(self) -> None:
        writer, self._writer, self._reader = self._writer, None, None
        try:
            super().close()
            if writer is not None:
                writer.end(Then.FINISH)
        finally:
            if self._own_file is not None:
                self._own_file.close()


@overload
def open(filename: Union[Name, IO[bytes]], mode: BinaryMode = ..., compresslevel: int = ..., *,
         threads: int = ...) -> AifvFile: ...


@overload
def open(filename: Union[Name, IO[bytes]], mode: TextMode, compresslevel: int = ...,
         encoding: Optional[str] = ..., errors: Optional[str] = ...,
         newline: Optional[str] = ..., *, threads: int = ...) -> io.TextIOWrapper: ...


@overload
def open(filename: Union[Name, IO[bytes]], mode: str, compresslevel: int = ...,
         encoding: Optional[str] = ..., errors: Optional[str] = ...,
         newline: Optional[str] = ..., *,
         threads: int = ...) -> Union[AifvFile, io.TextIOWrapper]: ...


def open(filename: Union[Name, IO[bytes]], mode: str = "rb", compresslevel: int = DEFAULT_LEVEL,
         encoding: Optional[str] = None, errors: Optional[str] = None,
         newline: Optional[str] = None, *,
         threads: int = 1) -> Union[AifvFile, io.TextIOWrapper]:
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
        file = AifvFile(filename, mode, compresslevel, threads=threads)
    elif hasattr(filename, "read") or hasattr(filename, "write"):
        file = AifvFile(None, mode, compresslevel, filename, threads=threads)
    else:
        raise TypeError("filename must be a str or bytes object, or a file")
    return io.TextIOWrapper(cast(IO[bytes], file), encoding, errors, newline) if is_text else file
