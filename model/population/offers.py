"""What a population's file offers to try: its actions, its options and the effects of warming."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from model.errors import Checked, InputError
from model.population.parts import MAX_RATES, Key, Value, as_list, at_most
from model.values import CalendarYear, Count, Effect, Fraction, Name, Notes, Number, check_share

MAX_ACTIONS = 12
MAX_WARMED = 12
ACTION_VERBS = ("odds", "divert", "add", "boost", "set")
# What the verbs that move fish call their number, in a scenario and on the page.
SIZES = {"divert": "adults", "boost": "fry", "add": "eggs"}

Keys = Annotated[tuple[Key, ...], Field(min_length=1), at_most(MAX_RATES, "rates"), as_list]
Positive = Annotated[Number, Field(gt=0, le=1e12)]
OptionKey = Literal[
    "phase_in",
    "hatchery_capacity",
    "run_ceiling",
    "lake_capacity",
    "river_capacity",
    "odd_year_factor",
    "escapement_fishery",
    "hatchery_fitness",
    "bad_years",
]


class ActionEntry(Checked):
    """Something that could be done for the fish. It has one verb; see model/cycle/actions.py."""

    # Multiplies the odds of these survivals by the effect.
    odds: Keys | None = None
    # Takes adults from this count, past every stage up to `until`. The effect is the share that
    # lives, and `most_share` the most of a run that can be taken.
    divert: Key | None = None
    until: Key | None = None
    most_share: Fraction = 1
    # Adds eggs or young just before this young stage. Each counts as the effect of a local one.
    add: Key | None = None
    # Multiplies this young stage's survival by the effect, for up to `size` fish.
    boost: Key | None = None
    # Gives this lever the value `to`.
    set: Key | None = None
    to: Value | None = None

    size: Count | None = None
    effect: Effect | None = None

    label: Name | None = None
    # Its name with {} where its size goes, as in "Truck {} adults".
    sized: Name | None = None
    evidence: Annotated[Name, Field(max_length=30)] = "assumed"
    about: Notes = ""
    # What its card must say whenever it is on.
    caveat: Notes = ""
    source: Notes = ""
    # For one that is already being done: since which year, and what to call the doing of it.
    since: CalendarYear | None = None
    doing: Name | None = None
    # Its slider's top and step, and the most that the solver tries.
    high: Positive | None = None
    step: Positive | None = None
    most_tried: Positive | None = None

    @property
    def verb(self) -> str:
        return next(verb for verb in ACTION_VERBS if getattr(self, verb) is not None)

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        verbs = [verb for verb in ACTION_VERBS if getattr(self, verb) is not None]
        if len(verbs) != 1:
            reason = f"An action does exactly one of: {', '.join(ACTION_VERBS)}."
            raise InputError(reason, verbs[1] if verbs else "")
        needed = {
            "size": ("its number of fish or eggs", self.verb in SIZES),
            "effect": ("its effect", self.verb != "set"),
            "until": ("the last stage that the fish are taken past", self.verb == "divert"),
            "to": ("the value that the lever is given", self.verb == "set"),
        }
        for part, (what, is_needed) in needed.items():
            if is_needed and getattr(self, part) is None:
                raise InputError(f"This action needs {what}. Give it.", part)
            if not is_needed and getattr(self, part) is not None:
                raise InputError(f"This does not go with {self.verb}. Leave it out.", part)
        if self.divert:
            check_share(self.effect)
        return self


class OptionEntry(Checked):
    """Where one of the options acts in this population. model/options.py says what each does."""

    stage: Key | None = None
    # For crowding among spawners: the young stage that the spawners in question enter.
    of: Key | None = None
    rates: Keys | None = None
    # Its value when it is switched on.
    suggested: Annotated[Number, Field(ge=0, le=1e12)] | None = None
    # Whether a start from today switches it on.
    today: StrictBool = False
    label: Name | None = None
    help: Notes | None = None


class Warmed(Checked):
    """Some survivals that warming moves together, in logits for each °C."""

    rates: Keys
    slope: Annotated[Number, Field(ge=-5, le=5)] = 0
    se: Annotated[Number, Field(ge=0, le=5)] = 0
    label: Name | None = None
    # What the slope rests on.
    basis: Notes = ""
