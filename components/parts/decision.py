"""A decision in words and tables, for its page, its report and the briefing."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.parts.charts.decision import decision_chart, how_to_read
from components.parts.widgets import card, chart, table, warning
from data.review import Review
from model import words
from model.decision.checks import Check
from model.decision.forecast import Forecast, Foretold


def answer(review: Review) -> html.Div:
    said = f"{review.decided} {review.how_little}"
    return html.Div([html.P(review.standing), html.P(said, className="assumes")], className="lead")


def in_brief(review: Review) -> html.P:
    """What a briefing opens with."""
    said = f" Cost: {words.lower_first(review.decision.cost_text)} {review.standing}"
    return html.P([html.B(review.decided), said], className="decided")


def _chart(review: Review, height: int = 360) -> html.Figure:
    figure = decision_chart(review)
    return chart(figure, how_to_read(figure), height)


def on_a_slide(review: Review) -> list[Any]:
    return [answer(review), _chart(review)]


def _record(review: Review) -> html.Section:
    decision, afresh = review.decision, review.afresh
    parts = {
        "The plan": decision.plan,
        "The room's note": decision.note,
        "Cost": decision.cost_text,
        "Expected then": decision.expected,
        "Expected now": afresh.text if afresh else "",
        "It rested on": f"{decision.view}. {decision.data} Version {decision.version}.",
        "To learn faster": review.sooner,
    }
    entries = [
        part for name, text in parts.items() if text for part in (html.Dt(name), html.Dd(text))
    ]
    return card("The decision", html.Dl(entries, className="record"))


def _placed(count: float, foretold: Foretold) -> str:
    if foretold.percentiles.count(count) > 1:
        return "the same as in many futures"
    percentile = foretold.percentile_of(count)
    if percentile in (0, 100):
        return f"{'higher' if percentile else 'lower'} than any future"
    side, share = ("higher", percentile) if percentile > 50 else ("lower", 100 - percentile)
    return f"{side} than in {words.share(share / 100)} of futures"


def _counts(title: str, checks: Sequence[Check], forecast: Forecast) -> html.Section:
    foretold = {one.year: one for one in forecast.years}

    def cells(one: Check) -> list[Any]:
        verdicts = {None: "–", False: "no", True: html.Td("⚠ yes", className="needs")}
        return [
            str(one.year),
            "missing" if one.count is None else words.exact(one.count),
            "–" if one.count is None else _placed(one.count, foretold[one.year]),
            "–" if one.running_mean is None else words.fish(one.running_mean, 3),
            words.fish(one.warning, 3),
            verdicts[one.below_warning],
        ]

    headings = ["Year", "Count", "Against the forecast", "Four-year mean", "Warning line", "Below?"]
    return card(title, table(title, headings, map(cells, reversed(checks)), "stacked"))


def in_full(review: Review, height: int = 360, most_years: int | None = None) -> list[Any]:
    """All but its answer."""
    checks = review.checks[-most_years:] if most_years else review.checks
    title = "Each count since" if checks == review.checks else "The latest counts"
    return [
        *map(warning, review.remarks),
        _chart(review, height),
        _counts(title, checks, review.decision.forecast) if checks else None,
        _record(review),
    ]
