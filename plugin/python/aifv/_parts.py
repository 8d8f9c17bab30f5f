"""Cutting a compressed file into parts of whole lines, each of which is read on its own.

A part is a stretch of compressed bytes, and owns the segments whose markers start there. Where a
marker does not promise that a line starts with it, the line that is under way, or that starts
right there, belongs to the part before. So no part needs the data before its own.
"""

import io
from typing import Any, Callable, Iterator, NamedTuple, Optional, Sequence

from ._coding import CHUNK_SIZE, Bytes, make_decoder
from ._native import Input, Then
from ._reader import FAR_END

LONGEST_MARKER = 34
STEP_PAST_END = 1 << 15


class Cut(NamedTuple):
    start: int  # of a marker
    end: int
    starts_line: bool


class _Joined(io.RawIOBase):
    """Pieces of data, end to end. Each need only last until the next is asked for."""

    def __init__(self, pieces: Iterator[Bytes]) -> None:
        self._pieces = filter(None, pieces)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._pieces, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


class Archive:
    def __init__(self, size: int, read: Callable[[int, int], bytes]) -> None:
        self._size = size
        self._read = read
        self._input = Input(size, read)

    def parts(self, part_size: int) -> list[tuple[int, int]]:
        """Stretches that hold about `part_size` original bytes each."""
        _, known_size = self._input.segment_with(FAR_END)
        count = min(-(-max(known_size, self._size) // part_size), self._size) or 1
        return [(self._size * k // count, self._size * (k + 1) // count) for k in range(count)]

    def open(self, start: int, end: int, texts: Sequence[bytes] = ()) -> io.BufferedReader:
        """A part's lines. It may leave out those that hold none of the texts, if there are any."""
        return io.BufferedReader(_Joined(self._pieces(start, end, texts)), CHUNK_SIZE)

    def _pieces(self, start: int, end: int, texts: Sequence[bytes]) -> Iterator[Bytes]:
        first = self._first_cut(start, end) if start else Cut(0, 0, True)
        if first is None:
            return
        last = self._first_cut(end, self._size) or self._end()
        decoder = make_decoder(match=texts if first.starts_line and last.starts_line else ())
        decoder.restart_at(first.start)
        room = memoryview(bytearray(CHUNK_SIZE))

        def decode(start: int, end: int) -> Iterator[Bytes]:
            data = memoryview(self._read(start, end - start))
            done = False
            while not done:
                consumed, produced, done = decoder.advance(
                    data, room, Then.FINISH if end == self._size else Then.FLUSH)
                data = data[consumed:]
                yield room[:produced]

        # The closing marker shows that nothing is missing before the next part.
        has_line = first.starts_line
        for piece in decode(first.start, last.end) if self._size else ():
            if not has_line:
                _, line_feed, piece = bytes(piece).partition(b"\n")
                has_line = bool(line_feed)
            yield piece
        if has_line and not last.starts_line:
            for position in range(last.end, self._size, STEP_PAST_END):
                for piece in decode(position, min(position + STEP_PAST_END, self._size)):
                    rest, line_feed, _ = bytes(piece).partition(b"\n")
                    yield rest + line_feed
                    if line_feed:
                        return

    def _first_cut(self, start: int, end: int) -> Optional[Cut]:
        found = self._input.first_marker(start, end)
        return Cut(*found) if found else None

    def _end(self) -> Cut:
        found = self._input.last_marker(max(self._size - LONGEST_MARKER, 0), self._size)
        return Cut(self._size, self._size, found is not None and found[1:] == (self._size, True))
