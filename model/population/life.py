"""The part of a population's file that says how its fish live, and what follows from it."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, StrictBool, model_validator

from model.errors import Checked, InputError
from model.population import checks
from model.population.parts import (
    MAX_AGE,
    MAX_PATHS,
    MAX_RATES,
    MAX_STAGES,
    Age,
    Key,
    Points,
    Rate,
    Stage,
    Start,
    Year,
    at_most,
    in_words,
    written,
)
from model.values import MAX_YEARS, CalendarYear, Count, Name, Notes, Number, Whole

RUN = checks.RUN
Stages = Annotated[tuple[Stage, ...], at_most(MAX_STAGES, "stages")]
Path = Annotated[dict[Key, Points], at_most(MAX_RATES, "rates")]


class LifeCycle(Checked):
    name: Name
    # What it is, and which of its numbers are whose.
    about: Notes = ""
    sources: Annotated[tuple[Notes, ...], at_most(10, "sources")] = ()
    first_year: CalendarYear
    years: Annotated[Whole, Field(ge=10, le=MAX_YEARS)] = 60
    headline: Key | None = None
    goal: Annotated[Number, Field(ge=1, le=1e9)] | None = None
    collapse_threshold: Count = 50
    rates: Annotated[dict[Key, Rate], at_most(MAX_RATES, "rates")] = {}
    adults: Stages = ()
    young: Stages
    ages: Annotated[tuple[Age, ...], at_most(MAX_AGE, "ages")]
    ages_year: Year = 0
    start: Start
    whole_fish: StrictBool = False
    paths: Annotated[dict[Key, Path], at_most(MAX_PATHS, "paths")] = {}

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if not self.name.strip():
            raise InputError("Give the population a name.", "name")
        checks.check_stages(self.adults, self.young, self.ages, self.has_hatchery)
        checks.check_ages(self.ages, self.ages_year)
        checks.check_start(self.start, self.young, self.oldest, self.has_hatchery)
        checks.check_headline(self.headline, self.adults)
        checks.check_paths(self.paths, self.rates)
        checks.check_count(self.rates, self.stages, self.ages, MAX_RATES)
        _ = self.uses, self.named.uses  # Working them out checks every rate.
        if self.years < self.fewest_years:
            raise InputError(f"Project at least {self.fewest_years} years.", "years")
        return self

    def stored(self) -> dict[str, Any]:
        """Its file."""
        return dict(written(self))

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.stored()).encode()).hexdigest()[:16]

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeCycle) and self.fingerprint == other.fingerprint

    @cached_property
    def uses(self) -> dict[str, str]:
        """What each rate that is in use serves as: a share, an amount, a size or a driver."""
        return checks.uses(self.rates, self.adults, self.young, self.ages, self.paths)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """In the order of a fish's life."""
        return (*self.young, *self.adults)

    @cached_property
    def youngest(self) -> int:
        return min(one.age for one in self.ages)

    @cached_property
    def oldest(self) -> int:
        return max(one.age for one in self.ages)

    @property
    def usual_age(self) -> int:
        """The age at which most return, where the shares are numbers, pools or ranges."""

        def share(age: Age) -> float:
            rate = checks.resolved(age.share, self.rates)[1]
            sample = rate.pool or rate.range or (rate.value or rate.typical or 0.0,)
            return sum(sample) / len(sample)

        return max(self.ages, key=share).age

    @property
    def start_up(self) -> int:
        return self.start.years or self.oldest

    @property
    def fewest_years(self) -> int:
        return self.start_up + self.oldest

    @cached_property
    def has_hatchery(self) -> bool:
        return any(self.start.hatchery) or any(s.take or s.release for s in self.stages)

    @cached_property
    def tells_adults_apart(self) -> bool:
        """Whether an adult stage treats the wild-born and the hatchery-born differently."""
        return any(stage.only or stage.hatchery for stage in self.adults)

    @cached_property
    def has_fishery(self) -> bool:
        return any(stage.catch for stage in self.stages)

    @cached_property
    def adult_counts(self) -> tuple[str, ...]:
        """The keys of the run, and of what each adult stage leaves."""
        return (RUN, *(stage.key for stage in self.adults))

    def stage(self, key: str) -> Stage:
        return next(stage for stage in self.stages if stage.key == key)

    def in_hatchery(self, last: str) -> list[Stage]:
        """The young stages that a hatchery's fish meet, up to and with the `last`."""
        stages = self.young[: [stage.key for stage in self.young].index(last) + 1]
        return [stage for stage in stages if stage.only != "natural"]

    def is_rule(self, rate: Rate) -> bool:
        """Whether it depends on a count of fish."""
        return bool(rate.steps or (rate.curve and rate.of not in self.rates))

    @cached_property
    def age_rates(self) -> frozenset[str]:
        """The keys of the rates that are shares by age."""
        shares = (share for age in self.ages for share in (age.share, age.hatchery) if share)
        return frozenset(checks.resolved(share, self.rates)[0] for share in shares) - {""}

    @cached_property
    def draws_years(self) -> bool:
        """Whether any rate is drawn from measured years, or from a range."""
        return any(rate.kind in ("pool", "column", "range") for rate in self.named.rates.values())

    @cached_property
    def followers(self) -> dict[str, str]:
        """Each rate that is the same as another until its own lever is moved, with that other."""
        rates = self.rates.items()
        following = {key: rate for key, rate in rates if rate.same_as and rate.lever}
        return {key: checks.resolved(rate, self.rates)[0] for key, rate in following.items()}

    def with_followers(self, keys: Iterable[str]) -> list[str]:
        """What acts on a rate acts on those that follow it too."""
        keys = list(keys)
        following = (key for key, leader in self.followers.items() if leader in keys)
        return list(dict.fromkeys([*keys, *following]))

    @property
    def charted(self) -> str:
        """The key of the headline count."""
        return self.headline or (self.adults[-1].key if self.adults else RUN)

    @property
    def charts_spawners(self) -> bool:
        return not self.adults or self.charted == self.adults[-1].key

    def start_counts(self, counts: tuple[float, ...], years: range) -> list[float]:
        """Those of some years, counted from 0. A list begins a generation before the first return.

        It repeats if it is short.
        """
        first = self.start_up - self.oldest
        return [counts[(year - first) % self.oldest % len(counts)] for year in years]

    @cached_property
    def starting_headline(self) -> list[float]:
        return self.start_counts(self.start.shown or self.start.natural, range(self.start_up))

    @cached_property
    def starting_level(self) -> float:
        """The headline count at the start, leaving out empty years."""
        counts = [count for count in self.start.shown or self.start.natural if count]
        return sum(counts) / len(counts) if counts else 0.0

    @property
    def usual_goal(self) -> float:
        """With none given, we assume that it is to hold the starting level."""
        return self.goal or max(1.0, float(f"{self.starting_level:.2g}"))

    @cached_property
    def run_years(self) -> tuple[int, int]:
        """A year that has a run, and how often one comes: for pink salmon, every second year."""
        years = range(self.start_up - self.oldest, self.start_up)
        start = (self.start_counts(n, years) for n in (self.start.natural, self.start.hatchery))
        bred = [year for year, *counts in zip(years, *start, strict=True) if any(counts)]
        if len(self.ages) > 1 or len(bred) != 1 or any(stage.release for stage in self.young):
            return 0, 1
        return bred[0] % self.oldest, self.oldest

    @cached_property
    def named(self) -> Self:
        """The same population, with a name for each rate that its stages hold themselves."""
        return self.with_names(numbers_too=True)

    def with_names(self, numbers_too: bool) -> Self:
        """Each moved rate keeps its random numbers. Nothing is checked again, nor limited."""
        rates = dict(self.rates)

        def named(rate: Rate, key: str, stream: str, label: str) -> Rate:
            if rate.is_plain and (rate.same_as or not numbers_too):
                return rate
            free = next(one for one in _keys_like(key) if one not in rates and one not in taken)
            is_drawn = rate.kind in ("pool", "column", "range", "formula")
            more = {"draw": rate.draw or stream} if is_drawn else {}
            rates[free] = rate
            rates[free] = opened(rate, free, stream).model_copy(
                update=more | {"label": rate.label or label[:80]}
            )
            return Rate(same_as=free)

        def opened(rate: Rate, key: str, stream: str) -> Rate:
            def inner(one: Rate, part: str, stream: str) -> Rate:
                name = f"{key}_{part}"
                return one if one.is_plain else named(one, name, stream, in_words(name))

            slopes = (rate.slopes or {}).items()
            steps = enumerate(rate.steps or (), 1)
            parts = {
                "slopes": {of: inner(one, f"by_{of}", f"{stream} by {of}") for of, one in slopes},
                "steps": tuple((at, inner(one, f"step_{n}", stream)) for n, (at, one) in steps),
            }
            return rate.model_copy(update={key: part for key, part in parts.items() if part})

        def stage(one: Stage) -> Stage:
            parts = {}
            for part, rate in one.rates().items():
                key, label = one.key, one.name
                if part != one.verb:
                    key, label = f"{key}_{part}", f"{label}: {part}"
                parts[part] = named(rate, key, one.key, label)
            return one.model_copy(update=parts)

        def age(one: Age) -> Age:
            keys = {part: f"age_{one.age}_{part}" for part in ("share", "hatchery")}
            parts = {
                part: named(rate, key, "ages", in_words(key))
                for part, key in keys.items()
                if (rate := getattr(one, part)) and not rate.is_plain
            }
            return one.model_copy(update=parts)

        # A curve's `of` must go on meaning the count that it meant.
        taken = {rate.of for rate in checks.every_rate(self.rates, self.stages, self.ages)}
        for key, rate in self.rates.items():
            rates[key] = opened(rate, key, key)
        parts = {
            "adults": tuple(map(stage, self.adults)),
            "young": tuple(map(stage, self.young)),
            "ages": tuple(map(age, self.ages)),
        }
        return self.replaced(rates=rates, **parts)

    def replaced(self, **parts: Any) -> Self:
        """An unchecked copy, which remembers nothing that was worked out for this one."""
        kept = {key: getattr(self, key) for key in type(self).model_fields}
        return self.model_construct(**kept | parts)

    def with_values(self, **parts: Any) -> Self:
        """As `replaced`, for a named population whose rates and start get other values alone.

        It keeps what does not depend on those, which a drag has no time to work out again.
        """
        copy = self.replaced(**parts)
        shape = ["uses", "youngest", "oldest", "has_hatchery", "age_rates", "followers"]
        shape += ["adult_counts", "tells_adults_apart"]
        vars(copy).update({key: getattr(self, key) for key in shape}, named=copy)
        return copy


def _keys_like(key: str) -> Iterator[str]:
    yield key[:40]
    yield from (f"{key[:35]}_{number}" for number in range(2, 10_000))
