"""What a result rests on, in the words that go with it wherever it is given."""

from collections.abc import Iterable, Sequence
from itertools import chain

from model import actions, words
from model.scenario import Scenario

WARMING = {
    "none": "no warming",
    "rcp45": "moderate warming (RCP 4.5)",
    "rcp85": "strong warming (RCP 8.5)",
    "custom": "your own path of warming",
}
ILLUSTRATION = "This population is only an illustration, and is not tested against real fish."


def climate(scenario: Scenario) -> str:
    """The climate, to follow "with"."""
    population, warming = scenario.file, scenario.options.warming
    if not (population.paths or population.warming):
        has_trends = any(rate.trend for rate in population.named.rates.values())
        return "the trends that its file gives" if has_trends else "no change in the climate"
    if warming.path not in WARMING:
        return f"the climate path “{warming.path.replace('_', ' ')}”"
    if population.warming and warming.path in ("rcp45", "rcp85") and warming.quartile != "median":
        models = "cooler" if warming.quartile == "low" else "warmer"
        return f"{WARMING[warming.path]} from the {models} models"
    return WARMING[warming.path]


def typed_effects(scenario: Scenario, keys: Iterable[str]) -> list[str]:
    """The names, in quotes, of those of these actions whose effect is the room's and not ours."""
    typed = (key for key in keys if actions.has_typed_effect(scenario, key))
    return [f"“{actions.kind(scenario, key).name}”" for key in typed]


def _at_the_low_end(scenario: Scenario) -> bool:
    """Whether every action that has a range has its low end, as under one of the views."""
    usual = {key: kind.usual for key, kind in actions.kinds(scenario).items()}
    lows = {key: one.effects[0] for key, one in usual.items() if isinstance(one.effect, tuple)}
    return bool(lows) and all(
        actions.settings(scenario, key).effect == low for key, low in lows.items()
    )


def own_effects(scenarios: Sequence[Scenario], also: Iterable[str] = ()) -> str:
    """Empty if every effect is ours. `also` has actions that are tried, though they are not on."""
    found = (typed_effects(scenario, [*scenario.actions.active(), *also]) for scenario in scenarios)
    names = list(dict.fromkeys(chain(*found)))
    if not names:
        return ""
    if all(map(_at_the_low_end, scenarios)):
        return "each action at the low end of its range"
    whose = words.listed(names) if len(names) < 3 else f"{len(names)} actions"
    return f"the room's own effect for {whose}"


def assumptions(scenarios: Sequence[Scenario], also: Iterable[str] = ()) -> str:
    """The climate and the room's own effects, to follow "with" or "assumes"."""
    climates = set(map(climate, scenarios))
    text = climates.pop() if len(climates) == 1 else "more than one climate"
    effects = own_effects(scenarios, also)
    return f"{text}, and {effects}" if effects else text


def assumed_text(scenarios: Sequence[Scenario], also: Iterable[str] = ()) -> str:
    """The same as a sentence, which also says if the population is only an illustration."""
    sentence = f"This assumes {assumptions(scenarios, also)}."
    if any(scenario.is_illustration for scenario in scenarios):
        return f"{sentence} {ILLUSTRATION}"
    return sentence
