import numpy as np
import pytest

from data.scenarios import read_scenario
from model.errors import InputError
from model.projection import project
from model.search.learning import shares, sources_of_spread
from model.search.plans import USUAL_MUSTS, Musts, Plans, each_plan, yearly_cost
from model.table import Table
from tests.support import ALL_ACTIONS, SIX, TODAY

COSTS = dict(zip(SIX, (3, 2, 1, 4, 9, 5), strict=True))
COSTED = read_scenario(
    TODAY | {"runs": 200, "actions": {key: {"on": False, "cost": c} for key, c in COSTS.items()}}
)


def plans(rates, musts, scenario=COSTED, keys=SIX):
    return Plans(list(each_plan(scenario, rates, keys, musts)), musts)


def test_the_plans_shown_meet_the_musts_with_nothing_to_spare(rates):
    def meets(keys):
        result = project(COSTED.with_actions(keys), rates)
        return result.collapse_risk <= 0.05 and result.hatchery_share <= 0.5

    found = plans(rates, USUAL_MUSTS)
    assert len({plan.keys for plan in found.every}) == 64 and len(found.enough) > 1
    for plan in found.enough:
        assert meets(plan.keys) and not any(meets(set(plan.keys) - {key}) for key in plan.keys)
    for plan in found.every:
        assert plan.misses or any(set(least.keys) <= set(plan.keys) for least in found.enough)


def test_a_plan_with_a_lever_moved_is_never_called_no_action(rates):
    moved = COSTED.changed({"survival.fry_to_presmolt.mean": 0.1})
    names = [plans(rates, USUAL_MUSTS, one, SIX[:1]).every[0].name for one in (COSTED, moved)]
    assert names == ["No action", "None of these actions"]


def test_the_best_plan_at_each_cost(rates):
    found = plans(rates, Musts(budget=7))
    best = found.best_by_cost()
    for budget in range(sum(COSTS.values()) + 1):
        affordable = [p for p in found.every if sum(COSTS[key] for key in p.keys) <= budget]
        shown = [plan for plan in best if plan.cost <= budget][-1]
        assert shown.outcomes["final_level"] == max(p.outcomes["final_level"] for p in affordable)
    assert all(bool(plan.misses) == (plan.cost > 7) for plan in found.every)
    risks = [plan.outcomes["collapse_risk"] for plan in found.best_by_cost("collapse_risk")]
    assert risks == sorted(set(risks), reverse=True)


def test_a_plans_cost_is_its_costliest_years_and_never_made_up():
    apart = {"truck_adults": {"cost": 3, "until": 2030}, "cool_canal": {"cost": 9, "from": 2031}}
    assert yearly_cost(read_scenario(TODAY | {"actions": apart})) == 9
    assert yearly_cost(read_scenario(TODAY | {"actions": apart | {"import_eggs": {}}})) is None


def test_where_none_is_enough_the_nearest_says_what_it_misses(rates):
    found = plans(rates, Musts(collapse_risk=0.05, chance_at_goal=0.9))
    most = max(plan.outcomes["chance_at_goal"] for plan in found.every)
    assert found.enough == [] and {p.outcomes["chance_at_goal"] for p in found.nearest} == {most}
    assert f"misses: chance of ending at the goal {most:.0%}, under 90%." in found.verdict()


def test_a_fishery_must_agrees_with_first_fishery(rates):
    for plan in plans(rates, Musts(fishery_by=2045), keys=SIX[1:5]).every:
        assert (not plan.misses) == ((plan.outcomes["first_fishery"] or 99) <= 2045 - 2021)


@pytest.mark.parametrize(
    ("keys", "musts", "message"),
    [
        ([], {}, "between 1 and 8"),
        ([*SIX, "own_1", "own_2", "own_3"], {}, "between 1 and 8 actions on the table, not 9"),
        (["truck"], {}, "Unknown action"),
        (SIX[:1] * 2, {}, "twice"),
        (SIX[:2], {"budget": 5}, "Give one for “Rear fry longer”"),
        (SIX[:1], {"budget": 5}, "every action that is switched on"),
        (SIX, {"fishery_by": 2026}, "between 2027 and 2081"),
    ],
)
def test_bad_tables_are_refused(keys, musts, message, rates):
    with pytest.raises(InputError, match=message):
        plans(rates, Musts(**musts), read_scenario(TODAY | {"actions": ALL_ACTIONS}), keys)


def test_shares_of_a_sum_with_known_variances():
    a, b, idle, noise = np.random.default_rng(1).normal(size=(4, 5_000))
    many = np.random.default_rng(2).normal(size=(5_000, 300))
    found = shares(3 * a + 2 * b + np.sqrt(7) * noise, [a, b, idle, many])
    assert found == pytest.approx([9 / 20, 4 / 20, 0, 0], abs=0.02)


def steady(rates, **own):
    """Rates that are the same in every year, but for the columns given."""
    columns = {key: [float(np.nanmean(rates.column(key)))] * 4 for key in rates.columns}
    table = Table(name="", years=range(2014, 2018), columns=columns | own)
    return table.with_locks(rates.locks)


def test_with_no_luck_two_effects_share_the_spread_as_their_variances_do(rates):
    """On small survivals, odds multiply growth alike: log widths of 0.1 and 0.2 give 1 to 4."""
    own = [
        {"name": name, "stage": "fry_to_presmolt", "effect": list(map(float, np.exp([-w, 0, w])))}
        for name, w in (("narrow", 0.1), ("wide", 0.2))
    ]
    scenario = read_scenario(TODAY | {"actions": {"own": own}, "runs": 4_000})
    found = {one.name: one.share for one in sources_of_spread(scenario, steady(rates))}
    assert found["wide"] / found["narrow"] == pytest.approx(4, rel=0.1)
    # Ranks are not quite linear in a normal score: 1 - 3/pi of their variance is left over.
    assert found["wide"] + found["narrow"] == pytest.approx(3 / np.pi, abs=0.01)


def test_a_short_record_and_luck_share_the_spread_as_theory_says(rates):
    """With weights on 2 years, the mean's variance is 1/12, and that of n draws is 1/(6n)."""
    table = steady(
        rates, presmolt_to_adult=[0.135, 0.145, None, None], age_3=[0] * 4, age_5=[0] * 4
    )
    table = table.with_locks(Table(name="", years=range(2022, 2027), columns={"locks": [500] * 5}))
    # Each of the last five years has been through one brood's sea survival or, for one, two.
    scenario = read_scenario(TODAY | {"years": 10, "runs": 10_000})
    record, luck = sources_of_spread(scenario, table)
    between, within = 6**2 / 12, (3 * 1**2 + 2**2 + 1**2) / 6
    assert (record.name, record.kind, luck.kind) == ("Survival at sea", "record", "luck")
    assert record.share == pytest.approx(between / (between + within), abs=0.02)


def test_with_nothing_uncertain_it_is_all_luck_and_with_no_spread_there_is_nothing(rates):
    assert [(one.kind, one.share) for one in sources_of_spread(read_scenario({}), rates)] == [
        ("luck", 1)
    ]
    assert sources_of_spread(read_scenario(TODAY), steady(rates)) == []
    with pytest.raises(InputError, match="200 futures"):
        sources_of_spread(read_scenario({"runs": 50}), rates)
