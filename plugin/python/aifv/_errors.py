class BadAifvFile(OSError):
    """The data is not ours, is damaged, or is over a limit. The message names the cause."""


class TruncatedAifvFile(BadAifvFile, EOFError):
    """A stream has no end. It is an EOFError too, which is what the gzip module raises."""
