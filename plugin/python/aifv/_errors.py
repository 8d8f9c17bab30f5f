class BadAifvFile(OSError):
    """The data is not ours, is damaged, is over a limit or needs a dictionary. It says which."""


class TruncatedAifvFile(BadAifvFile, EOFError):
    """A stream has no end. It is an EOFError too, which is what the gzip module raises."""
