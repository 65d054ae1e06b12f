"""The one error that reading and writing files raises."""


class FormatError(ValueError):
    """A file cannot be read or written; the message says what, where, and what to do."""
