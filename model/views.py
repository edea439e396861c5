"""The views of a population: named sets of beliefs, under each of which a plan can be tried.

None has a probability, and they are never averaged.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from model import actions, assumed, gains, words
from model.beliefs import NO_WARMING, Beliefs, beliefs_of, with_effects
from model.cycle.assumptions import whole_record
from model.cycle.learned import last_measured, later_years
from model.errors import unknown
from model.parties import Party, askable, pooled
from model.scenario import Scenario
from model.search.climate import paths_of
from model.table import Table
from model.usual_view import can_be_run, usual_beliefs

USUAL, LOW, ON_SCREEN, POOLED = "assumed", "actions_low", "current", "pooled"
PARTY = "party-"
_STILL_MOVED = (
    " Adults that are moved then die as often as swimmers do today. The survivors still breed in "
    "the hatchery, and all count as home, so the action can still lower the risk of collapse."
)


@dataclass(frozen=True)
class View:
    key: str
    name: str
    # What it believes, and what speaks for or against that.
    about: str
    beliefs: Beliefs

    @property
    def is_a_partys(self) -> bool:
        return self.key.startswith(PARTY)

    def of(self, plan: Scenario) -> Beliefs:
        """What it believes of one plan, which may have actions of its own."""
        return _disappointing(self.beliefs, plan) if self.key == LOW else self.beliefs


def _disappointing(beliefs: Beliefs, scenario: Scenario) -> Beliefs:
    """With each of the scenario's actions at the low end of its range."""
    names = actions.workshop_names(scenario)
    lows = {names[key]: actions.kind(scenario, key).usual.effects[0] for key in askable(scenario)}
    return with_effects(beliefs, lows, scenario)


def _of_the_data(scenario: Scenario, table: Table, usual: Beliefs) -> Iterator[View]:
    file, readings = scenario.file, scenario.file.readings
    if scenario.assumptions.uncertain_rates and (years := later_years(scenario, table)):
        about = (
            f"Survival was last measured in {last_measured(file, table)}. This favours the "
            f"measured years that best foretell the counts of {years[0]} to {years[-1]}. For it: "
            "it uses the newest evidence. Against it: it puts those counts down to survival "
            "alone, though they also hold whatever was done in those years, and any other fish "
            "that were counted with them."
        )
        yield View("counts", "Learned from later counts", about, usual._replace(learns=True))
    if readings.pair:
        about = f"Each future takes both from the same measured year. {readings.pair_about}"
        name = f"{readings.pair_name[:1].upper()}{readings.pair_name[1:]} paired"
        yield View("paired", name, about.strip(), usual._replace(paired=True))
    if (record := whole_record(file, table)) and record != usual.adult_years:
        about = "{} survival is drawn from {}-{}, in place of {}-{}. {}".format(
            readings.recent_name.capitalize(), *record, *usual.adult_years, readings.recent_about
        )
        yield View(
            "longer_record", "Longer record", about.strip(), usual._replace(adult_years=record)
        )


def _of_the_file(scenario: Scenario, table: Table, usual: Beliefs) -> Iterator[View]:
    yield View(USUAL, "The usual view", "What the page opens with, and no warming.", usual)
    yield from _of_the_data(scenario, table, usual)
    if paths := {key: name for key, name in paths_of(scenario).items() if key != "none"}:
        path = "rcp45" if "rcp45" in paths else next(iter(paths))
        about = (
            f"{paths[path]}: a stress test, and no forecast. {scenario.file.facts.about_warming}"
        )
        name = paths[path].removesuffix(" (RCP 4.5)")
        yield View("warming", name, about.strip(), usual._replace(warming=(path, "median")))
    if (low := _disappointing(usual, scenario)) != usual:
        about = (
            "Every action has the low end of its range. For it: most of the effects are assumed "
            "or borrowed. Against it: they would seldom all disappoint at once."
        )
        yield View(LOW, "Actions disappoint", about, low)


def _of_parties(
    scenario: Scenario, usual: Beliefs, parties: Sequence[Party], pool: bool
) -> Iterator[View]:
    for party in parties:
        about = "A party's own effects. Where it gave none, the action keeps the usual one."
        yield View(
            PARTY + party.name, party.name, about, with_effects(usual, party.effects, scenario)
        )
    if pool and len(parties) > 1:
        effects = {}
        for key, name in actions.workshop_names(scenario).items():
            if given := [party.effects[name] for party in parties if name in party.effects]:
                effects[name] = pooled(given, bool(actions.kind(scenario, key).entry.divert))
        about = (
            "The parties' answers together, each action's from those who gave one. It is no vote."
        )
        yield View(POOLED, "Parties pooled", about, with_effects(usual, effects, scenario))


def failing(scenario: Scenario, key: str, table: Table) -> Beliefs:
    """The scenario's beliefs, but that one action does no good."""
    effect = {actions.workshop_names(scenario)[key]: gains.effect_of_failing(scenario, key, table)}
    return with_effects(beliefs_of(scenario), effect, scenario)


def _fails(scenario: Scenario, key: str, table: Table) -> bool:
    return actions.settings(scenario, key).effect == gains.effect_of_failing(scenario, key, table)


def _diverting(scenario: Scenario) -> list[str]:
    return [key for key, kind in actions.kinds(scenario).items() if kind.entry.divert]


def _described(scenario: Scenario, table: Table, usual: Beliefs) -> str:
    """How the scenario's beliefs differ from the usual ones."""
    own, readings, parts = beliefs_of(scenario), scenario.file.readings, []
    if own.learns:
        parts.append("learned from later counts")
    if own.paired and readings.pair:
        parts.append(f"{readings.pair_name} paired")
    if own.adult_years != usual.adult_years:
        parts.append("{} years {}-{}".format(readings.recent_name, *own.adult_years))
    if own.warming != NO_WARMING:
        parts.append(assumed.climate(scenario))
    typed, effects = [], dict(own.effects)
    if effects and own == _disappointing(own, scenario):
        parts.append("actions disappoint")
        effects = {}
    for key, name in actions.workshop_names(scenario).items():
        called = f"“{actions.kind(scenario, key).name}”"
        if name in effects and _fails(scenario, key, table):
            parts.append(f"{called} fails")
        elif name in effects:
            typed.append(called)
    if typed:
        whose = words.listed(typed) if len(typed) < 3 else f"{len(typed)} actions"
        parts.append(f"the room's own effect for {whose}")
    text = words.listed(parts) or "other settings"
    return text[0].upper() + text[1:]


def views_of(
    scenario: Scenario, table: Table, parties: Sequence[Party] = (), pool: bool = False
) -> list[View]:
    """Those that its file allows, the parties', and the scenario's own if it is none of those."""
    usual, own = usual_beliefs(scenario, table), beliefs_of(scenario)
    offered = (*_of_the_file(scenario, table, usual), *_of_parties(scenario, usual, parties, pool))
    found = [view for view in offered if can_be_run(scenario, view.beliefs, table)]
    if all(view.beliefs != own for view in found):
        about = "The settings now in force, which are those of no other view."
        if any(_fails(scenario, key, table) for key in _diverting(scenario)):
            about += _STILL_MOVED
        found.append(View(ON_SCREEN, _described(scenario, table, usual), about, own))
    return found


def in_force(scenario: Scenario, views: Iterable[View]) -> View:
    """The one that the scenario is under, among its `views_of`."""
    own = beliefs_of(scenario)
    return next(view for view in views if view.beliefs == own)


def chosen(views: Sequence[View], keys: Iterable[str]) -> list[View]:
    """Some views by key, a party's also by its name. "all" is all of them."""
    known = {view.name: view for view in views if view.is_a_partys}
    known |= {view.key: view for view in views}
    found: list[View] = []
    for key in keys:
        if key != "all" and key not in known:
            raise unknown("view", key, ["all", *(view.key for view in views)], "views")
        found += views if key == "all" else [known[key]]
    return list(dict.fromkeys(found))
