"""A population's file as a whole: its life cycle, with what it records and what it offers."""

import json
from functools import cached_property, lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from model.errors import InputError, check, quoted, refuse_unknown_keys
from model.population import checks, places
from model.population.dials import dials
from model.population.life import LifeCycle
from model.population.offers import (
    MAX_ACTIONS,
    MAX_WARMED,
    ActionEntry,
    OptionEntry,
    OptionKey,
    Warmed,
)
from model.population.parts import Key, at_most
from model.population.records import MAX_COUNTS, Counted, Facts, Readings
from model.values import known_version

RUN = checks.RUN
FORMAT = 2
# The keys that format 2 added: to the file, and to a rate.
_ADDED = ("counts", "readings", "actions", "options", "warming", "facts")
_ADDED_TO_RATES = ("step", "short", "place", "term", "column", "adds", "lag")


def _known_format(version: object) -> int:
    """Format 2 only adds keys, so a file in format 1 needs no migration."""
    known_version(version, FORMAT)
    return FORMAT


class Population(LifeCycle):
    # A projection from today starts on the first. The others are only drawn.
    counts: Annotated[tuple[Counted, ...], at_most(MAX_COUNTS, "kinds of count")] = ()
    readings: Readings = Readings()
    actions: Annotated[dict[Key, ActionEntry], at_most(MAX_ACTIONS, "actions")] = {}
    options: dict[OptionKey, OptionEntry] = {}
    warming: Annotated[dict[Key, Warmed], at_most(MAX_WARMED, "effects of warming")] = {}
    facts: Facts = Facts()

    @property
    def counted_at(self) -> str:
        """The key of the count that it starts on from today, and that a trigger goes by."""
        return self.counts[0].of if self.counts else RUN

    format: Annotated[int, BeforeValidator(_known_format)] = FORMAT

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        """A newer file's format is named before any of its keys is called unknown."""
        if isinstance(given, dict) and "format" in given:
            try:
                _known_format(given["format"])
            except InputError as error:
                raise InputError(error.reason, "format") from None
        return refuse_unknown_keys(cls, given)

    @model_validator(mode="after")
    def _names_its_own_places(self) -> Self:
        places.check_counts(self, self.counts)
        places.check_readings(self, self.readings)
        places.check_names(self, self.facts)
        for key, action in self.actions.items():
            if key.split("_")[0] == "own" or key in dials(self):
                reason = f"{quoted(key)} is taken, by a lever or for a room's own actions."
                raise InputError(f"{reason} Choose another name.", f"actions.{key}")
            places.check_action(self, action, f"actions.{key}")
        for key, option in self.options.items():
            places.check_option(self, key, option, f"options.{key}")
        for key, warmed in self.warming.items():
            places.check_scaled(self, warmed.rates, f"warming.{key}.rates")
        if self.warming and self.paths:
            reason = "Warming acts either through paths or through these slopes. Keep one."
            raise InputError(reason, "warming")
        return self

    def stored(self) -> dict[str, Any]:
        """Its file, in the oldest format that holds it."""
        file, rates = super().stored(), checks.every_rate(self.rates, self.stages, self.ages)
        in_rates = any(getattr(rate, key) is not None for rate in rates for key in _ADDED_TO_RATES)
        is_new = in_rates or self.start.taken or any(key in file for key in _ADDED)
        return {"format": FORMAT} | file if is_new else file

    @cached_property
    def reads_tables(self) -> bool:
        """Whether it takes rates or counts from the tables in use, which users may replace."""
        in_rates = any(rate.column for rate in self.rates.values())
        return in_rates or any(counted.column for counted in self.counts)

    @cached_property
    def charted_young(self) -> str | None:
        """The young stage after which the fish can be charted, if there is one."""
        return next((stage.key for stage in self.young if stage.key in self.facts.names), None)

    @cached_property
    def fishes_only_large_runs(self) -> bool:
        """Whether it has a fishery that opens only once the run is larger than at the start."""
        rules = [checks.resolved(s.catch, self.rates)[1] for s in self.stages if s.catch]
        opens = [rule.steps[0][0] if rule.steps else 0 for rule in rules]
        return bool(opens) and min(opens) > self.starting_level


@lru_cache(maxsize=16)
def _read(text: str) -> Population:
    return check(Population, json.loads(text))


def read_population(given: object) -> Population:
    """A file's content, checked. A drag sends the same one many times, and it is checked once."""
    if isinstance(given, Population):
        return given
    try:
        return _read(json.dumps(given))
    except InputError:
        raise
    except (TypeError, ValueError, RecursionError):
        raise InputError("A population is a JSON object. See docs/population-files.md.") from None
