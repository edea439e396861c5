"""A scenario on which version 1.0 gave other numbers says so wherever it is opened."""

import json

import pytest

import cedar_sockeye as cs
from components.backend.context import Context
from components.backend.tasks import messages
from data.corrections import correction
from data.scenarios import from_link, read_scenario, to_link, write_scenario
from data.workshop import read_saved
from tests.support import SAMPLES, sheets_of, view

NAMED = "Version 1.0"
# Each file, a word of its notice, and where it now ends. Version 1.0 gave 65,033 and 38,716.
CASES = {"v1_paired.json": ("pair", 30_529), "v1_odd_years.json": ("odd-year", 62_752)}


@pytest.fixture(params=CASES)
def file(request):
    return SAMPLES / "cases" / request.param


@pytest.fixture
def stored(file):
    return json.loads(file.read_bytes())


def test_the_commands_and_python_say_so(file, command):
    word, level = CASES[file.name]
    code, out, err = command("simulate", file, "--json")
    assert code == 0 and round(json.loads(out)[0]["outcomes"]["final_level"]) == level
    assert NAMED in err and word in err
    assert NAMED in command("solve", file, "--lever", "fishery", "--runs", 20)[2]
    with pytest.warns(cs.Notice, match=NAMED):
        cs.simulate(file, runs=20)


def test_the_briefing_and_the_workbook_say_so(file, command, tmp_path):
    for name in ("b.html", "b.xlsx"):
        command("report", file, "--out", tmp_path / name, "--include", "none", "--runs", 20)
    assert NAMED in (tmp_path / "b.html").read_text("utf-8").partition("<h2>")[0]
    assert NAMED in str(sheets_of((tmp_path / "b.xlsx").read_bytes())["About"])


def test_the_page_says_so_until_the_scenario_is_changed(stored, client):
    opened = view(client, scenario=stored)
    again = view(client, link_code=opened["query"].removeprefix("?s="))
    assert NAMED in opened["texts"]["corrected"] == again["texts"]["corrected"]
    assert view(client, ("lever.en_route", 50), scenario=stored)["texts"]["corrected"] == ""
    assert NAMED in client.post("/api/simulate", json=stored).json["notice"]


def test_a_pin_says_so_even_after_its_workshop_is_saved_again(stored):
    workshop = {"kind": "cedar-sockeye-workshop", "format": 1}
    workshop["pins"] = [{"format": 1, "id": "a", "scenario": stored}]
    pins = read_saved(json.dumps(workshop).encode()).stored()["pins"]
    assert b"".join(messages("comparison", Context(stored_pins=pins))).decode().count(NAMED) == 1


def test_the_same_settings_chosen_today_get_no_notice(stored, client):
    today = read_scenario({key: value for key, value in stored.items() if key != "format"})
    assert write_scenario(today)["format"] == 2
    assert correction(from_link(to_link(today))) == ""
    assert "notice" not in client.post("/api/simulate", json=write_scenario(today)).json


@pytest.mark.parametrize(
    "settings",
    [
        {"based_on": "1.4"},
        {"assumptions": {"pair_lake_and_ocean": True}},
        {"start_year": 2020, "options": {"odd_year_factor": 1}},
    ],
)
def test_a_scenario_whose_numbers_did_not_move_gets_none(settings):
    assert correction(read_scenario(settings | {"format": 1})) == ""
