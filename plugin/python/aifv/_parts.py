"""Cutting a compressed file into parts of whole lines, each of which is read on its own.

A part is a stretch of compressed bytes, and owns the segments whose markers start there. Where a
marker does not promise that a line starts with it, the line that is under way, or that starts
right there, belongs to the part before. So no part needs the data before its own.
"""

from typing import Callable, NamedTuple, Optional, Sequence

from ._coding import CHUNK_SIZE, make_decoder, run
from ._native import Input, Then
from ._reader import FAR_END

LONGEST_MARKER = 34


class Cut(NamedTuple):
    start: int  # of a marker
    end: int
    starts_line: bool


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

    def lines(self, start: int, end: int, texts: Sequence[bytes] = ()) -> bytes:
        """A part's lines. It may leave out those that hold none of the texts, if there are any."""
        first = self._first_cut(start, end) if start else Cut(0, 0, True)
        if first is None or start == end:
            return b""
        last = self._first_cut(end, self._size) or self._end()
        decoder = make_decoder(match=texts if first.starts_line and last.starts_line else ())
        decoder.restart_at(first.start)
        position = first.start

        def decode_up_to(limit: int) -> bytes:
            nonlocal position
            start, position = position, min(limit, self._size)
            return run(decoder, self._read(start, position - start),
                       Then.FINISH if position == self._size else Then.FLUSH)

        # The closing marker shows that nothing is missing before the next part.
        data = decode_up_to(last.end)
        if not first.starts_line:
            _, line_feed, data = data.partition(b"\n")
            if not line_feed:
                return b""
        pieces = [data]
        is_whole = last.starts_line
        while not is_whole and position < self._size:
            rest, line_feed, _ = decode_up_to(position + CHUNK_SIZE // 32).partition(b"\n")
            pieces += rest, line_feed
            is_whole = bool(line_feed)
        return b"".join(pieces)

    def _first_cut(self, start: int, end: int) -> Optional[Cut]:
        found = self._input.first_marker(start, end)
        return Cut(*found) if found else None

    def _end(self) -> Cut:
        found = self._input.last_marker(max(self._size - LONGEST_MARKER, 0), self._size)
        return Cut(self._size, self._size, found is not None and found[1:] == (self._size, True))
