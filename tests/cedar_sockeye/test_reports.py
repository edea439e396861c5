import zipfile

import pytest

import cedar_sockeye as cs
from cedar_sockeye.reports import ANALYSES
from components.pages import briefing

PLAN = {"name": "Trucking", "actions": {"truck_adults": {}}}


def test_a_briefing_is_the_commands(command, tmp_path):
    ours, commands = tmp_path / "python.html", tmp_path / "command.html"
    cs.report("baseline", "1.4", out=ours, include=[], runs=20, set={"fishery.open": False})
    flags = ("--include", "none", "--runs", 20, "--set", "fishery.open=false")
    assert command("report", "baseline", "1.4", "--out", commands, *flags)[0] == 0
    assert ours.read_bytes() == commands.read_bytes()


def test_one_analysis_can_be_named_without_a_list(tmp_path):
    cs.report(PLAN, out=tmp_path / "out.html", include="solve", runs=5, years=15)
    text = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert f"{briefing.EXTRAS['solve'][0]} (from “Trucking”)" in text


def test_every_analysis_of_a_briefing_can_be_asked_for():
    assert set(ANALYSES) == {*briefing.EXTRAS, "none"}


def test_a_workbook_of_another_population(tmp_path):
    cs.report(out=tmp_path / "out.XLSX", population="pink", runs=20)
    with zipfile.ZipFile(tmp_path / "out.XLSX") as workbook:
        assert b'name="Outcomes"' in workbook.read("xl/workbook.xml")


@pytest.mark.parametrize(
    ("name", "include", "said"),
    [
        ("out.pdf", [], "must end in .html or .xlsx"),
        ("out.html", ["solver"], 'Did you mean "solve"'),
        ("out.html", 3, "Unknown analysis"),
        ("missing/out.html", [], "Cannot write"),
    ],
)
def test_a_bad_request_says_why_and_writes_nothing(name, include, said, tmp_path):
    with pytest.raises(cs.InputError, match=said):
        cs.report(out=tmp_path / name, include=include, runs=5)
    assert list(tmp_path.iterdir()) == []
