"""The parts of a population's file, each with the checks that it can make by itself."""

import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    StrictBool,
    model_validator,
)

from model.errors import Checked, InputError, quoted
from model.values import CalendarYear, Count, Fraction, Name, Notes, Number, Whole, low_to_high

MAX_RATES = 60
MAX_STAGES = 30
MAX_AGE = 8
MAX_POOL = 200
MAX_POINTS = 30
MAX_SLOPES = 8
MAX_PATHS = 6
MAX_KEY = 40
LARGEST = 1e12
VERBS = ("survival", "loss", "times", "catch", "take", "release", "crowding")


def at_most(limit: int, what: str) -> BeforeValidator:
    """Refuse too many at once, before any is looked at."""

    def counted(given: object) -> object:
        if isinstance(given, list | tuple | dict) and len(given) > limit:
            raise InputError(f"There are {len(given):,} {what}, and the most is {limit}.")
        return given

    return BeforeValidator(counted)


def _key(text: str) -> str:
    if not re.fullmatch(rf"[a-z][a-z0-9_]{{0,{MAX_KEY - 1}}}", text):
        raise InputError(
            f"{quoted(text)} cannot be a key. Use up to {MAX_KEY} small letters, digits and _, "
            "starting with a letter."
        )
    return text


def _rising(points: tuple[tuple[float, Any], ...]) -> tuple[tuple[float, Any], ...]:
    if not points:
        raise InputError("Give at least one point.")
    for index, ((low, _), (high, _)) in enumerate(pairwise(points), 1):
        if high <= low:
            reason = f"Each point must come after the one before, but {high:g} follows {low:g}."
            raise InputError(reason, f"{index}.0")
    return points


def in_words(key: str) -> str:
    return key.replace("_", " ").strip().capitalize()


Key = Annotated[str, Field(strict=True), AfterValidator(_key)]
Value = Annotated[Number, Field(ge=-LARGEST, le=LARGEST)]
Spread = Annotated[Number, Field(ge=0, le=LARGEST)]
Year = Annotated[Whole, Field(ge=0, le=MAX_AGE)]
Points = Annotated[
    tuple[tuple[Value, Value], ...], at_most(MAX_POINTS, "points"), AfterValidator(_rising)
]

# The keys of each kind of rate. A rate that has none of the others' first key is a formula.
_KEYS = {
    "value": ("value",),
    "same_as": ("same_as",),
    "pool": ("pool", "years", "average", "draw"),
    "range": ("range", "average", "draw"),
    "steps": ("steps", "of", "column", "adds", "lag"),
    "curve": ("curve", "of"),
    "column": ("column", "draw"),
    "formula": ("link", "mean", "typical", "se", "sd", "persistence", "trend", "slopes", "draw"),
}
_FOR_THE_PAGE = (
    *("label", "short", "term", "help", "unit", "group", "place"),
    *("lever", "low", "high", "step"),
)
_UNLINKED: dict[str | None, Callable[[float], float]] = {
    None: float,
    "log": math.log,
    "logit": lambda share: math.log(share / (1 - share)),
}


def unlinked(link: str | None, value: float) -> float:
    """A value on a formula's own scale."""
    return _UNLINKED[link](value)


def along(points: tuple[tuple[float, float], ...], at: Any) -> Any:
    """Straight lines through the points, and level beyond them."""
    return np.interp(at, [x for x, _ in points], [y for _, y in points])


class Rate(Checked):
    """A named quantity: a survival, a fecundity, a rule or a driver such as flow."""

    value: Value | None = None
    same_as: Key | None = None
    pool: Annotated[tuple[Value, ...], at_most(MAX_POOL, "yearly values")] | None = None
    # When each of the pool's values was measured.
    years: Annotated[tuple[CalendarYear, ...], at_most(MAX_POOL, "years")] | None = None
    range: Annotated[tuple[Value, Value], AfterValidator(low_to_high)] | None = None
    average: Annotated[Number, Field(ge=0, le=1)] | None = None
    draw: Name | None = None
    link: Literal["log", "logit"] | None = None
    mean: Value | None = None
    # The mean, given as a plain value in place of on the link's scale.
    typical: Value | None = None
    se: Spread | None = None
    sd: Spread | None = None
    persistence: Annotated[Number, Field(ge=-0.99, le=0.99)] | None = None
    trend: Points | None = None
    slopes: Annotated[dict[Key, "Rate"], at_most(MAX_SLOPES, "slopes")] | None = None
    steps: (
        Annotated[
            tuple[tuple[Spread, "Rate"], ...], at_most(MAX_POINTS, "steps"), AfterValidator(_rising)
        ]
        | None
    ) = None
    curve: Points | None = None
    of: Key | None = None

    label: Name | None = None
    help: Notes | None = None
    unit: Annotated[Name, Field(max_length=20)] | None = None
    group: Name | None = None
    lever: StrictBool | None = None
    low: Value | None = None
    high: Value | None = None
    step: Annotated[Number, Field(ge=1e-9, le=LARGEST)] | None = None
    # Its label under its group's heading, its place in that group, and what biologists call it.
    short: Name | None = None
    place: Annotated[Whole, Field(ge=1, le=MAX_RATES)] | None = None
    term: Name | None = None

    # The column of the table of rates that is its pool or, for a rule, what each year really had.
    column: Key | None = None
    # Whether a rule's lever adds to each of its shares. Otherwise it multiplies them.
    adds: StrictBool | None = None
    # The last step rises only by what is added beyond this.
    lag: Fraction | None = None

    @model_validator(mode="before")
    @classmethod
    def _in_full(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"same_as": given}
        if isinstance(given, int | float):
            return {"value": given}
        for key, value in given.items() if isinstance(given, dict) else ():
            if value is None and key in cls.model_fields:
                raise InputError("This is empty. Give it a value, or leave the key out.", key)
        if not isinstance(given, dict | Rate):
            raise InputError("Give a number, the name of a rate, or an object with named keys.")
        return given

    @property
    def is_plain(self) -> bool:
        """Whether it is just a number, or just a name."""
        alone = all(getattr(self, key) is None for key in _FOR_THE_PAGE)
        return alone and self.kind in ("value", "same_as")

    @property
    def kind(self) -> str:
        return next(key for key in _KEYS if key == "formula" or getattr(self, key) is not None)

    @property
    def centre(self) -> float:
        """A formula's mean, on its link's scale."""
        return self.mean or 0.0 if self.typical is None else unlinked(self.link, self.typical)

    def inner(self) -> Iterator[tuple[str, "Rate"]]:
        """The rates inside it, by their dotted keys."""
        yield from ((f"slopes.{key}", slope) for key, slope in (self.slopes or {}).items())
        yield from ((f"steps.{n}.1", choice) for n, (_, choice) in enumerate(self.steps or ()))

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        given = [key for key, value in self if value is not None and key not in _FOR_THE_PAGE]
        if not given:
            raise InputError("This rate has no value. Give it one.", "value")
        for key in given:
            if key not in _KEYS[self.kind]:
                reason = f"A rate is of one kind, and {key} does not go with {self.kind}."
                raise InputError(f"{reason} Leave one out.", key)
        if self.pool == ():
            raise InputError("Give at least one value.", "pool")
        if self.years is not None and len(self.years) != len(self.pool or ()):
            raise InputError("Give one year for each of the pool's values.", "years")
        if self.curve and not self.of:
            raise InputError("Name the driver or the count that the curve is of.", "of")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise InputError("A slider's low end must be below its high end.", "low")
        if self.adds and any(step.value is None for _, step in self.steps or ()):
            raise InputError("A lever can add only to steps that are plain numbers.", "adds")
        sample = self.pool or self.range or ()
        if self.average is not None and not all(0 <= value <= 1 for value in sample):
            raise InputError("Only shares, from 0 to 1, can be moved to an average.", "average")
        return self

    @model_validator(mode="after")
    def _formula_is_sound(self) -> Self:
        if self.typical is not None:
            if self.mean is not None:
                raise InputError("Give the mean or the typical value, not both.", "mean")
            if self.link and not 0 < self.typical < (1 if self.link == "logit" else math.inf):
                wanted = "between 0% and 100%" if self.link == "logit" else "above 0"
                reason = f"With a {self.link} link the value must be {wanted}"
                raise InputError(f"{reason}, but it is {self.typical:g}.", "typical")
        if self.persistence and not self.sd:
            raise InputError("Persistence needs a yearly sd to act on. Give one.", "persistence")
        for key, inner in self.inner():
            if next(inner.inner(), None):
                raise InputError("Give this a name under the rates, and use the name here.", key)
        return self


@lru_cache(maxsize=1024)
def rate_named(key: str) -> Rate:
    """A rate that only names another."""
    return Rate.model_construct(same_as=key)


class Stage(Checked):
    """One thing that happens to the fish. Its key also names the count of those left after it."""

    key: Key
    label: Name | None = None
    # Years since spawning.
    year: Year = 0
    survival: Rate | None = None
    loss: Rate | None = None
    times: Rate | None = None
    hatchery: Rate | None = None
    catch: Rate | None = None
    above: Count | None = None
    most: Count | None = None
    take: Rate | None = None
    release: Rate | None = None
    crowding: Literal["beverton_holt", "ricker", "ceiling", "gompertz"] | None = None
    size: Rate | None = None
    power: Rate | None = None
    only: Literal["natural", "hatchery"] | None = None

    @property
    def verb(self) -> str:
        return next(verb for verb in VERBS if getattr(self, verb) is not None)

    @property
    def name(self) -> str:
        return self.label or in_words(self.key)

    def rates(self) -> dict[str, Rate]:
        return {part: rate for part, rate in vars(self).items() if isinstance(rate, Rate)}

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        verbs = [verb for verb in VERBS if getattr(self, verb) is not None]
        if len(verbs) != 1:
            reason = f"A stage does exactly one of: {', '.join(VERBS)}."
            raise InputError(reason, verbs[1] if verbs else "")
        if self.hatchery and self.verb in ("catch", "take"):
            reason = "To remove the two origins at different rates, give each a stage of its own"
            raise InputError(f"{reason}, for only that origin.", "hatchery")
        goes_with = {
            "hatchery": ("survival", "loss", "times"),
            "most": ("catch", "take"),
            "above": ("catch", "take"),
            "size": ("crowding",),
            "power": ("gompertz",),
            "only": tuple(verb for verb in VERBS if verb != "release"),
        }
        for part, kinds in goes_with.items():
            if getattr(self, part) is not None and not {self.verb, self.crowding} & set(kinds):
                raise InputError(f"This goes only with {' or '.join(kinds)}. Leave it out.", part)
        if self.hatchery and self.only:
            raise InputError("A stage for one origin has one rate. Leave this out.", "hatchery")
        if self.crowding and not self.size:
            raise InputError("Crowding needs a size: the count at which it bites.", "size")
        if self.crowding == "gompertz" and not self.power:
            raise InputError("Gompertz crowding needs a power.", "power")
        return self


class Age(Checked):
    """The share of a brood that returns at one age."""

    age: Annotated[Whole, Field(ge=1, le=MAX_AGE)]
    share: Rate
    hatchery: Rate | None = None
    # How much a fish of this age counts as a breeder.
    weight: Annotated[Number, Field(ge=0, le=100)] = 1


# One value may stand for a list of one.
as_list = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])
Counts = Annotated[tuple[Count, ...], Field(min_length=1), at_most(MAX_AGE, "counts"), as_list]


class Start(Checked):
    """The breeders of the years before the first modelled fish return."""

    # By default, as many as the oldest age.
    years: Annotated[Whole, Field(ge=1, le=MAX_AGE)] | None = None
    natural: Counts
    hatchery: Counts = (0,)
    # The young stage that they enter, by default the first.
    at: Key | None = None
    # The headline count of those years, where `natural` is something else, such as females.
    shown: Counts | None = None
    # The adults that the hatchery took in each of those years, who count against a collapse.
    taken: Count = 0


def written(part: Any) -> Any:
    """Any part as a file holds it, without what is at its default."""
    if isinstance(part, Rate) and part.is_plain:
        return getattr(part, part.kind)
    if isinstance(part, Checked):
        fields = type(part).model_fields.items()
        part = {key: value for key, one in fields if (value := getattr(part, key)) != one.default}
    if isinstance(part, dict):
        return {key: written(value) for key, value in part.items()}
    return [written(value) for value in part] if isinstance(part, tuple) else part
