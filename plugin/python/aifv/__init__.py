"""Compresses logs, in the manner of the gzip module."""

from . import _fsspec, _native
from ._coding import Compressor, Decompressor, compress, decompress
from ._dictionary import Dictionary, train
from ._errors import BadAifvFile, TruncatedAifvFile
from ._file import AifvFile, open
from ._logs import LogHandler, read_log

__all__ = ["AifvFile", "BadAifvFile", "Compressor", "Decompressor", "Dictionary", "LogHandler",
           "TruncatedAifvFile", "compress", "decompress", "open", "read_log", "train"]
__version__: str = _native.version

_fsspec.register()
