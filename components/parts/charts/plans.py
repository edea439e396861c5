"""Plans of actions: what each gives, against its cost or its risk."""

from collections.abc import Callable
from typing import Any

from components.parts import theme
from model.outcomes import OUTCOMES, dated, is_beyond_record
from model.search.plans import Plan, Plans


def _dots(found: Plans, across: Callable[[Plan], Any], key: str) -> list[theme.Trace]:
    traces = []
    for label, meets, colour, symbol in (
        ("Meets the musts", True, theme.BLUE, "circle"),
        ("Misses a must", False, theme.GREY, "circle-open"),
    ):
        plans = [
            plan
            for plan in found.every
            if (not plan.misses) == meets and across(plan) is not None
            if not is_beyond_record(key, plan.outcomes[key], plan.scenario)
        ]
        values = [dated(key, plan.outcomes[key], plan.scenario) for plan in plans]
        hover = {"hovertext": [theme.safe(plan.name) for plan in plans], "cliponaxis": False}
        x = [*map(across, plans)]
        traces += [theme.points(label, x, values, colour, symbol, 9, **hover)] * bool(plans)
    return traces


def costs_chart(found: Plans, best: list[Plan], key: str) -> theme.Figure:
    values = [dated(key, plan.outcomes[key], plan.scenario) for plan in best]
    line = theme.line("Best for its cost", [plan.cost for plan in best], values, theme.INK, 2)
    line["line"]["shape"], line["hoverinfo"] = "hv", "skip"
    return theme.figure(
        "The best plan at each cost",
        [line, *_dots(found, lambda plan: plan.cost, key)],
        theme.axis("Yearly cost", tickformat=",~r"),
        theme.axis(OUTCOMES[key].label, OUTCOMES[key].unit),
        showlegend=True,
    )


def risks_chart(found: Plans) -> theme.Figure:
    return theme.figure(
        "Every plan",
        _dots(found, lambda plan: plan.outcomes["collapse_risk"], "final_level"),
        theme.axis(OUTCOMES["collapse_risk"].label, "share"),
        theme.axis(OUTCOMES["final_level"].label, "fish"),
        showlegend=True,
    )
