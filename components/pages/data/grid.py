"""Data: a table as a grid to edit. assets/modules/grid.js keeps the edits until they apply."""

from decimal import Decimal

import dash_ag_grid
from dash import html

from components.backend.context import Context
from components.backend.tasks import attributes
from components.parts.widgets import button, card, note, row
from data.reading.kinds import Kind
from model.table import Table


def _text(value: float | None, percent: bool) -> str:
    """Every digit is kept, so that a cell left alone reads back as the same number."""
    if value is None:
        return ""
    return f"{(Decimal(repr(value)) * (100 if percent else 1)).normalize():f}"


def cells(kind: Kind, table: Table) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows, with shares in percent as everywhere on screen."""
    headings, columns = ["Year"], [[str(year) for year in table.years]]
    for key, values in table.columns.items():
        percent = kind.column(key).unit == "fraction"
        label = kind.column(key).label
        headings.append(f"{label} (%)" if percent else label)
        columns.append([_text(value, percent) for value in values])
    return headings, [list(line) for line in zip(*columns, strict=True)]


def editor(context: Context, kind: Kind, table: Table) -> html.Section:
    headings, rows = cells(kind, table)
    key = f"grid-draft-{kind.key}-{table.fingerprint}"
    draft = context.params.get(key)
    if isinstance(draft, list) and all(isinstance(line, list) for line in draft):
        rows = [[str(cell) for cell in line] for line in draft] or rows
    grid = dash_ag_grid.AgGrid(
        id="grid",
        columnDefs=[
            {
                "field": f"c{index}",
                "headerName": heading,
                "minWidth": 40 + 8 * len(heading),
                "pinned": None if index else "left",
            }
            for index, heading in enumerate(headings)
        ],
        rowData=[{f"c{index}": cell for index, cell in enumerate(line)} for line in rows],
        defaultColDef={
            "editable": True,
            "sortable": False,
            "suppressMovable": True,
            "cellDataType": False,
            "width": 90,
        },
        dashGridOptions={
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "rowHeight": 30,
            "headerHeight": 36,
            "suppressColumnVirtualisation": True,
        },
        # It scrolls inside, under its headings, and has room for one more year.
        style={"height": f"min(62vh, {30 * len(rows) + 90}px)"},
    )
    edited = table.name if table.name.endswith(", edited") else f"{table.name}, edited"
    # A new id makes a new grid, with none of the edits that the old one held.
    holder = f"{key}-{context.params.get('grid-undone')}"
    return card(
        "Edit the table",
        row(
            button("Add a year", "addYear"),
            button("Preview the edits", "previewGrid", edited),
            button("Undo the edits", "undoGrid"),
        ),
        html.P(id="grid-fault", className="error", role="alert"),
        html.Div(grid, id=holder, **attributes(data_draft=key)),
        note(
            "Click a cell to edit it, or to paste a block of cells from there. Your edits wait "
            "here until you preview and apply them. A blank means not measured, never zero."
        ),
    )
