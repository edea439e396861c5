"""The one way to start a child process, for the sweep, the spare core and the heavy workers.

A child is a fresh Python that runs one function. Unlike multiprocessing, this never runs the
caller's script again, so a notebook or a script needs no `__main__` guard. A child ends when its
parent does, even in the middle of its work.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import IO, Any

import psutil

# The folder that holds `model`, `data`, `components` and `assets`.
ROOT = Path(__file__).resolve().parent.parent


class Gone(Exception):
    """The process at the other end has stopped."""


class Pipe:
    """One end of a conversation between a parent and its own child."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, message: Any) -> None:
        content = pickle.dumps(message)
        try:
            self._outgoing.write(content)
            self._outgoing.flush()
        except (OSError, ValueError):
            raise Gone from None

    def receive(self) -> Any:
        try:
            return pickle.load(self._incoming)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise Gone from None

    def __iter__(self) -> Iterator[Any]:
        """Every message, until the other end stops."""
        with contextlib.suppress(Gone):
            while True:
                yield self.receive()


def _python(function: str, priority: str) -> "subprocess.Popen[bytes]":
    settings = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    settings["PYTHONPATH"] = os.pathsep.join([str(ROOT), *filter(None, sys.path)])
    # Windows sets a priority as the process starts. Elsewhere the child lowers its own.
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) if priority == "low" else 0
    # -P leaves out the working folder, where a user's own model.py could be.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, function, priority, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | settings,
        creationflags=flags,
    )


class Child(Pipe):
    """A process that calls `function`, named as "module:function", with its end of the pipe."""

    def __init__(self, function: str, low_priority: bool = False) -> None:
        self.process = _python(function, "low" if low_priority else "normal")
        assert self.process.stdout and self.process.stdin
        super().__init__(self.process.stdout, self.process.stdin)

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self._incoming, self._outgoing):
            with contextlib.suppress(OSError):
                stream.close()


def _end_with(parent_id: int) -> None:
    # Watching the pipe instead would hang SciPy's import on Windows (numpy/numpy#24290).
    with contextlib.suppress(psutil.NoSuchProcess):
        psutil.Process(parent_id).wait()
    os._exit(0)


def _give_way() -> None:
    """Have this process use only the time that others leave. Windows sees to that at its start."""
    if hasattr(os, "nice"):
        os.nice(15)
    if sys.platform == "linux":
        # A process that is only nice finishes its turn first, and a drag waits out many such turns.
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def _run(function: str, priority: str, parent_id: str) -> None:
    # Ctrl-C is the parent's to handle: here it would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(int(parent_id),), daemon=True).start()
    if priority == "low":
        _give_way()
    # Anything that a library prints must stay out of the messages.
    parent, sys.stdout = Pipe(sys.stdin.buffer, sys.stdout.buffer), sys.stderr
    try:
        resolve_name(function)(parent)
    except Gone:
        # An ordinary exit would try the broken pipe again, and complain.
        os._exit(0)


if __name__ == "__main__":
    # Through its own name, so that this module and the function agree on what `Gone` is.
    resolve_name("model.processes:_run")(*sys.argv[1:])
