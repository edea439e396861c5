"""What a manager may ask of a scenario."""

from dataclasses import dataclass, replace

from model import words
from model.errors import InputError, unknown
from model.futures import Projection, chance_error
from model.outcomes import BEYOND_RUN, beyond_record
from model.projection import project
from model.scenario import Scenario
from model.table import Table

TARGETS = {
    "goal": "Reach the goal",
    "stop_decline": "Stop the decline",
    "by_year": "Reach the goal by a chosen year",
    "chance": "Reach the goal with a chosen chance",
    "risk": "Keep collapse risk below a level",
    "level": "Hold a number of spawners",
    "fishery_by": "Have a fishery by a chosen year",
}
DATED = ("by_year", "fishery_by")
# A fishery "by a year" means that half of the futures have had one, as in `first_fishery`.
HALF = 0.5


@dataclass(frozen=True)
class Target:
    """One of TARGETS. Only its own `year`, `chance`, `risk` or `spawners` is used."""

    kind: str = "goal"
    # A calendar year, or one counted from 1.
    year: int = 30
    chance: float = 0.75
    risk: float = 0.05
    # The spawners that a scenario from today starts with; see `ready`.
    today: float | None = None
    spawners: float = 5_000

    def check(self, scenario: Scenario) -> None:
        if self.kind not in TARGETS:
            raise unknown("target", self.kind, TARGETS)
        given_years = self.kind == "fishery_by" or not scenario.is_as_published
        first = 1 + scenario.start_up * given_years
        if self.kind in DATED and not first <= scenario.model_year(self.year) <= scenario.years:
            span = (scenario.year_name(first), scenario.year_name(scenario.years))
            raise InputError(f"The target year must be between {span[0]} and {span[1]}.")
        if self.kind == "chance" and not 0 < self.chance <= 1:
            raise InputError("The chance must be above 0% and at most 100%.")
        if self.kind == "level" and not 1 <= self.spawners <= 1e9:
            raise InputError("The number of spawners must be from 1 to a billion.")
        if self.kind == "risk" and not 0 <= self.risk < 1:
            raise InputError("The risk must be at least 0% and below 100%.")

    def ready(self, scenario: Scenario, table: Table) -> "Target":
        """The checked target. From today, the level to hold comes from the counts."""
        self.check(scenario)
        if self.kind != "stop_decline" or scenario.as_of is None or self.today is not None:
            return self
        return replace(self, today=float(f"{project(scenario, table).starting_level:.2g}"))

    @property
    def counts_fish(self) -> bool:
        return self.kind not in ("chance", "risk", "fishery_by")

    def measure(self, projection: Projection) -> float:
        """The number that is held against `level`."""
        year = projection.scenario.model_year(self.year)
        if self.kind == "by_year":
            # The start-up years are given, not achieved.
            first = min(projection.scenario.start_up, year - 1)
            return float(projection.bands()["median"][first:year].max())
        if self.kind == "fishery_by":
            return float(projection.fishery_by_year[year - 1])
        if self.kind == "chance":
            return projection.chance_at_goal
        return projection.collapse_risk if self.kind == "risk" else projection.level_held

    def level(self, scenario: Scenario) -> float:
        if self.kind == "stop_decline":
            if scenario.as_of and self.today is None:
                raise ValueError("From today, this target needs the counts: call ready() first.")
            if self.today is not None:
                return self.today
            level = scenario.starting_level
            return level if scenario.is_as_published else float(f"{level:.2g}")
        levels = {"chance": self.chance, "risk": self.risk, "fishery_by": HALF}
        levels["level"] = self.spawners
        return levels.get(self.kind, scenario.goal)

    def margin(self, measure: float, scenario: Scenario) -> float:
        """By how much the target is beaten. It is met when this is not negative."""
        return (measure - self.level(scenario)) * (-1 if self.kind == "risk" else 1)

    def met(self, projection: Projection) -> bool:
        return self.margin(self.measure(projection), projection.scenario) >= 0

    def text(self, scenario: Scenario) -> str:
        """The target as the end of "What it takes to ..."."""
        goal = f"{words.exact(scenario.goal)} {scenario.noun}"
        is_recent = scenario.as_of or scenario.is_as_published
        when = "the recent average of" if is_recent else "the starting"
        today = f"{when} {words.exact(self.level(scenario))} {scenario.noun}"
        year = scenario.year_name(scenario.model_year(self.year))
        return {
            "goal": f"end at {goal} or more",
            "level": f"end at {words.exact(self.spawners)} {scenario.noun} or more",
            "stop_decline": f"end at {today} or more",
            "by_year": f"reach {goal} by {year}",
            "fishery_by": f"have a fishery by {year}, if only once, in half of the futures or more",
            "chance": f"end at {goal} in {words.percent(self.chance)} of futures or more",
            "risk": f"keep the risk of collapse to {words.percent(self.risk)} or less",
        }[self.kind]

    def measure_text(self, measure: float, scenario: Scenario) -> str:
        if not self.counts_fish:
            noun = "risk" if self.kind == "risk" else "chance"
            return f"{chance_text(measure, scenario.runs)} {noun}"
        if beyond_record(measure, scenario):
            return BEYOND_RUN
        return f"{words.fish_beside(measure, self.level(scenario))} {scenario.noun}"

    def result_text(
        self, measure: float, scenario: Scenario, falling: bool, chance: float | None = None
    ) -> str:
        """The measure, with what a room needs in order not to take it for more than it is."""
        text = self.measure_text(measure, scenario)
        if falling and self.counts_fish and self.kind != "by_year":
            text += f" in {scenario.year_name(scenario.years)}"
        text += ", still falling" * falling
        if self.kind == "goal" and chance is not None and measure >= scenario.goal:
            return f"{text} ({words.share(chance)} chance)"
        return text


def chance_text(chance: float, runs: int) -> str:
    """A chance with its Monte Carlo error."""
    return f"{words.percent(chance)} (±{100 * chance_error(chance, runs):.1f} points)"
