"""A scenario: every choice that a projection depends on, with its default and its limits."""

from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    model_validator,
)

from model.errors import Checked, InputError, check, quoted, unknown
from model.population import bundled
from model.population.dials import check_levers
from model.population.format import RUN, Population
from model.population.parts import MAX_RATES, Key, Value, at_most
from model.settings import cedar, dotted
from model.settings.actions import Action, Actions, action_path
from model.settings.assumptions import Assumptions
from model.settings.cedar import CEDAR, Fishery, HatcheryTake, Start, Survival
from model.settings.options import Options, completed
from model.values import (
    EARLIEST_YEAR,
    MAX_YEARS,
    MIN_YEARS,
    CalendarYear,
    Count,
    Name,
    Notes,
    Number,
    Whole,
    known_version,
)

FORMAT = 3
MAX_RUNS = 20_000


def known_format(version: object) -> object:
    """Refuse a format number that this version cannot read."""
    return known_version(version, FORMAT)


Format = Annotated[int, BeforeValidator(known_format)]
PLAN_KEYS = tuple(cedar.UNCHANGED)
_NO_ACTIONS = Actions.model_validate({})
# With only these changed, it is still the scenario that was stored.
_NOT_ITS_SUBSTANCE = {"name", "notes", "runs", "years", "seed"}
# The Cedar's own keys, with their defaults. Any other population has all of that in its file.
_CEDAR_ONLY = cedar.UNCHANGED | {
    "based_on": "baseline",
    "start": cedar.USUAL_START,
    "options.warming.slopes": cedar.USUAL_SLOPES,
}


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
    goal: Annotated[Number, Field(ge=1, le=1e9)] = cedar.FILE.usual_goal
    collapse_threshold: Count = cedar.FILE.collapse_threshold
    runs: Annotated[Whole, Field(ge=1, le=MAX_RUNS)] = 1_000
    years: Annotated[Whole, Field(ge=MIN_YEARS, le=MAX_YEARS)] = cedar.FILE.years
    seed: Annotated[Whole, Field(ge=0, le=2**32 - 1)] = 1
    # The last counted year. With it, the start-up years hold the counts in place of the start.
    as_of: CalendarYear | None = None
    changes_from: CalendarYear | None = None
    actions: Actions = _NO_ACTIONS
    # A bundled population's key, or "own". Without one, the life cycle is the Cedar's.
    life_cycle: Annotated[Name, AfterValidator(_life_cycle)] | None = None
    # Where the levers have been moved to, apart from those with keys of their own above.
    levers: Moves = ()
    # The user's own population is stored once, apart from its scenarios. See `bound_to`.
    _own: Population | None = PrivateAttr(None)

    @classmethod
    def of(cls, population: Population, life_cycle: str = bundled.OWN) -> "Scenario":
        """No action, for any population but the Cedar."""
        settings: dict[str, Any] = {
            "life_cycle": life_cycle,
            "population": population.name,
            "years": population.years,
            "goal": population.usual_goal,
            "collapse_threshold": population.collapse_threshold,
        }
        if years := population.readings.recent_years:
            settings["assumptions"] = {"adult_years": years}
        return check(cls, settings).bound_to(population)

    def bound_to(self, own: Population | None) -> "Scenario":
        """With the user's population, if it is of one."""
        return self.with_file(own) if own and self.is_of_the_users else self

    def with_file(self, population: Population) -> "Scenario":
        """A checked copy that runs on this file, in place of the one that it names."""
        bound = self.model_copy()
        bound._own = population
        bound._fit_its_file()
        return bound

    @property
    def has_own_file(self) -> bool:
        """Whether it carries its population's file, which its JSON does not."""
        return self._own_file is not None

    @property
    def _own_file(self) -> Population | None:
        """`_own`, by a way that is several times quicker. A drag asks hundreds of times."""
        return (self.__pydantic_private__ or {}).get("_own")

    @property
    def is_of_the_users(self) -> bool:
        """Whether it is of a population that the user has brought."""
        return self.life_cycle == bundled.OWN

    @property
    def is_bound(self) -> bool:
        """Whether its population's file is at hand, so that it can be run."""
        return self.has_own_file or not self.is_of_the_users

    @property
    def file(self) -> Population:
        """Its population's file. model/cycle/resolve.py lays the scenario over it."""
        if (own := self._own_file) is not None:
            return own
        if not self.is_bound:
            raise InputError(
                f"This scenario is of {quoted(self.population)}, a population whose file is not "
                "here. Open the workshop that it came from, or give that file (--population)."
            )
        file = bundled.population(self.life_cycle or bundled.CEDAR_FILE)
        return cedar.renamed(file) if self.is_renamed else file

    @property
    def cycle(self) -> Population | None:
        """Its population's file, or None for the Cedar's life cycle."""
        return self.file if self.life_cycle else None

    @property
    def is_cedar(self) -> bool:
        return self.life_cycle is None and self.population == CEDAR

    @property
    def is_renamed(self) -> bool:
        """Whether it is the Cedar's life cycle under another run's name."""
        return self.life_cycle is None and self.population != CEDAR

    @property
    def is_illustration(self) -> bool:
        return self.file.facts.illustration

    @property
    def has_goal(self) -> bool:
        """False where the starting level only stands in for one."""
        return bool(self.file.goal) or self.goal != self.file.usual_goal

    def same_population(self, other: "Scenario") -> bool:
        """Whether they share a life cycle, and so their levers."""
        return self._which_file == other._which_file

    @property
    def _which_file(self) -> tuple[str | None, str]:
        return self.life_cycle, self.population if self.is_of_the_users else ""

    @property
    def start_up(self) -> int:
        return self.file.start_up

    @property
    def starting_level(self) -> float:
        """The headline count that it is given to start with, unless it starts from counts."""
        is_usual = self.start == cedar.USUAL_START
        return self.file.starting_level if is_usual else self.start.spawners

    @property
    def noun(self) -> str:
        """What the headline counts."""
        return "spawners" if self.file.charts_spawners else "adults"

    def runs_from(self, first: int) -> slice:
        """The years that have a run, from this one on, all counted from 0."""
        one, every = self.file.run_years
        if self.as_of:
            one += self.file.first_year - self.year_zero - 1
        return slice(first + (one - first) % every, None, every)

    @property
    def first_year(self) -> int | None:
        """The calendar year of year 1. Only a renamed Cedar can be without one."""
        is_undated = self.is_renamed and not (self.as_of or self.start_year)
        return None if is_undated else self.year_zero + 1

    @property
    def year_zero(self) -> int:
        """What to add to a model year to date it. Warming needs a date even with no calendar."""
        if self.as_of is not None:
            return self.as_of - self.start_up
        return (self.start_year or self.file.first_year) - 1

    @property
    def is_as_published(self) -> bool:
        """Whether it starts as a published model did, in which changes cannot wait."""
        return self.as_of is None and self.file.readings.has_published_timing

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
        return bool(self.levers or self.moved_keys)

    @property
    def moved_keys(self) -> list[str]:
        """Those of the Cedar's own keys that differ from its baseline's."""
        unmoved = self._unmoved.items()
        return [key for key, usual in unmoved if vars(getattr(self, key)) != vars(usual)]

    @property
    def _unmoved(self) -> dict[str, Any]:
        """The Cedar's keys with no action. A renamed run's rules are its own, and no plan."""
        return {"survival": cedar.UNCHANGED["survival"]} if self.is_renamed else cedar.UNCHANGED

    def year_name(self, year: int) -> str:
        return f"year {year}" if self.first_year is None else str(self.year_zero + year)

    def years_of(self, action: Action) -> range:
        """The model years in which an action is taken. It is empty past the horizon."""
        first = action.start - self.year_zero if action.start else self.first_change
        last = action.until - self.year_zero if action.until else self.years
        # The start-up years have no run to take fish from, unless the run itself was counted.
        has_runs = self.as_of and self.file.counted_at == RUN
        earliest = self.start_up + 1 if action.moves_adults and not has_runs else 1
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
        if self.life_cycle:
            for key, default in _CEDAR_ONLY.items():
                if self.value(key) != default:
                    raise InputError(
                        f"This does not apply to {quoted(self.population)}, whose life cycle is "
                        "in its file. Move its levers (levers.KEY), or change the file.",
                        key,
                    )
        elif stored := [key for key, _ in self.levers if key in cedar.LEVER_KEYS]:
            reason = f"For the Cedar, {quoted(stored[0])} is under survival, or is a key itself."
            raise InputError(f"{reason} See docs/scenarios.md.", "levers")
        elif self.options.odd_year_factor is not None and not (self.start_year or self.as_of):
            raise InputError(
                "Odd-year broods need a calendar. Set the calendar year of year 1 (start_year).",
                "options.odd_year_factor",
            )
        reading = self.assumptions
        if reading.learn_from_counts and not (self.as_of and reading.uncertain_rates):
            raise InputError(
                "Learning from the counts needs a start from today (as_of), with uncertain rates.",
                "assumptions.learn_from_counts",
            )
        if self.is_bound:
            self._fit_its_file()
        return self

    def _fit_its_file(self) -> None:
        """Check it against its population's file, and take from there what it leaves out."""
        file = self.file
        check_levers(file, self.levers)
        vars(self)["options"] = completed(self.options, file)
        vars(self)["actions"] = self.actions.completed(file)
        if self.years < file.fewest_years:
            raise InputError(f"Project at least {file.fewest_years} years.", "years")
        self._check_calendar()
        self._check_actions()
        phase_in = self.options.phase_in
        if phase_in and phase_in.start > self.years:
            raise InputError(
                f"The phase-in starts in {self.year_name(phase_in.start)}, after the last year "
                f"({self.year_name(self.years)}). Start earlier, or project more years.",
                "options.phase_in.start",
            )

    def _check_calendar(self) -> None:
        last = self.year_zero + self.years
        if self.as_of is None:
            if self.changes_from and self.is_as_published:
                raise InputError(
                    "As published, changes start in year 1. Start from today (as_of) to choose "
                    "a later year.",
                    "changes_from",
                )
            if not 1 <= self.first_change <= self.years:
                reason = f"Choose a year from {self.year_zero + 1} to {last}."
                raise InputError(reason, "changes_from")
        elif not self.file.counts:
            raise InputError(
                f"{quoted(self.population)} has no counts to start from. Add them to its file.",
                "as_of",
            )
        elif self.start_year not in (None, self.first_year):
            raise InputError(
                f"With counts to {self.as_of}, year 1 is {self.first_year}, not {self.start_year}. "
                "Leave the calendar year of year 1 empty.",
                "start_year",
            )
        elif not self.start_up < self.first_change <= self.years:
            raise InputError(
                f"Changes cannot start in {self.changes_from}: the counts run to {self.as_of}, and "
                f"the projection to {last}. Choose a year from {self.as_of + 1} to {last}.",
                "changes_from",
            )

    def _check_actions(self) -> None:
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

    def _checked(self, settings: dict[str, Any]) -> "Scenario":
        """Other settings as a scenario, with the same file if it is still of this population."""
        other = check(Scenario, dotted.filled(settings, DEFAULTS))
        is_same = self._own and other.life_cycle == self.life_cycle
        return other.with_file(self.file) if is_same else other

    def changed(self, changes: dict[str, Any]) -> "Scenario":
        """A checked copy with values replaced by dotted key, as in `{"fishery.open": False}`."""
        settings = self.model_dump(mode="json")
        for key, value in changes.items():
            dotted.assign(settings, key, value)
        changed = self._checked(settings)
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
        """Business as usual under the same assumptions."""
        reset: dict[str, Any] = {
            "format": FORMAT,
            "name": "",
            "notes": "",
            "based_on": "baseline",
            "changes_from": None,
            "actions": _NO_ACTIONS,
            "levers": (),
        }
        return self.model_copy(update=reset | self._unmoved)

    def overlaid(self, settings: dict[str, Any]) -> "Scenario":
        """A checked copy with nested `settings` laid over this one's."""
        return self._checked(dotted.merged(self.model_dump(mode="json"), settings))


DEFAULTS = Scenario().model_dump(mode="json")
