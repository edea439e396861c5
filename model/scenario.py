"""A scenario: every choice that a projection depends on, with its default and its limits."""

from collections.abc import Collection
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, cast

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    StrictBool,
    model_validator,
)

from model.errors import Checked, InputError, check, quoted, unknown
from model.population import bundled
from model.population.dials import check_levers
from model.population.format import Population
from model.population.parts import MAX_RATES, Key, Value, at_most
from model.values import (
    EARLIEST_YEAR,
    MAX_NAME,  # noqa: F401 (version 1.0 offered it here)
    MAX_NOTES,  # noqa: F401
    MAX_YEARS,
    MIN_YEARS,
    CalendarYear,
    Count,
    Fraction,
    Name,
    Notes,
    Number,
    Whole,
    low_to_high,
    whole,
)

FORMAT = 2
MAX_RUNS = 20_000
MAX_OWN_ACTIONS = 8
MAX_EFFECT = 1_000
MAX_COST = 1e12
CEDAR = "Cedar River sockeye"
# Kendall et al. 2023 call their year 21 "2040".
PAPER_START_YEAR = 2020
# The years that are given, not projected, while the first modelled broods grow up.
START_UP_YEARS = 5
# The fry that the hatchery was planned for, and the largest return from one brood (679,073) and
# the largest catch on record. All are from McPherson and Woodey 2009.
HATCHERY_FRY = 34_000_000
RECORD_RUN = 680_000
RECORD_CATCH = 376_000


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    for low, high in pairwise(values):
        if high <= low:
            raise InputError(
                f"Each threshold must be above the one before, but {high:,.0f} follows {low:,.0f}."
            )
    return values


def known_format(version: object) -> object:
    """Refuse a format number that this version cannot read."""
    version = whole(version)
    if type(version) is not int or version < 1:
        raise InputError(f"The format must be 1 to {FORMAT}, but it is {quoted(version)}.")
    if version > FORMAT:
        raise InputError(
            f"This was saved by a newer version (format {quoted(version)}). "
            "Update cedar-sockeye to open it."
        )
    return version


Format = Annotated[int, BeforeValidator(known_format)]
Capacity = Annotated[Number, Field(ge=1, le=1e12)]
Thresholds = Annotated[tuple[Count, ...], Field(max_length=12), AfterValidator(_rising)]
Shares = Annotated[tuple[Fraction, ...], Field(max_length=13)]


class Change(Checked):
    """How a scenario changes one survival. With both, the range is shifted to the mean."""

    range: Annotated[tuple[Fraction, Fraction], AfterValidator(low_to_high)] | None = None
    mean: Fraction | None = None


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

    thresholds: Thresholds = (5_000, 15_000, 25_000, 40_000, 50_000)
    shares: Shares = (0.5, 0.4, 0.3, 0.2, 0.1, 0.05)

    @model_validator(mode="after")
    def _one_share_a_step(self) -> Self:
        _need_shares(self.shares, len(self.thresholds) + 1)
        return self


class Fishery(Checked):
    """The share of the locks count caught from each threshold, and none below the first."""

    open: StrictBool = True
    thresholds: Annotated[Thresholds, Field(min_length=1)] = (2e5, 3e5, 4e5, 5e5, 6e5)
    shares: Shares = (0.15, 0.25, 0.35, 0.40, 0.45)

    @model_validator(mode="after")
    def _one_share_a_step(self) -> Self:
        _need_shares(self.shares, len(self.thresholds))
        return self


class Assumptions(Checked):
    timing: Literal["published", "ages_3_to_5"] = "published"
    pair_lake_and_ocean: StrictBool = False
    adult_years: Annotated[tuple[CalendarYear, CalendarYear], AfterValidator(low_to_high)] = (
        2014,
        2018,
    )
    uncertain_rates: StrictBool = False

    @property
    def delay(self) -> int:
        """The years from counting a mother to her eggs: 1 in the authors' program, 0 in nature."""
        return int(self.timing == "published")


class Start(Checked):
    """The fish of each start-up year: the 2014-2018 averages."""

    river_females: Count = 7_028
    river_males: Count = 5_010
    hatchery_females: Count = 2_066
    hatchery_males: Count = 1_794

    @property
    def spawners(self) -> float:
        return self.river_females + self.river_males


class PhaseIn(Checked):
    start: Annotated[Whole, Field(ge=1, le=MAX_YEARS)] = 6
    years: Annotated[Whole, Field(ge=0, le=MAX_YEARS)] = 10


class EscapementFishery(Checked):
    trigger: Count = 350_000
    share: Fraction = 0.5


Trait = Annotated[Number, Field(ge=0, le=1_000)]
Variance = Annotated[Number, Field(ge=0.01, le=1e6)]


class HatcheryFitness(Checked):
    """Ford's (2002) trait model, and the relative success of hatchery fish in the river."""

    relative_success: Fraction = 0.8
    heritability: Fraction = 0.5
    natural_optimum: Trait = 100
    hatchery_optimum: Trait = 80
    trait_variance: Variance = 10
    selection_variance: Variance = 100
    natural_start: Trait = 93.1
    hatchery_start: Trait = 92


class BadYears(Checked):
    persistence: Annotated[Number, Field(ge=0, le=0.99)] = 0.5
    synchrony: Fraction = 0.3


class Slope(Checked):
    """Logits of survival per °C."""

    slope: Annotated[Number, Field(ge=-5, le=5)] = 0
    se: Annotated[Number, Field(ge=0, le=5)] = 0


class Slopes(Checked):
    egg_to_fry: Slope = Slope()
    fry_to_presmolt: Slope = Slope()
    presmolt_to_adult: Slope = Slope(slope=-0.69, se=0.30)
    en_route: Slope = Slope(slope=-0.35, se=0.53)
    prespawn: Slope = Slope(slope=-1.27, se=0.34)


WARMING_PATHS = ("none", "rcp45", "rcp85", "custom")
Degrees = Annotated[Number, Field(ge=-5, le=10)]


class Warming(Checked):
    # One of WARMING_PATHS, or of the population's own.
    path: Name = "none"
    quartile: Literal["low", "median", "high"] = "median"
    by_2060: Degrees = 1.0
    by_2089: Degrees = 2.0
    slopes: Slopes = Slopes()


class Options(Checked):
    """What the paper left out. None is off."""

    phase_in: PhaseIn | None = None
    hatchery_capacity: Capacity | None = None
    lake_capacity: Capacity | None = None
    river_capacity: Capacity | None = None
    odd_year_factor: Annotated[Number, Field(ge=0, le=2)] | None = None
    escapement_fishery: EscapementFishery | None = None
    hatchery_fitness: HatcheryFitness | None = None
    bad_years: BadYears | None = None
    warming: Warming = Warming()
    run_ceiling: Capacity | None = None

    def is_on(self, key: str) -> bool:
        return self.warming.path != "none" if key == "warming" else getattr(self, key) is not None


def _effect(given: object) -> float | tuple[float, ...]:
    values = tuple(given) if isinstance(given, list | tuple) else (given,)
    if len(values) not in (1, 3) or not all(type(value) in (int, float) for value in values):
        raise InputError("Give one number, or three: the low, the middle and the high effect.")
    numbers = cast(tuple[float, ...], values)
    if not all(0 <= value <= MAX_EFFECT for value in numbers):
        raise InputError(f"An effect must be from 0 to {MAX_EFFECT:,}.")
    if list(numbers) != sorted(numbers):
        raise InputError("The effects are out of order. They must run low, middle, high.")
    if numbers[0] == numbers[-1]:
        return float(numbers[0])
    if numbers[0] == 0:
        raise InputError("The low end of a range must be above 0.")
    return tuple(map(float, numbers))


# One number, or the 10th, 50th and 90th percentile.
Effect = Annotated[Any, PlainValidator(_effect)]


class Action(Checked):
    """Something done for the fish. One that is not `on` keeps its settings, and does nothing."""

    on: StrictBool = True
    effect: Effect
    # By default, from when the scenario's changes start, and for good.
    start: CalendarYear | None = Field(default=None, alias="from")
    until: CalendarYear | None = None
    # For each year, in any one unit. Only the user gives it.
    cost: Annotated[Number, Field(ge=0, le=MAX_COST)] | None = None

    @property
    def effects(self) -> tuple[float, float, float]:
        """Low, middle and high."""
        low, middle, high = self.effect if isinstance(self.effect, tuple) else [self.effect] * 3
        return low, middle, high


class TruckAdults(Action):
    adults: Count = 900
    effect: Effect = (0.80, 0.95, 0.99)

    @model_validator(mode="after")
    def _is_a_share(self) -> Self:
        low, _, high = self.effects
        if high > 1 or low < high == 1:
            raise InputError(
                "This is the share that lives, so it cannot pass 100%, and a range must end below "
                "that.",
                "effect",
            )
        return self


class RearLonger(Action):
    fry: Count = 1_000_000
    effect: Effect = (1.0, 3.0, 10.0)


class ImportEggs(Action):
    eggs: Count = 1_000_000
    effect: Effect = (0.25, 0.5, 1.0)


class RemovePredators(Action):
    effect: Effect = (1.0, 1.4, 3.3)


class CoolCanal(Action):
    effect: Effect = (1.0, 1.8, 6.5)


class GentlerFloods(Action):
    effect: Effect = (1.30, 1.43, 1.56)


def _stage(key: str) -> str:
    if key not in Survival.model_fields:
        raise unknown("stage", key, Survival.model_fields)
    return key


def _named(name: str) -> str:
    if not name.strip():
        raise InputError("Give the action a name.")
    return name


def _few(own: object) -> object:
    if isinstance(own, list | tuple) and len(own) > MAX_OWN_ACTIONS:
        raise InputError(f"A scenario takes {MAX_OWN_ACTIONS} actions of your own. Remove one.")
    return own


class OwnAction(Action):
    name: Annotated[Name, AfterValidator(_named)]
    stage: Annotated[Name, AfterValidator(_stage)]


class Actions(Checked):
    """model/actions.py says what each is, and on what evidence."""

    truck_adults: TruckAdults | None = None
    rear_longer: RearLonger | None = None
    import_eggs: ImportEggs | None = None
    remove_predators: RemovePredators | None = None
    cool_canal: CoolCanal | None = None
    gentler_floods: GentlerFloods | None = None
    own: Annotated[tuple[OwnAction, ...], BeforeValidator(_few)] = ()

    def listed(self) -> dict[str, Action]:
        """Each that has settings, on or not. The user's own are own_1, own_2 and so on."""
        ours = {key: one for key, one in vars(self).items() if one is not None and key != "own"}
        return ours | {f"own_{number}": one for number, one in enumerate(self.own, 1)}

    def active(self) -> dict[str, Action]:
        return {key: action for key, action in self.listed().items() if action.on}


def action_path(key: str) -> str:
    """The dotted key of an action in a scenario."""
    return f"actions.own.{int(key[4:]) - 1}" if key.startswith("own_") else f"actions.{key}"


_UNCHANGED = {"survival": Survival(), "hatchery_take": HatcheryTake(), "fishery": Fishery()}
PLAN_KEYS = tuple(_UNCHANGED)
_NO_ACTIONS = Actions()
# With only these changed, it is still the scenario that was stored.
_NOT_ITS_SUBSTANCE = {"name", "notes", "runs", "years", "seed"}
# The Cedar's own settings. A population with a file has all of that in the file.
_CEDAR_ONLY = (*PLAN_KEYS, "based_on", "assumptions", "start", "start_year", "as_of", "actions")


class _Moves(Checked):
    levers: Annotated[dict[Key, Value | None], at_most(3 * MAX_RATES, "levers")]


def _moves(given: object) -> tuple[tuple[str, float], ...]:
    """Pairs and not a dict, so that a scenario can be a cache's key. Null resets a lever."""
    try:
        moves = check(_Moves, {"levers": dict(given) if isinstance(given, tuple) else given or {}})
    except InputError as error:
        raise InputError(error.reason, error.field.partition(".")[2]) from None
    return tuple(sorted((key, value) for key, value in moves.levers.items() if value is not None))


def _life_cycle(key: str) -> str:
    if key not in (*bundled.OTHERS, bundled.OWN):
        raise unknown("population", key, bundled.OTHERS)
    return key


Moves = Annotated[Any, PlainValidator(_moves), PlainSerializer(lambda moves: dict(moves))]


class Scenario(Checked):
    # Each format only adds keys that are off by default, so an older scenario needs no migration.
    # Only one whose numbers have been corrected keeps its old number; see data/corrections.py.
    format: Annotated[Format, AfterValidator(lambda _: FORMAT)] = FORMAT
    name: Name = ""
    notes: Notes = ""
    based_on: Name = "baseline"
    population: Name = CEDAR
    survival: Survival = Survival()
    hatchery_take: HatcheryTake = HatcheryTake()
    fishery: Fishery = Fishery()
    assumptions: Assumptions = Assumptions()
    options: Options = Options()
    start: Start = Start()
    start_year: CalendarYear | None = None
    goal: Annotated[Number, Field(ge=1, le=1e9)] = 100_000
    collapse_threshold: Count = 50
    runs: Annotated[Whole, Field(ge=1, le=MAX_RUNS)] = 1_000
    years: Annotated[Whole, Field(ge=MIN_YEARS, le=MAX_YEARS)] = 60
    seed: Annotated[Whole, Field(ge=0, le=2**32 - 1)] = 1
    # The last counted year. With it, the start-up years hold the locks counts in place of `start`.
    as_of: CalendarYear | None = None
    changes_from: CalendarYear | None = None
    actions: Actions = Actions()
    # A bundled population's key, or "own". Without one, the life cycle is the Cedar's.
    life_cycle: Annotated[Name, AfterValidator(_life_cycle)] | None = None
    # Where that population's levers have been moved to.
    levers: Moves = ()
    # The user's own population is stored once, apart from its scenarios. See `bound_to`.
    _own: Population | None = PrivateAttr(None)

    @classmethod
    def of(cls, population: Population, life_cycle: str = bundled.OWN) -> "Scenario":
        """No action, for a population with a file."""
        settings = {
            "life_cycle": life_cycle,
            "population": population.name,
            "years": population.years,
            "goal": population.usual_goal,
            "collapse_threshold": population.collapse_threshold,
        }
        return check(cls, settings).bound_to(population)

    def bound_to(self, own: Population | None) -> "Scenario":
        """With the user's population, if it is of one."""
        if self.life_cycle != bundled.OWN or own is None:
            return self
        bound = self.model_copy()
        bound._own = own
        bound._check_against(own)
        return bound

    @property
    def cycle(self) -> Population | None:
        """Its population's file, or None for the Cedar's life cycle."""
        if self.life_cycle is None:
            return None
        if self.life_cycle != bundled.OWN:
            return bundled.population(self.life_cycle)
        if self._own is None:
            raise InputError(
                f"This scenario is of {quoted(self.population)}, a population whose file is not "
                "here. Open the workshop that it came from, or give that file (--population)."
            )
        return self._own

    @property
    def is_cedar(self) -> bool:
        """Whether the Cedar's records and limits bear on it."""
        return self.life_cycle is None and self.population == CEDAR

    @property
    def is_illustration(self) -> bool:
        return self.life_cycle in bundled.ILLUSTRATIONS

    @property
    def has_goal(self) -> bool:
        """False where the starting level only stands in for one."""
        return not self.cycle or bool(self.cycle.goal) or self.goal != self.cycle.usual_goal

    def same_population(self, other: "Scenario") -> bool:
        """Whether they share a life cycle, and so their levers."""
        is_named_alike = self.life_cycle != bundled.OWN or self.population == other.population
        return self.life_cycle == other.life_cycle and is_named_alike

    @property
    def start_up(self) -> int:
        return self.cycle.start_up if self.cycle else START_UP_YEARS

    @property
    def noun(self) -> str:
        """What the headline counts."""
        return "adults" if self.cycle and not self.cycle.charts_spawners else "spawners"

    def runs_from(self, first: int) -> slice:
        """The years that have a run, from this one on, all counted from 0."""
        one, every = self.cycle.run_years if self.cycle else (0, 1)
        return slice(first + (one - first) % every, None, every)

    @property
    def first_year(self) -> int | None:
        """The calendar year of year 1. Only another population can be without one."""
        if self.cycle:
            return self.cycle.first_year
        if self.as_of is not None:
            return self.as_of - START_UP_YEARS + 1
        return self.start_year or (PAPER_START_YEAR if self.population == CEDAR else None)

    @property
    def year_zero(self) -> int:
        """What to add to a model year to date it. Warming needs a date even with no calendar."""
        return (self.first_year or PAPER_START_YEAR) - 1

    @property
    def first_change(self) -> int:
        """The model year in which changed survivals and rules take effect."""
        if self.as_of is None:
            return self.changes_from - self.year_zero if self.changes_from else 1
        return (self.changes_from or self.as_of + 1) - self.year_zero

    @property
    def has_changes(self) -> bool:
        """Whether it differs from its baseline in anything that is done for the fish."""
        return self.has_moved_levers or bool(self.actions.active())

    @property
    def has_moved_levers(self) -> bool:
        keys = PLAN_KEYS if self.population == CEDAR else PLAN_KEYS[:1]
        return bool(self.levers) or any(getattr(self, key) != _UNCHANGED[key] for key in keys)

    def year_name(self, year: int) -> str:
        return f"year {year}" if self.first_year is None else str(self.year_zero + year)

    def years_of(self, action: Action) -> range:
        """The model years in which an action is taken. It is empty past the horizon."""
        first = action.start - self.year_zero if action.start else self.first_change
        last = action.until - self.year_zero if action.until else self.years
        # The start-up years have no run at the locks to take fish from.
        earliest = START_UP_YEARS + 1 if isinstance(action, TruckAdults) else 1
        return range(max(first, earliest), min(last, self.years) + 1)

    @property
    def plan_years(self) -> range:
        """From the first model year in which anything is done for the fish, to the last."""
        spans = [self.years_of(action) for action in self.actions.active().values()]
        if self.has_moved_levers:
            phase = self.options.phase_in
            spans.append(range(max(self.first_change, phase.start if phase else 1), self.years + 1))
        spans = [span for span in spans if span] or [range(0)]
        return range(min(span.start for span in spans), max(span.stop for span in spans))

    def with_actions(self, keys: Collection[str]) -> "Scenario":
        """With just these actions on. The others keep their settings."""
        switches = {key: key in keys for key in (*self.actions.listed(), *keys)}
        return self.changed({f"{action_path(key)}.on": on for key, on in switches.items()})

    def model_year(self, year: int) -> int:
        """A year counted from 1, whether it was given so or by the calendar."""
        return year - self.year_zero if year >= EARLIEST_YEAR else year

    @model_validator(mode="after")
    def _fits_its_population(self) -> Self:
        if self.life_cycle is None:
            if self.levers:
                reason = "These are for a population with a file. The Cedar's are under survival."
                raise InputError(reason, "levers")
            self._check_path(WARMING_PATHS)
            return self
        for key in _CEDAR_ONLY:
            self._check_unset(key, getattr(self, key), Scenario.model_fields[key].default)
        warming = Warming(path=self.options.warming.path)
        for key, value in self.options:
            self._check_unset(f"options.{key}", value, warming if key == "warming" else None)
        if self.life_cycle != bundled.OWN:
            self._check_against(bundled.population(self.life_cycle))
        return self

    def _check_unset(self, key: str, value: object, default: object) -> None:
        if value != default:
            raise InputError(
                f"This does not apply to {quoted(self.population)}, whose life cycle is in its "
                "file. Move its levers (levers.KEY), or change the file.",
                key,
            )

    def _check_path(self, paths: Collection[str]) -> None:
        if (path := self.options.warming.path) not in paths:
            raise unknown("path", path, paths, "options.warming.path")

    def _check_against(self, population: Population) -> None:
        check_levers(population, self.levers)
        self._check_path(("none", *population.paths))
        if self.years < population.fewest_years:
            raise InputError(f"Project at least {population.fewest_years} years.", "years")
        years = range(population.first_year, population.first_year + self.years)
        if self.changes_from and self.changes_from not in years:
            raise InputError(f"Choose a year from {years[0]} to {years[-1]}.", "changes_from")

    @model_validator(mode="after")
    def _calendar_fits(self) -> Self:
        if self.life_cycle:
            return self
        if self.as_of is None:
            if self.changes_from is not None:
                raise InputError(
                    "As published, changes start in year 1. Start from today (as_of) to choose "
                    "a later year.",
                    "changes_from",
                )
            return self
        if self.start_year not in (None, self.first_year):
            raise InputError(
                f"With counts to {self.as_of}, year 1 is {self.first_year}, not {self.start_year}. "
                "Leave the calendar year of year 1 empty.",
                "start_year",
            )
        if not START_UP_YEARS < self.first_change <= self.years:
            raise InputError(
                f"Changes cannot start in {self.changes_from}: the counts run to {self.as_of}, and "
                f"the projection to {self.year_zero + self.years}. Choose a year from "
                f"{self.as_of + 1} to {self.year_zero + self.years}.",
                "changes_from",
            )
        return self

    @model_validator(mode="after")
    def _actions_fit(self) -> Self:
        for key, action in self.actions.listed().items():
            start = action.start or self.year_zero + self.first_change
            if self.as_of and start <= self.as_of:
                raise InputError(
                    f"An action cannot start in {start}, since the counts run to {self.as_of}. "
                    f"Choose {self.as_of + 1} or later.",
                    f"{action_path(key)}.from",
                )
            if action.until and action.until < start and (action.on or action.start):
                raise InputError(
                    f"An action would end in {action.until}, before it starts in {start}. End it "
                    "later, or start it earlier.",
                    f"{action_path(key)}.until",
                )
        return self

    @model_validator(mode="after")
    def _options_fit(self) -> Self:
        phase_in = self.options.phase_in
        if phase_in and phase_in.start > self.years:
            raise InputError(
                f"The phase-in starts in {self.year_name(phase_in.start)}, after the last year "
                f"({self.year_name(self.years)}). Start earlier, or project more years.",
                "options.phase_in.start",
            )
        if self.options.odd_year_factor is not None and not (self.start_year or self.as_of):
            raise InputError(
                "Odd-year broods need a calendar. Set the calendar year of year 1 (start_year).",
                "options.odd_year_factor",
            )
        return self

    def changed(self, changes: dict[str, Any]) -> "Scenario":
        """A checked copy with values replaced by dotted key, as in `{"fishery.open": False}`."""
        settings = self.model_dump(mode="json")
        for key, value in changes.items():
            _assign(settings, key, value)
        changed = check(Scenario, _filled(settings, DEFAULTS)).bound_to(self._own)
        if self.format != FORMAT and changes.keys() <= _NOT_ITS_SUBSTANCE:
            return changed.model_copy(update={"format": self.format})
        return changed

    def value(self, key: str) -> Any:
        """The value at a dotted key, or None inside an option that is off."""
        node: Any = self
        for part in key.split("."):
            if node is None:
                return None
            node = node[int(part)] if isinstance(node, tuple) else getattr(node, part)
        return node

    def baseline(self) -> "Scenario":
        """Business as usual under the same assumptions. Another population keeps its own rules."""
        reset: dict[str, Any] = {
            "format": FORMAT,
            "name": "",
            "notes": "",
            "based_on": "baseline",
            "survival": _UNCHANGED["survival"],
            "changes_from": None,
            "actions": _NO_ACTIONS,
            "levers": (),
        }
        if self.is_cedar:
            reset |= _UNCHANGED
        return self.model_copy(update=reset)

    def overlaid(self, settings: dict[str, Any]) -> "Scenario":
        """A checked copy with nested `settings` laid over this one's."""
        merged = _merged(self.model_dump(mode="json"), settings)
        return check(Scenario, _filled(merged, DEFAULTS)).bound_to(self._own)


DEFAULTS = Scenario().model_dump(mode="json")


def _merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: _merged(base[key], value)
        if isinstance(value, dict) and isinstance(base.get(key), dict)
        else value
        for key, value in over.items()
    }


def _filled(settings: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """Null in place of a group of settings, or a key left out of one, means its default."""
    filled = defaults | settings
    for key, default in defaults.items():
        if isinstance(default, dict) and isinstance(filled[key], dict | None):
            filled[key] = _filled(filled[key] or {}, default)
    return filled


def _assign(settings: dict[str, Any], key: str, value: Any) -> None:
    node: Any = settings
    *parents, last = key.split(".")
    try:
        for part in parents:
            if isinstance(node, dict) and node.get(part) is None:
                node[part] = {}
            node = node[int(part) if isinstance(node, list) else part]
        node[int(last) if isinstance(node, list) else last] = value
    except (AttributeError, IndexError, TypeError, ValueError):
        raise InputError("There is no such setting. See docs/scenarios.md.", key[:80]) from None
