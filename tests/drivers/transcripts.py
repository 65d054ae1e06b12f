"""A driver against a written dialogue: a wrong request, or an exchange left over, fails the test."""

from contextlib import contextmanager

from drivers import Link
from drivers.registry import driver_class
from drivers.replay import Event, Playback
from drivers.trace import Mark

SILENCE = Event(Mark.SILENCE)


def events(exchanges):
    """Each exchange is a request (or None) and then the pieces that come back."""
    for request, *replies in exchanges:
        if request is not None:
            yield Event(Mark.SENT, as_bytes(request))
        for reply in replies:
            yield reply if reply is SILENCE else Event(Mark.RECEIVED, as_bytes(reply))


def as_bytes(text):
    return text.encode("latin-1") if isinstance(text, str) else text


@contextmanager
def transcript(model, *exchanges, **options):
    """The driver as it is in mid-dialogue; call `identify` and `prepare` for the start of one."""
    kind = driver_class(model)
    playback = Playback(events(exchanges))
    link = Link(playback, kind.frame_length)
    link.in_step = True
    yield kind(link, kind.settings_from({name.replace("_", "-"): value for name, value in options.items()}))
    assert not [event for event in playback.events if event.mark is Mark.SENT], "requests were never sent"


def first(reading):
    return reading.patches[0][0]
