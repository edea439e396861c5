import io
import json
import os
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import cedar_sockeye as cs
from data import bundled
from model.levers import LEVERS
from tests.support import AWKWARD, ROOT, SAMPLES

RATES = bundled.FOLDER / "cedar_annual_rates.csv"


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype={"scenario": str})


def test_simulate_gives_the_commands_table_and_outcomes(command, command_json):
    flags = ("--runs", 200, "--years", 30, "--seed", 4, "--set", "fishery.open=false")
    same = {"runs": 200, "years": 30, "seed": 4, "set": {"fishery.open": False}}
    both = cs.simulate("baseline", "1.4", **same)
    pd.testing.assert_frame_equal(
        both.to_frame(), frame(command("simulate", "baseline", "1.4", *flags)[1])
    )
    wanted = command_json("simulate", "1.4", *flags)[0]["outcomes"]
    assert cs.simulate("1.4", **same).outcomes == both.outcomes["1.4"] == wanted


def test_every_way_to_give_a_scenario():
    file = SAMPLES / "scenario-1.json"
    ways = (file, str(file), json.loads(file.read_bytes()), cs.simulate(file).scenarios[0])
    assert len({cs.simulate(way).outcomes["final_level"] for way in ways}) == 1
    assert cs.simulate(1.4).outcomes == cs.simulate({"based_on": "1.4"}).outcomes
    assert cs.simulate().outcomes == cs.simulate({}).outcomes != cs.simulate(1.4).outcomes


def test_numpys_numbers_are_numbers():
    given = {"survival": {"en_route": {"range": np.array([0.4, 0.7])}}, "goal": np.float32(500)}
    result = cs.simulate(given, runs=np.int64(20), set={"fishery.open": np.False_})
    assert (result.scenarios[0].runs, result.scenarios[0].goal) == (20, 500)


def test_rates_from_a_file_or_a_data_frame():
    table = pd.read_csv(RATES)
    usual = cs.simulate().outcomes
    for same in (RATES, table, table.set_index("year")):
        assert cs.simulate(rates=same).outcomes == usual
    table.loc[len(table), ["year", "fry_to_presmolt", "en_route"]] = 2021, 0.2, 0.5
    with pytest.warns(cs.Notice, match=r'set=\{"assumptions.adult_years": \[2014, 2021\]\}'):
        assert cs.simulate(rates=table).outcomes["final_level"] > 5 * usual["final_level"]


def test_solve(command_json):
    lake = cs.solve("baseline", "fry_to_presmolt", runs=200)
    assert lake.outcomes == command_json("solve", "--lever", "fry_to_presmolt", "--runs", 200)
    each = cs.solve("5.3", runs=50, target="by_year", year=25)
    assert list(each.outcomes) == list(each.to_frame()["lever"]) == list(LEVERS)
    needed = next(trace for trace in each.figure().data if trace.name == "Needed")
    assert list(needed.x) == list(each.to_frame()["value"].dropna()) != []


@pytest.mark.slow
def test_sweep(command):
    result = cs.sweep("5.3", {"en_route": (0.3, 0.9, 4), "hatchery_take": (0, 0.2)}, runs=20)
    levers = ("--lever", "en_route=0.3:0.9:4", "--lever", "hatchery_take=0:0.2")
    wanted = frame(command("sweep", "5.3", *levers, "--runs", 20)[1])
    pd.testing.assert_frame_equal(result.to_frame(), wanted)
    assert len(result.outcomes) == 44
    assert list(result.figure("collapse_risk").data[0].y) == list(wanted["collapse_risk"])
    assert list(result.figure().data[0].customdata) == list(wanted["final_level"])


def test_msy(command_json):
    result = cs.msy(series="cedar", first=1982, last=2002)
    assert json.loads(json.dumps(result.outcomes)) == command_json(
        "msy", "--from", 1982, "--to", 2002
    )
    row = result.to_frame().set_index("measure").loc["s_msy"]
    assert row["low_90"] < row["estimate"] == pytest.approx(82_904, abs=1)
    assert len(result.figure().data[0].x) == 21
    broods = bundled.brood()
    own = pd.DataFrame({"year": broods.years, **broods.columns})
    assert cs.msy(own, first=1982, last=2002).outcomes == result.outcomes


def test_figures_show_the_result_and_keep_names_as_text():
    one = cs.simulate({"based_on": "1.4", "name": AWKWARD[0]}, runs=50)
    figure = one.figure()
    assert isinstance(figure, go.Figure) and "&lt;img" in figure.layout.title.text
    median = next(trace for trace in figure.data if "median" in trace.name)
    assert list(median.y) == list(one.to_frame()["median"])
    several = cs.simulate("1.1", "1.2", runs=9).figure().data
    assert [trace.name for trace in several if trace.mode == "lines"] == [
        "1.1",
        "1.2",
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cs.simulate("9.9"), "Unknown scenario"),
        (lambda: cs.simulate({"runz": 5}), 'Did you mean "runs"'),
        (lambda: cs.simulate(runs=10**6), "runs: .*20,000"),
        (lambda: cs.simulate(set="goal=5"), "set: Give a dict"),
        (lambda: cs.simulate(rates=[1, 2]), "path or a data frame"),
        (lambda: cs.solve(lever="lake"), "Unknown lever"),
        (lambda: cs.solve(target="win"), "Unknown target"),
        (lambda: cs.solve(target="by_year", year="2040"), "year: .*whole number"),
        (lambda: cs.sweep(), "levers: Name at least one"),
        (lambda: cs.sweep(levers={"en_route": 0.5}), r"en_route: Give \(low, high\)"),
        (lambda: cs.sweep(levers={"en_route": (0, 1, 2.5)}), "whole count"),
        (lambda: cs.sweep(levers={"en_route": (0, 2)}), "between 0% and 100%"),
        (lambda: cs.sweep(levers={"en_route": (0, 1)}, workers=0), "workers: "),
        (lambda: cs.sweep(levers={"en_route": (0, 1)}, sample=2.5), "sample: .*whole number"),
        (lambda: cs.sweep(levers={"en_route": (0, 1)}).figure("fish"), "Unknown outcome"),
        (lambda: cs.msy(series="ceder"), 'Did you mean "cedar"'),
        (lambda: cs.msy(first="1982"), "first: .*whole number"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(cs.InputError, match=message):
        call()


def test_a_plain_call_gives_no_warning():
    with warnings.catch_warnings(action="error"):
        assert cs.simulate("1.4", runs=10).figure().data


def script(folder, code, **files):
    for name, content in {"analysis": code, **files}.items():
        (folder / f"{name}.py").write_text(content)
    return subprocess.run(
        [sys.executable, "analysis.py"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )


@pytest.mark.slow
def test_neither_the_api_nor_a_command_loads_dash(tmp_path):
    code = """
import contextlib, sys
import cedar_sockeye as cs
from cedar_sockeye.cli import main
for result in (cs.simulate(runs=5), cs.solve(runs=5), cs.msy(), cs.sweep(levers={"fishery": (0, 0.1)})):
    result.to_frame(), result.figure()
for command in ("simulate 1.4", "solve --runs 5", "msy", "hindcast", "drivers", "validate --runs 5"):
    with contextlib.suppress(SystemExit):
        main(command.split())
print("loaded:", {"dash", "flask"} & set(sys.modules))
"""
    assert script(tmp_path, code).stdout.endswith("loaded: set()\n")


@pytest.mark.parametrize("name", ["model", "data", "components"])
@pytest.mark.slow
def test_a_script_with_its_own_module_of_our_name_is_told_what_to_do(name, tmp_path):
    ran = script(tmp_path, f"import {name}\nimport cedar_sockeye", **{name: ""})
    last = ran.stderr.splitlines()[-1]
    assert last.startswith("ImportError") and str(tmp_path / f"{name}.py") in last
    assert f"Rename yours, for example to my_{name}" in last


@pytest.mark.slow
def test_a_module_not_yet_imported_is_a_warning_and_a_folder_of_data_is_nothing(tmp_path):
    (tmp_path / "data").mkdir()
    code = "import cedar_sockeye as cs\nprint(len(cs.sweep(levers={'fishery': (0, 0.1)}, runs=5).outcomes))"
    ran = script(tmp_path, code, model="raise SystemExit('theirs was run')")
    assert ran.stdout == "11\n" and ran.stderr.count("Rename yours") == 1
    assert "analysis.py:1" in ran.stderr and '"import model" gives ours' in ran.stderr


def test_plans_has_a_row_and_a_dot_for_each_plan():
    result = cs.plans(actions=["truck_adults", "import_eggs"], today=True, runs=50)
    assert len(result.to_frame()) == sum(len(trace.x) for trace in result.figure().data) == 4
    costed = cs.plans({"actions": {"cool_canal": {"cost": 2}}}, "cool_canal", runs=50)
    assert list(costed.figure().data[0].x) == [0, 2]
