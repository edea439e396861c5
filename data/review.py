"""A decision, held against the data now in use. The page, the report and `check` all show this."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from data.dataset import Dataset
from data.decisions import Decision, rates_mark
from data.scenarios import read_scenario
from model import words
from model.cycle.counts import counts_by_year
from model.decision import checks
from model.decision.afresh import carried_on, middle_half, with_counts
from model.errors import InputError
from model.outcomes import last_years, risk_text, spawners_text
from model.projection import project
from model.scenario import Scenario
from model.table import Array, Table


@dataclass
class Afresh:
    """The plan, projected again from the latest counts."""

    as_of: int
    years: list[int]
    # The count's lower quartile, median and upper quartile in each.
    quartiles: Array
    text: str


@dataclass
class Review:
    decision: Decision
    data: Dataset
    # Counts to lay over those of the data.
    more_counts: Mapping[int, float] | None = None

    @cached_property
    def _plan(self) -> Scenario | InputError:
        """The record outlives its population's file, without which it can still be checked."""
        try:
            plan = self.data.bound(read_scenario(self.decision.scenario))
            if plan.file.counts and plan.as_of == self.decision.forecast.as_of:
                return plan
        except InputError as error:
            return error
        return InputError("The population's file no longer has the counts that it started from.")

    @property
    def _table(self) -> Table:
        return self.data.table("rates")

    @cached_property
    def _counts_in_use(self) -> dict[int, float]:
        plan = self._plan
        return counts_by_year(plan.file, self._table) if isinstance(plan, Scenario) else {}

    @cached_property
    def _was_made_on_other_counts(self) -> bool:
        """Whether the bundled counts are in use, and are not those that it started from."""
        if self.data.locks or not (
            isinstance(self._plan, Scenario) and self._plan.file.reads_tables
        ):
            return False
        then = self.decision.forecast.counts
        return any(self._counts_in_use.get(year, count) != count for year, count in then)

    @cached_property
    def counts(self) -> dict[int, float]:
        in_use = {} if self._was_made_on_other_counts else self._counts_in_use
        return dict(self.decision.forecast.counts) | in_use | dict(self.more_counts or {})

    @cached_property
    def checks(self) -> list[checks.Check]:
        return checks.checks_of(self.decision.forecast, self.counts)

    @property
    def decided(self) -> str:
        return f"On {self.decision.date} the room adopted “{self.decision.name}”."

    @property
    def standing(self) -> str:
        return checks.standing(self.decision.forecast, self.checks)

    @property
    def how_little(self) -> str:
        return checks.how_little(self.decision.forecast, self.checks)

    @property
    def sooner(self) -> str:
        if not (rates := self.decision.to_measure):
            return ""
        named = words.listed([*map(words.lower_first, rates)])
        return f"Measuring {named} each year would tell sooner than the counts."

    @cached_property
    def _afresh(self) -> Afresh | InputError | None:
        if not self.checks:
            return None
        if not isinstance(plan := self._plan, Scenario):
            return plan
        try:
            plan, table = with_counts(plan, self._table, self.counts)
            again = carried_on(plan, table)
            if not again.as_of or again.as_of == plan.as_of:
                return None
            result = project(again, table)
        except InputError as error:
            return error
        level = words.about(spawners_text(result.final_level, again))
        text = (
            f"Projected afresh from the counts to {again.as_of}, with its own dates. "
            f"{again.noun.capitalize()} in {last_years(again)}: {level}. Risk of collapse: "
            f"{risk_text(result.outcomes())}."
            + " The counts have not changed what the actions are taken to do."
            * plan.has_changes
        )
        return Afresh(again.as_of, *middle_half(again, table), text)

    @property
    def afresh(self) -> Afresh | None:
        """None until there is a later count to start from."""
        return self._afresh if isinstance(self._afresh, Afresh) else None

    @property
    def remarks(self) -> list[str]:
        said, plan = checks.remarks(self.decision.forecast, self.counts), self._plan
        if isinstance(plan, Scenario) and rates_mark(plan, self._table) != self.decision.rates_mark:
            said.append(
                "This plan was adopted on other rates than those now in use. Its frozen forecast "
                "is as it was, and any fresh projection uses today's."
            )
        if self._was_made_on_other_counts and not self.more_counts:
            said.append(
                "This plan was adopted on other counts than the bundled ones, which are therefore "
                "not used. Give the later counts of the same series."
            )
        if isinstance(self._afresh, InputError):
            said.append(f"The plan cannot be projected afresh. {self._afresh}")
        return said
