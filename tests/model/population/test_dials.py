import pytest

from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from tests.support import WILD


@pytest.mark.parametrize(
    ("rule", "factor", "left"),
    [
        ({"steps": [[0, "lean"], [5_000, 0.05]]}, 1, {1_350, 1_200}),
        ({"steps": [[0, "lean"], [5_000, 0.05]]}, 2, {1_200, 900}),
        ({"steps": [[0, "lean"], [5_000, 0.05]]}, 6, {600, 0}),
        ({"of": "run", "curve": [[0, 0], [3_000, 0.4]]}, 2, {900}),
    ],
)
def test_a_rules_lever_multiplies_what_it_takes(rule, factor, left, rates):
    """The first run is 1,500, of which the rule takes 10% or 20%."""
    parts = {"rates": {"lean": {"pool": [0.1, 0.2]}}, "adults": [{"key": "rule", "catch": rule}]}
    plan = Scenario.of(read_population(WILD | parts)).changed({"runs": 20, "levers.rule": factor})
    assert set(project(plan, rates).series("spawners")[4].round(6)) == left
