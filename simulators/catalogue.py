"""The simulated models, and starting one."""

import sys
from collections.abc import Iterable

from simulators.cl200a import Cl200a
from simulators.cm700d import Cm700d
from simulators.cm2600d import Cm2600d
from simulators.cr30 import Cr30
from simulators.cs100a import Cs100a
from simulators.dtp41 import Dtp41
from simulators.endpoints import Endpoint, PtyEndpoint, TcpEndpoint
from simulators.faults import Fault, FaultKind
from simulators.i5 import ColorI5
from simulators.instrument import Instrument
from simulators.line import Line
from simulators.optics import Optics, Specimen
from simulators.server import Server, SimulatorError
from simulators.sp6x import Sp6x
from simulators.spectraflash import Spectraflash
from simulators.spectrolino import Spectrolino
from simulators.wire import Wire

MODELS: dict[str, type[Instrument]] = {
    "spectrolino": Spectrolino,
    "cr30": Cr30,
    "dtp41": Dtp41,
    "cm700d": Cm700d,
    "cm2600d": Cm2600d,
    "spectraflash": Spectraflash,
    "i5": ColorI5,
    "sp6x": Sp6x,
    "cs100a": Cs100a,
    "cl200a": Cl200a,
    "line": Line,
}


def start(
    model: str,
    specimens: Iterable[Specimen],
    *,
    noise: float = 1.0,
    seed: int | None = None,
    tcp: int | None = None,
    fault: Fault | str | None = None,
    calibrated: bool = True,
    lasting_name: bool = True,
) -> Server:
    """Serve `model` on a pseudo-terminal, or on a TCP port (0: any free one; always so on Windows).

    Without `lasting_name` the port is the pseudo-terminal's own name, which changes when it is replugged.
    """
    instrument = MODELS[model](Optics(specimens, noise, seed), calibrated)
    instrument.fault = Fault(FaultKind(fault)) if isinstance(fault, str) else fault
    endpoint: Endpoint
    try:
        if tcp is None and sys.platform != "win32":
            endpoint = PtyEndpoint(lasting_name)
        else:
            endpoint = TcpEndpoint(tcp or 0)
    except OSError as error:
        raise SimulatorError(f"The simulator cannot open its port: {error}. Choose another.") from error
    return Server(Wire(instrument, seed), endpoint)
