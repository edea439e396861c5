"""The dashboard, put together."""

from functools import cache as once

from dash import Dash

from components.backend import cache
from components.pages import shell
from components.server import guard, hosting, plotly_script, polyfill
from components.server.routes import api
from model.processes import ROOT

VIEWPORT = "width=device-width, initial-scale=1, interactive-widget=resizes-content"


def create_app() -> Dash:
    prefix = hosting.path_prefix()
    dashboard = shell.Dashboard(
        __name__,
        title="Cedar River sockeye",
        update_title=None,
        # A phone's keyboard is to shorten the page, and not push the chart out of sight.
        meta_tags=[{"name": "viewport", "content": VIEWPORT}],
        assets_folder=str(ROOT / "assets"),
        # The shell loads these itself.
        assets_path_ignore=["modules"],
        url_base_pathname=prefix,
        index_string=shell.INDEX,
        suppress_callback_exceptions=True,
    )
    dashboard.layout = shell.layout()
    shell.connect(dashboard)
    dashboard.server.register_blueprint(api, url_prefix=prefix.rstrip("/"))
    dashboard.server.register_blueprint(plotly_script.script, url_prefix=prefix.rstrip("/"))
    cache.install(dashboard.server)
    guard.install(dashboard.server)
    dashboard.server.register_blueprint(polyfill.script)
    hosting.install(dashboard)
    return dashboard


@once
def dashboard() -> Dash:
    """The one that this process serves, whether through `app:server` or the `serve` command."""
    return create_app()
