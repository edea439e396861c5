"""The frame around every page, and the callbacks that hand controls' values to the browser code."""

import json
import re
from pathlib import Path
from typing import Any

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, html

from components.backend.tasks import attributes, region
from components.pages.decision import PATH as DECISION
from components.pages.site import MAIN_MENU, PAGES, PANELS, page, section_of
from components.pages.workshop import file_menu
from components.parts import plotly_build
from components.parts.controls import FIXED_IDS
from components.parts.widgets import button, link, live_text
from model import __version__

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 \
16 16'%3E%3Cpath fill='%23b5302a' d='M0 4l4 3q6-7 12 1q-6 8-12 1l-4 3z'/%3E%3C/svg%3E">
{%css%}
</head>
<body>
<noscript>This dashboard needs JavaScript. Please switch it on.</noscript>
{%app_entry%}
<div id="toasts" role="status"></div>
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


class Dashboard(Dash):
    def interpolate_index(self, *given: Any, **parts: Any) -> Any:
        """Hold back the grid's large script, which assets/modules/regions.js fetches for Data."""
        grid = r'<script src=("[^"]*/dash_ag_grid/[^"]*")>'
        scripts = re.sub(grid, r'<script id="grid-script" data-src=\1>', parts["scripts"])
        # Dash always sends its own table, which no page uses.
        scripts = re.sub(r'<script src="[^"]*/dash_table/[^"]*"></script>', "", scripts)
        # Dash would ask for Plotly only once the first chart is mounted.
        script = self.get_relative_path(f"/{plotly_build.FILE_NAME}")
        plotly = f'<script id="plotly-script" async src="{script}" fetchpriority="high"></script>'
        scripts += self._first_components() + self._modules()
        changed = {"scripts": scripts, "css": parts["css"] + plotly}
        return super().interpolate_index(*given, **parts | changed)

    def _first_components(self) -> str:
        """The code of a chart and of a slider, which Dash would ask for only on meeting them."""
        folder = self.get_relative_path("/_dash-component-suites/dash/dcc")
        # The date picker's file holds code that the slider shares.
        names = ("graph", "slider", "datepicker")
        return "".join(f'<script async src="{folder}/async-{name}.js"></script>' for name in names)

    def _modules(self) -> str:
        """Each is asked for at once, or the browser would find them one import at a time."""
        names = sorted(path.name for path in Path(self.config.assets_folder).glob("modules/*.js"))
        urls = {name: self.get_asset_url(f"modules/{name}") for name in names}
        links = "".join(f'<link rel="modulepreload" href="{url}">' for url in urls.values())
        return f'{links}<script type="module" src="{urls["main.js"]}"></script>'


def _menu_item(section: str) -> html.A:
    """It names the paths for which it is marked as the current one."""
    item = link(MAIN_MENU[section], section)
    paths = [path for path in (*PAGES, *PANELS) if section_of(path) == section]
    setattr(item, "data-paths", json.dumps(paths))
    item.hidden = section == DECISION  # type: ignore[attr-defined]
    return item


def layout() -> html.Div:
    menu = [_menu_item(section) for section in MAIN_MENU]
    return html.Div(
        [
            html.Header(
                [
                    button("Skip to the page", "skip", kind="skip"),
                    live_text("population", "brand", html.Span),
                    html.Nav(menu, **attributes(aria_label="Pages")),
                    html.Div(link(live_text("data", tag=html.Span), "data"), id="own-data"),
                    html.Div(
                        [
                            file_menu(),
                            link("Present", "present", kind="button"),
                        ],
                        className="row",
                    ),
                ],
                className="top",
            ),
            html.Div(
                [
                    html.Div(id="connection", role="alert"),
                    html.Div(id="link-warning", role="alert"),
                    live_text("corrected", role="alert"),
                    html.Div(
                        [
                            live_text("view", tag=html.B, role="status"),
                            button("Back to the usual view", "edit", {"edits": {"view": "usual"}}),
                        ],
                        id="view-in-force",
                    ),
                ],
                className="banners",
            ),
            html.Main(region(page, needs="path cycle"), id="main", tabIndex=-1),
            html.Footer(
                [
                    html.Span(
                        [f"cedar-sockeye {__version__}.", live_text("credit", tag=html.Span)]
                    ),
                    link("Glossary and sources", "glossary"),
                ]
            ),
            html.Div(id="announcer", className="unseen", role="status"),
        ]
    )


def connect(app: Dash) -> None:
    """Every callback is clientside: Dash drops the replies of ordinary ones during a drag."""

    def hand_over(function: str, id: str | dict[str, object], watched: str = "value") -> None:
        # The output is never changed. It is there so that Dash makes no call on mounting.
        app.clientside_callback(
            ClientsideFunction("cedar", function),
            Output(id, "className"),
            Input(id, watched),
            State(id, "id"),
            prevent_initial_call=True,
        )

    hand_over("field", {"field": MATCH})
    hand_over("param", {"param": MATCH})
    hand_over("slider", {"lever": MATCH})
    hand_over("mapClick", "map", "clickData")
    for key in sorted(FIXED_IDS):
        hand_over("slider", f"slider-{key}")
