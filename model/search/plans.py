"""Which plan? Every combination of the actions on the table, held against what the room must have.

No weights are put on the musts, and no cost is made up.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from model import actions, words
from model.errors import InputError
from model.outcomes import OUTCOMES, PLAN_HATCHERY_SHARE, risk_text, river_parts, score
from model.projection import project
from model.scenario import Scenario
from model.search.musts import Judged, Musts, yearly_cost
from model.search.targets import Target
from model.table import Table

MAX_ACTIONS = 8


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
    judged: Judged | None = None

    @property
    def name(self) -> str:
        if not self.keys:
            # It still has the levers that were moved, and the actions that are not on the table.
            return "None of these actions" if self.scenario.has_changes else "No action"
        return " + ".join(actions.name(self.scenario, key) for key in self.keys)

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
            judged, fishing = Judged.of(result, musts), None
            if musts.fishery_by is not None:
                catch = result.series("catch")[plan.model_year(musts.fishery_by) - 1]
                fishing = float((catch > 0).mean())
            yield Plan(
                chosen,
                plan,
                result.outcomes(),
                cost,
                {key: must.gap for key, must in judged.musts.items() if must.is_missed},
                result.still_falling,
                result.last_year_over_half,
                fishing,
                judged,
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
                f"{named(first) or first.name.lower()}, which misses: {self.missed(first)}."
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
