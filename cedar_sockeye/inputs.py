"""What the commands share: their options, and writing results."""

import json
import math
import sys
from functools import wraps
from typing import Any

import click

from cedar_sockeye import loading
from cedar_sockeye.table_options import Command, reads_tables
from data.dataset import Dataset
from data.export import Rows, csv_line
from data.scenarios import parse_json
from model.errors import InputError, quoted
from model.population.bundled import CEDAR_FILE, OTHERS
from model.table import Table

as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
rates_option = click.option(
    "--rates", metavar="FILE", help="Your own annual rates, as CSV or Excel."
)
population_option = click.option(
    "--population",
    metavar="NAME_OR_FILE",
    help=f"One of: {', '.join((CEDAR_FILE, *OTHERS))}. Or your own, as Excel or JSON.",
)
locks_option = click.option("--locks", metavar="FILE", help="Your own counts at the locks.")


def pair(text: str, option: str, shape: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key:
        raise InputError(f"Write {shape}, not {quoted(text)}.", option)
    return key.strip(), value


def _value(key: str, text: str) -> Any:
    """JSON where it can be, and otherwise a bare word."""
    try:
        value = parse_json(text, "The value")
    except InputError:
        return text
    return (
        text
        if key.rsplit(".", 1)[-1] in ("name", "notes", "population", "based_on")
        and not isinstance(value, str)
        else value
    )


def runs_scenarios(command: Command) -> Command:
    """Add their options. The command gets `changes`, `today`, `data` and `population`."""

    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help="A dotted key and a JSON value.",
    )
    @click.option("--runs", type=int, help="Simulated futures, up to 20,000.")
    @click.option("--years", type=int, help="Years, 10 to 200.")
    @click.option("--seed", type=int, help="Picks the random futures.")
    @click.option("--today", is_flag=True, help="Start from the latest counts, not as published.")
    @population_option
    @rates_option
    @locks_option
    @reads_tables(rates="rates", locks="locks")
    @wraps(command)
    def prepared(
        settings: tuple[str, ...], rates: Table | None, locks: Table | None, **others: Any
    ) -> Any:
        changes = {
            key: _value(key, text)
            for key, text in (pair(s, "--set", "KEY=VALUE") for s in settings)
        }
        changes |= {
            key: v for key in ("runs", "years", "seed") if (v := others.pop(key)) is not None
        }
        others["population"] = loading.population(others["population"])
        return command(changes=changes, data=Dataset(rates=rates, locks=locks), **others)

    return prepared


def _defined(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _defined(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_defined(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(content: Any) -> None:
    click.echo(json.dumps(_defined(content), indent=1))


def write_csv(rows: Rows) -> None:
    for row in rows:
        sys.stdout.write(csv_line(_defined(row)))


def write_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
