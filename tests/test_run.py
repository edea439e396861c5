"""run.py as on Windows and elsewhere, with the programs that it starts only recorded."""

import runpy
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support import ROOT

PYTHONS = {"win32": "Scripts/python.exe", "darwin": "bin/python"}


@pytest.fixture(params=PYTHONS)
def computer(request, tmp_path, monkeypatch):
    folder = tmp_path / "Salmon & Co (2026)"
    folder.mkdir()
    for name in ("run.py", "pyproject.toml", "requirements.txt", "requirements-dev.txt"):
        shutil.copy(ROOT / name, folder)
    own = SimpleNamespace(folder=folder, failing=None, interrupted=None, system=request.param)

    def run(*arguments):
        """What was started, as lists of the words after `python -m`, and the exit code."""
        started, python = [], own.folder / ".venv" / PYTHONS[own.system]

        def call(command, **_):
            started.append(command[2:])
            if command[2] == "venv":
                python.parent.mkdir(parents=True, exist_ok=True)
                python.touch()
            else:
                assert Path(command[0]) == python
            if command[2] == own.interrupted:
                raise KeyboardInterrupt
            return 3 if command[2] == own.failing else 0

        def replace(_, command):
            assert own.system != "win32"
            sys.exit(call(command))

        with monkeypatch.context() as patch:
            patch.chdir(tmp_path)
            patch.setattr("subprocess.call", call)
            patch.setattr("os.execv", replace)
            patch.setattr("signal.signal", lambda *_: None)
            patch.setattr(sys, "argv", ["run.py", *arguments])
            patch.setattr(sys, "platform", own.system)
            with pytest.raises(SystemExit) as stopped:
                runpy.run_path(str(own.folder / "run.py"), run_name="__main__")
        return started, stopped.value.code

    own.run = run
    return own


def modules(started):
    return [command[0] for command in started]


def test_one_command_sets_up_and_runs_and_then_needs_no_internet(computer):
    started, code = computer.run()
    assert modules(started) == ["venv", "pip", "cedar_sockeye"] and code == 0
    assert computer.run("--host", "0.0.0.0")[0] == [["cedar_sockeye", "serve", "--host", "0.0.0.0"]]
    assert computer.run("msy", "my file.csv")[0] == [["cedar_sockeye", "msy", "my file.csv"]]


def test_one_command_sets_up_and_tests(computer):
    computer.failing = "pytest"
    (_, pip, tests), code = computer.run("test", "-x")
    assert "requirements-dev.txt" in pip and tests == ["pytest", "-x"] and code == 3
    assert modules(computer.run()[0]) == ["cedar_sockeye"]


def test_new_pins_or_a_moved_folder_install_again(computer):
    computer.run()
    (computer.folder / "requirements.txt").write_text("numpy==3")
    assert modules(computer.run()[0]) == ["pip", "cedar_sockeye"]
    computer.folder = computer.folder.rename(computer.folder.with_name("moved"))
    assert modules(computer.run()[0]) == ["pip", "cedar_sockeye"]


@pytest.mark.parametrize("step, advice", [("venv", "Could not make"), ("pip", "internet")])
def test_a_step_that_fails_says_so_and_is_tried_again(computer, step, advice):
    computer.failing = step
    started, message = computer.run()
    assert modules(started)[-1] == step and advice in message
    computer.failing = None
    assert modules(computer.run()[0])[0] == step


@pytest.mark.parametrize("step", ["venv", "pip"])
def test_a_step_that_ctrl_c_cut_short_is_done_again(computer, step):
    computer.interrupted = step
    _, message = computer.run()
    assert "again" in message and "internet" not in message
    computer.interrupted = None
    started, code = computer.run()
    assert modules(started)[0] == step and code == 0


def test_an_old_python_is_told_what_to_get(computer, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 6))
    started, message = computer.run()
    assert started == [] and "3.11 or later" in message
