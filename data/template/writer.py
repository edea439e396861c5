"""A population, written as the template."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from data import export
from data.template import layout
from data.template.layout import AGES, HEADINGS, POINTS, RATES, STAGES
from data.template.names import written_key
from model.population.format import Population
from model.population.parts import Rate, Stage

Row = dict[str, Any]
_BLANK_STAGES: list[Row] = [
    {"label": "Eggs for each spawner", "part": "young", "year": 0, "does": "multiply"},
    {"label": "Egg to smolt", "part": "young", "year": 1, "does": "survive"},
    {"label": "Smolt to adult", "part": "young", "year": 2, "does": "survive"},
]


def _word(words: dict[str, Any], value: object) -> str | None:
    return next((word for word, meaning in words.items() if meaning == value), None)


def _cell(rate: Rate | None) -> float | str | None:
    return None if rate is None else rate.same_as or rate.value


def _count(count: float) -> str:
    """With every digit, and never with just three decimals, which could pass for thousands."""
    text = repr(float(count)).removesuffix(".0")
    return f"{text}0" if re.search(r"\.\d{3}$", text) else text


def _setting(population: Population | None, key: str) -> list[Any]:
    """Its values, one to a row."""
    value: Any = population.stored() if population else {}
    for part in key.split("."):
        value = (value or {}).get(part)
    if key == "sources":
        return value or [None]
    if isinstance(value, list):
        value = value[0] if len(value) == 1 else "; ".join(map(_count, value))
    return [_word(layout.YES_NO, value) if isinstance(value, bool) else value]


def _stage(stage: Stage, part: str) -> Row:
    does = _word(layout.CROWDING, stage.crowding) or _word(layout.DOES, stage.verb)
    rates = {key: _cell(rate) for key, rate in stage.rates().items()}
    plain = {"label": stage.name, "part": part, "does": does, "key": written_key(stage.key)}
    return dict(stage) | rates | plain | {"rate": rates.get(stage.verb, rates.get("size"))}


def _rate(key: str, rate: Rate) -> Row:
    low, high = rate.range or (None, None)
    own = {"label": rate.label or key, "key": written_key(key), "range.0": low, "range.1": high}
    own["lever"] = _word(layout.YES_NO, rate.lever)
    if rate.kind != "formula":
        return dict(rate) | own | {"typical": _cell(rate)}
    # With only a value it would be read as a plain number, which no climate path could move.
    return dict(rate) | own | {"sd": rate.sd or 0}


def _points(population: Population) -> Iterator[Row]:
    for key, rate in population.rates.items():
        points: dict[str, Any] = {
            "slope": [(driver, _cell(slope)) for driver, slope in (rate.slopes or {}).items()],
            "step": [(count, _cell(choice)) for count, choice in rate.steps or ()],
            "curve": rate.curve or (),
            "trend": rate.trend or (),
        }
        for kind, pairs in points.items():
            yield from ({"rate": key, "kind": kind, "at": at, "value": y} for at, y in pairs)
    for path, trends in population.paths.items():
        for key, trend in trends.items():
            on_path = {"rate": key, "kind": "trend", "path": written_key(path)}
            yield from (on_path | {"at": at, "value": value} for at, value in trend)


def _yearly(population: Population) -> list[Sequence[Any]]:
    """Each pool in its own order, on which its draws depend.

    Values with no years come first. Pools whose years rise share the rows after those, and any
    other pool has rows of its own at the end.
    """
    pools = {key: rate for key, rate in population.rates.items() if rate.pool}
    blocks: list[tuple[int, ...]] = []
    # By block and by place in it: the year, and each pool's value.
    rows: dict[tuple[int, int], tuple[int | None, dict[str, float]]] = {}
    for key, rate in pools.items():
        years = rate.years or ()
        is_rising = all(first < second for first, second in pairwise(years))
        if not is_rising and years not in blocks:
            blocks.append(years)
        for at, value in enumerate(rate.pool or ()):
            if not years:
                place = (0, at)
            else:
                place = (1, years[at]) if is_rising else (2 + blocks.index(years), at)
            rows.setdefault(place, (years[at] if years else None, {}))[1][key] = value
    body = [[year, *map(values.get, pools)] for _, (year, values) in sorted(rows.items())]
    return [[layout.YEAR, *pools], *body]


def _with_empty_ages_named(population: Population) -> Population:
    """The reader passes over an age whose share is 0, but the oldest age sets the start-up."""
    ages = []
    for age in population.ages:
        is_empty = age.share.value == 0 and (age.hatchery is None or age.hatchery.value == 0)
        if is_empty and age.share.is_plain:
            age = age.model_copy(update={"share": Rate(value=0, label=f"Age {age.age} share")})
        ages.append(age)
    return population.replaced(ages=tuple(ages))


def _with_names(population: Population) -> Population:
    """A stage's plain numbers stay in its row, unless that would give their levers other keys."""
    short = population.with_names(numbers_too=False)
    return short if short.named.stages == population.named.stages else population.named


def template(population: Population | None = None) -> bytes:
    """With no population, the blank one."""
    rows: dict[str, list[Row]] = {STAGES: _BLANK_STAGES, RATES: [], POINTS: []}
    rows[AGES] = [{"age": age} for age in range(2, 8)]
    yearly: list[Sequence[Any]] = [[layout.YEAR]]
    if population:
        named = _with_names(_with_empty_ages_named(population))
        rows[STAGES] = [
            _stage(stage, word)
            for word, part in layout.PARTS.items()
            for stage in getattr(named, part)
        ]
        rows[RATES] = [_rate(key, rate) for key, rate in named.rates.items()]
        rows[AGES] = [
            dict(age) | {"share": _cell(age.share), "hatchery": _cell(age.hatchery)}
            for age in named.ages
        ]
        rows[POINTS], yearly = list(_points(named)), _yearly(named)

    def sheet(name: str) -> list[Sequence[Any]]:
        keys = HEADINGS[name]
        return [list(keys.values()), *([row.get(key) for key in keys] for row in rows[name])]

    settings = [
        (label, value, hint)
        for key, (label, hint) in layout.SETTINGS.items()
        for value in _setting(population, key)
    ]
    sheets: dict[str, export.Rows] = {
        layout.ABOUT: [("Setting", "Value", layout.HINT), *settings],
        STAGES: sheet(STAGES),
        AGES: sheet(AGES),
        layout.YEARLY: yearly,
        RATES: sheet(RATES),
        POINTS: sheet(POINTS),
        layout.HELP: [("Sheet", "What goes there"), *layout.HOW_TO],
    }
    lists = {
        (name, list(HEADINGS[name]).index(key)): words
        for (name, key), words in layout.CHOICES.items()
    }
    return export.workbook(sheets, lists=lists, wrapped={layout.ABOUT: (1, 2), layout.HELP: (1,)})
