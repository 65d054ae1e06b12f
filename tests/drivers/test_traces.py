import contextlib
from pathlib import Path

import pytest

import simulators
from drivers import InstrumentError, OptionError, connect
from drivers.connection import attach
from drivers.replay import replay
from drivers.trace import Recorder
from simulators import Fault, FaultKind
from tests.drivers.rig import MODELS, OPTIONS, Rig, specimens

KEPT = sorted((Path(__file__).parent / "traces").glob("*.trace"))


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_kept_traces_still_end_as_they_did(path):
    steps = list(replay(path))
    assert steps and [step for step in steps if not step.same] == []


def record(rig, path):
    recorder = Recorder(rig.loop, path)
    settings = rig.kind.settings_from(OPTIONS.get(rig.model, {}))
    rig.driver = recorder.follow(rig.model, settings, lambda: attach(rig.kind, recorder, settings))
    return rig.driver


@pytest.mark.parametrize("model", MODELS)
def test_a_day_of_faults_replays_exactly(model, tmp_path):
    rig = Rig(model, noise=1)
    with record(rig, tmp_path / "day.trace"):
        rig.calibrate()
        if rig.kind.abilities.button:
            rig.press()
        for kind in sorted(FaultKind, key=lambda kind: kind is FaultKind.UNPLUG):
            rig.suffer(Fault(kind))
    steps = list(replay(tmp_path / "day.trace"))
    assert [step for step in steps if not step.same] == []
    measured = [step for step in steps if step.operation == "measure"]
    assert len(measured) == len(FaultKind) and measured[-1].replayed["error"] == "PortError"


@pytest.fixture
def trace(tmp_path):
    """Two connections through pyserial, the second with an error code."""
    path = tmp_path / "fault.trace"
    with simulators.start("cm700d", specimens(), noise=0, fault=Fault(FaultKind.ERROR, after=1)) as server:
        for _ in range(2):
            with connect("cm700d", server.port, trace=path) as driver, contextlib.suppress(InstrumentError):
                driver.poll_button(0.01)
                driver.measure()
    return path


def test_waiting_for_the_button_does_not_fill_the_trace(tmp_path):
    rig = Rig("spectrolino")
    with record(rig, tmp_path / "idle.trace") as driver:
        for _ in range(100):
            driver.poll_button(0)
        rig.loop.press()
        driver.poll_button(0)
    steps = list(replay(tmp_path / "idle.trace"))
    assert [(step.same, bool(step.replayed["value"])) for step in steps[1:]] == [(True, False), (True, True)]


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_a_trace_holds_both_directions_and_each_connection_but_no_idle_waiting(trace):
    assert "> 4d 45 53 2c 31 0d 0a  # MES,1.." in trace.read_text(encoding="utf-8")
    steps = [(step.operation, step.same, step.replayed.get("error")) for step in replay(trace)]
    assert steps == [
        ("connect", True, None),
        ("measure", True, None),
        ("connect", True, None),
        ("measure", True, "InstrumentError"),
    ]


@pytest.mark.parametrize(("old", "new"), [("> 4d 44 52 2c 32", "> 4d 44 52 2c 33"), ("[0.0884", "[0.0885")])
def test_another_request_or_another_result_is_noticed(trace, old, new):
    edit(trace, old, new)
    assert [step.same for step in replay(trace)] == [True, False, True, True]


def test_a_damaged_trace_names_its_line(trace):
    edit(trace, "> 49 44 52", "> 4")
    with pytest.raises(OptionError, match="Line 3 "):
        list(replay(trace))


def test_another_file_is_neither_written_to_nor_replayed(tmp_path):
    other = tmp_path / "log.db"
    other.write_bytes(b"SQLite format 3\0")
    with simulators.start("cr30", specimens()) as server:
        with pytest.raises(OptionError, match="not a trace"):
            connect("cr30", server.port, trace=other)
        with pytest.raises(OptionError, match="cannot be written"):
            connect("cr30", server.port, trace=tmp_path / "missing" / "x.trace")
    with pytest.raises(OptionError, match="not a trace"):
        list(replay(other))
    assert other.read_bytes() == b"SQLite format 3\0"
