import ast
import json
import pickle
import subprocess
import sys
from importlib import import_module
from operator import attrgetter

import pytest

from model.moved import LEGACY, MOVED, RETIRED
from tests.support import ROOT, SAMPLES


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_every_function_class_method_and_constant_of_a_release_is_at_its_old_path(release):
    missing = []
    for path, names in json.loads((SAMPLES / f"names-{release}.json").read_bytes()).items():
        for name in names.split():
            try:
                attrgetter(name)(import_module(path))
            except AttributeError:
                missing.append(f"{path}.{name}")
    assert missing == []


def test_a_retired_name_is_gone_from_the_product_and_no_other_name_is_made_up():
    for path, holders in RETIRED.items():
        module = import_module(path)
        assert not vars(module).keys() & set(" ".join(holders.values()).split()), path
        assert not hasattr(module, "never_released")


@pytest.mark.slow
def test_the_dashboard_and_the_commands_load_nothing_of_the_legacy_package():
    code = f"import sys, app, cedar_sockeye.cli; sys.exit({LEGACY!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_an_old_path_gives_the_same_objects():
    from model.cycle import lifecycle

    assert import_module("model.lifecycle") is lifecycle
    assert lifecycle.__spec__.name == "model.cycle.lifecycle"
    assert pickle.loads(b"cmodel.lifecycle\nHistory\n.") is lifecycle.History


@pytest.mark.parametrize(
    "code", ["from data import kinds", "import components.theme", "from model.pools import Pool"]
)
@pytest.mark.slow
def test_an_old_path_can_be_a_programs_first_import(code):
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def imported(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_project_uses_only_the_new_paths():
    folders = ("benchmarks", "cedar_sockeye", "components", "data", "model", "tests")
    files = [ROOT / "app.py", *(file for name in folders for file in (ROOT / name).rglob("*.py"))]
    assert [(file.name, name) for file in files for name in imported(file) if name in MOVED] == []
