"""The counted past, for the charts in which it runs on into the future."""

from components.parts import theme
from components.parts.charts.labels import DECORATION
from components.parts.theme import Trace
from model import words
from model.table import Table

_PAST = {
    "spawners": (
        ("spawners", "Counted", theme.COUNTED, "{} spawners were counted"),
        ("estimated", "Estimated", theme.ESTIMATED, "about {}, estimated from an earlier count"),
    ),
    "locks": (("locks", "Counted", theme.COUNTED, "{} returning adults were counted"),),
}


def past_bars(
    past: Table, series: str, first: float, last: float, hovers: bool = True
) -> list[Trace]:
    """Counts in dark bars, and estimates in pale ones so that nobody takes them for counts."""
    traces = []
    for key, name, colour, sentence in _PAST.get(series, ()):
        cells = zip(past.years, past.columns.get(key, ()), strict=False)
        seen = {year: n for year, n in cells if n is not None and first <= year <= last}
        if not seen:
            continue
        write = words.fish if key == "estimated" else words.exact
        hover = [f"In {year}, {sentence.format(write(n))}." for year, n in seen.items() if hovers]
        bars = {"type": "bar", "name": name, "x": [*seen], "y": [*seen.values()], "width": 0.76}
        traces.append(bars | {"marker": {"color": colour}, "hovertext": hover, "hoverinfo": "text"})
    return traces


def as_dots(bars: list[Trace], size: float) -> list[Trace]:
    """The same as filled and hollow dots on a line. On a log axis a bar's length means nothing."""
    counts = sorted(cell for trace in bars for cell in zip(trace["x"], trace["y"], strict=True))
    if not counts:
        return []
    years, values = zip(*counts, strict=True)
    traces = [theme.line("The past", years, values, theme.COUNTED, 1.5) | DECORATION]
    for trace in bars:
        fill = "white" if trace["name"] == "Estimated" else theme.COUNTED
        marker = {"color": fill, "size": size, "line": {"color": theme.COUNTED, "width": 1.4}}
        kept = {key: trace[key] for key in ("name", "x", "y", "hovertext", "hoverinfo")}
        dots = {"type": "scatter", "mode": "markers", "marker": marker, "cliponaxis": False}
        traces.append(kept | dots)
    return traces


def past_key(traces: list[Trace], source: str = "") -> str:
    """What tells a chart's counts from its estimates, which are made from `source`."""
    kinds = {trace["name"]: trace["type"] for trace in traces}
    if "Estimated" not in kinds:
        if "Counted" not in kinds:
            return ""
        return f"The {'bars' if kinds['Counted'] == 'bar' else 'dots'} were counted."
    dark, pale, marks = "Filled", "Hollow", "dots"
    if kinds["Estimated"] == "bar":
        dark, pale, marks = "Dark", "Pale", "bars"
    if not source:
        return f"{pale} {marks}: estimated."
    counted = f"{dark} {marks} were counted. " if "Counted" in kinds else ""
    return f"{counted}{pale} {marks} are estimated from {source}."
