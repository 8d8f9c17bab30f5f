"""Compresses logs, in the manner of the gzip module."""

from . import _fsspec, _native
from ._coding import compress, decompress
from ._errors import BadAifvFile, TruncatedAifvFile
from ._file import AifvFile, open

__all__ = ["AifvFile", "BadAifvFile", "TruncatedAifvFile", "compress", "decompress", "open"]
__version__: str = _native.version

_fsspec.register()
