"""Plans against views, as one picture."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import html

from components.backend.context import Context
from components.parts.views import as_edits
from components.parts.widgets import attributes, button, help_button, note, on_screen, table
from model import words
from model.beliefs import beliefs_of
from model.choice.grid import Grid, Row
from model.choice.verdicts import small_print, verdict
from model.outcomes import BEYOND_RUN, spawners_text
from model.search.musts import Measured
from model.views import View

MARKS = {"holds": "✓", "close": "?", "misses": "✗"}
VERDICTS = {"holds": "Holds", "close": "Too close", "misses": "Misses"}
_MUSTS = {
    "collapse_risk": "collapse",
    "chance_at_goal": "at goal",
    "hatchery_share": "hatchery",
    "fishery_by": "fishery",
    "budget": "cost",
}


def _must(key: str, must: Measured) -> html.Div:
    if key == "budget":
        value = words.exact(must.value or 0)
    elif must.value is None:
        value = "no fish"
    else:
        value = words.share(must.value).replace("under ", "<").replace("over ", ">")
    return html.Div(
        f"{MARKS[must.verdict]} {_MUSTS[key]} {value}", className=f"must {must.verdict}"
    )


def _cell(row: Row, view: View, grid: Grid) -> html.Td:
    cell = grid.cell(row, view)
    level = spawners_text(cell.final_level, row.scenario)
    noun = row.scenario.noun.removesuffix("s") if level in ("1", "under 1") else row.scenario.noun
    level = "past the record" if level == BEYOND_RUN else f"{level} {noun}"
    parts = [
        html.Div(view.name, className="on-phone", **attributes(aria_hidden="true")),
        html.B(f"{MARKS[cell.verdict]} {VERDICTS[cell.verdict]}"),
        *(_must(key, must) for key, must in cell.musts.items()),
        html.Div(level, className="level"),
    ]
    return html.Td(html.Div(parts), className=f"verdict {cell.verdict}")


def _heading(view: View, context: Context) -> list[Any]:
    """Its name is a button on the page, and plain text on paper."""
    is_in_force = view.beliefs == beliefs_of(context.scenario)
    put = button(
        view.name, "edit", {"edits": as_edits(view.beliefs)}, "view", f"Put in force: {view.name}"
    )
    setattr(put, "aria-pressed", str(is_in_force).lower())
    state = html.Small("in force" if is_in_force else "\u00a0")
    on_paper = html.Span(view.name, className="on-paper")
    return [on_paper, put, html.Div([state, help_button(view.name, view.about)])]


def answer(grid: Grid) -> html.Div:
    more = small_print(grid)
    return html.Div(
        [html.P(verdict(grid)), html.P(more, className="assumes") if more else None],
        className="lead",
    )


def picture(
    grid: Grid, rows: Sequence[Row], context: Context, beside: Callable[[Row], list[Any]]
) -> html.Section:
    """`beside` gives what goes under a plan's name."""
    headings = ["Plan", *(_heading(view, context) for view in grid.views)]
    body = [
        [[row.name, *beside(row)], *(_cell(row, view, grid) for view in grid.views)] for row in rows
    ]
    scenario = rows[0].scenario
    caption = (
        f"{grid.musts.text(scenario)} Each cell ends with the middle future's {scenario.noun} in "
        f"its last ten years. “Too close” could go either way with another set of "
        f"{scenario.runs:,} futures. No view is given a chance of being right, so do not count "
        "them as votes. "
    )
    return html.Section(
        [
            table("Plans against views", headings, body, "views"),
            note([caption, on_screen("Press a view's name to put it in force on every page.")]),
        ],
        className="card",
    )
