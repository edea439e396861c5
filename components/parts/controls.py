"""The controls that edit the current scenario."""

from functools import lru_cache
from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import attributes
from components.parts.field_kinds import ChoiceField, NumberField, SwitchField
from components.parts.fields import field
from components.parts.widgets import TextBox, help_button, icon_button, labelled, live_text
from data import published
from model import words
from model.levers import Lever, RateLever, RuleLever, levers_of
from model.scenario import MAX_NAME, Change, Scenario
from model.table import Table

# Above this survival, a gain is better told as deaths avoided than as a multiple.
MOSTLY_SURVIVE = 0.3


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
    return 10 if isinstance(lever, RateLever) else 4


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
    value, (low, high) = lever.value(scenario, table), lever.record(table) or lever.limits
    if value == today or low - 1e-9 <= value <= high + 1e-9:
        return ""
    # Hatchery fry that only follow the lake need no second warning.
    if not is_changed(lever, scenario, scenario.baseline()):
        return ""
    if value > high:
        return f"⚠ above the best year seen, {lever.text(high)}"
    return f"⚠ below the worst year seen, {lever.text(low)}"


def is_changed(lever: Lever, scenario: Scenario, usual: Scenario) -> bool:
    if isinstance(lever, RateLever):
        return lever.key in dict(scenario.levers)
    key = lever.key if isinstance(lever, RuleLever) else f"survival.{lever.key}"
    return bool(scenario.value(key) != usual.value(key))


def lever_gain(lever: Lever, scenario: Scenario, table: Table, today: float) -> str:
    """A lever's value in the room's own terms."""
    if isinstance(lever, RateLever):
        value = lever.value(scenario, table)
        if value == today:
            return "of its rule" * (lever.dial.use == "rule")
        if lever.either_way or not today:
            return f"was {lever.text(today)}"
        return f"{words.times(value / today)} usual"
    if lever.key == "fishery":
        rule = scenario.fishery
        first = f"{words.percent(rule.shares[0])} from {words.exact(rule.thresholds[0])}"
        return first if rule.open else "closed"
    if isinstance(lever, RuleLever):
        return f"{words.percent(scenario.hatchery_take.shares[0])} of a small run"
    value = lever.value(scenario, table)
    if getattr(scenario.survival, lever.key) == Change():
        return "follows the lake" * (lever.key == "fry_to_presmolt_hatchery")
    if today > MOSTLY_SURVIVE and value > today:
        return f"deaths cut {words.share((value - today) / (1 - today))}"
    return f"{words.times(value / today)} today" if today else ""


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
        id={"lever": lever.key} if isinstance(lever, RateLever) else f"slider-{lever.key}",
        allow_direct_input=False,
        included=False,
    )


def _help(lever: Lever, context: Context) -> str:
    record = lever.record(context.rates)
    today = lever.text(todays_values(context.scenario, context.rates)[lever.key])
    seen = f"Years on record range from {' to '.join(map(lever.text, record))}." if record else ""
    if isinstance(lever, RateLever):
        typical = f"With no action, a typical year has {today}. Other years move with it."
        return " ".join(filter(None, [lever.help, typical, seen]))
    if record:
        term = f"Biologists call it {lever.term} survival."
        return f"{lever.help} {seen} Today it averages {today}. {term}"
    return lever.help


def lever_control(lever: Lever, context: Context, name: str | None = None) -> html.Div:
    key, scenario, table = f"lever.{lever.key}", context.scenario, context.rates
    box = labelled(
        lever.label + f" ({lever.unit})" * bool(lever.unit),
        TextBox({"field": key}, field(key, scenario).shown(scenario, table)),
        "bare points" if isinstance(lever, RuleLever) else "bare percent",
    )
    track: Any = slider(lever, lever.value(scenario, table))
    kind = "lever"
    if isinstance(lever, RateLever):
        # Its key is not known in advance, so Dash needs a pattern for an id. Scripts keep theirs.
        track = html.Div(track, id=f"slider-{lever.key}", className="track-of")
        sign = "%" if lever.scale == 100 else lever.unit * (len(lever.unit) <= 2)
        setattr(box, "data-unit", sign)
        kind += " long" * (lever.scale * lever.high > 9_999)
    return html.Div(
        [
            html.Span(name or lever.label, className="lever-name"),
            help_button(lever.label, _help(lever, context)),
            live_text(f"gain.{key}", "lever-gain"),
            box,
            icon_button("reset", f"Reset: {lever.label}", "edit", {"edits": {key: "reset"}}),
            track,
            live_text(f"note.{key}", "lever-note"),
            error_line(key),
        ],
        key=key,
        className=kind,
        **attributes(data_lever=lever.key, data_label=f"{lever.label}, slider"),
    )
