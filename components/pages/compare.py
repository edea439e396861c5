"""Compare: which option is better, and at what price?"""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, download, heavy_task, region, task
from components.pages import briefing, decision, workshop
from components.pages.workbook import workbook
from components.parts.comparison import MAX_COMPARED, Comparison
from components.parts.kept_decisions import adopt_button
from components.parts.params import Choice, Several
from components.parts.widgets import (
    button,
    card,
    columns,
    link,
    menu,
    note,
    panel,
    row,
    task_button,
)
from data import published
from data.export import csv_file, file_name
from data.scenarios import title
from model.errors import InputError
from model.outcomes import OUTCOMES, outcomes_of
from model.scenario import Scenario

_OUTCOMES = {key: outcome.label for key, outcome in OUTCOMES.items()}
CHOSEN = Several("compare-chosen", f"Scenarios, up to {MAX_COMPARED}")
ACROSS = Choice("compare-across", "Trade-off, across", _OUTCOMES, "hatchery_share")
UP = Choice("compare-up", "Trade-off, up", _OUTCOMES, "final_level")
EXTRAS = Several("briefing-extras", "Also in the briefing, for the current scenario")
_NEEDS = "scenario data pins narrow"


def _available(context: Context) -> dict[str, Scenario]:
    pins = {f"pin-{pin.id}": pin.scenario for pin in context.pins.kept}
    versions = published.versions_of(context.scenario)
    theirs = {key: published.with_levers_of(key, context.scenario) for key in versions}
    theirs.setdefault("baseline", context.scenario.baseline())
    return {"current": context.scenario} | pins | theirs


def _choices(context: Context) -> tuple[dict[str, str], list[str]]:
    """Every scenario's name, and those to show until the user chooses."""
    names = {key: title(scenario) for key, scenario in _available(context).items()}
    names["current"] = "The current scenario"
    usual = [key for key in names if key.startswith("pin-")][:MAX_COMPARED]
    if not usual:
        examples: list[str] = [key for key in ("5.4", "1.5", "4.3") if key in names]
        usual = ["current"] if context.scenario.has_changes else examples
    return names, ["baseline", *usual][-MAX_COMPARED:]


def _chosen(context: Context) -> list[str]:
    """A choice that was made for another population gives way to the usual one."""
    names, usual = _choices(context)
    given, theirs = context.params.get(CHOSEN.key), [f"pin-{p.id}" for p in context.pins.elsewhere]
    theirs += [key for key in published.scenarios() if key not in names]
    is_theirs = isinstance(given, list) and any(key in theirs for key in given)
    return usual if is_theirs else CHOSEN.read(context, names, usual)


def _axes(context: Context) -> tuple[dict[str, str], str]:
    """The outcomes for the trade-off, and the one that goes across by default."""
    names = {key: outcome.label for key, outcome in outcomes_of(context.scenario).items()}
    return names, next(
        key for key in ("hatchery_share", "median_catch", "collapse_risk") if key in names
    )


def _extras(context: Context) -> tuple[dict[str, str], list[str]]:
    names = {key: name for key, (name, _) in briefing.extras_of(context.scenario).items()}
    return names, [key for key in briefing.USUAL_EXTRAS if key in names]


def _compared(context: Context) -> Comparison:
    keys, available = _chosen(context), _available(context)
    other_data = [
        title(pin.scenario)
        for pin in context.pins.kept
        if f"pin-{pin.id}" in keys and pin.data != context.data.mark_for(pin.scenario)
    ]
    return Comparison.of(context, [available[key] for key in keys], other_data)


def layout(context: Context) -> list[Any]:
    trade = [
        row(ACROSS.control(context, *_axes(context)), UP.control(context, _axes(context)[0])),
        region(trade_off, _NEEDS, "compare-"),
    ]
    return [
        region(compare_picker, "pins scenario"),
        region(comparison, _NEEDS, f"{CHOSEN.key} scale-", answers=True),
        columns(card(None, *trade), region(collapse_over_time, _NEEDS, CHOSEN.key)),
        panel("Each scenario's range of futures", ranges, _NEEDS, f"{CHOSEN.key} scale-"),
        panel("Head to head, and every difference", head_to_head, _NEEDS, CHOSEN.key),
        workshop.pins_panel(),
        card(
            "Take it home",
            row(
                task_button("Briefing (HTML)", save_briefing, "primary"),
                task_button("Excel workbook", save_workbook),
                task_button("Trajectories (CSV)", save_trajectories),
                task_button("Outcomes (CSV)", save_outcomes),
            ),
            note(
                "The briefing opens offline and prints to PDF. It can also hold, for the current "
                "scenario:"
            ),
            EXTRAS.ticks(context, *_extras(context)),
        ),
    ]


@task
def compare_picker(context: Context) -> Any:
    chosen = context.model_copy(update={"params": {CHOSEN.key: _chosen(context)}})
    families = (
        button(f"{number}. {name}", "params", {CHOSEN.key: ["baseline", *published.family(number)]})
        for number, name in published.FAMILIES.items()
    )
    return html.Div(
        [
            CHOSEN.control(chosen, *_choices(context)),
            menu("Published families", *families)
            if published.versions_of(context.scenario)
            else None,
            button("Edit the pins", "reveal", "pin_list"),
            button("Take it home", "reveal", "save_briefing"),
        ],
        className="row picker",
    )


def _adopting(compared: Comparison, context: Context) -> html.Section | None:
    if not context.scenario.file.counts:
        return None
    plans = [adopt_button(one.name, one.scenario, one.name) for one in compared.shown]
    checking = link("Our decision, and how it has turned out", decision.PATH)
    return card(None, row(menu("Adopt a plan", *plans), checking))


@task
def comparison(context: Context) -> list[Any]:
    compared, keys = _compared(context), _chosen(context)
    return [
        compared.conclusion(),
        workshop.odd_pins([pin for pin in context.pins.kept if f"pin-{pin.id}" in keys], context),
        *compared.flags(footings=False),
        compared.medians(switchable=True),
        compared.decision_table(),
        compared.plans(),
        _adopting(compared, context),
    ]


def _if_sound(context: Context) -> Iterator[Comparison]:
    """A choice that cannot be compared is refused once, at the top of the page."""
    try:
        compared = _compared(context)
    except InputError:
        return
    yield compared


@task
def trade_off(context: Context) -> list[Any]:
    across, up = ACROSS.read(context, *_axes(context)), UP.read(context, _axes(context)[0])
    return [one.trade_off(across, up) for one in _if_sound(context)]


@task
def collapse_over_time(context: Context) -> list[Any]:
    return [one.collapse(440) for one in _if_sound(context)]


@task
def ranges(context: Context) -> html.Div:
    return _compared(context).small_multiples()


@task
def head_to_head(context: Context) -> list[Any]:
    compared = _compared(context)
    return [compared.head_to_head(), compared.differences()]


def _named(context: Context, what: str, extension: str, content: bytes) -> Update:
    return download(file_name(f"{context.scenario.population} {what}", extension), content)


@heavy_task
def save_briefing(context: Context) -> Iterator[Update]:
    extras = EXTRAS.read(context, *_extras(context))
    # It is made for paper, whatever the screen.
    on_paper = context.model_copy(update={"narrow": False})
    for step in briefing.write(_compared(on_paper), extras):
        yield (
            _named(context, "briefing", "html", step)
            if isinstance(step, bytes)
            else Update(progress=step)
        )


@heavy_task
def save_workbook(context: Context) -> Update:
    return _named(context, "scenarios", "xlsx", workbook(_compared(context)))


@task
def save_trajectories(context: Context) -> Update:
    return _named(context, "trajectories", "csv", csv_file(_compared(context).trajectories()))


@task
def save_outcomes(context: Context) -> Update:
    return _named(context, "outcomes", "csv", csv_file(_compared(context).outcomes()))
