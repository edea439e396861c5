import numpy as np
import pytest

from data.scenarios import read_scenario
from model.cycle import draws
from model.cycle.draws import Draws, normals, shared
from model.levers import LEVERS
from model.projection import project
from tests.support import ALL_ACTIONS, ALL_OPTIONS, TODAY


@shared
def doubled(values):
    return 2 * values


def test_only_what_is_worked_out_from_shared_arrays_is_kept():
    first, other = (normals(Draws(seed, range(5), 3), "any") for seed in (1, 2))
    assert doubled(first) is doubled(first)
    assert doubled(other) == pytest.approx(2 * other)
    changing = np.ones((3, 5))
    seen_through = np.broadcast_to(changing, changing.shape)
    assert doubled(changing).sum() == doubled(seen_through).sum() == 30
    changing += 1
    assert doubled(changing).sum() == doubled(seen_through).sum() == 60


@pytest.mark.parametrize(
    "change",
    [
        {"actions.gentler_floods.effect": 1.5},
        {"actions.gentler_floods.from": 2040},
        {"actions.truck_adults.effect": 0.5},
        {"options.warming.path": "rcp85"},
        {"options.warming.slopes.en_route.slope": -1},
        {"survival.egg_to_fry_hatchery.mean": 0.5},
        {"seed": 9},
    ],
)
def test_what_one_scenario_leaves_behind_does_not_change_the_next(change, rates):
    plan = read_scenario(TODAY | {"runs": 50, "options": ALL_OPTIONS, "actions": ALL_ACTIONS})
    plan = LEVERS["fry_to_presmolt"].moved(plan, 0.1)
    before = project(plan, rates).series("spawners")
    after = project(plan.changed(change), rates).series("spawners")
    draws._arrays.clear()
    assert np.array_equal(after, project(plan.changed(change), rates).series("spawners"))
    assert not np.array_equal(after, before)
