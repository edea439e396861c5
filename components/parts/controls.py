"""The controls that edit the current scenario."""

import math
from functools import lru_cache
from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import attributes
from components.parts.field_kinds import ChoiceField, NumberField, SwitchField, rule_steps
from components.parts.fields import field
from components.parts.widgets import TextBox, icon_button, labelled, live_text
from data import published
from model import words
from model.lever_kinds import POINTS, Lever
from model.levers import ACTION_LEVERS, LEVERS, OWN_LEVERS, levers_of
from model.population.dials import dials
from model.scenario import Scenario
from model.table import Table
from model.values import MAX_NAME

# Above this survival, a gain is better told as deaths avoided than as a multiple.
MOSTLY_SURVIVE = 0.3
# The sliders that Dash is told of by name.
FIXED_IDS = frozenset(LEVERS | ACTION_LEVERS | OWN_LEVERS)


def error_line(key: str) -> Any:
    return live_text(f"error.{key}", "error", role="alert")


def control(key: str, context: Context, kind: str = "", label: str | None = None) -> html.Div:
    """The control of any field but a lever."""
    one, id = field(key, context.scenario), {"field": key}
    value = one.shown(context.scenario, context.rates)
    if isinstance(one, SwitchField):
        box = dcc.Checklist([{"value": "on", "label": one.label}], value, id=id)
        return html.Div([box, error_line(key)], className="ticks", title=one.label)
    if isinstance(one, ChoiceField):
        options: Any = [{"value": choice, "label": text} for choice, text in one.choices]
        menu = dcc.Dropdown(options, value, id=id, clearable=False, searchable=False)
        return labelled(one.label, menu, "wide", error_line(key))
    if isinstance(one, NumberField):
        label = label or one.label + (f" ({one.unit})" if one.unit else "")
        return labelled(label, TextBox(id, value), kind, error_line(key))
    line = TextBox(id, value, MAX_NAME, label or one.label)
    return labelled(one.label, line, kind, error_line(key))


def preset_menu(context: Context) -> html.Div:
    options: Any = [{"value": "baseline", "label": "Baseline, as published"}]
    for number, title in published.FAMILIES.items():
        options.append({"value": number, "label": title, "disabled": True})
        options += [
            {"value": key, "label": published.scenario(key).name}
            for key in published.family(number)
        ]
    menu = dcc.Dropdown(
        options,
        field("preset").shown(context.scenario, context.rates),
        id={"field": "preset"},
        clearable=False,
        maxHeight=480,
        placeholder="Published scenarios",
    )
    return labelled("Published scenarios", menu, "preset bare", error_line("preset"))


def _places(lever: Lever) -> int:
    return max(4, 3 - math.floor(math.log10(lever.scale * lever.step)))


def slider_value(lever: Lever, value: float) -> float:
    return round(lever.scale * min(max(value, lever.low), lever.high), _places(lever))


def todays_values(scenario: Scenario, table: Table) -> dict[str, float]:
    """Each lever's value in the baseline."""
    return _values(scenario.baseline(), table)


@lru_cache(maxsize=64)
def _values(scenario: Scenario, table: Table) -> dict[str, float]:
    return {key: lever.value(scenario, table) for key, lever in levers_of(scenario).items()}


def lever_note(lever: Lever, scenario: Scenario, table: Table, today: float) -> str:
    """The warning under a lever, if it has one."""
    if lever.key == "fishery" and scenario.fishery.open and scenario.options.escapement_fishery:
        return "⚠ replaced by the escapement-goal fishery"
    # A rate that only follows another needs no second warning.
    if not lever.is_moved(scenario):
        return ""
    value, (low, high) = lever.value(scenario, table), lever.record(table) or lever.limits
    if value == today or low <= value <= high or lever.text(value) in map(lever.text, (low, high)):
        return ""
    if value > high:
        return f"⚠ above the best year seen, {lever.text(high)}"
    return f"⚠ below the worst year seen, {lever.text(low)}"


def _rule_text(lever: Lever, scenario: Scenario, table: Table) -> str:
    """To follow the share in a rule's box, which is that of its first step."""
    if dials(scenario.file)[lever.key].is_catch and not scenario.fishery.open:
        return "but fishing is not allowed"
    (count, _), *rest = rule_steps(lever.key, scenario, table)
    said = f"of a run from {words.exact(count)}" if count else "of small runs"
    if rest and lever.is_moved(scenario):
        said += f", and {words.percent(rest[-1][1])} of the largest"
    return said


def lever_gain(lever: Lever, scenario: Scenario, table: Table, today: float) -> str:
    """A lever's value in the room's own terms."""
    dial = dials(scenario.file)[lever.key]
    if dial.adds:
        return _rule_text(lever, scenario, table)
    if not lever.is_moved(scenario):
        if lever.key in scenario.file.followers:
            return "as for wild fish" if scenario.file.has_hatchery else "follows another"
        return "of its rule" if dial.use == "rule" else ""
    value = lever.value(scenario, table)
    if lever.either_way or not today:
        return f"was {lever.text(today)}"
    if dial.use == "share" and MOSTLY_SURVIVE < today < value:
        return f"deaths cut {words.share((value - today) / (1 - today))}"
    return f"{words.times(value / today)} today"


def track_marks(lever: Lever, table: Table, today: float) -> dict[str, str]:
    """Where today's value and the observed range lie along the track, as CSS variables."""
    low, high = lever.record(table) or (today, today)
    return {
        f"--{name}": f"{min(1, (value - lever.low) / (lever.high - lever.low)):.4f}"
        for name, value in (("today", today), ("seen-low", low), ("seen-high", high))
    }


def slider(lever: Lever, value: float) -> dcc.Slider:
    return dcc.Slider(
        slider_value(lever, lever.low),
        slider_value(lever, lever.high),
        round(lever.scale * lever.step, _places(lever)),
        marks=None,
        value=slider_value(lever, value),
        id=f"slider-{lever.key}" if lever.key in FIXED_IDS else {"lever": lever.key},
        allow_direct_input=False,
        included=False,
    )


def track(lever: Lever, value: float) -> Any:
    """A key that is not known in advance needs a pattern for an id. Scripts keep theirs."""
    if lever.key in FIXED_IDS:
        return slider(lever, value)
    return html.Div(slider(lever, value), id=f"slider-{lever.key}", className="track-of")


def lever_help(lever: Lever, context: Context) -> str:
    record = lever.record(context.rates)
    today = lever.text(todays_values(context.scenario, context.rates)[lever.key])
    said = [lever.help]
    if record:
        said.append(f"Years on record range from {' to '.join(map(lever.text, record))}.")
        said.append(f"Today it averages {today}.")
    elif lever.unit != POINTS:
        said.append(f"With no action, a typical year has {today}. Other years move with it.")
    if lever.term and lever.unit != POINTS:
        said.append(f"Biologists call it {lever.term} survival.")
    return " ".join(filter(None, said))


def lever_control(
    lever: Lever, context: Context, name: str | None = None, with_key: bool = False
) -> html.Div:
    """A rule's box holds a share of the run, though its slider moves by points.

    `with_key` says what the darker stretch of its track is, until the slider is moved.
    """
    key, scenario, table = f"lever.{lever.key}", context.scenario, context.rates
    typed, unit = (f"share.{lever.key}", "%") if lever.unit == POINTS else (key, lever.unit)
    box = labelled(
        f"{lever.label} ({unit})" if unit else lever.label,
        TextBox({"field": typed}, field(typed, scenario).shown(scenario, table)),
        "bare",
    )
    if lever.scale != 100:
        setattr(box, "data-unit", lever.unit if len(lever.unit) <= 2 else "")
    kind = "lever long" if lever.scale * lever.high > 9_999 else "lever"
    under = [
        live_text(f"left.{key}", tag=html.Span),
        live_text(f"gain.{key}", "lever-gain", html.Span),
        html.Span("past range", className="lever-key") if with_key else None,
    ]
    return html.Div(
        [
            html.Span(name or lever.label, className="lever-name"),
            icon_button("reset", f"Reset: {lever.label}", "edit", {"edits": {key: "reset"}}),
            box,
            track(lever, lever.value(scenario, table)),
            html.Div(under, className="lever-under"),
            live_text(f"note.{key}", "lever-note"),
            error_line(typed),
        ],
        key=key,
        className=kind,
        **attributes(data_lever=lever.key, data_label=f"{lever.label}, slider"),
    )
