"""Data: the preview of a table that has been uploaded, pasted or edited, and applying it."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task
from components.pages import decision
from components.pages.data import overrule
from components.pages.data.population import is_uploading
from components.parts.data_change import (
    change_of,
    changes,
    effect,
    later_start,
    losses,
    unused_cells,
)
from components.parts.kept_decisions import decisions_of
from components.parts.params import Amount, Choice, Tick
from components.parts.widgets import button, card, columns, lead, note, row, table, warning
from data.reading.choices import Account
from data.reading.faults import CellError, Unsure
from data.reading.kinds import KINDS, Column
from data.reading.reader import Reading, read_table
from model import actions, cautions, footing, words
from model.cycle.assumptions import fitted_to
from model.cycle.columns import last_adult_year
from model.cycle.counts import counts_by_year, last_counted, start_up_counts
from model.cycle.readings import as_read
from model.errors import InputError
from model.projection import check_data
from model.scenario import Scenario
from model.settings.assumptions import Assumptions
from model.settings.cedar import FILE
from model.table import Table

KIND = Choice("data-kind", "Kind of table", {key: kind.label for key, kind in KINDS.items()})
MODE = Choice(
    "preview-mode",
    "These numbers",
    {"replace": "Replace the table in use", "add": "Add to the table in use"},
)
ADULT_YEARS = (
    Amount("preview-from", "Adult survival from"),
    Amount("preview-to", "Adult survival up to"),
)
CHANGES_SHOWN = 60


def _read(context: Context, account: Account | None = None) -> Reading:
    kind, upload = KINDS[KIND.read(context)], context.uploaded()
    onto = context.data.table(kind.key) if MODE.read(context) == "add" else None
    stock, choices = overrule.stock(context, kind), overrule.choices(context, kind)
    return read_table(upload.content, kind.key, upload.name, stock, onto, choices, account)


def _suggested_years(context: Context, new: Table) -> list[str]:
    """The adult years in use, stretched to take in adult rates that are later than any before."""

    first, last = context.scenario.assumptions.adult_years
    return [
        str(first),
        str(max(last, last_adult_year(new)) if last >= last_adult_year(context.rates) else last),
    ]


def _scenario(context: Context, new: Table) -> Scenario:
    """The current scenario, made ready for new annual rates."""
    span = [
        box.whole(context, year)
        for box, year in zip(ADULT_YEARS, _suggested_years(context, new), strict=True)
    ]
    scenario = context.scenario.changed({"assumptions.adult_years": span})
    try:
        years = scenario.assumptions.adult_years
        as_read(FILE, new, Assumptions(timing="ages_3_to_5", adult_years=years), False)
    except InputError as error:
        raise InputError(error.reason) from None
    return fitted_to(scenario, new)


def _new_start(context: Context, locks: Table) -> int | None:
    """The year that new counts would let the workshop move to, if it is another."""
    latest = last_counted(FILE, context.rates.with_locks(locks))
    return latest if context.scenario.as_of not in (None, latest) else None


def _move_on(year: int) -> Tick:
    return Tick("preview-move", f"Move the workshop to start from {year}", default=True)


def _with_counts(context: Context, locks: Table) -> Scenario:
    """The current scenario, made ready for new counts at the locks."""
    scenario, year = context.scenario, _new_start(context, locks)
    if year and _move_on(year).read(context):
        scenario = footing.moved_on(scenario, year)
    try:
        check_data(scenario, context.rates.with_locks(locks))
    except InputError as error:
        raise InputError(error.reason) from None
    return scenario


def _counts_note(context: Context, locks: Table) -> str:
    rates = context.rates.with_locks(locks)
    try:
        start_up_counts(FILE, rates, max(counts_by_year(FILE, rates)))
    except InputError as error:
        return error.reason
    before, after = context.scenario, _with_counts(context, locks)
    if (year := after.as_of) is None:
        return "The workshop is as published, which uses no counts. From today will use these."
    if year == context.scenario.as_of:
        return f"The workshop goes on starting from {year}."
    ended = before.actions.active().keys() - after.actions.active().keys()
    names = words.listed(sorted(f"“{actions.name(before, key)}”" for key in ended))
    text = (
        f"The projection will begin in {year + 1}. Pins keep their own start, and are flagged "
        "until you bring them over."
    )
    return f"{names} will have ended, and will be switched off. {text}" if ended else text


def _cell(value: float | None, column: Column) -> str:
    if value is None:
        return "blank"
    return f"{words.exact(100 * value)}%" if column.unit == "fraction" else words.exact(value)


def _ready(context: Context, kind: str, new: Table) -> Scenario:
    ready = {"rates": _scenario, "locks": _with_counts}.get(kind)
    return ready(context, new) if ready else context.scenario


def _consequences(context: Context, kind: str, new: Table) -> list[Any]:
    data, scenario = context.data.with_table(kind, new), _ready(context, kind, new)
    said = []
    if kind == "locks":
        said = later_start(context.scenario, scenario)
    if kind == "rates":
        said = unused_cells(context.rates, new, scenario)
        said += filter(None, [cautions.no_hatchery(scenario, new), cautions.borrowed(scenario)])
    return [
        html.P(" ".join(effect(context, data, scenario)), className="effect"),
        *map(warning, [*said, *losses(context.data, data)]),
    ]


def _unread(context: Context, error: InputError, account: Account) -> list[Any] | Update:
    """The reader's question or its refusal, with the controls that could settle it."""
    kind, asked = KINDS[KIND.read(context)], error.about if isinstance(error, Unsure) else ""
    ways = error.ways if isinstance(error, Unsure) else ()
    controls = overrule.in_front(context, kind, account, asked, ways)
    if asked in ("sheet", "stock"):
        title, said = "Preview", [lead(f"Which {asked} is it?"), note(str(error))]
    else:
        title, said = "Nothing was applied", [warning(str(error))]
    if kind.key == "rates" and not isinstance(error, CellError) and asked not in ("sheet", "stock"):
        controls.append(MODE.control(context))
        said.append(
            note(
                "If the file holds only new years or some of the columns, choose “Add to the "
                "table in use”."
            )
        )
    more = overrule.folded(context, kind, account, asked, ways)
    shown = [
        card(
            title,
            *said,
            *map(note, account.warnings),
            row(*controls, button("Discard", "discardTable")),
            more,
        )
    ]
    if not isinstance(error, CellError):
        return shown
    cell = {"row": error.row, "column": error.column, "message": str(error)}
    return Update(shown, effects={"markCell": cell})


@heavy_task
def preview(context: Context) -> list[Any] | Update:
    if context.upload is None or is_uploading(context):
        return []
    account = Account()
    try:
        reading = _read(context, account)
    except InputError as error:
        return _unread(context, error, account)

    kind, new = KINDS[KIND.read(context)], reading.table
    controls = [MODE.control(context), *overrule.in_front(context, kind, account)]
    problems, notes = [], list(account.notes)
    # Otherwise the lead has said it all.
    if account.sheet or any(account.stocks) or tuple(account.years) != new.years:
        notes.insert(0, account.source())
    if kind.key == "rates":
        controls += [
            box.control(context, year)
            for box, year in zip(ADULT_YEARS, _suggested_years(context, new), strict=True)
        ]
        try:
            if _scenario(context, new).assumptions.timing != context.scenario.assumptions.timing:
                notes.append(
                    "These rates have no ages for 2005-2008, so the true ages will be used."
                )
        except InputError as error:
            problems.append(str(error))
    if kind.key == "locks":
        if year := _new_start(context, new):
            controls.append(_move_on(year).control(context))
        try:
            _with_counts(context, new)
            notes.append(_counts_note(context, new))
        except InputError as error:
            problems.append(str(error))
    changed = changes(context.data.table(kind.key), new)
    rows = [
        [
            str(year),
            kind.column(key).label,
            *(_cell(v, kind.column(key)) for v in values),
        ]
        for year, key, *values in changed[:CHANGES_SHOWN]
    ]
    return [
        card(
            "Preview",
            lead(
                f"{new.name}: {words.counted(len(new.years), 'year')}, {new.years[0]} to "
                f"{new.years[-1]}. {words.counted(len(changed), 'cell')} would change."
            ),
            *(map(warning, problems) if problems else _consequences(context, kind.key, new)),
            *map(warning, account.warnings),
            *map(note, notes),
            row(
                *controls,
                None if problems else button("Apply", "applyTable", kind="primary"),
                button("Discard", "discardTable"),
            ),
            overrule.folded(context, kind, account),
            columns(
                table(
                    "How each column was understood",
                    ["Heading in the file", "Understood as"],
                    reading.columns,
                    "words",
                ),
                table("What would change", ["Year", "Column", "Before", "After"], rows, "words")
                if rows
                else None,
            ),
            note(f"The latest {CHANGES_SHOWN} changes are listed.")
            if len(changed) > CHANGES_SHOWN
            else None,
        )
    ]


@heavy_task
def apply_table(context: Context) -> Update:
    kind, new = KIND.read(context), _read(context).table
    data, scenario = context.data.with_table(kind, new), _ready(context, kind, new)
    effects: dict[str, Any] = {
        "data": change_of(data, scenario, f"Every page now uses {new.name}.")
    }
    if kind == "locks" and decisions_of(context).latest:
        effects["go"] = decision.PATH
    return Update(effects=effects)
