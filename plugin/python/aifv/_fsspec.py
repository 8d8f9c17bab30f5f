from typing import IO

from ._file import AifvFile


def _wrap(file: IO[bytes], mode: str = "rb") -> AifvFile:
    return AifvFile(mode=mode, fileobj=file)


def register() -> None:
    """Makes "aifv" a compression that fsspec knows, and infers from a name's suffix."""
    try:
        from fsspec.compression import register_compression
    except ImportError:
        return
    register_compression("aifv", _wrap, "aifv", force=True)
