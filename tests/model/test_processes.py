import os
import subprocess
import sys
import threading
from unittest.mock import Mock

import psutil
import pytest

from model.errors import InputError
from model.processes import Child, Gone
from model.scenario import Scenario
from model.search.sweep import sweep
from tests.support import ROOT, wait_until

# It imports little, since beside other tests it has almost no share of the processor.
CHATTER = """import psutil
def work(parent):
    for message in parent:
        print("a library's own remark")
        parent.send((message, psutil.Process().nice()))
"""


@pytest.mark.slow
def test_a_child_answers_at_low_priority_and_ends_with_its_pipe(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text("raise SystemExit")
    (folder := tmp_path / "library").mkdir()
    (folder / "chatter.py").write_text(CHATTER)
    monkeypatch.syspath_prepend(folder)
    child = Child("chatter:work", low_priority=True)
    child.send({"a": b"\n"})
    echoed, niceness = child.receive()
    assert echoed == {"a": b"\n"}
    assert os.name == "nt" or niceness > psutil.Process().nice()
    assert sys.platform != "linux" or os.sched_getscheduler(child.process.pid) == os.SCHED_IDLE
    child.process.stdin.close()
    assert child.process.wait(30) == 0
    with pytest.raises(Gone):
        child.receive()
    child.end()


@pytest.mark.parametrize("low, flags", [(True, 0x4000), (False, 0)])
def test_windows_is_asked_for_the_priority(low, flags, monkeypatch):
    monkeypatch.setattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    monkeypatch.setattr(subprocess, "Popen", Mock())
    Child("chatter:work", low_priority=low)
    assert subprocess.Popen.call_args.kwargs["creationflags"] == flags


@pytest.mark.slow
def test_a_child_imports_what_its_parent_can_under_a_safe_path(monkeypatch, tmp_path):
    (tmp_path / "uninstalled.py").write_text("def work(parent): parent.send('found')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONSAFEPATH", "1")
    child = Child("uninstalled:work")
    assert child.receive() == "found"
    child.end()


def never_done(parent):
    parent.send(os.getpid())
    threading.Event().wait()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_child_in_the_middle_of_its_work_ends_with_a_killed_parent():
    script = f"""from model.processes import Child
child = Child("{__name__}:never_done")
print(child.receive(), flush=True)
child.receive()"""
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE
    ) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    try:
        wait_until(lambda: has_ended(child))
    finally:
        if not has_ended(child):
            child.kill()


@pytest.mark.slow
@pytest.mark.parametrize("how", ["a worker is killed", "the output is closed"])
def test_the_sweep_command_stops_with_no_traceback_and_no_orphan(how):
    arguments = "-u -m cedar_sockeye sweep --lever en_route=0:1:100000 --runs 5 --workers 2"
    with subprocess.Popen(
        [sys.executable, *arguments.split()],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as command:
        assert command.stdout.readline() and command.stdout.readline()
        children = psutil.Process(command.pid).children(recursive=True)
        if how == "a worker is killed":
            children[-1].kill()
            command.stdout.read()
        command.stdout.close()
        messages = command.stderr.read().decode()
    assert command.returncode != 0 and "Traceback" not in messages
    assert ("A worker process stopped" in messages) == (how == "a worker is killed")
    wait_until(lambda: all(map(has_ended, children)))


def started(rates):
    before = set(psutil.Process().children())
    rows = sweep(Scenario(runs=5), rates, iter([{"en_route": 0.5}] * 500), workers=2)
    next(rows)
    return rows, set(psutil.Process().children()) - before


@pytest.mark.slow
def test_a_sweep_that_is_dropped_leaves_no_process(rates):
    rows, children = started(rates)
    rows.close()
    assert len(children) == 2 and not any(child.is_running() for child in children)


@pytest.mark.slow
def test_a_sweep_whose_worker_dies_says_so(rates):
    rows, children = started(rates)
    next(iter(children)).kill()
    with pytest.raises(InputError, match="A worker process stopped"):
        list(rows)
    assert not any(child.is_running() for child in children)


@pytest.mark.slow
def test_a_workers_refusal_reaches_the_caller(rates):
    with pytest.raises(InputError, match="between 0% and 100%") as refusal:
        list(sweep(Scenario(runs=5), rates, iter([{"en_route": 2}]), workers=1))
    assert refusal.value.field == "en_route"
