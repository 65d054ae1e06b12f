class LogError(Exception):
    """The log cannot be opened, read or written. The message says what to do."""


class LogDamaged(LogError):
    """The file is no longer a whole database."""


def damaged(location: object, how: str) -> LogDamaged:
    return LogDamaged(
        f"The log {location} is damaged: {how}. It was left untouched. "
        "Put the latest backup in its place with `tristim restore BACKUP`."
    )
