"""The keys in which the Cedar's scenarios are stored, and what they change in its file.

Any other population's levers are stored under `levers`. These keys are older, and can say more: a
survival's range, each step of a rule, and the starting fish. Their defaults are read from the
file, so a scenario that leaves them alone changes nothing in any population.
"""

from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, StrictBool, model_validator

from model.errors import Checked, InputError
from model.population import bundled, parts
from model.population.format import Population
from model.population.parts import Rate
from model.values import Count, Fraction, Number, low_to_high

FILE = bundled.population(bundled.CEDAR_FILE)
CEDAR = FILE.name


def _steps(rule: str) -> tuple[Any, Any]:
    """The thresholds of one of the file's rules, and its shares."""
    steps = FILE.rates[rule].steps or ()
    return tuple(count for count, _ in steps), tuple(share.value for _, share in steps)


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    for low, high in pairwise(values):
        if high <= low:
            raise InputError(
                f"Each threshold must be above the one before, but {high:,.0f} follows {low:,.0f}."
            )
    return values


Thresholds = Annotated[tuple[Count, ...], Field(max_length=12), AfterValidator(_rising)]
Shares = Annotated[tuple[Fraction, ...], Field(max_length=13)]


class Change(Checked):
    """How a scenario changes one survival. With both, the range is shifted to the mean."""

    range: Annotated[tuple[Fraction, Fraction], AfterValidator(low_to_high)] | None = None
    mean: Fraction | None = None

    @property
    def is_made(self) -> bool:
        return self.range is not None or self.mean is not None


class Survival(Checked):
    egg_to_fry_river: Change = Change()
    egg_to_fry_hatchery: Change = Change()
    fry_to_presmolt: Change = Change()
    fry_to_presmolt_hatchery: Change = Change()
    presmolt_to_adult: Change = Change()
    en_route: Change = Change()
    prespawn_river: Change = Change()
    prespawn_hatchery: Change = Change()

    @property
    def can_pair(self) -> bool:
        """Whether pairing can use the measured values. A range is paired by rank instead."""
        return not (self.fry_to_presmolt.range or self.presmolt_to_adult.range)


def _need_shares(shares: tuple[float, ...], needed: int) -> None:
    if len(shares) != needed:
        raise InputError(f"These thresholds need {needed} shares, not {len(shares)}.", "shares")


class HatcheryTake(Checked):
    """The share of the river return taken: below the first threshold, then from each one."""

    thresholds: Thresholds = _steps("hatchery_take")[0][1:]
    shares: Shares = _steps("hatchery_take")[1]

    @model_validator(mode="after")
    def _one_share_a_step(self) -> Self:
        _need_shares(self.shares, len(self.thresholds) + 1)
        return self


class Fishery(Checked):
    """The share of the locks count caught from each threshold, and none below the first."""

    open: StrictBool = True
    thresholds: Annotated[Thresholds, Field(min_length=1)] = _steps("fishery")[0]
    shares: Shares = _steps("fishery")[1]

    @model_validator(mode="after")
    def _one_share_a_step(self) -> Self:
        _need_shares(self.shares, len(self.thresholds))
        return self


class Start(Checked):
    """The fish of each start-up year: the 2014-2018 averages."""

    river_females: Count = FILE.start.natural[0]
    river_males: Count = FILE.starting_level - FILE.start.natural[0]
    hatchery_females: Count = FILE.start.hatchery[0]
    hatchery_males: Count = FILE.start.taken - FILE.start.hatchery[0]

    @property
    def spawners(self) -> float:
        return self.river_females + self.river_males


class Slope(Checked):
    """Logits of survival per °C."""

    slope: Annotated[Number, Field(ge=-5, le=5)] = 0
    se: Annotated[Number, Field(ge=0, le=5)] = 0


def _slope(key: str) -> Slope:
    return Slope(slope=FILE.warming[key].slope, se=FILE.warming[key].se)


class Slopes(Checked):
    egg_to_fry: Slope = _slope("egg_to_fry")
    fry_to_presmolt: Slope = _slope("fry_to_presmolt")
    presmolt_to_adult: Slope = _slope("presmolt_to_adult")
    en_route: Slope = _slope("en_route")
    prespawn: Slope = _slope("prespawn")


UNCHANGED = {"survival": Survival(), "hatchery_take": HatcheryTake(), "fishery": Fishery()}
USUAL_START, USUAL_SLOPES = Start(), Slopes()
# The keys of the levers that are stored here, in the order in which they are listed.
LEVER_KEYS = (*Survival.model_fields, "hatchery_take", "fishery")


def changed_survival(rate: Rate, key: str, change: Change, is_paired: bool) -> Rate:
    """A rate with a range in place of its measured years, or moved to an average, or both."""
    if change.range and is_paired and rate.pool:
        # Each of the range's values goes to the measured year of the same rank, so pairing holds.
        low, high = change.range
        places = (np.argsort(np.argsort(rate.pool, kind="stable")) + 0.5) / len(rate.pool)
        rate = rate.model_copy(update={"pool": tuple((low + (high - low) * places).tolist())})
    elif change.range:
        rate = Rate.model_construct(range=change.range, draw=key)
    return rate if change.mean is None else rate.model_copy(update={"average": change.mean})


@lru_cache(maxsize=64)
def changed_rule(rule: HatcheryTake | Fishery) -> Rate:
    """The rule as a file would give it."""
    if isinstance(rule, HatcheryTake):
        steps = list(zip((0.0, *rule.thresholds), rule.shares, strict=True))
    else:
        steps = list(zip(rule.thresholds, rule.shares, strict=True)) if rule.open else [(0, 0)]
    return Rate.model_construct(steps=tuple((count, Rate(value=share)) for count, share in steps))


def changed_start(start: parts.Start, fish: Start) -> parts.Start:
    """As in the authors' program, the start-up females all breed."""
    if fish == USUAL_START:
        return start
    counts = {
        "natural": (fish.river_females,),
        "hatchery": (fish.hatchery_females,),
        "shown": (fish.spawners,),
        "taken": fish.hatchery_females + fish.hatchery_males,
    }
    return start.model_copy(update=counts)


@lru_cache(maxsize=2)
def renamed(file: Population) -> Population:
    """For a scenario that gives the Cedar's life cycle another name, as version 1.0 allowed.

    The Cedar's records, its limits and what is being done there do not bear on such a run.
    """
    no_records = dict.fromkeys(("record_run", "record_catch", "hatchery_size"))
    options = {key: one.model_copy(update={"today": False}) for key, one in file.options.items()}
    actions = {key: one.model_copy(update={"since": None}) for key, one in file.actions.items()}
    facts = file.facts.model_copy(update=no_records)
    return file.replaced(facts=facts, options=options, actions=actions)
