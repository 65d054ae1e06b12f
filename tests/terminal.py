"""A program on a 160x50 pseudo-terminal, to type into and wait for."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time

DEADLINE_S = 60
_SETTINGS = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "COLUMNS": "160", "LINES": "50"}


class Terminal:
    def __init__(self, *command):
        self._fd, far_end = os.openpty()
        fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 160, 0, 0))
        self.process = subprocess.Popen(
            list(map(str, command)), stdin=far_end, stdout=far_end, stderr=far_end, env=os.environ | _SETTINGS
        )
        os.close(far_end)
        self._unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.process.kill()
        self.process.wait()
        os.close(self._fd)

    def type(self, keys):
        os.write(self._fd, keys.encode())

    def shown(self, *texts):
        """The moment when the last of these, in this order, has been written."""
        for text in texts:
            deadline = time.monotonic() + DEADLINE_S
            while (at := self._unread.find(text.encode())) < 0:
                more = self._read(deadline - time.monotonic())
                if not more:
                    raise SystemExit(f"The screen never showed {text!r}, after {self._unread[-2000:]!r}")
                self._unread += more
            self._unread = self._unread[at:]
        return time.perf_counter()

    def settle(self, quiet_s):
        while self._read(quiet_s):
            pass
        self._unread = b""

    def _read(self, timeout_s):
        """Nothing, if the time is up or the program has ended."""
        try:
            ready = timeout_s > 0 and select.select([self._fd], [], [], timeout_s)[0]
            return os.read(self._fd, 1 << 16) if ready else b""
        except OSError:
            return b""
