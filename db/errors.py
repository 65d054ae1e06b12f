class LogError(Exception):
    """The log cannot be opened, read or written. The message says what to do."""
