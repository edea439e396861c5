"""What a room must have, and whether a projection holds it, misses it, or is too close to call."""

import math
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from model import words
from model.errors import Checked, InputError
from model.futures import Projection
from model.outcomes import last_years
from model.scenario import Scenario
from model.search.targets import HALF, Target
from model.values import Fraction, Number, Whole

Verdict = Literal["holds", "close", "misses"]
# Two standard errors of the difference between two seeds, in standard errors of one. Were it two
# of one seed's, a plan right on a must would hold for one seed in 44 and miss for another in 44.
CLOSE = 2 * math.sqrt(2)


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

    def clauses(self, scenario: Scenario) -> dict[str, str]:
        """By its key, each must that is set, saying no more than it tests."""
        end, said = scenario.year_name(scenario.years), {}
        if self.collapse_risk is not None:
            risk = words.percent(self.collapse_risk)
            said["collapse_risk"] = f"at most a {risk} risk of collapse by {end}"
        if self.chance_at_goal is not None:
            chance = words.percent(self.chance_at_goal)
            said["chance_at_goal"] = f"at least a {chance} chance of ending at the goal"
        if self.hatchery_share is not None:
            share, when = words.percent(self.hatchery_share), last_years(scenario)
            said["hatchery_share"] = f"a hatchery share of at most {share} in {when}"
        if self.fishery_by is not None:
            year = scenario.year_name(scenario.model_year(self.fishery_by))
            said["fishery_by"] = f"at least one fishery by {year}, in half of the futures"
        if self.budget is not None:
            said["budget"] = f"no year that costs over {words.exact(self.budget)}"
        return said

    def text(self, scenario: Scenario) -> str:
        return f"The musts: {'; '.join(self.clauses(scenario).values()) or 'none'}."


def usual_musts(scenario: Scenario) -> Musts:
    """A small risk of collapse, and the hatchery share that its file allows, if it gives one."""
    return Musts(collapse_risk=Target.risk, hatchery_share=scenario.file.facts.share_limit)


def yearly_cost(scenario: Scenario) -> float | None:
    taken = scenario.actions.active().values()
    if any(action.cost is None for action in taken):
        return None
    return max(
        sum(action.cost or 0 for action in taken if year in scenario.years_of(action))
        for year in range(1, scenario.years + 1)
    )


class Measured(NamedTuple):
    """A projection against one must."""

    value: float | None
    # By how much it is on the wrong side, in the must's own unit. It is negative on the right side.
    gap: float
    # The standard error that comes of having only so many futures.
    error: float = 0.0

    @property
    def is_missed(self) -> bool:
        return self.gap > 1e-12

    @property
    def verdict(self) -> Verdict:
        if abs(self.gap) < CLOSE * self.error:
            return "close"
        return "misses" if self.is_missed else "holds"


def _of_a_share(share: float, limit: float, runs: int, at_least: bool) -> Measured:
    # The error is taken at the limit too, since a share that is seen to be 0 has one all the same.
    variance = max(share * (1 - share), limit * (1 - limit), 1 / runs)
    is_vacuous = limit == (0 if at_least else 1)
    gap = limit - share if at_least else share - limit
    return Measured(share, gap, 0.0 if is_vacuous else math.sqrt(variance / runs))


def too_strict(musts: Musts, runs: int) -> list[float]:
    """The limits on a share of futures that even a faultless plan could not clearly meet."""
    best = ((0.0, musts.collapse_risk, False), (1.0, musts.chance_at_goal, True))
    return [
        limit
        for share, limit, at_least in best
        if limit is not None and _of_a_share(share, limit, runs, at_least).verdict == "close"
    ]


def measured(result: Projection, musts: Musts) -> dict[str, Measured]:
    """By the key of each must that is set."""
    found, runs = {}, result.scenario.runs
    if (limit := musts.collapse_risk) is not None:
        found["collapse_risk"] = _of_a_share(result.collapse_risk, limit, runs, at_least=False)
    if (limit := musts.chance_at_goal) is not None:
        found["chance_at_goal"] = _of_a_share(result.chance_at_goal, limit, runs, at_least=True)
    if (limit := musts.hatchery_share) is not None:
        # An empty river is no way to keep the hatchery's share down.
        share = result.hatchery_share
        gap = (1 if share is None else share) - limit
        error = result.hatchery_share_error if limit < 1 else 0.0
        found["hatchery_share"] = Measured(share, gap, error)
    if musts.fishery_by is not None:
        target = Target("fishery_by", musts.fishery_by)
        target.check(result.scenario)
        found["fishery_by"] = _of_a_share(target.measure(result), HALF, runs, at_least=True)
    if musts.budget is not None:
        if (cost := yearly_cost(result.scenario)) is None:
            raise InputError("A budget needs a cost for every action that is switched on.")
        found["budget"] = Measured(cost, cost - musts.budget)
    return found


class Judged(NamedTuple):
    """One plan under one view."""

    musts: dict[str, Measured]
    final_level: float
    collapse_risk: float
    empty_river_risk: float

    @classmethod
    def of(cls, result: Projection, musts: Musts) -> "Judged":
        ends = (result.final_level, result.collapse_risk, result.empty_river_risk)
        return cls(measured(result, musts), *ends)

    @property
    def verdict(self) -> Verdict:
        verdicts = [must.verdict for must in self.musts.values()]
        if "misses" in verdicts:
            return "misses"
        return "close" if "close" in verdicts else "holds"
