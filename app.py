"""Builds the dashboard. `python app.py` serves it, and `app:server` is the WSGI entry."""

from pathlib import Path

from dash import Dash

from components import cache, hosting, shell
from components.routes import api


def create_app() -> Dash:
    prefix = hosting.path_prefix()
    dashboard = shell.Dashboard(
        __name__,
        title="Cedar River sockeye",
        update_title=None,
        assets_folder=str(Path(__file__).resolve().parent / "assets"),
        url_base_pathname=prefix,
        index_string=shell.INDEX,
        suppress_callback_exceptions=True,
    )
    dashboard.layout = shell.layout()
    shell.connect(dashboard)
    dashboard.server.register_blueprint(api, url_prefix=prefix.rstrip("/"))
    cache.install(dashboard.server)
    hosting.install(dashboard)
    return dashboard


app = create_app()
server = app.server

if __name__ == "__main__":
    import sys

    from cedar_sockeye.cli import main

    sys.modules["app"] = sys.modules[__name__]
    main(["serve", *sys.argv[1:]])
