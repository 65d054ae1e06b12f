"""Whatever comes down the cable, in whatever pieces, a driver gives a sound reading or an InstrumentError."""

import contextlib
import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers import InstrumentError, Link
from drivers.registry import driver_class
from drivers.replay import Event, Playback
from drivers.trace import Mark
from tests.drivers.rig import MODELS, Rig, shows, specimen

every_model = pytest.mark.parametrize("model", MODELS)
TOKENS = [
    b"OK00",
    b"ER07",
    b",",
    b"\r\n",
    b"<00>",
    b">",
    b":",
    b"*",
    b"?",
    b"\x02",
    b"\x03",
    b".",
    b"-",
    b"9" * 400,
]
junk = st.lists(st.binary(max_size=12) | st.sampled_from(TOKENS), max_size=12).map(b"".join)


def in_pieces(data, sizes):
    sizes = itertools.cycle(sizes)
    while data:
        size = next(sizes)
        yield data[:size]
        data = data[size:]


@every_model
@settings(max_examples=40)
@given(reply=st.integers(0, 9), start=st.integers(0, 400), length=st.integers(0, 400), replacement=junk)
def test_any_part_of_any_reply_replaced_by_anything(model, reply, start, length, replacement):
    rig = Rig(model).calibrate()
    deliver, replies = rig.loop.deliver, itertools.count()

    def spoil(data):
        if data and (next(replies) == reply or model in ("line", "cl200a")):
            at = start % len(data)
            data = data[:at] + replacement + data[at + length :]
        deliver(data)

    rig.loop.deliver = spoil
    with contextlib.suppress(InstrumentError):
        for variant in rig.measure().patches[0]:
            assert all(map(math.isfinite, variant.reflectance or variant.xyz))
    assert rig.loop.clock < 300


@every_model
@settings(max_examples=25)
@given(replies=st.lists(junk, min_size=1, max_size=5))
def test_a_port_that_only_babbles(model, replies):
    rig = Rig(model).calibrate()
    babble = itertools.cycle(replies)
    rig.loop.wire.receive = lambda data, now: next(babble)
    rig.loop.deliver(next(babble))
    for operation in (rig.connect, rig.calibrate, rig.driver.measure, lambda: rig.driver.poll_button(1)):
        with contextlib.suppress(InstrumentError):
            operation()
    assert rig.instrument.samples_taken == 0 and rig.loop.clock < 400


@every_model
@settings(max_examples=10)
@given(sizes=st.lists(st.integers(1, 70), min_size=1, max_size=6))
def test_replies_split_anywhere(model, sizes):
    rig = Rig(model)
    deliver = rig.loop.deliver
    rig.loop.deliver = lambda data: [deliver(piece) for piece in in_pieces(data, sizes)]
    rig.connect()
    assert shows(rig.calibrate().measure(), specimen(0))


@every_model
@settings(max_examples=25)
@given(data=junk, sizes=st.lists(st.integers(1, 9), min_size=1, max_size=4))
def test_framing_does_not_depend_on_how_bytes_arrive(model, data, sizes):
    def frames(pieces):
        playback = Playback(Event(Mark.RECEIVED, piece) for piece in pieces)
        found = []
        with contextlib.suppress(InstrumentError):
            Link(playback, driver_class(model).frame_length).receive(found.append, 1)
        return found

    assert frames(in_pieces(data, sizes)) == frames([data])
