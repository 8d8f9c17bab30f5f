"""Writing and reading a log, with its rotated files."""

import datetime
import logging
import os
import sys
import warnings
from typing import Iterable, Iterator, Optional, Union

from . import _native
from ._coding import LARGEST, in_range, params
from ._dictionary import AnyDictionary, checked_dictionary
from ._file import Name

Time = Union[None, str, datetime.date, datetime.timedelta]
Texts = Union[None, str, Iterable[str]]


class LogHandler(logging.Handler):
    """Appends each record to a compressed log, in UTF-8, and flushes it.

    Any number of processes may share the log, whether they are forked or unrelated. It is rotated
    at `max_size` compressed bytes, and `max_files` rotated files are kept. Zero means no limit.
    """

    terminator = "\n"
    _process = 0  # the last one that has logged

    def __init__(self, filename: Name, max_size: int = 0, max_files: int = 0, *,
                 dictionary: AnyDictionary = None) -> None:
        self.baseFilename = os.fsdecode(os.path.abspath(filename))
        self._log = _native.RotatingLog(os.fsencode(self.baseFilename),
                                        in_range("max_size", max_size, 0, LARGEST),
                                        in_range("max_files", max_files, 0, 2**32 - 1),
                                        params(dictionary=dictionary))
        super().__init__()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            if self._process != os.getpid():
                self._close_when_worker_ends()
            text = self.format(record) + self.terminator
            self._log.write(text.encode("utf-8", "backslashreplace"))
        except RecursionError:
            raise
        except Exception:
            self.handleError(record)

    def _close_when_worker_ends(self) -> None:
        """multiprocessing's workers skip logging.shutdown(), so their log would have no end."""
        self._process = os.getpid()
        if (util := sys.modules.get("multiprocessing.util")) and util.process.parent_process():
            util.Finalize(None, self._log.close, exitpriority=-100)

    def close(self) -> None:
        """Ends the stream. A later record opens the log again."""
        try:
            self._log.close()
        finally:
            super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.baseFilename} ({logging.getLevelName(self.level)})>"


def texts_of(match: Texts) -> Optional[tuple[str, ...]]:
    texts = None if match is None else (match,) if isinstance(match, str) else tuple(match)
    if not all(isinstance(text, str) for text in texts or ()):
        raise TypeError("match must be a str, or several")
    return texts


def spelt(time: Time) -> str:
    """As the command takes it."""
    if isinstance(time, datetime.timedelta):
        time = datetime.datetime.now(datetime.timezone.utc) - time
    if isinstance(time, datetime.datetime) and time.utcoffset() is not None:
        time = time.astimezone(datetime.timezone.utc)
    if isinstance(time, datetime.date):
        return time.isoformat()
    if time is not None and not isinstance(time, str):
        raise TypeError("a time must be a str, a datetime, a date or a timedelta")
    if time == "":
        raise ValueError("a time cannot be empty")
    return time or ""


def _warn(message: bytes) -> None:
    warnings.warn(os.fsdecode(message), RuntimeWarning, stacklevel=2)


def read_log(path: Name, *, match: Texts = None, ignore_case: bool = False, since: Time = None,
             until: Time = None, time_after: Optional[str] = None, tail: Optional[int] = None,
             follow: bool = False, rotated: bool = False,
             time_format: Optional[str] = None, dictionary: AnyDictionary = None) -> Iterator[str]:
    """Yields the lines of a log, each with its line feed: ours, plain, or of gzip, zstd or xz.

    The keywords are the command's flags. `match` is a text or several, and a time may also be a
    datetime, a date, or a timedelta as an age. Bytes that are not UTF-8 become U+FFFD. Whatever
    casts doubt on the answer, such as a rotated file that is missing, gives a RuntimeWarning.
    So does a range of times that has no record.
    """
    texts = texts_of(match)
    reader = _native.LogReader(
        match=[text.encode("utf-8", "surrogateescape") for text in texts or ()],
        ignore_case=bool(ignore_case), since=spelt(since), until=spelt(until),
        time_after=time_after or "", time_format=time_format or "", follow=bool(follow),
        rotated=bool(rotated), needs_lines=True, dictionary=checked_dictionary(dictionary),
        tail=None if tail is None else in_range("tail", tail, 0, LARGEST), warn=_warn)
    try:
        reader.open(os.fsencode(path))
    except OSError as failure:
        failure.filename = os.fspath(path)
        raise
    if texts == ():
        reader.close()
    return reader
