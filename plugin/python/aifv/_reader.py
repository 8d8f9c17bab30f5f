import io
from typing import IO, Any

from ._coding import CHUNK_SIZE, make_decoder
from ._native import Input, Then

FAR_END = 2**63 - 1


def random_access(file: IO[bytes], origin: int = 0) -> Input:
    """What a file that can seek holds from `origin` on. Using it moves the file's position."""

    def read(offset: int, size: int) -> bytes:
        file.seek(origin + offset)
        data = b""
        while len(data) < size and (more := file.read(size - len(data))):
            data += more
        return data

    file.seek(0, io.SEEK_END)
    return Input(max(file.tell() - origin, 0), read)


class Reader(io.RawIOBase):
    """The data of a compressed file. A seek decodes only the segment that it lands in."""

    def __init__(self, file: IO[bytes], threads: int) -> None:
        self._file = file
        # On a pipe, read() would wait for a whole chunk, and hold a flushed line back.
        self._read = file.read1 if isinstance(file, io.BufferedReader) else file.read
        self._decoder = make_decoder(threads)
        self._origin = file.tell() if getattr(file, "seekable", bool)() else None
        self._unread = memoryview(b"")
        self._position = 0  # in the compressed data, after _unread
        self._offset = 0  # in the original data
        self._is_starved = True
        self._then = Then.MORE

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True  # as with gzip, even a pipe can go forward

    def tell(self) -> int:
        return self._offset

    def readinto(self, buffer: Any) -> int:
        while memoryview(buffer).nbytes:
            if self._is_starved and self._then == Then.MORE:
                self._unread = memoryview(self._read(CHUNK_SIZE))
                self._position += len(self._unread)
                if not self._unread and not self._position:
                    break  # as with gzip, an empty file holds no data
                self._then = Then.MORE if self._unread else Then.FINISH
            consumed, produced, self._is_starved = self._decoder.advance(
                self._unread, buffer, self._then)
            self._unread = self._unread[consumed:]
            self._offset += produced
            if produced or (self._is_starved and self._then == Then.FINISH):
                return produced
        return 0

    def readall(self) -> bytes:
        out = io.BytesIO()
        room = memoryview(bytearray(CHUNK_SIZE))
        while size := self.readinto(room):
            out.write(room[:size])
        return out.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            self._go_to(FAR_END)
        elif whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError(f"whence cannot be {whence}")
        self._go_to(min(max(offset + (self._offset if whence else 0), 0), FAR_END))
        return self._offset

    def _go_to(self, offset: int) -> None:
        if self._origin is not None and not 0 <= offset - self._offset <= CHUNK_SIZE:
            self._jump_towards(offset, self._origin)
        if offset < self._offset:
            raise io.UnsupportedOperation("the compressed file cannot seek")
        room = memoryview(bytearray(min(offset - self._offset, CHUNK_SIZE)))
        while self.readinto(room[:offset - self._offset]):
            pass

    def _jump_towards(self, offset: int, origin: int) -> None:
        try:
            position, start = random_access(self._file, origin).segment_with(offset)
            if not start <= self._offset <= offset:
                self._decoder.restart_at(position)
                self._position, self._offset = position, start
                self._unread, self._is_starved, self._then = memoryview(b""), True, Then.MORE
        finally:
            self._file.seek(origin + self._position)
