"""The `cedar-sockeye` command."""

import io
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from cedar_sockeye import decisions, evidence, projections
from cedar_sockeye.loading import Notice
from model import __version__
from model.errors import InputError


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets the room join.")
@click.option("--port", default=8050, type=click.IntRange(0, 65_535), show_default=True)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(host: str, port: int, no_browser: bool) -> None:
    """Serve the dashboard."""
    from components.server import application, serving

    serving.serve(application.dashboard().server, host, port, browser=not no_browser)


@click.group(
    invoke_without_command=True,
    commands=[
        serve,
        projections.simulate,
        projections.validate,
        projections.report,
        projections.solve,
        projections.sweep,
        projections.plans,
        projections.views,
        decisions.adopt_command,
        decisions.check_command,
        projections.template,
        evidence.msy,
        evidence.hindcast,
        evidence.drivers,
        evidence.reconcile,
    ],
)
@click.version_option(__version__)
@click.pass_context
def commands(context: click.Context) -> None:
    """Explore ways to recover the Cedar River's sockeye. With no command, serves the dashboard.

    A SCENARIO is "baseline", a published version such as 1.4, or a scenario file.
    """
    if context.invoked_subcommand is None:
        context.invoke(serve)


@contextmanager
def _notices_as_lines() -> Iterator[None]:
    """Write each of the API's notices once, without the file and line of a Python warning."""
    usual, said = warnings.showwarning, set()

    def show(message: Warning | str, *where: Any) -> None:
        if not isinstance(message, Notice):
            usual(message, *where)
        elif message.for_command not in said:
            said.add(message.for_command)
            click.echo(message.for_command, err=True)

    with warnings.catch_warnings(action="always", category=Notice):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would otherwise fail on a name that its code page lacks.
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with _notices_as_lines():
            commands(arguments, prog_name="cedar-sockeye")
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)
