"""A heavy worker as 1.0 had it: today's, spoken to in lines in place of pickles."""

import contextlib
import os
import signal
import sys

from components.server import workers
from model.processes import Gone, Pipe


class _Lines(Pipe):
    def send(self, message: bytes) -> None:
        # A worker of 1.0 did not say when it was ready.
        if message == workers.READY:
            return
        try:
            self._outgoing.write(message)
            self._outgoing.flush()
        except OSError:
            raise Gone from None

    def receive(self) -> bytes:
        line = self._incoming.readline()
        if not line:
            raise Gone
        return line.rstrip()


def main() -> None:
    """Read a job a line, and write its messages. After each but the last, wait to hear "go"."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice") and workers.gives_way():
        os.nice(15)
    parent, sys.stdout = _Lines(sys.stdin.buffer, sys.stdout.buffer), sys.stderr
    with contextlib.suppress(Gone):
        workers.work(parent)
