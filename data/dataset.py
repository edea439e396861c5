"""The tables in use: the bundled ones, with any that the user has brought in their place."""

import hashlib
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from data import bundled
from data.reading.kinds import KINDS
from model import footing
from model.cycle.columns import last_adult_year
from model.errors import Checked
from model.evidence.past import past_of
from model.population.format import Population, read_population
from model.refit import within
from model.scenario import FORMAT, Format, Scenario
from model.table import Table

_BUNDLED = {
    "rates": bundled.rates,
    "locks": bundled.locks,
    "brood": bundled.brood,
    "counts": bundled.counts,
    "covariates": bundled.fry_and_flow,
    "series": bundled.locks_and_grounds,
}


def _stored(population: Population) -> dict[str, Any]:
    return population.stored()


def _read(given: object) -> Population:
    return bundled.standing_alone(read_population(given))


StoredPopulation = Annotated[Population, PlainValidator(_read), PlainSerializer(_stored)]


class Dataset(Checked):
    """The user's own tables and population, as kept in their browser and their workshop file."""

    format: Format = FORMAT
    rates: Table | None = None
    brood: Table | None = None
    counts: Table | None = None
    covariates: Table | None = None
    series: Table | None = None
    locks: Table | None = Field(default=None, exclude_if=lambda table: table is None)
    population: StoredPopulation | None = Field(default=None, exclude_if=lambda one: one is None)

    @model_validator(mode="after")
    def _tables_are_sound(self) -> Self:
        for kind, table in self.own().items():
            KINDS[kind].check(table)
        return self

    def own(self) -> dict[str, Table]:
        return {kind: table for kind in KINDS if (table := getattr(self, kind))}

    def table(self, kind: str) -> Table:
        table: Table = getattr(self, kind) or _BUNDLED[kind]()
        if kind == "rates" and (self.rates or self.locks):
            return table.with_locks(self.table("locks"))
        return table

    def with_table(self, kind: str, table: Table) -> "Dataset":
        return self.model_copy(update={"format": FORMAT, kind: table})

    def with_population(self, population: Population | None) -> "Dataset":
        return self.model_copy(update={"format": FORMAT, "population": population})

    def bound(self, scenario: Scenario) -> Scenario:
        """The scenario, ready to run if it is of the population here.

        That may have been edited since. What it no longer allows is left out, and `mark_for`
        tells a pin or a link that its data have changed.
        """
        own = self.population
        if not scenario.is_of_the_users or own is None or own.name != scenario.population:
            return scenario
        return within(scenario, own)

    @property
    def mark(self) -> str:
        """Names the rates behind a link or a pin. Empty for the bundled ones."""
        if self.rates is None:
            return ""
        return hashlib.sha256(self.rates.fingerprint.encode()).hexdigest()[:8]

    def mark_for(self, scenario: Scenario) -> str:
        """As `mark`, but also naming the counts that the scenario starts on, if they are not ours.

        Adding next year's count therefore changes the mark of no older scenario.
        """
        if scenario.is_of_the_users:
            return self.population.fingerprint[:8] if self.population else ""
        if not scenario.file.reads_tables:
            return ""
        if self.locks is None or scenario.as_of is None:
            return self.mark
        # Learning reads the counts back to a generation before the last measured year.
        years = scenario.as_of - np.arange(
            100 if scenario.assumptions.learn_from_counts else scenario.start_up
        )
        own, ours = (table.column("locks", years) for table in (self.locks, bundled.locks()))
        if np.array_equal(own, ours, equal_nan=True):
            return self.mark
        return hashlib.sha256(f"{self.mark}{own.tolist()}".encode()).hexdigest()[:8]

    def past(self, scenario: Scenario) -> Table | None:
        """What was counted before. A renamed Cedar is shown only the user's own counts."""
        rates, more = self.table("rates"), [self.counts]
        if scenario.is_renamed:
            rates = rates.with_locks(self.locks)
        else:
            more = [bundled.counts_since_1967(), *more] if scenario.file.reads_tables else []
        # Only the user's own locks counts may fill in for a spawner count that they left blank.
        return past_of(scenario, rates, tuple(filter(None, more)), self.locks is not None)

    def opening(self) -> Scenario:
        """What the dashboard opens on: no action, from the latest counts and adult rates."""
        rates, scenario = self.table("rates"), Scenario()
        first, last = scenario.assumptions.adult_years
        span = [first, max(last, last_adult_year(rates))]
        scenario = scenario.changed({"assumptions.adult_years": span})
        return footing.opening(scenario, rates)

    def is_own(self, scenario: Scenario) -> bool:
        """Whether anything of the user's own may bear on it."""
        return bool(self.own()) if scenario.file.reads_tables else scenario.has_own_file

    def description(self, scenario: Scenario | None = None) -> str:
        if scenario and not scenario.file.reads_tables:
            return "Your own population." if self.is_own(scenario) else "A bundled population."
        own = [
            f"{KINDS[kind].label.lower()} from “{table.name}”" for kind, table in self.own().items()
        ]
        return "Your own data: " + "; ".join(own) + "." if own else "The bundled Cedar River data."
