"""The kinds of control that edit a scenario: how each shows its value, and what an edit does."""

import dataclasses
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from components.parts.typed_gains import typed_gain
from data import published
from data.reading.numbers import typed_number
from model import footing, words
from model.beliefs import Beliefs, believing, with_effects
from model.cycle.resolve import resolve
from model.errors import Checked, InputError, check
from model.lever_kinds import POINTS, Lever
from model.scenario import Scenario
from model.settings.options import offered
from model.table import Table
from model.usual_view import usual_beliefs
from model.values import MAX_YEARS, MIN_YEARS, Effect


@dataclass(frozen=True)
class Field:
    """A line of text. `key` is its dotted key in the scenario."""

    key: str
    label: str

    def applies(self, scenario: Scenario) -> bool:
        """Whether the scenario's footing has any use for it."""
        if self.key == "changes_from":
            return not scenario.is_as_published
        if self.key == "as_of":
            return scenario.as_of is not None
        return scenario.as_of is None or not self.key.startswith("start")

    def shown(self, scenario: Scenario, table: Table) -> Any:
        """The value of its control."""
        return scenario.value(self.key)

    def text(self, scenario: Scenario, table: Table) -> str:
        """Its value in a list of settings."""
        return str(self.shown(scenario, table))

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        return scenario.changed({self.key: "" if value is None else value})


@dataclass(frozen=True)
class NumberField(Field):
    unit: str = ""
    optional: bool = False
    grouped: bool = True

    def shown(self, scenario: Scenario, table: Table) -> str:
        value = scenario.value(self.key)
        if value is None and self.key.startswith("options."):
            _, option, *inner = self.key.split(".")
            suggested = offered(scenario.file)[option].suggested
            value = getattr(suggested, inner[0]) if inner else suggested
        if value is None:
            return ""
        text = words.exact(100 * value if self.unit == "%" else value)
        return text if self.grouped else text.replace(",", "")

    def text(self, scenario: Scenario, table: Table) -> str:
        shown = self.shown(scenario, table)
        return f"{shown} {self.unit}".replace(" %", "%").strip() if shown else "not set"

    def number(self, typed: Any) -> float:
        """What was typed, as a scenario holds it."""
        number = typed_number(typed)
        if self.unit != "%":
            return number
        if not 0 <= number <= 100:
            raise InputError("The value must be between 0% and 100%.")
        return round(number / 100, 10)

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if self.optional and not str(value or "").strip():
            return scenario.changed({self.key: None})
        return scenario.changed({self.key: self.number(value)})


@dataclass(frozen=True)
class ModelYearField(NumberField):
    """Stored as a year counted from 1, and shown by the calendar."""

    def shown(self, scenario: Scenario, table: Table) -> str:
        year = int(super().shown(scenario, table))
        return scenario.year_name(year).removeprefix("year ")

    def span(self, scenario: Scenario) -> tuple[int, int]:
        return 1, scenario.years

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        typed, (first, last) = typed_number(value), self.span(scenario)
        if not typed.is_integer() or not first <= scenario.model_year(int(typed)) <= last:
            raise InputError(
                f"Choose a year from {scenario.year_name(first)} to {scenario.year_name(last)}."
            )
        return scenario.changed({self.key: scenario.model_year(int(typed))})


class LastYearField(ModelYearField):
    def span(self, scenario: Scenario) -> tuple[int, int]:
        return MIN_YEARS, MAX_YEARS


class ChangesFromField(NumberField):
    """The year after the counts is stored as nothing, so that it moves on with them."""

    def shown(self, scenario: Scenario, table: Table) -> str:
        return scenario.year_name(scenario.first_change) if self.applies(scenario) else ""

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        edited = super().edited(scenario, value, table)
        at_once = edited.first_change == edited.baseline().first_change
        return edited.changed({self.key: None}) if at_once else edited


@dataclass(frozen=True)
class ChoiceField(Field):
    choices: tuple[tuple[str, str], ...]

    def text(self, scenario: Scenario, table: Table) -> str:
        return dict(self.choices)[self.shown(scenario, table)]


@dataclass(frozen=True)
class SwitchField(Field):
    def shown(self, scenario: Scenario, table: Table) -> list[str]:
        return ["on"] if scenario.value(self.key) else []

    def text(self, scenario: Scenario, table: Table) -> str:
        return "yes" if self.shown(scenario, table) else "no"

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        return scenario.changed({self.key: bool(value)})


@dataclass(frozen=True)
class OptionSwitch(SwitchField):
    option: str

    def shown(self, scenario: Scenario, table: Table) -> list[str]:
        return ["on"] if scenario.options.is_on(self.option) else []

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if bool(value) == scenario.options.is_on(self.option):
            return scenario
        suggested = offered(scenario.file)[self.option].suggested
        changes = {f"options.{self.option}": suggested if value else None}
        if value and self.option == "odd_year_factor" and not scenario.as_of:
            changes["start_year"] = scenario.first_year
        return scenario.changed(changes)


@dataclass(frozen=True)
class LeverField(Field):
    lever: Lever

    def shown(self, scenario: Scenario, table: Table) -> str:
        """A typed value shows as typed, and a measured one is rounded."""
        lever, value = self.lever, self.lever.value(scenario, table)
        text = words.exact(lever.scale * value if lever.is_typed(scenario) else lever.number(value))
        return f"+{text}" if lever.unit == POINTS and value >= 0 else text

    def text(self, scenario: Scenario, table: Table) -> str:
        text = self.lever.text(self.lever.value(scenario, table))
        change = getattr(scenario.survival, self.lever.key, None)
        if change and change.range:
            low, high = map(words.percent, change.range)
            text += " (every year)" if low == high else f" (range {low} to {high})"
        return text

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if value == "reset":
            return self.lever.reset(scenario)
        if isinstance(value, dict):
            return self.lever.moved(scenario, typed_number(value.get("exactly")))
        unmoved = self.lever.unmoved(scenario)
        today = self.lever.value(unmoved, table)
        if (gained := typed_gain(value, self.lever, today)) is not None:
            return self.lever.moved(scenario, gained)
        # Today's 3.07% shows as 3.1, and going back to 3.1 should give today's numbers.
        if (typed := typed_number(value)) == self.lever.number(today):
            return unmoved
        return self.lever.moved(scenario, float(f"{typed / self.lever.scale:.12g}"))


def rule_steps(key: str, scenario: Scenario, table: Table) -> list[tuple[float, float]]:
    """Each count from which a rule takes a share of the run, with that share."""
    steps = resolve(scenario, table).rates[key].steps or ()
    return [(count, step.value or 0) for count, step in steps]


@dataclass(frozen=True)
class ShareField(NumberField):
    """A rule whose slider adds points to every step, as the share that its first step takes."""

    lever: Lever = dataclasses.field(kw_only=True)

    def _share(self, scenario: Scenario, table: Table) -> float:
        if self.lever.key == "fishery" and not scenario.fishery.open:
            scenario = scenario.changed({"fishery.open": True})
        return rule_steps(self.lever.key, scenario, table)[0][1]

    def shown(self, scenario: Scenario, table: Table) -> str:
        return words.exact(round(100 * self._share(scenario, table), 1))

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        """With the lowest setting that gives it, to a tenth of a point."""
        wanted, lever = self.number(value), self.lever
        if words.exact(100 * wanted) == self.shown(scenario, table):
            return scenario

        def share_at(tenths: int) -> float:
            return self._share(lever.moved(scenario, tenths / 1000), table)

        tried = range(round(1000 * lever.low), round(1000 * lever.high) + 1)
        place = bisect_left(tried, wanted - 0.0005, key=share_at)
        if place == len(tried) or share_at(tried[place]) > wanted + 0.001:
            low, high = (words.percent(share_at(end)) for end in (tried[0], tried[-1]))
            raise InputError(f"The value must be between {low} and {high}.")
        return lever.moved(scenario, tried[place] / 1000)


class FootingField(Field):
    def shown(self, scenario: Scenario, table: Table) -> str:
        return "today" if scenario.as_of else "published"

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if value == self.shown(scenario, table):
            return scenario
        if value == "today":
            return footing.from_today(scenario, table)
        return footing.fitted(footing.as_published(scenario), table)


class PresetField(Field):
    """A published scenario is shown as published. Other assumptions are left as they are."""

    def shown(self, scenario: Scenario, table: Table) -> str | None:
        is_theirs = published.is_unchanged(scenario) and not scenario.as_of
        return scenario.based_on if is_theirs else None

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if value is None:
            return scenario
        chosen = published.with_levers_of(value, scenario)
        return FootingField("footing", "").edited(chosen, "published", table)


class ResetField(Field):
    def shown(self, scenario: Scenario, table: Table) -> None:
        return None

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        """What was typed on the actions' cards is kept."""
        idle = {"actions": scenario.with_actions(()).actions}
        return scenario.baseline().model_copy(update=idle) if value else scenario


class ViewField(Field):
    """Puts a view in force: the usual one, or any by its beliefs."""

    def shown(self, scenario: Scenario, table: Table) -> None:
        return None

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if value is None:
            return scenario
        if value == "usual":
            return believing(scenario, usual_beliefs(scenario, table))
        given = check(_GivenBeliefs, value)
        beliefs = Beliefs(given.learns, given.paired, given.adult_years, given.warming)
        beliefs = beliefs._replace(degrees=given.degrees)
        return believing(scenario, with_effects(beliefs, given.effects, scenario))


class _GivenBeliefs(Checked):
    learns: bool
    paired: bool
    adult_years: tuple[int, int]
    warming: tuple[str, str]
    effects: dict[str, Effect]
    degrees: tuple[float, float] | None = None
