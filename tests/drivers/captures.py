"""The real CR30 captures, and a stand-in instrument that answers from them on a pseudo-terminal."""

import os
import select
import threading
from contextlib import contextmanager

from tests.support import shared_file


def packets(name):
    """(">" or "<", the 60 bytes) for each packet of a capture."""
    lines = shared_file(f"protocols/captures/cr30-{name}.txt").read_text(encoding="utf-8").splitlines()
    return [(line[0], bytes.fromhex(line[1:])) for line in lines if line[:1] in ("<", ">")]


def exchanges(name):
    """Each request with the reply that followed it."""
    both = packets(name)
    return [(sent, both[index + 1][1]) for index, (mark, sent) in enumerate(both) if mark == ">"]


def button_headers():
    return [packet for mark, packet in packets("button") if mark == "<" and packet[2] == 0x09]


class CapturedCr30:
    def __init__(self, ours, port):
        self.port = port
        self._ours = ours
        self._replies = dict(exchanges("connect"))
        self.stop = threading.Event()

    def play(self, name):
        self._replies |= exchanges(name)

    def send(self, packet):
        os.write(self._ours, packet)

    def serve(self):
        while not self.stop.is_set():
            if select.select([self._ours], [], [], 0.05)[0]:
                reply = self._replies[os.read(self._ours, 60)]
                self.send(reply[:32])  # real replies come in pieces
                self.send(reply[32:])


@contextmanager
def bare_pty():
    """Our end, and the name of the other."""
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    try:
        yield ours, os.ttyname(theirs)
    finally:
        os.close(ours)
        os.close(theirs)


@contextmanager
def captured_cr30():
    with bare_pty() as (ours, port):
        instrument = CapturedCr30(ours, port)
        thread = threading.Thread(target=instrument.serve)
        thread.start()
        try:
            yield instrument
        finally:
            instrument.stop.set()
            thread.join()
