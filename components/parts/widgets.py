"""The small parts that every page is built from."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import attributes, region
from components.parts import theme
from data.glossary import GLOSSARY


@dataclass(frozen=True)
class TextBox:
    """Text even for numbers, so that "12,000" works and a mistake gets a message in words.

    assets/modules/text-box.js draws it, and says why it is not a dcc.Input.
    """

    id: dict[str, str]
    value: str
    limit: int | None = None
    placeholder: str | None = None

    def to_plotly_json(self) -> dict[str, Any]:
        # Dash hands a component its id as a string, so `owner` carries the parts.
        return {"namespace": "Cedar", "type": "TextBox", "props": vars(self) | {"owner": self.id}}


def labelled(label: Any, control: Any, kind: str = "", *after: Any) -> html.Div:
    dom_id = json.dumps(control.id, separators=(",", ":"), sort_keys=True)
    return html.Div([html.Label(label, htmlFor=dom_id), control, *after], className=f"field {kind}")


def button(
    label: Any, action: str, argument: Any = None, kind: str = "", name: str | None = None
) -> html.Button:
    """A button that runs one of the `actions` of the modules in assets/modules."""
    return html.Button(
        None if label == "" else label,
        type="button",
        className=kind,
        title=name,
        **attributes(
            data_action=action,
            data_argument=None if argument is None else json.dumps(argument),
            aria_label=name,
        ),
    )


def icon_button(icon: str, name: str, action: str, argument: Any = None) -> html.Button:
    return button("", action, argument, f"icon icon-{icon}", name)


def help_button(title: str, text: str | None = None) -> html.Button:
    content = {"title": title, "text": text or GLOSSARY[title]}
    return icon_button("help", f"About: {title}", "dialog", content)


def terms_button(title: str, text: str, terms: dict[str, str]) -> html.Button:
    """One help button for several things."""
    return icon_button(
        "help", f"About: {title}", "dialog", {"title": title, "text": text, "terms": terms}
    )


def edit_button(
    label: str, edits: dict[str, Any], name: str | None = None, go: str | None = ""
) -> html.Button:
    """Make edits to the current scenario, and by default go to Explore to see them."""
    return button(label, "edit", {"edits": edits, "go": go}, name=name)


def task_button(label: str, function: Callable[[Context], Any], kind: str = "") -> html.Button:
    return button(label, "task", function.__name__, kind)


def link(label: Any, path: str, current: bool = False, kind: str = "") -> html.A:
    more = attributes(data_route=path, aria_current="page" if current else None)
    return html.A(label, href=f"./{path}", className=kind, **more)


def live_text(key: str, kind: str = "", tag: Any = html.Div, **more: Any) -> Any:
    """Text that each reply on the drag path fills in. With its key, React never reuses it."""
    return tag(key=key, className=kind, **attributes(data_text=key, **more))


def lead(text: str) -> html.P:
    """A page's answer, in a sentence."""
    return html.P(text, className="lead")


def note(text: Any) -> html.P:
    return html.P(text, className="note")


def on_screen(text: str) -> html.Span:
    """Words about the page's controls, which a briefing leaves out."""
    return html.Span(text, className="on-screen")


def warning(text: str) -> html.P:
    return html.P(text, className="warning")


def row(*controls: Any) -> html.Div:
    return html.Div(list(controls), className="row")


def columns(*parts: Any, kind: str = "") -> html.Div:
    return html.Div(list(parts), className=f"columns {kind}")


def card(title: str | None, *children: Any) -> html.Section:
    return html.Section([html.H2(title), *children] if title else list(children), className="card")


def panel(
    title: str,
    function: Callable[[Context], Any],
    needs: str = "",
    params: str = "",
    asked_for: bool = False,
) -> html.Details:
    """A closed panel. Its content is mounted only while it is open, which keeps drags fast.

    One that the page's address has `asked_for` is opened and scrolled to.
    """
    kind = "panel asked-for" if asked_for else "panel"
    return html.Details([html.Summary(title), region(function, needs, params)], className=kind)


def fold(title: str, *content: Any) -> html.Details:
    """Detail that is there for those who want it. A briefing shows it open."""
    return html.Details([html.Summary(title), html.Div(list(content))], className="more")


def menu(label: Any, *items: Any, name: str | None = None) -> html.Details:
    """A button that opens a short list of others. assets/modules/menus.js closes it again."""
    opener = html.Summary(label, title=name, **attributes(aria_label=name))
    return html.Details([opener, html.Div(list(items))], className="menu")


def segments(name: str, *choices: html.Button) -> html.Div:
    """Buttons of which one is pressed."""
    return html.Div(
        list(choices), className="segments", role="group", **attributes(aria_label=name)
    )


def segment(label: Any, action: str, argument: Any, state: str) -> html.Button:
    """It is pressed while the drag path's reply lists `state`."""
    made = button(label, action, argument)
    setattr(made, "data-pressed", state)
    return made


def chart_tools(*more: Any) -> html.Details:
    return menu(
        "⋯",
        *more,
        button("Numbers", "chartNumbers", name="Numbers: this chart as a table"),
        button("PNG", "chartImage", "png", name="Save this chart as PNG"),
        button("SVG", "chartImage", "svg", name="Save this chart as SVG"),
        name="Chart menu",
    )


def chart(
    figure: theme.Figure,
    how_to_read: Any = "",
    height: int = 360,
    id: str | None = None,
    tools: Any = None,
    beside: Any = None,
) -> html.Figure:
    """`tools` go in its menu, and `beside` goes next to that."""
    more: dict[str, Any] = {"id": id} if id else {}
    heading = html.H2(figure["layout"]["meta"]["title"])
    return html.Figure(
        [
            html.Div([heading, beside, chart_tools(tools)], className="chart-head"),
            dcc.Graph(figure=figure, config=theme.CONFIG, style={"height": f"{height}px"}, **more),
            html.Figcaption(how_to_read) if how_to_read else None,
        ],
        className="chart card",
    )


def table(
    label: str, headings: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = ""
) -> html.Div:
    """Each row's first cell heads it.

    `kind` has "words" where the cells are not numbers, and "stacked" where a phone should show each
    row as a list, so that the answer is not off the side of the screen.
    """

    body = []
    for first, *rest in rows:
        cells = [
            html.Th(first, scope="row"),
            *(c if isinstance(c, html.Td) else html.Td(c) for c in rest),
        ]
        if "stacked" in kind:
            for cell, heading in zip(cells, headings, strict=False):
                text = heading[0] if isinstance(heading, list) else heading
                if isinstance(text, str):
                    setattr(cell, "data-heading", text)
        body.append(html.Tr(cells))
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    return html.Div(
        html.Table([head, html.Tbody(body)], className=kind),
        className="scroll",
        tabIndex=0,
        role="group",
        **attributes(aria_label=label),
    )
