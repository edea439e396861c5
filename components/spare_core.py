"""A second process for quick projections, started once several people drag at the same time.

One Python process uses one core, which a full room all but fills. Both ends of the pipe are here.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path


def child(module: str) -> "subprocess.Popen[bytes]":
    """Start one of this package's modules as a process that is spoken to in lines."""
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    return subprocess.Popen(
        [sys.executable, "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=Path(__file__).parent.parent,
        env=os.environ | one_thread,
    )


class SpareCore:
    def __init__(self) -> None:
        # Held while the process is starting or working.
        self._turn = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def _start(self) -> None:
        try:
            self.process = child(__name__)
            assert self.process.stdout
            self.process.stdout.readline()
        finally:
            self._turn.release()

    def ask(self, job: bytes) -> bytes | None:
        """The answer, or None if the caller had better work it out itself."""
        if not self._turn.acquire(blocking=False):
            return None
        if self.process is None or self.process.poll() is not None:
            threading.Thread(target=self._start, daemon=True).start()
            return None
        try:
            assert self.process.stdin and self.process.stdout
            self.process.stdin.write(job + b"\n")
            self.process.stdin.flush()
            line: bytes = self.process.stdout.readline()
            return line[:-1] if line.endswith(b"}\n") else None
        except OSError:
            return None
        finally:
            self._turn.release()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from components.results import summarise
    from model.errors import InputError
    from model.scenario import Scenario
    from model.table import Table

    print(flush=True)
    for job in sys.stdin.buffer:
        scenario, table, series, each_run = json.loads(job)
        answer = b""
        with contextlib.suppress(InputError):
            answer = summarise(Scenario(**scenario), Table(**table), series, each_run)
        sys.stdout.buffer.write(answer + b"\n")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
