"""The actions that a scenario takes. Its population's file says what each one does."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, StrictBool, model_validator

from model.errors import Checked, InputError, quoted, unknown
from model.population.dials import check_levers, dials, scaling
from model.population.format import Population
from model.population.offers import MAX_ACTIONS, SIZES, ActionEntry
from model.population.parts import Key, Value
from model.values import CalendarYear, Count, Effect, Name, Number, check_share, low_middle_high

MAX_OWN_ACTIONS = 8
MAX_COST = 1e12
OWN_KEYS = tuple(f"own_{number}" for number in range(1, MAX_OWN_ACTIONS + 1))


def _unless_given() -> Any:
    return Field(default=None, exclude_if=lambda value: value is None)


class Action(Checked):
    """Something done for the fish. One that is not `on` keeps its settings, and does nothing.

    An effect, a number or a value that is left out is taken from the population's file.
    """

    on: StrictBool = True
    effect: Effect | None = _unless_given()
    # By default, from when the scenario's changes start, and for good.
    start: CalendarYear | None = Field(default=None, alias="from")
    until: CalendarYear | None = None
    # With this, it is taken only in a year after a count under this number.
    while_below: Count | None = _unless_given()
    # For each year, in any one unit. Only the user gives it.
    cost: Annotated[Number, Field(ge=0, le=MAX_COST)] | None = None
    # An action has at most one of these: the fish or eggs that it moves, or a lever's value.
    adults: Count | None = _unless_given()
    fry: Count | None = _unless_given()
    eggs: Count | None = _unless_given()
    to: Value | None = _unless_given()

    @property
    def effects(self) -> tuple[float, float, float]:
        """Low, middle and high."""
        return low_middle_high(1.0 if self.effect is None else self.effect)

    @property
    def moves_adults(self) -> bool:
        """If so, its effect is the share of them that live. Any other effect is a multiple."""
        return self.adults is not None


def usual_settings(entry: ActionEntry) -> Action:
    """Those that an action has until the user gives others."""
    settings = {"effect": entry.effect, "to": entry.to}
    if entry.verb in SIZES:
        settings[SIZES[entry.verb]] = entry.size
    return Action.model_construct(None, **settings)


def _completed(action: Action, usual: Action) -> Action:
    missing = {}
    for part in ("effect", *SIZES.values(), "to"):
        given, default = getattr(action, part), getattr(usual, part)
        if given is not None and default is None:
            raise InputError("This action has no such setting. Leave it out.", part)
        if given is None and default is not None:
            missing[part] = default
    action = action.model_copy(update=missing) if missing else action
    if action.moves_adults:
        check_share(action.effect)
    return action


def _check_value(population: Population, lever: str, value: float) -> None:
    try:
        check_levers(population, ((lever, value),))
    except InputError as error:
        raise InputError(error.reason, "to" if lever in dials(population) else "stage") from None


def _named(name: str) -> str:
    if not name.strip():
        raise InputError("Give the action a name.")
    return name


class OwnAction(Action):
    """It multiplies the odds of one survival by its effect, or else sets any lever `to` a value."""

    name: Annotated[Name, AfterValidator(_named)]
    # The key of a lever.
    stage: Name
    # The effect that it was given, while a view has put another in its place.
    usual: Effect | None = _unless_given()

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if self.to is None and self.effect is None:
            raise InputError("This is needed, but is not given.", "effect")
        return _completed(self, Action(effect=1) if self.to is None else Action(to=0))  # type: ignore[return-value]

    def check_against(self, population: Population) -> None:
        if self.to is not None:
            return _check_value(population, self.stage, self.to)
        survivals = [key for key in dials(population) if scaling(population, key)]
        if self.stage in dials(population) and self.stage not in survivals:
            reason = f"{quoted(self.stage)} is not a survival, so it has no odds to multiply."
            raise InputError(f'{reason} Give it a value ("to") in place of an effect.', "stage")
        if self.stage not in survivals:
            raise unknown("stage", self.stage, survivals, "stage")


def _few(own: object) -> object:
    if isinstance(own, list | tuple) and len(own) > MAX_OWN_ACTIONS:
        raise InputError(f"A scenario takes {MAX_OWN_ACTIONS} actions of your own. Remove one.")
    return own


class Actions(Checked):
    """By their keys in the population's file, which may be any, and the user's `own`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[Key, Action]

    # These six have always been attributes, whether or not they are taken.
    truck_adults: Action | None = None
    rear_longer: Action | None = None
    import_eggs: Action | None = None
    remove_predators: Action | None = None
    cool_canal: Action | None = None
    gentler_floods: Action | None = None
    own: Annotated[tuple[OwnAction, ...], BeforeValidator(_few)] = ()

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        """Only the population can say which keys are known. Null takes an action away."""
        if not isinstance(given, dict):
            return given
        if len(given) > MAX_ACTIONS + len(cls.model_fields):
            raise InputError(f"There are {len(given):,} actions, and the most is {MAX_ACTIONS}.")
        return {key: value for key, value in given.items() if value is not None or key == "own"}

    def _of_the_file(self) -> dict[str, Action]:
        named = vars(self) | self.__pydantic_extra__
        return {key: action for key, action in named.items() if action and key != "own"}

    def listed(self) -> dict[str, Action]:
        """Each that has settings, on or not. The user's own are own_1, own_2 and so on."""
        return self._of_the_file() | dict(zip(OWN_KEYS, self.own, strict=False))

    def active(self) -> dict[str, Action]:
        return {key: action for key, action in self.listed().items() if action.on}

    def completed(self, population: Population) -> "Actions":
        """Checked against a population's file, and with what they leave out taken from it."""
        changes = {}
        for key, action in self.listed().items():
            if key not in population.actions and not isinstance(action, OwnAction):
                raise unknown("key", key, [*population.actions, "own"], "actions")
            try:
                if isinstance(action, OwnAction):
                    action.check_against(population)
                    continue
                entry = population.actions[key]
                if (whole := _completed(action, usual_settings(entry))) is not action:
                    changes[key] = whole
                if entry.set:
                    _check_value(population, entry.set, whole.to or 0.0)
            except InputError as error:
                raise InputError(error.reason, f"{action_path(key)}.{error.field}") from None
        return self.model_copy(update=changes) if changes else self


def action_path(key: str) -> str:
    """The dotted key of an action in a scenario."""
    return f"actions.own.{int(key[4:]) - 1}" if key.startswith("own_") else f"actions.{key}"
