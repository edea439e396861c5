"""A population, written as the template."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from data import export
from data.bundled import standing_alone
from data.template import layout
from data.template.layout import ACTIONS, AGES, HEADINGS, POINTS, RATES, STAGES
from data.template.names import written_key
from model.errors import Checked
from model.population.format import Population
from model.population.offers import ActionEntry
from model.population.parts import Rate, Stage, written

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


def _setting(file: dict[str, Any], key: str) -> list[Any]:
    """Its values, one to a row."""
    value: Any = file
    for part in key.split("."):
        value = (value or {}).get(part)
    if key == "sources":
        return value or [None]
    if value and key in ("readings.published_ages", "readings.recent_years"):
        return [f"{value[0]} to {value[1]}"]
    if isinstance(value, list) and key.startswith("start."):
        return [value[0] if len(value) == 1 else "; ".join(map(_count, value))]
    return [_cell_of(value)]


def _stage(stage: Stage, part: str) -> Row:
    does = _word(layout.CROWDING, stage.crowding) or _word(layout.DOES, stage.verb)
    rates = {key: _cell(rate) for key, rate in stage.rates().items()}
    plain = {"label": stage.name, "part": part, "does": does, "key": written_key(stage.key)}
    return dict(stage) | rates | plain | {"rate": rates.get(stage.verb, rates.get("size"))}


def _rate(key: str, rate: Rate) -> Row:
    low, high = rate.range or (None, None)
    own = {"label": rate.label or key, "key": written_key(key), "range.0": low, "range.1": high}
    own |= {"lever": _cell_of(rate.lever), "adds": _cell_of(rate.adds)}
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


def _cell_of(value: Any) -> Any:
    """A file's value as one cell holds it."""
    if isinstance(value, bool):
        return _word(layout.YES_NO, value)
    return "; ".join(value) if isinstance(value, list) else value


def _row(part: Checked) -> Row:
    """Its values that are not at their defaults."""
    return {key: _cell_of(value) for key, value in written(part).items()}


def _action(key: str, action: ActionEntry) -> Row:
    row = _row(action.model_copy(update={"effect": None}))
    row |= {"does": _word(layout.ACTION_DOES, action.verb), "on": row[action.verb]}
    if isinstance(action.effect, tuple):
        row["effect.low"], row["effect.middle"], row["effect.high"] = action.effect
    else:
        row["effect.middle"] = action.effect
    return row | {"key": written_key(key)}


def _counts(population: Population | None) -> list[Sequence[Any]]:
    if population is None or not population.counts:
        return [[layout.YEAR, layout.SPAWNERS]]
    columns = {counted.of: counted.by_year for counted in population.counts}
    years = sorted({year for column in columns.values() for year in column})
    body = [[year, *(column.get(year) for column in columns.values())] for year in years]
    return [[layout.YEAR, *columns], *body]


def _details(population: Population) -> list[Row]:
    rows: dict[str, Row] = {key: {"name": name} for key, name in population.facts.names.items()}
    for counted in population.counts:
        if counted.place or counted.hatchery_share:
            details = {"place": counted.place, "hatchery_share": counted.hatchery_share or None}
            rows.setdefault(counted.of, {}).update(details)
    return [row | {"of": key} for key, row in rows.items()]


def _rows(population: Population) -> dict[str, list[Row]]:
    """By sheet, for those whose headings are fixed."""
    return {
        STAGES: [
            _stage(stage, word)
            for word, part in layout.PARTS.items()
            for stage in getattr(population, part)
        ],
        RATES: [_rate(key, rate) for key, rate in population.rates.items()],
        AGES: [
            dict(age) | {"share": _cell(age.share), "hatchery": _cell(age.hatchery)}
            for age in population.ages
        ],
        POINTS: list(_points(population)),
        ACTIONS: [_action(key, action) for key, action in population.actions.items()],
        layout.DETAILS: _details(population),
        layout.OPTIONS: [
            _row(option) | {"option": _word(layout.OPTION_WORDS, key)}
            for key, option in population.options.items()
        ],
        layout.WARMING: [
            _row(warmed) | {"key": written_key(key)} for key, warmed in population.warming.items()
        ],
        layout.GLOSSARY: [
            {"term": term, "meaning": text} for term, text in population.facts.glossary.items()
        ],
    }


def _sheet(name: str, rows: list[Row]) -> list[Sequence[Any]]:
    """Its headings and its rows, without the rare columns that no row fills."""
    keys = list(HEADINGS[name])
    if first_rare := layout.FIRST_RARE_COLUMN.get(name):
        rare = keys[keys.index(first_rare) :]
        empty = [key for key in rare if all(row.get(key) is None for row in rows)]
        keys = [key for key in keys if key not in empty]
    headings = [HEADINGS[name][key] for key in keys]
    return [headings, *([row.get(key) for key in keys] for row in rows)]


def _about(population: Population | None) -> list[Sequence[Any]]:
    file = population.stored() if population else {}
    rows = [
        (label, value, hint)
        for key, (label, hint) in (layout.SETTINGS | layout.RARE_SETTINGS).items()
        for value in _setting(file, key)
        if key in layout.SETTINGS or value is not None
    ]
    return [("Setting", "Value", layout.HINT), *rows]


def _lists(sheets: dict[str, list[Sequence[Any]]]) -> dict[tuple[str, int], list[str]]:
    """The words that cells offer, by sheet and column."""
    return {
        (name, sheets[name][0].index(HEADINGS[name][key])): words
        for (name, key), words in layout.CHOICES.items()
        if name in sheets and HEADINGS[name][key] in sheets[name][0]
    }


def template(population: Population | None = None) -> bytes:
    """With no population, the blank one. What a file takes from our tables is written out."""
    rows: dict[str, list[Row]] = {name: [] for name in HEADINGS}
    rows |= {STAGES: _BLANK_STAGES, AGES: [{"age": age} for age in range(2, 8)]}
    yearly: list[Sequence[Any]] = [[layout.YEAR]]
    if population:
        population = standing_alone(population)
        named = _with_names(_with_empty_ages_named(population))
        rows, yearly = _rows(named), _yearly(named)
    sheets: dict[str, list[Sequence[Any]]] = {
        layout.ABOUT: _about(population),
        STAGES: _sheet(STAGES, rows[STAGES]),
        AGES: _sheet(AGES, rows[AGES]),
        layout.YEARLY: yearly,
        layout.COUNTS: _counts(population),
        **{name: _sheet(name, rows[name]) for name in (ACTIONS, RATES, POINTS)},
        **{name: _sheet(name, rows[name]) for name in layout.RARE_SHEETS if rows[name]},
        layout.HELP: [("Sheet", "What goes there"), *layout.HOW_TO],
    }
    wrapped = {layout.ABOUT: (1, 2), layout.GLOSSARY: (1,), layout.HELP: (1,)}
    return export.workbook(dict(sheets), lists=_lists(sheets), wrapped=wrapped)
