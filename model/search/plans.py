"""Which plan? Every combination of the actions on the table, held against what the room must have.

No weights are put on the musts, and no cost is made up.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Annotated

from pydantic import Field

from model import actions, words
from model.errors import Checked, InputError
from model.futures import Projection
from model.outcomes import OUTCOMES, PLAN_HATCHERY_SHARE, last_years, risk_text, river_parts, score
from model.projection import project
from model.scenario import Scenario
from model.search.targets import HALF, Target
from model.table import Table
from model.values import Fraction, Number, Whole

MAX_ACTIONS = 8


class Musts(Checked):
    """None is no must."""

    collapse_risk: Fraction | None = None
    chance_at_goal: Fraction | None = None
    # In the last ten years. It may be higher before them.
    hatchery_share: Fraction | None = None
    # The year by which half of the futures have had a first fishery, however rare after that.
    fishery_by: Whole | None = None
    # The most to spend in any one year.
    budget: Annotated[Number, Field(ge=0)] | None = None

    def text(self, scenario: Scenario) -> str:
        """Each must, saying no more than it tests."""
        end, said = scenario.year_name(scenario.years), []
        if self.collapse_risk is not None:
            said.append(f"at most a {words.percent(self.collapse_risk)} risk of collapse by {end}")
        if self.chance_at_goal is not None:
            chance = words.percent(self.chance_at_goal)
            said.append(f"at least a {chance} chance of ending at the goal")
        if self.hatchery_share is not None:
            share = words.percent(self.hatchery_share)
            said.append(f"a hatchery share of at most {share} in {last_years(scenario)}")
        if self.fishery_by is not None:
            year = scenario.year_name(scenario.model_year(self.fishery_by))
            said.append(f"at least one fishery by {year}, in half of the futures")
        if self.budget is not None:
            said.append(f"no year that costs over {words.exact(self.budget)}")
        return f"The musts: {'; '.join(said) or 'none'}."


def usual_musts(scenario: Scenario) -> Musts:
    """A small risk of collapse, and the hatchery share that its file allows, if it gives one."""
    return Musts(collapse_risk=Target.risk, hatchery_share=scenario.file.facts.share_limit)


@dataclass(frozen=True)
class Plan:
    keys: tuple[str, ...]
    scenario: Scenario
    outcomes: dict[str, float | None]
    # That of its costliest year. None if one of its actions has no cost.
    cost: float | None
    # By how much it misses each must that it misses, in that must's own unit.
    misses: dict[str, float]
    still_falling: bool
    # The last year in which its median hatchery share is over half.
    last_year_over_half: int | None = None
    # The share of futures with a fishery in the very year by which the musts ask for a first one.
    fishing_then: float | None = None

    @property
    def name(self) -> str:
        return " + ".join(actions.name(self.scenario, key) for key in self.keys) or "No action"

    def text(self, key: str) -> str:
        if key == "collapse_risk":
            return risk_text(self.outcomes)
        text = OUTCOMES[key].text(self.outcomes[key], self.scenario)
        if key == "hatchery_share" and (self.outcomes[key] or 0) > PLAN_HATCHERY_SHARE:
            return f"{text}, over half"
        if key == "hatchery_share" and self.last_year_over_half:
            return (
                f"{text}, but over half until {self.scenario.year_name(self.last_year_over_half)}"
            )
        if key == "first_fishery" and self.outcomes[key]:
            return f"{text}, open in {words.share(self.outcomes['fishery_years'])} of years"
        return text + ", falling" * (key == "final_level" and self.still_falling)

    def holds(self, other: "Plan") -> bool:
        return set(other.keys) < set(self.keys)


def yearly_cost(scenario: Scenario) -> float | None:
    taken = scenario.actions.active().values()
    if any(action.cost is None for action in taken):
        return None
    return max(
        sum(action.cost or 0 for action in taken if year in scenario.years_of(action))
        for year in range(1, scenario.years + 1)
    )


def _misses(result: Projection, cost: float | None, musts: Musts) -> dict[str, float]:
    gaps = {}
    if musts.collapse_risk is not None:
        gaps["collapse_risk"] = result.collapse_risk - musts.collapse_risk
    if musts.chance_at_goal is not None:
        gaps["chance_at_goal"] = musts.chance_at_goal - result.chance_at_goal
    if musts.hatchery_share is not None:
        # An empty river is no way to keep the hatchery's share down.
        share = 1 if result.hatchery_share is None else result.hatchery_share
        gaps["hatchery_share"] = share - musts.hatchery_share
    if musts.fishery_by is not None:
        gaps["fishery_by"] = HALF - Target("fishery_by", musts.fishery_by).measure(result)
    if musts.budget is not None:
        gaps["budget"] = (cost or 0) - musts.budget
    return {key: gap for key, gap in gaps.items() if gap > 1e-12}


def _check(scenario: Scenario, keys: Sequence[str], musts: Musts) -> None:
    if not actions.kinds(scenario):
        raise InputError(
            f"“{scenario.population}” has no actions to combine. Add some to its file, or give "
            "your own (actions.own)."
        )
    if not 1 <= len(keys) <= MAX_ACTIONS:
        raise InputError(f"Put between 1 and {MAX_ACTIONS} actions on the table, not {len(keys)}.")
    names = {key: actions.kind(scenario, key).name for key in keys}
    if len(names) < len(keys):
        raise InputError("An action is on the table twice. Name each once.")
    free = [f"“{names[key]}”" for key in keys if actions.settings(scenario, key).cost is None]
    if musts.budget is not None and free:
        raise InputError(
            f"A budget needs a cost for every action on the table. Give one for "
            f"{words.listed(free)}, or leave the budget out."
        )
    if musts.fishery_by is not None:
        Target("fishery_by", musts.fishery_by).check(scenario)
    for key in keys:
        actions.switched_on(scenario, key)


def each_plan(
    scenario: Scenario, table: Table, keys: Sequence[str], musts: Musts
) -> Iterator[Plan]:
    """Smallest first. The levers stay as they are, and so do actions that are not on the table."""
    _check(scenario, keys, musts)
    always = [key for key in scenario.actions.active() if key not in keys]
    for size in range(len(keys) + 1):
        for chosen in combinations(keys, size):
            plan = scenario.with_actions([*always, *chosen])
            result, cost = project(plan, table), yearly_cost(plan)
            if cost is None and musts.budget is not None:
                raise InputError("A budget needs a cost for every action that is switched on.")
            fishing = None
            if musts.fishery_by is not None:
                catch = result.series("catch")[plan.model_year(musts.fishery_by) - 1]
                fishing = float((catch > 0).mean())
            yield Plan(
                chosen,
                plan,
                result.outcomes(),
                cost,
                _misses(result, cost, musts),
                result.still_falling,
                result.last_year_over_half,
                fishing,
            )


@dataclass(frozen=True)
class Plans:
    every: list[Plan]
    musts: Musts

    @cached_property
    def enough(self) -> list[Plan]:
        """Those that meet the musts with nothing to spare: no part of one meets them too.

        The cheapest come first, and then the smallest of those that have no cost.
        """
        meeting = [plan for plan in self.every if not plan.misses]
        least = [plan for plan in meeting if not any(plan.holds(other) for other in meeting)]
        return sorted(least, key=lambda plan: math.inf if plan.cost is None else plan.cost)

    @cached_property
    def nearest(self) -> list[Plan]:
        """Of those that miss the fewest musts, each that no other comes closer than on them all."""
        fewest = min(len(plan.misses) for plan in self.every)
        near = [plan for plan in self.every if len(plan.misses) == fewest]

        def beats(one: Plan, other: Plan) -> bool:
            no_worse = all(gap <= other.misses.get(key, 0) for key, gap in one.misses.items())
            return no_worse and (one.misses != other.misses or other.holds(one))

        return [plan for plan in near if not any(beats(other, plan) for other in near)]

    def with_only(self, keys: Sequence[str]) -> Plan:
        return next(plan for plan in self.every if set(plan.keys) == set(keys))

    def best_by_cost(self, key: str = "final_level") -> list[Plan]:
        """From the cheapest up, each plan that is better than every cheaper one."""

        def merit(plan: Plan) -> float:
            return score(key, plan.outcomes[key], plan.scenario)

        costed = [plan for plan in self.every if plan.cost is not None]
        best: list[Plan] = []
        for plan in sorted(costed, key=lambda plan: (plan.cost, -merit(plan))):
            if not best or merit(plan) > merit(best[-1]):
                best.append(plan)
        return best

    def missed(self, plan: Plan) -> str:
        """What a plan misses, in words."""
        musts, scenario, parts = self.musts, plan.scenario, []
        for key in plan.misses:
            limit = getattr(musts, key)
            if key == "budget":
                parts.append(f"it costs {words.exact(plan.cost or 0)}, over {words.exact(limit)}")
            elif key == "fishery_by":
                parts.append(
                    f"no first fishery by {scenario.year_name(scenario.model_year(limit))}"
                )
            else:
                outcome, value = OUTCOMES[key], plan.outcomes[key]
                side = "under" if outcome.more_is_better else "over"
                parts.append(
                    f"{outcome.label.lower()} {words.share_beside(value, limit)}, "
                    f"{side} {words.percent(limit)}"
                )
        return "; ".join(parts)

    def verdict(self) -> str:
        def named(plan: Plan) -> str:
            return words.listed([f"“{actions.name(plan.scenario, key)}”" for key in plan.keys])

        if not self.enough:
            first = self.nearest[0]
            return (
                f"None of the {len(self.every)} plans meets every must. Among the nearest is "
                f"{named(first) or 'no action'}, which misses: {self.missed(first)}."
            )
        first, meeting = self.enough[0], sum(not plan.misses for plan in self.every)
        if not first.keys:
            return "The musts are met with none of these actions."
        return (
            f"{meeting} of the {len(self.every)} plans {'meets' if meeting == 1 else 'meet'} "
            f"every must, {len(self.enough)} with no action to spare. {self._standing(first)} is "
            f"{named(first)}{f', at {words.exact(first.cost)} a year' if first.cost else ''}."
        )

    def _standing(self, first: Plan) -> str:
        if first.cost is None:
            rivals = sum(len(plan.keys) == len(first.keys) for plan in self.enough)
            return "The smallest" if rivals == 1 else "One of the smallest"
        rivals = sum(plan.cost == first.cost for plan in self.enough)
        standing = "The cheapest" if rivals == 1 else "One of the cheapest"
        if any(plan.cost is None for plan in self.enough):
            return f"{standing} of those with a cost"
        return standing

    def small_print(self) -> str:
        """What a room might take the musts to promise of the plan named first, and they do not."""
        if not self.enough:
            return ""
        plan, musts, said = self.enough[0], self.musts, []
        name = plan.scenario.year_name
        if musts.collapse_risk is not None and river_parts(plan.outcomes):
            risk = words.share(plan.outcomes["empty_river_risk"])
            said.append(f"the river is all but empty at some time in {risk} of futures")
        if musts.hatchery_share is not None and plan.last_year_over_half:
            last, year = plan.last_year_over_half, name(plan.last_year_over_half)
            until = "to the end" if last == plan.scenario.years else f"until {year}"
            said.append(f"the hatchery share is over half {until}")
        if musts.fishery_by is not None:
            year = name(plan.scenario.model_year(musts.fishery_by))
            share = words.share(plan.fishing_then)
            said.append(f"in {year} itself, {share} of futures have a fishery")
        return f"With that plan, {'; and '.join(said)}." if said else ""
