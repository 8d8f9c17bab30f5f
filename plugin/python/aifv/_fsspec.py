from typing import IO, Any

from ._file import AifvFile


class _WrappedFile(AifvFile):
    """A transaction commits or discards the file that it has handed out, and not the one within."""

    def __init__(self, file: IO[bytes], mode: str = "rb") -> None:
        # Any other than one of fsspec's may be the caller's. As gzip does, this only lets go of it.
        self._within: Any = file if hasattr(file, "commit") else None
        super().__init__(mode=mode, fileobj=file)

    def close(self) -> None:
        """Most systems store a file only when it is closed."""
        super().close()
        if self._within is not None:
            self._within.close()

    def commit(self) -> None:
        self.close()
        self._within.commit()

    def discard(self) -> None:
        super().close()
        self._within.discard()


def register() -> None:
    """Makes "aifv" a compression that fsspec knows, and infers from a name's suffix."""
    try:
        from fsspec.compression import register_compression
    except ImportError:
        return
    register_compression("aifv", _WrappedFile, "aifv", force=True)
