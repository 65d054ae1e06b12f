class ColourError(ValueError):
    """A colour, spectrum or viewing condition that cannot be used. The message is written for the user."""
