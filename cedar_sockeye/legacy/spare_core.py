"""The second process as 1.0 had it, which is spoken to in lines of JSON."""

import contextlib
import json
import os
import signal
import subprocess
import sys

from model.errors import InputError
from model.processes import ROOT
from model.scenario import Scenario
from model.summary import summarise
from model.table import Table


def child(module: str) -> "subprocess.Popen[bytes]":
    """Start a module as a process, with pipes to its standard input and output."""
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    return subprocess.Popen(
        [sys.executable, "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=ROOT,
        env=os.environ | one_thread,
    )


def main() -> None:
    """Write a blank line when ready, then answer each job: with a blank line if it is refused."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(flush=True)
    for job in sys.stdin.buffer:
        scenario, table, series, each_run = json.loads(job)
        answer = b""
        with contextlib.suppress(InputError):
            answer = summarise(Scenario(**scenario), Table(**table), series, each_run)
        sys.stdout.buffer.write(answer + b"\n")
        sys.stdout.buffer.flush()
