"""The pages' own parts as one HTML file, which opens offline and prints."""

from datetime import date
from pathlib import Path
from typing import Any

from dash import dcc, html
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from components.parts import plotly_build
from model import __version__
from model.processes import ROOT

_FOLDERS = [Path(__file__).parent, ROOT / "assets"]
TEMPLATES = Environment(loader=FileSystemLoader(_FOLDERS), autoescape=True)


def static(node: Any, figures: list[Any]) -> Markup:
    """The pages' own components as HTML, without their buttons. Charts are added to `figures`."""
    if isinstance(node, html.Details):
        shape = node.to_plotly_json()["props"]
        opener, *content = shape["children"]
        node = None if shape["className"] == "menu" else [html.H2(opener.children), *content]
    if node is None or isinstance(node, html.Button):
        return Markup()
    if isinstance(node, list | tuple):
        return Markup().join(static(child, figures) for child in node)
    if isinstance(node, dcc.Graph):
        shape = node.to_plotly_json()["props"]
        figures.append(shape["figure"])
        return Markup('<div class="graph" style="height:{}"></div>').format(
            shape["style"]["height"]
        )
    if not hasattr(node, "to_plotly_json"):
        return escape(node)
    props, tag = node.to_plotly_json()["props"], type(node).__name__.lower().replace("h2", "h3")
    style = ";".join(f"{key}:{value}" for key, value in props.get("style", {}).items())
    return Markup('<{0} class="{1}" style="{2}">{3}</{0}>').format(
        tag, props.get("className", ""), style, static(props.get("children"), figures)
    )


def report(population: str, parts: list[Any]) -> bytes:
    """The autumn's report on a decision."""
    figures: list[Any] = []
    page = TEMPLATES.get_template("report.html").render(
        population=population,
        today=date.today().isoformat(),
        version=__version__,
        content=static(parts, figures),
        figures=figures,
        plotly=Markup(plotly_build.script()),
    )
    return page.encode()
