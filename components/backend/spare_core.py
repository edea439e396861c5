"""A second process for quick projections, for when several people drag at the same time.

One Python process uses one core, which a full room all but fills. Both ends of the pipe are here.
"""

import contextlib
import json
import threading
from typing import Any

from model.errors import InputError
from model.processes import Child, Gone, Pipe
from model.scenario import Scenario
from model.summary import summarise
from model.table import Table


class SpareCore:
    def __init__(self) -> None:
        # Held while the process is starting or working.
        self._turn = threading.Lock()
        self._child: Child | None = None

    @property
    def process(self) -> Any:
        return self._child.process if self._child else None

    def _start(self) -> None:
        try:
            if self._child:
                self._child.end()
            self._child = Child(f"{__name__}:work")
            with contextlib.suppress(Gone):
                self._child.receive()
        finally:
            self._turn.release()

    def _take_turn(self) -> Child | None:
        """The process, if it is ready and free. One that is not running is started."""
        if not self._turn.acquire(blocking=False):
            return None
        if self._child is None or not self._child.alive:
            threading.Thread(target=self._start, daemon=True).start()
            return None
        return self._child

    def warm(self) -> None:
        """Start the process ahead of need, since a room's requests pile up while it loads."""
        if self._take_turn():
            self._turn.release()

    def ask(self, job: bytes) -> bytes | None:
        """The answer, or None if the caller had better work it out itself."""
        child = self._take_turn()
        if child is None:
            return None
        try:
            child.send(job)
            answer: bytes | None = child.receive()
            return answer
        except Gone:
            return None
        finally:
            self._turn.release()


def work(parent: Pipe) -> None:
    parent.send("ready")
    last = None
    for job in parent:
        scenario, rates, series, each_run, *more = json.loads(job)
        locks, chart_only = (*more, None, None)[:2]
        # A room shares its tables, and the very same object finds its pools fastest.
        if (rates, locks) != last:
            last = rates, locks
            table = Table(**rates).with_locks(Table(**locks) if locks else None)
        try:
            parent.send(summarise(Scenario(**scenario), table, series, each_run, chart_only))
        except InputError:
            parent.send(None)
