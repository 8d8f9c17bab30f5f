"""Reads compressed logs with Dask."""

import codecs
import io
import os
from typing import Any, Iterable, Iterator, NamedTuple, Optional, Union

import dask.bag
import fsspec
from dask.base import tokenize
from dask.utils import parse_bytes

from ._errors import BadAifvFile
from ._parts import Archive

__all__ = ["read_text"]

Path = Union[str, "os.PathLike[str]"]


class _Reading(NamedTuple):
    match: Optional[tuple[str, ...]]
    encoding: str
    errors: str
    include_path: bool

    def texts_to_sift_for(self) -> list[bytes]:
        """Bytes of which every wanted line holds one, or none if decoding could blur that."""
        if (codecs.lookup(self.encoding).name not in ("ascii", "iso8859-1", "utf-8")
                or self.errors not in ("strict", "replace", "surrogateescape")
                or any("\ufffd" in text for text in self.match or ())):
            return []
        try:
            return [text.encode(self.encoding, "surrogateescape") for text in self.match or ()]
        except UnicodeEncodeError:
            return []


class _Part:
    """The task of one partition."""

    def __init__(self, system: Any, path: str, size: int, stretch: tuple[int, int],
                 reading: _Reading) -> None:
        self._system, self._path, self._size = system, path, size
        self._stretch, self._reading = stretch, reading

    def __call__(self) -> Iterator[Any]:
        match, encoding, errors, include_path = self._reading
        file = _archive(self._system, self._path, self._size).open(
            *self._stretch, self._reading.texts_to_sift_for())
        lines: Iterator[str] = io.TextIOWrapper(file, encoding, errors)
        if match is not None:
            lines = (line for line in lines if any(text in line for text in match or ()))
        try:
            yield from ((line, self._path) for line in lines) if include_path else lines
        except BadAifvFile as damage:
            raise type(damage)(f"{self._path}: {damage}") from None


def _archive(system: Any, path: str, size: int) -> Archive:
    def read(start: int, count: int) -> bytes:
        # Unlike an open file, cat_file reads nothing ahead.
        return bytes(system.cat_file(path, start=start, end=start + count))

    return Archive(size, read)


def read_text(paths: Union[Path, Iterable[Path]], match: Union[None, str, Iterable[str]] = None, *,
              blocksize: Union[None, int, str] = "16 MiB", encoding: str = "utf-8",
              errors: str = "strict", storage_options: Optional[dict[str, Any]] = None,
              include_path: bool = False) -> dask.bag.Bag:
    """Returns a bag of the lines of compressed files, as dask.bag.read_text does.

    `paths` are names, patterns or URLs for fsspec. With `match`, a text or several, the bag has
    only the lines that hold one, and segments that cannot are not decoded. A partition has about
    `blocksize` original bytes, in whole segments; None makes one for each file.
    """
    part_size = parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    if part_size is not None and part_size < 1:
        raise ValueError(f"blocksize must be positive, not {blocksize}")
    if "\n".encode(encoding) != b"\n":  # as in UTF-16, where a byte cannot be taken for a line end
        part_size = None
    texts = None if match is None else (match,) if isinstance(match, str) else tuple(match)
    if not all(isinstance(text, str) for text in texts or ()):
        raise TypeError("match must be a str, or several")
    reading = _Reading(texts, encoding, errors, include_path)

    parts, identities = [], []
    for pattern in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        for file in fsspec.open_files(os.fspath(pattern), "rb", **(storage_options or {})):
            facts = file.fs.info(file.path)
            size = file.fs.size(file.path)
            identities.append((file.fs, facts))
            stretches = (_archive(file.fs, file.path, size).parts(part_size) if part_size
                         else [(0, size)])
            parts += [_Part(file.fs, file.path, size, stretch, reading) for stretch in stretches]
    if not parts:
        raise ValueError("No files found", paths)
    name = "aifv-read-text-" + tokenize(identities, part_size, tuple(reading))
    # Dask drops the `list` where the next step can take lines one by one.
    tasks = {(name, k): (list, (part,)) for k, part in enumerate(parts)}
    return dask.bag.Bag(tasks, name, len(parts))
