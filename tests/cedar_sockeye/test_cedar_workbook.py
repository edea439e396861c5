"""The Cedar's workbook is the Cedar."""

import io

import numpy as np
import pandas as pd
import pytest

import cedar_sockeye as cs
from data.template.reader import read_file
from model.settings.cedar import FILE
from model.settings.options import offered
from tests.support import filled_in, sheets_of

pytestmark = pytest.mark.filterwarnings("ignore::cedar_sockeye.Notice")


def on(*actions):
    return {f"actions.{key}.on": True for key in actions}


def switched_on(key):
    value = offered(FILE)[key].suggested
    return {f"options.{key}": value.model_dump() if hasattr(value, "model_dump") else value}


CHANGES = {key: on(key) for key in FILE.actions} | {key: switched_on(key) for key in offered(FILE)}
CHANGES |= {
    "every action": on(*FILE.actions),
    "warming": {"options.warming.path": "rcp85"},
    "true ages": {"assumptions.timing": "ages_3_to_5"},
    "published ages": {"assumptions.timing": "published"},
    "paired": {"assumptions.pair_lake_and_ocean": True},
    "adult years": {"assumptions.adult_years": [2005, 2018]},
    "uncertain": {"assumptions.uncertain_rates": True},
    "nothing": {},
}


@pytest.fixture(scope="module")
def workbook():
    return cs.template("cedar")


@pytest.fixture(scope="module")
def copy(workbook):
    return read_file(workbook).population


def numbers(changes, today, population=None):
    result = cs.simulate(runs=40, set=changes, today=today, population=population)
    return result.to_frame().select_dtypes("number")


@pytest.mark.parametrize("today", [False, True])
@pytest.mark.parametrize("name", CHANGES)
def test_it_gives_the_same_futures(name, today, copy):
    changes = CHANGES[name]
    if name == "odd_year_factor" and not today:
        changes = changes | {"start_year": 2020}
    ours, its = numbers(changes, today), numbers(changes, today, copy)
    pd.testing.assert_frame_equal(its, ours, rtol=1e-9, atol=0)


@pytest.mark.parametrize("today", [False, True])
def test_its_lever_is_the_cedars_survival(today, copy):
    ours = numbers({"survival.fry_to_presmolt.mean": 0.06}, today)
    its = numbers({"levers.fry_to_presmolt": 0.06}, today, copy)
    np.testing.assert_allclose(its, ours, rtol=1e-9)
    assert not np.allclose(ours, numbers({}, today))


def test_the_commands_write_it_and_run_it(command, tmp_path):
    assert command("template", "--population", "cedar", "--out", tmp_path / "c.xlsx")[0] == 0
    run = ("simulate", "baseline", "--today", "--runs", 40, "--set", "actions.truck_adults.on=true")
    outputs = (command(*run)[1], command(*run, "--population", tmp_path / "c.xlsx")[1])
    pd.testing.assert_frame_equal(*(pd.read_csv(io.StringIO(text)) for text in outputs), rtol=1e-9)


def test_an_edited_effect_or_count_moves_the_result(workbook, copy):
    sheets, changes = sheets_of(workbook), on("remove_predators")
    action = [row[0] for row in sheets["Actions"]].index("Remove predators") + 1
    usual = numbers(changes, True, copy)["median"].sum()
    for cell, value in ((f"Actions!E{action}", 3), (f"Counts!B{len(sheets['Counts'])}", 500_000)):
        edited = read_file(filled_in(workbook, {cell: value})).population
        assert numbers(changes, True, edited)["median"].sum() > 1.05 * usual
