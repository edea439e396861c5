"""The solver's answers: for each lever, a track with where it is, its record and what is needed."""

from typing import Any

from components.parts import theme
from model.search.solve import Solution
from model.table import Table


def needs(title: str, found: list[Solution], rates: Table) -> theme.Figure:
    rows = {one.lever.key: theme.safe(f"{one.lever.label}: {one.text()}") for one in found}
    records = {one.lever.key: seen for one in found if (seen := one.lever.record(rates))}
    enough = [one for one in found if one.reachable]

    def marks(name: str, values: dict[str, float], colour: str, symbol: str) -> theme.Trace:
        labels = [rows[key] for key in values]
        return theme.points(name, values.values(), labels, colour, symbol, 13, cliponaxis=False)

    seen_on_record = theme.bars(
        "Years on record",
        [high - low for low, high in records.values()],
        [],
        theme.faint(theme.BLUE, 0.3),
        base=[low for low, _ in records.values()],
        y=[rows[key] for key in records],
        width=0.3,
        hoverinfo="skip",
    )
    traces = [
        seen_on_record,
        marks("Now", {one.lever.key: one.current for one in found}, theme.INK, "circle-open"),
        marks("Needed", {one.lever.key: one.setting for one in enough}, theme.BLUE, "circle"),
    ]
    order: dict[str, Any] = {"categoryorder": "array", "categoryarray": list(rows.values())[::-1]}
    x_axis = theme.axis("Survival, or the share added to a rule", "share")
    if len(found) > 1 and any(one.lever.scale == 1 for one in found):
        x_axis = theme.axis("Each in its own unit")
    elif found[0].lever.scale == 1:
        x_axis = theme.axis(found[0].lever.unit, "fish")
    return theme.figure(
        title,
        traces,
        x_axis | {"rangemode": "tozero"},
        theme.axis("", type="category", **order),
        showlegend=True,
    )
