"""A solved lever as a picture: a track with where it is, its record, and what is needed."""

from dash import html

from components.backend.tasks import attributes
from model.lever_kinds import ActionLever, Lever, RuleLever
from model.search.solve import Solution


def _end(lever: Lever, value: float) -> str:
    if isinstance(lever, ActionLever | RuleLever):
        return lever.text(value).removesuffix(lever.term).removesuffix(" points") + "×" * (
            isinstance(lever, ActionLever) and not lever.is_sized
        )
    return lever.text(value).removesuffix(" fish").removesuffix(" of the rule")


def track(found: Solution, record: tuple[float, float] | None, doubtful: bool) -> html.Div:
    """The row beside it gives the same in words, so a screen reader skips it."""
    lever = found.lever
    needed = found.setting if found.reachable else found.current
    low, high = (
        min(lever.low, found.current),
        max(lever.high, needed, found.current, *(record or ())),
    )

    def mark(kind: str, *values: float) -> html.Span:
        left, right = (
            (max(value, low) - low) / (high - low) for value in (min(values), max(values))
        )
        return html.Span(
            className=kind, style={"left": f"{left:.2%}", "width": f"{right - left:.2%}"}
        )

    marks = [mark("seen", *record)] if record else []
    if found.reachable:
        marks += [mark("move", found.current, needed), mark("dot needed", needed)]
    return html.Div(
        [
            html.Span(_end(lever, low)),
            html.Div([*marks, mark("dot", found.current)], className="rail"),
            html.Span(_end(lever, high)),
        ],
        className="track" + " doubtful" * doubtful,
        **attributes(aria_hidden="true"),
    )


def key(with_record: bool) -> html.Span:
    """What the marks mean, to head their column."""
    names = {"dot": "now", "seen": "years on record", "dot needed": "needed"}
    return html.Span(
        [
            part
            for kind, name in names.items()
            if with_record or kind != "seen"
            for part in (html.Span(className=kind), name)
        ],
        className="track-key",
    )
