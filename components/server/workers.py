"""Heavy tasks run in a few low-priority processes, so that nobody's slider waits for them.

A task's progress streams back on the request that asked for it. There is therefore no job to look
up, any web worker can serve any request, and a browser cancels by hanging up.
"""

import contextlib
import json
import logging
import os
import queue
import threading
import time
from collections.abc import Iterator
from importlib import import_module

from components.backend.context import Context
from components.backend.tasks import DONE, message, messages
from model.errors import check
from model.processes import Child, Gone, Pipe

WORKERS = 2
WAITING = 6
TIME_LIMIT = 300
HEARTBEAT = 0.25
# How long a cancelled task has to stop by itself before its process is ended.
GRACE = 1.5
READY, GO, STOP = b"ready", b"go", b"stop"
FAILED = "The calculation failed. Try again with smaller settings or a smaller file."
_PRELOADED = (
    "scipy.stats",
    "statsmodels.regression.linear_model",
    "model.evidence.statespace",
    "components.pages.site",
)


def gives_way() -> bool:
    """On a computer that other programs keep busy, the lowest priority would never get a turn."""
    return os.environ.get("CEDAR_WORKER_PRIORITY") != "normal"


def is_last(line: bytes) -> bool:
    return line == DONE or line.startswith(b'{"error"')


def work(parent: Pipe) -> None:
    """A worker's whole life. After each line of a task, it waits to hear GO or STOP."""
    # The slow imports, made before there is anyone waiting for them.
    for module in _PRELOADED:
        import_module(module)
    parent.send(READY)
    for job in parent:
        try:
            name, context = json.loads(job)
            for line in messages(name, check(Context, context)):
                parent.send(line)
                if not is_last(line) and parent.receive() != GO:
                    parent.send(DONE)
                    break
        except Gone:
            raise
        except Exception:
            logging.exception("A task failed")
            parent.send(message(error=FAILED))


class _Worker:
    """The server's end of `work`."""

    def __init__(self) -> None:
        self._child = Child(f"{__name__}:work", low_priority=gives_way())
        self.process = self._child.process
        self.lines: queue.Queue[bytes] = queue.Queue()
        self.loaded = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with contextlib.suppress(Gone):
            self._child.receive()
        self.loaded.set()
        for line in self._child:
            self.lines.put(line)
        self._child.end()
        self.lines.put(message(error=FAILED))

    def send(self, line: bytes) -> None:
        # If the process has died, `_listen` reports it.
        with contextlib.suppress(Gone):
            self._child.send(line)

    def cancel(self) -> None:
        try:
            while not is_last(self.lines.get(timeout=GRACE)):
                self.send(STOP)
        except queue.Empty:
            self._child.end()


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
        working = False
        try:
            if worker is None or worker.process.poll() is not None:
                worker = _Worker()
            # A worker gets no job until it has loaded, so a hang-up before then does not end it.
            while not worker.loaded.wait(HEARTBEAT) and time.monotonic() < deadline:
                yield b"\n"
            worker.send(job)
            working = True
            while working and time.monotonic() < deadline:
                try:
                    line = worker.lines.get(timeout=HEARTBEAT)
                except queue.Empty:
                    yield b"\n"
                    continue
                working = not is_last(line)
                if working:
                    worker.send(GO)
                yield line
            if working:
                yield message(error="This took over five minutes. Use fewer futures or years.")
        finally:
            if worker and working:
                worker.cancel()
            self._idle.put(worker)
