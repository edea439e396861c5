"""The one chart theme, and the pieces that figures are made of.

Figures are plain dicts: `go.Figure` costs more than the model does. A test validates each kind.
"""

import html
import math
from collections.abc import Sequence
from typing import Any

from model.summary import listed

Figure = dict[str, Any]
Trace = dict[str, Any]

# These match the variables at the top of assets/style.css.
INK = "#1f2a30"
MUTED = "#55636b"
GRID = "#e9e7e1"
RED = "#b5302a"
GREY = "#6c777d"
GOAL = "#17604a"
BLUE = "#0b67a3"
BAND_TEXT = "#3d6f91"
DANGER = "#fbeceb"
COUNTED = "#47535a"
ESTIMATED = "#a9b3b9"
# After Okabe and Ito, darkened to be read as text on white. Green is left to the goal, and
# red to danger.
HUES = (BLUE, "#a35f00", "#a8487f", "#5b4bb7", "#7a6a00", "#17788f", "#6b5322", INK)
DASHES = ("solid", "dash", "dashdot", "longdash", "solid", "dot", "longdashdot", "dash")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "triangle-down")
SCALE = [[0, "#f6f3ea"], [0.5, "#9cc7cf"], [1, "#1d5f8a"]]

_AXIS = {
    "gridcolor": GRID,
    "linecolor": "#b9bcb9",
    "zeroline": False,
    "automargin": True,
    "fixedrange": True,
    "tickfont": {"color": MUTED},
    "title": {"standoff": 8, "font": {"color": MUTED}},
}
TEMPLATE = {
    "layout": {
        "font": {
            "family": "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif",
            "size": 13,
            "color": INK,
        },
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": HUES,
        "margin": {"l": 64, "r": 18, "t": 12, "b": 44},
        "xaxis": _AXIS
        | {"showline": True, "showgrid": False, "ticks": "outside", "tickcolor": GRID},
        "yaxis": _AXIS | {"ticklabelstandoff": 5},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": GREY,
            "font": {"color": INK},
            "namelength": -1,
        },
        "dragmode": False,
    }
}
CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True}


def safe(text: str) -> str:
    """Users' text for Plotly, which would otherwise render tags and fill in %{...}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def faint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, unit: str = "", **more: Any) -> dict[str, Any]:
    formats = {"fish": (",~r", ",.0f"), "share": ("~%", ".1%"), "year": ("d", "d")}
    ticks, hover = formats.get(unit, ("", ",.4~r"))
    return {"title": {"text": safe(title)}, "tickformat": ticks, "hoverformat": hover} | more


def log_scale(low: float, high: float) -> dict[str, Any]:
    """A log axis from one power of ten to another."""
    bottom, top = math.floor(math.log10(low)), math.ceil(math.log10(high) + 0.05)
    step = math.ceil(max(top - bottom, 1) / 9)
    return {"type": "log", "range": [bottom, top], "dtick": step} | (
        {"tickformat": ".0e"} if top > 10 else {}
    )


def figure(
    title: str, traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any
) -> Figure:
    """`title` heads the chart on the page, and goes into the picture when it is saved."""
    meta = {"title": title} | layout.pop("meta", {})
    return {
        "data": traces,
        "layout": {"template": TEMPLATE, "xaxis": x, "yaxis": y, "meta": meta} | layout,
    }


def _series(name: str, x: Any, y: Any) -> Trace:
    return {"name": safe(name), "x": listed(x), "y": listed(y)}


def line(
    name: str, x: Any, y: Any, colour: str, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return _series(name, x, y) | {"type": "scatter", "mode": "lines", "line": style} | more


def points(
    name: str, x: Any, y: Any, colour: str, symbol: str = "circle", size: int = 8, **more: Any
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size}
    return _series(name, x, y) | {"type": "scatter", "mode": "markers", "marker": marker} | more


def bars(name: str, values: Any, labels: Sequence[str], colour: str, **more: Any) -> Trace:
    """Horizontal bars."""
    trace = _series(name, values, [safe(label) for label in labels])
    return trace | {"type": "bar", "orientation": "h", "marker": {"color": colour}} | more


def sideways(drawn: Figure, narrow: bool) -> Figure:
    """On a phone each horizontal bar has its name above it, which leaves the bar its width.

    The chart's upright axis must be reversed, so that its first bar is on top.
    """
    if not narrow:
        return drawn
    # Not Plotly's own inside tick labels, with which it can fit the axis again without end.
    above = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    # No line that crosses the chart may strike a name through.
    above |= {"bgcolor": "white", "borderwidth": 0}
    upright, thickness = drawn["layout"]["yaxis"], 0.35
    as_met = dict.fromkeys(name for trace in drawn["data"] for name in trace["y"])
    names = enumerate(upright.get("categoryarray", as_met))
    layout = {
        "yaxis": upright | {"showticklabels": False, "showgrid": False},
        "annotations": [above | {"y": row - thickness / 2, "text": name} for row, name in names],
        "bargap": 1 - thickness,
        "margin": {"l": 16, "t": 22},
    }
    return drawn | {"layout": drawn["layout"] | layout}


def band(
    name: str, x: Any, low: Any, high: Any, colour: str, opacity: float = 0.18, **more: Any
) -> list[Trace]:
    fill = {"fill": "tonexty", "fillcolor": faint(colour, opacity), "meta": safe(f"{name}, top")}
    return [
        line(f"{name}, bottom", x, low, colour, 0, **(more | {"showlegend": False})),
        line(name, x, high, colour, 0, **fill, **more),
    ]


def level(value: float, label: str, log: bool = False, colour: str = GOAL) -> dict[str, Any]:
    """A labelled horizontal line, as layout keys."""
    shape = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": value, "y1": value}
    note = {"xref": "paper", "x": 0.005, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    note |= {"y": math.log10(value) if log else value, "font": {"color": colour}}
    note["bgcolor"] = "rgba(255,255,255,0.7)"
    return {
        "shapes": [shape | {"line": {"color": colour, "width": 2, "dash": "dash"}}],
        "annotations": [note | {"text": f"<b>{safe(label)}</b>"}],
    }
