import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.support import ROOT, blocks, free_port, open_url, post, running

pytestmark = pytest.mark.xdist_group("wheel")


def pins(file, python):
    """The name and version of each pin that applies to a version of Python on Linux."""
    lines = re.findall(r"^\w.*", (ROOT / file).read_text(), re.MULTILINE)
    where = {"python_version": python, "sys_platform": "linux"}
    return [
        (pin.name, str(pin.specifier).removeprefix("=="))
        for pin in map(Requirement, lines)
        if not pin.marker or pin.marker.evaluate(where)
    ]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14", "3.15"])
def test_requirements_pin_what_the_project_declares(python):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [name for names in project["optional-dependencies"].values() for name in names]
    for file, declared in (
        ("requirements.txt", project["dependencies"]),
        ("requirements-dev.txt", extras),
    ):
        allowed = {wanted.name: wanted.specifier for wanted in map(Requirement, declared)}
        assert sorted(name for name, _ in pins(file, python)) == sorted(allowed)
        assert all(version in allowed[name] for name, version in pins(file, python))
    # A workbook's columns are fitted with a limit, which xlsxwriter 3.2.0 does not take.
    assert "3.2.0" not in next(
        Requirement(line).specifier for line in project["dependencies"] if "xlsxwriter" in line
    )


@pytest.mark.parametrize("name, series", [("numpy", (2, 5)), ("scipy", (1, 18))])
def test_each_python_gets_a_release_that_has_wheels_for_it(name, series):
    """No release before `series` has wheels for Python 3.15, and none since has them for 3.11."""
    old, new = (Version(dict(pins("requirements.txt", v))[name]) for v in ("3.11", "3.15"))
    assert old.release < series <= new.release


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder that holds the installed wheel."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    site = tmp_path / "site"
    install = ["install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    return site


@pytest.mark.slow
def test_the_apis_examples_run_from_the_wheel(site, tmp_path):
    examples = [*blocks("README.md", "python"), *blocks("docs/python.md", "pycon")]
    (tmp_path / "examples.txt").write_text("\n".join(examples[1:]), encoding="utf-8")
    (tmp_path / "run.py").write_text(
        f"""{examples[0]}
import doctest, model
assert model.__file__.startswith({str(site)!r})
print(*doctest.testfile("examples.txt", False, optionflags=doctest.ELLIPSIS))"""
    )
    out = subprocess.check_output(
        [sys.executable, "run.py"], cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}
    ).decode()
    failed, tried = map(int, out.split()[-2:])
    assert failed == 0 and tried > 10, out


@pytest.mark.slow
def test_an_installed_wheel_works_from_another_folder(site, tmp_path):
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {
        "bin",
        "cedar_sockeye",
    }
    assert (site / "cedar_sockeye" / "py.typed").exists()
    old = "import cedar_sockeye; from model.drivers import BOOTSTRAPS; print(BOOTSTRAPS)"
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert subprocess.check_output([sys.executable, "-c", old], **there).strip() == b"1000"
    start, port = [sys.executable, "-m", "cedar_sockeye"], free_port()
    out = subprocess.check_output([*start, "simulate", "1.4"], **there)
    assert len(out.splitlines()) == 61
    with running(
        [*start, "serve", "--no-browser", "--port", port], port, tmp_path, PYTHONPATH=str(site)
    ):
        address = f"http://127.0.0.1:{port}/"
        assert post(address + "api/simulate", {})["year"][-1] == 60
        assert b"whenSettled" in open_url(address + "assets/modules/main.js").read()
        assert b"--red" in open_url(address + "assets/style.css").read()
        assert (
            b"briefing.html"
            in open_url(
                address + "api/task/save_briefing", {"params": {"briefing-extras": []}}
            ).read()
        )
