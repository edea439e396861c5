"""What is kept for old programs gives what it gave, when asked for as they would ask."""

import json
import pickle
from collections.abc import Callable
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest

from components.backend.context import Context
from components.backend.tasks import DONE
from data import bundled
from data.scenarios import read_scenario
from model.levers import LEVERS
from model.projection import project
from model.scenario import Scenario
from model.search import robustness
from model.search.targets import Target
from model.summary import summary_of
from tests.support import TODAY


def old(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("model.drivers.BOOTSTRAPS", 1_000),
        ("model.lifecycle.YOUNGEST_AGE", 3),
        ("model.climate.YEARS_NEEDED", 25),
        ("components.serving.LOOPBACK", ("127.0.0.1", "localhost", "::1")),
        ("data.cells.MAX_ROWS", 20_000),
        ("data.cells.MAX_UNPACKED_BYTES", 52_428_800),
        ("data.layout.HEADER_WITHIN", 60),
        ("data.reader.JUMP", 300),
        ("data.reader.UNITS_APART", 100),
        ("data.reader.MAIN_AGE", 0.1),
        ("cedar_sockeye.projections.Load", Callable[[str], Scenario]),
    ],
)
def test_constants(path, value):
    assert old(path) == value


def test_the_pattern_the_menu_and_the_text():
    headings = ["1.2", "age 4", "r1_3", "spawners", "1.2 (%)"]
    assert [*filter(old("data.kinds.AGE_HEADING").match, headings)] == headings[:3]
    chosen = Context(params={"preview-stock": "b"})
    assert old("components.pages.upload.STOCK").read(chosen, {"a": "A", "b": "B"}) == "b"
    assert "the red line is the middle one" in old("components.pages.explore.HOW_TO_READ")


def test_the_steps_of_the_life_cycle():
    assert old("model.lifecycle.fry")(np.array([10.0]), 3_000, 0.2) == [6_000]
    due, ages = np.zeros((7, 1)), {"age_3": 0.1, "age_4": 0.6, "age_5": 0.3}
    rates = SimpleNamespace(**{key: np.full((7, 1), share) for key, share in ages.items()})
    old("model.lifecycle.send_home")(due, np.array([[100.0]]), rates, slice(1, 2))
    assert due[:, 0].tolist() == [0, 0, 0, 0, 10, 60, 30]


def test_words_and_files(rates):
    in_ten = old("model.words.in_ten")
    assert [*map(in_ten, (0.01, 0.68, 1))] == ["fewer than 1 in 20", "7 in 10", "all"]
    assert old("model.outcomes.year_name")(21, Scenario()) == "2040"
    with pytest.warns(UserWarning):
        data = old("cedar_sockeye.inputs.dataset")(str(bundled.FOLDER / "cedar_annual_rates.csv"))
    assert data.rates.fingerprint == rates.fingerprint and data.locks is None


def test_a_delayed_plan_is_followed_for_as_long_from_its_start(rates):
    plan = read_scenario(TODAY | {"actions": {"truck_adults": {"from": 2027, "until": 2040}}})
    later = old("model.footing.delayed")(plan, 5)
    assert (later.years, later.plan_years) == (65, range(11, 25))
    assert "5 or 10 years" in old("components.parts.action_words.waiting_text")(plan, rates)


def test_the_history_of_a_population_with_a_file(rates):
    pink = read_scenario({"life_cycle": "pink", "runs": 3})
    history = old("model.cycle.from_file.history")(pink.cycle, pink, range(3))
    np.testing.assert_array_equal(history.spawners, project(pink, rates).history.spawners)


def test_a_reading_unpacks_as_it_did_at_each_path(rates):
    scenario = Scenario(runs=20, years=15)
    asked = (scenario, rates, LEVERS["en_route"], Target())
    reading = next(old("model.robustness.under_each_reading")(*asked))
    assumptions, met, measure, chance, solution, holds = reading
    assert (assumptions, met, chance) == (scenario.assumptions, False, 0)
    assert measure == project(scenario, rates).level_held
    assert isinstance(reading, old("model.robustness.Reading"))
    eight = (assumptions, met, measure, chance, solution, holds, None, reading.still_falling)
    assert next(robustness.under_each_reading(*asked)) == eight
    assert next(old("model.robustness.under_each_reading")(*asked, both_ceilings=True)) == eight
    assert pickle.loads(pickle.dumps(reading)).still_falling == reading.still_falling


def said(process, line):
    process.stdin.write(line + b"\n")
    process.stdin.flush()
    return process.stdout.readline()


@pytest.mark.slow
def test_the_spare_core_answers_in_lines(rates):
    def job(scenario):
        return json.dumps([scenario, rates.model_dump(mode="json"), "spawners", False]).encode()

    with old("components.spare_core.child")("components.spare_core") as process:
        assert process.stdout.readline() == b"\n"
        assert json.loads(said(process, job({"runs": 20}))) == summary_of(Scenario(runs=20), rates)
        assert said(process, job({"assumptions": {"adult_years": [1900, 1901]}})) == b"\n"
    assert process.returncode == 0


@pytest.mark.slow
def test_a_worker_answers_in_lines_and_goes_on_or_stops_as_told():
    with old("components.spare_core.child")("components.worker_main") as process:
        assert b"83,000" in said(process, b'["reference_points", {}]')
        assert said(process, b"go") == DONE
        assert b"progress" in said(process, b'["surface", {}]')
        assert said(process, b"stop") == DONE
    assert process.returncode == 0


def test_the_tabs_that_were_folded_into_others():
    context = Context(params={"compare-log": ["on"], "explore-tab": "actions"})
    assert old("components.pages.compare.LOG").read(context)
    assert old("components.pages.explore.page.TAB").read(context) == "actions"
    cards = old("components.pages.explore.action_tab.action_cards")(context)
    assert [card.key for card in cards[:-1]] == list(Scenario().file.actions)
    drawn = str(old("components.pages.lever_map.layout")(context))
    assert "target-kind" in drawn and "out-surface" in drawn
