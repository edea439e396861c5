"""The one table of levers, made from a population's file. Pages and commands all use it."""

from functools import lru_cache

from model import actions
from model.errors import InputError, unknown
from model.lever_kinds import POINTS, ActionLever, Lever, RateLever, RuleLever, SettingLever
from model.population.dials import OTHER_GROUPS, Dial, dials, round_up, scaling
from model.population.format import Population
from model.scenario import Scenario
from model.settings import cedar
from model.settings.actions import OWN_KEYS

MOST_MAIN = 6


def _under_its_own_key(dial: Dial, population: Population) -> Lever:
    """One of the Cedar's that is stored apart from `levers`."""
    slider = (dial.help, dial.low, dial.high, dial.step)
    if dial.use != "rule":
        return Lever(dial.key, dial.label, dial.term, *slider)
    shares, lag = cedar.UNCHANGED[dial.key].shares, population.rates[dial.key].lag  # type: ignore[attr-defined]
    return RuleLever(dial.key, dial.label, POINTS, *slider, shares, lag or 0.0)


@lru_cache(maxsize=16)
def _levers(population: Population, own_keys: tuple[str, ...]) -> dict[str, Lever]:
    known = dials(population)
    levers = {key: _under_its_own_key(known[key], population) for key in own_keys}
    for key, dial in known.items():
        slider = (dial.help, dial.low, dial.high, dial.step)
        levers.setdefault(key, RateLever(key, dial.label, dial.term, *slider, dial=dial))
    return levers


def levers_of(scenario: Scenario) -> dict[str, Lever]:
    """Those of its population."""
    return _levers(scenario.file, () if scenario.life_cycle else cedar.LEVER_KEYS)


def groups_of(scenario: Scenario) -> dict[str, dict[str, str]]:
    """As Explore sets them out: each group's levers, by names that may need the group's."""
    groups: dict[str, dict[str, str]] = {}
    for key, dial in dials(scenario.file).items():
        groups.setdefault(dial.group, {})[key] = dial.short
    return groups


def main_levers(scenario: Scenario) -> tuple[list[str], list[str]]:
    """The few that a first look needs: the wild fish's own rates, and then what people take."""
    known = dials(scenario.file).values()
    wild = [dial.key for dial in known if dial.group not in OTHER_GROUPS][:MOST_MAIN]
    taken = [dial.key for dial in known if dial.either_way and dial.group in OTHER_GROUPS[:2]]
    return wild, taken[:1]


def gains_of(scenario: Scenario) -> dict[str, Lever]:
    """The levers of which more is better: survivals, and the like."""
    return {key: lever for key, lever in levers_of(scenario).items() if not lever.either_way}


def _action_lever(key: str, kind: actions.Kind, scenario: Scenario) -> Lever:
    entry = kind.entry
    if entry.set:
        sets = levers_of(scenario)[entry.set]
        return SettingLever(
            key, kind.name, sets.unit, "", sets.low, sets.high, sets.step, sets=sets
        )
    if kind.size:
        low, term, usual_high = 0.0, kind.size, round_up(5 * max(entry.size or 0, 20))
        usual_step = round_up(usual_high / 100)
    else:
        is_amount = scaling(scenario.file, kind.stage) == "times"
        low, term, usual_high, usual_step = 1.0, "×" if is_amount else "× the odds", 5.0, 0.05
    high = max(entry.high or usual_high, low + (step := entry.step or usual_step))
    return ActionLever(key, kind.name, term, "", low, high, step, entry.most_tried or 2 * high)


def action_levers(scenario: Scenario) -> dict[str, Lever]:
    """Those of its file's actions, and of its own."""
    return {key: _action_lever(key, one, scenario) for key, one in actions.kinds(scenario).items()}


def lever(key: str, scenario: Scenario | None = None) -> Lever:
    """One of the scenario's levers or actions. By default, of the Cedar."""
    scenario = scenario or Scenario()
    if found := levers_of(scenario).get(key) or action_levers(scenario).get(key):
        return found
    if key in OWN_LEVERS:
        return OWN_LEVERS[key]
    raise unknown("lever", key, [*levers_of(scenario), *action_levers(scenario)])


def distinct(levers: list[Lever]) -> None:
    for index, one in enumerate(levers):
        if one in levers[:index]:
            raise InputError(f'"{one.label}" is chosen twice. Choose different levers.')


def moved(scenario: Scenario, settings: dict[str, float]) -> Scenario:
    """The scenario with several levers moved."""
    for key, value in settings.items():
        scenario = lever(key, scenario).moved(scenario, value)
    return scenario


# The Cedar's. Outside scripts know these sliders by fixed ids, and those of a room's own actions.
LEVERS, ACTION_LEVERS = levers_of(Scenario()), action_levers(Scenario())
OWN_LEVERS = {
    key: ActionLever(key, f"Own action {number}", "× the odds", "", 1, 5, 0.05, 10)
    for number, key in enumerate(OWN_KEYS, 1)
}
