import json
import os
from pathlib import Path
from unittest.mock import MagicMock

import pytest

from components.backend.tasks import DONE
from components.server import workers as module
from components.server.workers import Workers
from model.processes import Child
from tests.support import wait_until

pytestmark = pytest.mark.slow
QUICK = json.dumps(["reference_points", {}]).encode()


def load_slowly(parent):
    """A worker on a computer whose virus scanner reads every file: it loads when it is let."""
    wait_until(Path(os.environ["LET_LOAD"]).exists)
    module.work(parent)


def fail_to_load(parent):
    raise SystemExit


@pytest.fixture
def children(monkeypatch):
    """Have workers run the named function of this module, and list those that start."""
    started = []

    def use(name):
        def start(_, **options):
            started.append(Child(f"{__name__}:{name}", **options))
            return started[-1]

        monkeypatch.setattr(module, "Child", start)
        return started

    yield use
    for child in started:
        child.process.kill()


def test_a_worker_that_is_still_loading_outlives_dropped_requests(children, monkeypatch, tmp_path):
    monkeypatch.setenv("LET_LOAD", str(tmp_path / "now"))
    started, workers = children("load_slowly"), Workers(count=1)
    for _ in range(3):
        request = workers.run(QUICK)
        assert next(request) == b"\n"
        request.close()
    (tmp_path / "now").touch()
    assert list(workers.run(QUICK))[-1] == DONE
    assert len(started) == 1


def test_a_worker_that_cannot_load_is_reported(children):
    children("fail_to_load")
    assert json.loads(list(Workers(count=1).run(QUICK))[-1]) == {"error": module.FAILED}


def test_a_worker_gives_way_when_abandoned_and_is_replaced_when_it_dies():
    workers = Workers(count=1)
    slow = workers.run(
        json.dumps(
            ["surface", {"scenario": {"runs": 5_000}, "params": {"map-side": "41"}}]
        ).encode()
    )
    assert next(line for line in slow if line.strip()).startswith(b'{"children"')
    slow.close()
    lines = [line for line in workers.run(QUICK) if line.strip()]
    assert len(lines) == 2 and b"83,000" in lines[0]
    process = workers._idle.queue[0].process
    process.kill()
    process.wait()
    assert list(workers.run(QUICK))[-1] == DONE
    workers._idle.queue[0].process.kill()


@pytest.mark.parametrize(("setting", "low"), [("", True), ("normal", False)])
def test_a_worker_gives_way_unless_the_host_says_otherwise(setting, low, monkeypatch):
    monkeypatch.setenv("CEDAR_WORKER_PRIORITY", setting)
    monkeypatch.setattr(module, "Child", MagicMock())
    module._Worker()
    assert module.Child.call_args.kwargs == {"low_priority": low}
