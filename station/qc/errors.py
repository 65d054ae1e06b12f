class QcError(ValueError):
    """A standard, tolerance or request that makes no sense; the message is a sentence for the user."""
