"""The simulated models, and starting one."""

import sys
from collections.abc import Iterable

from simulators.cr30 import Cr30
from simulators.endpoints import Endpoint, PtyEndpoint, TcpEndpoint
from simulators.faults import Fault, FaultKind
from simulators.instrument import Instrument
from simulators.optics import Optics, Specimen
from simulators.server import Server, SimulatorError
from simulators.spectrolino import Spectrolino
from simulators.wire import Wire

MODELS: dict[str, type[Instrument]] = {
    "spectrolino": Spectrolino,
    "cr30": Cr30,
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
