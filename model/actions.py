"""The one table of actions: what each is called, what it acts on, and how good the evidence is."""

from dataclasses import dataclass
from typing import Any

from model import words
from model.errors import InputError, unknown
from model.scenario import (
    MAX_NAME,
    Action,
    CoolCanal,
    GentlerFloods,
    ImportEggs,
    OwnAction,
    RearLonger,
    RemovePredators,
    Scenario,
    TruckAdults,
    action_path,
)

# The year since which adults have been trucked from the locks to the Cedar's hatchery.
FIRST_TRUCKED = 2021


@dataclass(frozen=True)
class Kind:
    name: str
    # Its settings until the user gives others.
    usual: Action
    evidence: str
    about: str
    # The setting that holds its number of fish or eggs. One with none multiplies a stage's odds.
    size: str = ""
    # Its name with that number in it.
    sized: str = ""
    stage: str = ""
    # What its card must say whenever it is on.
    caveat: str = ""


KINDS = {
    "truck_adults": Kind(
        "Truck adults",
        TruckAdults(),
        "measured here, once",
        "After any fishery, adults go by road from the locks to the hatchery, up to half of the "
        "run. They are not river spawners. Of about 300 moved in 2021, all but two lived to be "
        "spawned. 900 were planned for 2022, and more have been reported since (Northwest Treaty "
        "Tribes; Northwest Sportsman).",
        size="adults",
        sized="Truck {} adults",
        caveat="Adults have been trucked since 2021, and 900 were planned for 2022. The gain "
        "rests on the gap between the locks and river counts being real deaths.",
    ),
    "rear_longer": Kind(
        "Rear fry longer",
        RearLonger(),
        "borrowed",
        "Hatchery fry are fed and released larger, which multiplies their lake survival. At "
        "Redfish Lake in Idaho, larger releases came back as adults 3 to 10 times as often "
        "(as reported by Kendall and others 2023). The number of fry is a placeholder.",
        size="fry",
        sized="Rear {} fry longer",
    ),
    "import_eggs": Kind(
        "Bring in eggs",
        ImportEggs(),
        "assumed",
        "Eggs from Baker Lake hatch as the hatchery's own do, if it has room. A million were set "
        "to come in the second such transfer (Northwest Sportsman). We know of no measure of how "
        "their fry do against local ones.",
        size="eggs",
        sized="Bring in {} eggs",
    ),
    "remove_predators": Kind(
        "Remove predators",
        RemovePredators(),
        "borrowed",
        "Netting the fish that eat young sockeye raises the odds of lake survival, for wild and "
        "hatchery fry alike. At Cultus Lake in British Columbia it raised survival 3.3 times "
        "(Foerster and Ricker 1941), which is our high end. The middle is assumed.",
        stage="fry_to_presmolt",
    ),
    "cool_canal": Kind(
        "Cool the canal",
        CoolCanal(),
        "assumed",
        "Cold water in the ship canal raises the odds that adults get from the locks to the "
        "river. Our range runs from no gain to the survival of 2005-2013.",
        stage="en_route",
    ),
    "gentler_floods": Kind(
        "Gentler floods",
        GentlerFloods(),
        "fitted here",
        "A winter peak flow 1,000 cubic feet a second lower raises the odds that eggs survive in "
        "the gravel. The effect is fitted to the Cedar's own flows and fry, under Evidence, in "
        "What drives survival. A fit is no proof of cause.",
        stage="egg_to_fry_river",
        caveat="It is a fit, and takes 1,000 cubic feet a second off every year's peak, though 8 "
        "of 17 peaks were under 2,000. Cutting only above that would give about 1.12, not 1.43.",
    ),
}
SOURCES = (
    "Foerster and Ricker (1941). The effect of reduction of predaceous fish on survival of young "
    "sockeye salmon at Cultus Lake.",
    "Northwest Treaty Tribes, “Muckleshoot's Ballard Locks program shows promise”; Northwest "
    "Sportsman, “Crews again taking Lake Washington sockeye directly to hatchery” and “A Baker's "
    "million”: trucking and the Baker Lake eggs.",
)


def kinds(scenario: Scenario) -> dict[str, Kind]:
    """The six, and the scenario's own."""
    about = "It multiplies the odds of surviving one stage. The effect is the room's own."
    return KINDS | {
        key: Kind(one.name, one, "yours", about, stage=one.stage)
        for key, one in scenario.actions.listed().items()
        if isinstance(one, OwnAction)
    }


def kind(scenario: Scenario, key: str) -> Kind:
    if key in KINDS:
        return KINDS[key]
    if key not in (known := kinds(scenario)):
        raise unknown("action", key, known)
    return known[key]


def settings(scenario: Scenario, key: str) -> Action:
    """An action's settings, or those that it would have if switched on."""
    return scenario.actions.listed().get(key) or kind(scenario, key).usual


def has_typed_effect(scenario: Scenario, key: str) -> bool:
    """Whether its effect is the room's own assumption, and not the one that it comes with."""
    return key not in KINDS or settings(scenario, key).effect != KINDS[key].usual.effect


def stops_trucking(scenario: Scenario) -> bool:
    """Whether it drops the trucking that is being done now, for its first year at least."""
    if not scenario.is_cedar or (scenario.as_of or 0) < FIRST_TRUCKED:
        return False
    trucking = scenario.actions.truck_adults
    if trucking is None or not trucking.on or not trucking.adults:
        return True
    return scenario.start_up + 1 not in scenario.years_of(trucking)


def size(scenario: Scenario, key: str) -> float:
    """Its number of fish or eggs, or else its middle effect."""
    action, field = settings(scenario, key), kind(scenario, key).size
    return float(getattr(action, field) if field else action.effects[1])


def count_text(count: float) -> str:
    """A number that the user chose, in millions where that loses nothing."""
    return words.fish(count, 3) if count >= 1e6 and count % 1e4 == 0 else words.exact(count)


def name(scenario: Scenario, key: str) -> str:
    one = kind(scenario, key)
    return one.sized.format(count_text(size(scenario, key))) if one.size else one.name


def years_text(scenario: Scenario, key: str) -> str:
    action = settings(scenario, key)
    start = scenario.year_zero + scenario.years_of(action).start
    return f"from {start}" + f" to {action.until}" * bool(action.until)


def switched_on(scenario: Scenario, key: str, changes: dict[str, Any] | None = None) -> Scenario:
    """The scenario with an action on, or a refusal that calls the action by its name."""
    called, path = kind(scenario, key).name, action_path(key)
    settings = {f"{path}.{part}": value for part, value in {"on": True, **(changes or {})}.items()}
    try:
        return scenario.changed(settings)
    except InputError as error:
        raise InputError(error.reason, f"“{called}”") from None


def plan_name(scenario: Scenario) -> str:
    """Its actions, in as many words as a name has room for."""
    keys = list(scenario.actions.active())
    for names in ([name(scenario, key) for key in keys], [kind(scenario, k).name for k in keys]):
        if len(text := " + ".join(names)) <= MAX_NAME:
            return text or "No action"
    return f"{len(keys)} actions"
