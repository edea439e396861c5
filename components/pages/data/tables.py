"""Data: what went in, and how do we add this year's numbers?"""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, download, region, task
from components.pages.data.grid import editor
from components.pages.data.population import controls
from components.pages.data.upload import KIND, preview
from components.pages.evidence.paper import POSSIBLE_SLIP
from components.parts import theme
from components.parts.controls import control
from components.parts.data_change import change_of, preview_of
from components.parts.fields import START_FIELDS
from components.parts.params import Choice
from components.parts.widgets import (
    TextBox,
    button,
    card,
    chart,
    fold,
    labelled,
    note,
    panel,
    row,
    task_button,
)
from data import bundled
from data.dataset import Dataset
from data.export import csv_file, file_name, table_rows
from data.reading.kinds import KINDS, Kind
from model import footing, words
from model.cycle.counts import counts_by_year
from model.settings.assumptions import Assumptions
from model.settings.cedar import FILE
from model.table import Table

COLUMN = Choice("data-column", "Column to chart")
VERSION = Choice("data-version", "Table")
_REPORT = "McPherson and Woodey 2009"
# For each kind, what it is for, and its bundled tables with their sources.
_BUNDLED: dict[str, tuple[str, list[tuple[Callable[[], Table], str]]]] = {
    "rates": (
        "Every projection draws its good and bad years from this table. Juvenile rates are by "
        "brood year; adult rates and ages are by year of return. " + POSSIBLE_SLIP,
        [(bundled.rates, "Kendall and others 2023, Table 2")],
    ),
    "locks": (
        "A projection from today starts on the last five of these.",
        [(bundled.locks, bundled.LOCKS_SOURCE)],
    ),
    "brood": (
        "Spawners and the adults that they produced, for “Why 100,000?”.",
        [
            (partial(bundled.brood, series), f"{_REPORT}, Table {number}")
            for series, number in zip(
                bundled.BROOD_SERIES, ("2", "5", "6, case 1", "6, case 2"), strict=True
            )
        ],
    ),
    "counts": (
        "Drawn on Explore, in place of any estimate, and on the hindcast.",
        [(bundled.counts, f"{_REPORT}, Table 9")],
    ),
    "covariates": (
        "A year column and any columns of numbers, for “What drives survival”.",
        [(bundled.fry_and_flow, f"{_REPORT}, Table 9")],
    ),
    "series": (
        "A year column and one column for each series, for “Counts that disagree”.",
        [
            (bundled.locks_and_grounds, f"{_REPORT}, Table 6"),
            (bundled.natural_run, f"{_REPORT}, Table 1"),
        ],
    ),
}


def _versions(context: Context) -> dict[str, tuple[Table, str]]:
    kind = KIND.read(context)
    own = context.data.own().get(kind)
    versions = {"own": (own, "your own data, kept in this browser")} if own else {}
    return versions | {
        (table := read()).name: (table, source) for read, source in _BUNDLED[kind][1]
    }


def _version_names(context: Context) -> dict[str, str]:
    return {
        key: f"Yours: {table.name}" if key == "own" else key
        for key, (table, _) in _versions(context).items()
    }


def _shown(context: Context) -> tuple[Kind, Table, str]:
    return KINDS[KIND.read(context)], *_versions(context)[
        VERSION.read(context, _version_names(context))
    ]


def _column_names(kind: Kind, table: Table) -> dict[str, str]:
    return {key: kind.column(key).label for key in table.columns}


def layout(context: Context) -> list[Any]:
    return [
        card("This year's count at the locks", region(next_count, "data")),
        panel("Another population", population, "data"),
        card(None, region(table_picker, "data", "data-kind data-version")),
        region(table_chart, "data", "data-"),
        card(
            "Bring new numbers",
            row(
                button("Upload CSV or Excel", "uploadTable", kind="primary"),
                task_button("Download this table as a template", save_template),
            ),
            html.Label(
                "Or paste cells from a spreadsheet, with their headings",
                htmlFor="paste",
                className="note",
            ),
            html.Textarea(str(context.params.get("pasted") or ""), id="paste", rows=3),
            row(button("Preview the pasted cells", "pasteTable")),
            note(
                "Nothing changes until you apply a preview. Your tables stay in this browser and "
                "your workshop file."
            ),
        ),
        region(preview, "upload data", "preview- data-kind"),
        region(table_grid, "data", "data-kind data-version grid-undone"),
    ]


@task
def next_count(context: Context) -> html.Div:
    """The one number that most workshops will ever add. It goes through the usual preview."""
    year = max(counts_by_year(FILE, context.rates)) + 1
    box = TextBox({"param": f"count-{year}"}, "")
    add = button("Preview the count", "previewCount", year, "primary")
    return row(labelled(f"Adults at the locks in {year}", box, "wide"), add)


@task
def table_picker(context: Context) -> list[Any]:
    kind, table, _ = _shown(context)
    choices = [
        KIND.control(context),
        VERSION.control(context, _version_names(context)),
        COLUMN.control(context, _column_names(kind, table), "fry_to_presmolt"),
    ]
    back = task_button("Go back to the bundled data", use_bundled) if context.data.own() else None
    undo = button("Undo the last change of data", "undoData", kind="undo-data")
    return [row(*choices, back, undo), note(_BUNDLED[kind.key][0])]


def _gaps(table: Table, key: str) -> str:
    cells = dict(zip(table.years, table.columns[key], strict=True))
    blank = [
        str(year) for year in range(table.years[0], table.years[-1] + 1) if cells.get(year) is None
    ]
    return (
        f"Not measured in {words.listed(blank[:30])}{' and more' * (len(blank) > 30)}."
        if blank
        else "No gaps."
    )


@task
def table_chart(context: Context) -> html.Figure:
    kind, table, source = _shown(context)
    column = kind.column(COLUMN.read(context, _column_names(kind, table), "fry_to_presmolt"))
    trace = theme.line(
        column.label, table.years, table.column(column.key), theme.BLUE, mode="lines+markers"
    )
    y_axis = theme.axis(
        column.label, "share" if column.unit == "fraction" else "", rangemode="tozero"
    )
    y_axis["tickformat"] = y_axis["tickformat"] or ",~r"
    figure = theme.figure(
        f"{table.name}: {words.lower_first(column.label)}",
        [trace],
        theme.axis("Year", "year"),
        y_axis,
    )
    return chart(figure, f"Source: {source}. {_gaps(table, column.key)}", 260)


@task
def table_grid(context: Context) -> html.Section:
    kind, table, _ = _shown(context)
    return editor(context, kind, table)


@task
def population(context: Context) -> list[Any]:
    alike = [
        note(
            "Upload its annual rates, and give its name and goal here. From today it starts on "
            "the counts at the locks, so upload its own, or choose As published on Explore and "
            "give its starting fish here. Its take and fishery are set on Explore."
        ),
        row(*(control(key, context) for key in ("population", "goal", *START_FIELDS))),
    ]
    return [*controls(context), fold("Or a sockeye run with the Cedar's own stages", *alike)]


@task
def save_template(context: Context) -> Update:
    _, table, _ = _shown(context)
    return download(file_name(table.name, "csv"), csv_file(table_rows(table)))


@task
def use_bundled(context: Context) -> Update:
    """Adult years that were stretched for the user's rates go back with them."""
    scenario = context.scenario
    if context.data.rates:
        scenario = scenario.changed({"assumptions.adult_years": Assumptions().adult_years})
    scenario = footing.fitted(scenario, bundled.rates())
    data = Dataset(population=context.data.population)
    change = change_of(data, scenario, "The bundled data are back in use.")
    return Update(effects={"data": change | {"preview": preview_of(context, data, scenario)}})
