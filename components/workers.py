"""Heavy tasks run in a few low-priority processes, so that nobody's slider waits for them.

A task's progress streams back on the request that asked for it. There is therefore no job to look
up, any web worker can serve any request, and a browser cancels by hanging up.
"""

import contextlib
import queue
import threading
import time
from collections.abc import Iterator

from components.spare_core import child
from components.tasks import DONE, message

WORKERS = 2
WAITING = 6
TIME_LIMIT = 300
HEARTBEAT = 0.25
# How long a cancelled task has to stop by itself before its process is ended.
GRACE = 1.5
GO, STOP = b"go\n", b"stop\n"
FAILED = "The calculation failed. Try again with smaller settings or a smaller file."


def is_last(line: bytes) -> bool:
    return line == DONE or line.startswith(b'{"error"')


class _Worker:
    """A process that runs worker_main.py. After each line, it waits to hear GO or STOP."""

    def __init__(self) -> None:
        self.process = child("components.worker_main")
        self.lines: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with contextlib.suppress(OSError), self.process:
            for line in self.process.stdout or ():
                self.lines.put(line)
        self.lines.put(message(error=FAILED))

    def send(self, line: bytes) -> None:
        # If the process has died, `_listen` reports it.
        with contextlib.suppress(OSError, ValueError):
            assert self.process.stdin
            self.process.stdin.write(line)
            self.process.stdin.flush()

    def cancel(self) -> None:
        try:
            while not is_last(self.lines.get(timeout=GRACE)):
                self.send(STOP)
        except queue.Empty:
            self.process.kill()
            self.process.wait()


class Workers:
    def __init__(self, count: int = WORKERS, waiting: int = WAITING) -> None:
        self.places = threading.BoundedSemaphore(count + waiting)
        self._idle: queue.LifoQueue[_Worker | None] = queue.LifoQueue()
        self._warming: threading.Timer | None = None
        for _ in range(count):
            self._idle.put(None)

    def warm(self, after: float) -> None:
        """Start a worker ahead of need, since its imports take a few seconds."""

        def start() -> None:
            with contextlib.suppress(queue.Empty):
                self._idle.put(self._idle.get_nowait() or _Worker())

        if not self._warming:
            self._warming = threading.Timer(after, start)
            self._warming.daemon = True
            self._warming.start()

    def run(self, job: bytes) -> Iterator[bytes]:
        """The job's lines, with a blank one now and then by which a hang-up is noticed."""
        deadline = time.monotonic() + TIME_LIMIT
        while True:
            try:
                worker = self._idle.get(timeout=HEARTBEAT)
                break
            except queue.Empty:
                yield message(waiting=True)
        finished = False
        try:
            if worker is None or worker.process.poll() is not None:
                worker = _Worker()
            worker.send(job + b"\n")
            while not finished and time.monotonic() < deadline:
                try:
                    line = worker.lines.get(timeout=HEARTBEAT)
                except queue.Empty:
                    yield b"\n"
                    continue
                finished = is_last(line)
                if not finished:
                    worker.send(GO)
                yield line
            if not finished:
                yield message(error="This took over five minutes. Use fewer futures or years.")
        finally:
            if worker and not finished:
                worker.cancel()
            self._idle.put(worker)
