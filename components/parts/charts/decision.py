"""A decision's forecast of the counts, with its warning line and the counts themselves."""

from components.parts import theme
from data.review import Review

# The years of counts before the forecast, and of forecast past the latest count.
BEFORE, AHEAD = 8, 14
AMBER = theme.HUES[1]


def decision_chart(review: Review) -> theme.Figure:
    forecast, name = review.decision.forecast, review.decision.counted
    first = forecast.as_of - BEFORE + 1
    last = (review.checks[-1].year if review.checks else forecast.as_of) + AHEAD
    shown = [one for one in forecast.years if one.year <= last]
    years, last = [one.year for one in shown], shown[-1].year
    low, middle, high = ([one.at(level) for one in shown] for level in (25, 50, 75))
    counts = {year: count for year, count in review.counts.items() if first <= year <= last}
    bars = {"type": "bar", "marker": {"color": theme.ESTIMATED}, "name": "Counted"}
    traces = [
        bars | {"x": list(counts), "y": list(counts.values())},
        *theme.band("Half of its futures", years, low, high, theme.BLUE, showlegend=False),
        theme.line("Forecast when adopted", years, middle, theme.BLUE),
    ]
    in_sight = [*counts.values(), *middle, *(2.5 * one.warning for one in shown), 1]
    if afresh := review.afresh:
        ahead = sum(year <= last for year in afresh.years)
        again = afresh.years[:ahead], afresh.quartiles[1][:ahead]
        in_sight.extend(again[1])
        traces.append(theme.line(f"Afresh from {afresh.as_of}", *again, theme.HUES[3], dash="dot"))
    traces.append(theme.line("Warning line", years, [o.warning for o in shown], AMBER, dash="dash"))
    for is_below, label, colour, symbol in (
        (False, "Four-year mean", theme.INK, "circle"),
        (True, "Four-year mean, below the line", theme.RED, "x"),
    ):
        if means := [one for one in review.checks if one.below_warning is is_below]:
            place = [one.year for one in means], [one.running_mean for one in means]
            traces.append(theme.points(label, *place, colour, symbol, 10))
    # The band can grow so tall that the lines and the counts, which are the point, would be lost.
    top = 1.15 * max(in_sight)
    return theme.figure(
        "The counts against the forecast",
        traces,
        theme.axis("", "year", range=[first - 0.6, last + 0.3]),
        theme.axis(name[0].upper() + name[1:], "fish", range=[0, top]),
        showlegend=True,
    )


def how_to_read(figure: theme.Figure) -> str:
    upper = next(trace for trace in figure["data"] if trace.get("fill"))
    is_cut = max(upper["y"]) > figure["layout"]["yaxis"]["range"][1]
    return (
        "The blue line is the middle future as it was foretold, and the band holds half of them"
        f"{', running on above the chart' if is_cut else ''}. The four-year mean is geometric, and "
        "is below the warning line in one future in ten."
    )
