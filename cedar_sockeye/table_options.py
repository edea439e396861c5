"""The options that overrule the reader, which every command that reads a table has."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from cedar_sockeye import loading
from data.reading.choices import Choices, years_in
from model.errors import InputError, quoted

Command = Callable[..., Any]
# For each option, the values that go with one table.
Given = dict[str, list[str]]
_OPTIONS = {
    "sheet": (("--sheet",), "NAME", "The workbook's sheet to read."),
    "series": (("--series", "--stock"), "NAME", "The stock to read."),
    "column": (
        ("--column",),
        "ROLE=HEADING",
        "Which column is which, as in year=BY, spawners=Esc or recruits=F. ROLE= means none.",
    ),
    "leave_out": (("--leave-out",), "YEARS", "Years not to use, as in 1995,2001-2003."),
    "missing": (("--missing",), "CODE", "What the file writes for not measured, as in -1."),
}


def _one(given: Given, option: str) -> str | None:
    if len(set(given[option])) > 1:
        raise InputError("Give only one for each file.", f"--{option}")
    return next(iter(given[option]), None)


def _choices(given: Given) -> Choices:
    columns: dict[str, tuple[str, ...]] = {}
    for text in given["column"]:
        role, equals, heading = text.partition("=")
        if not equals:
            raise InputError(f"Write ROLE=HEADING, not {quoted(text)}.", "--column")
        role = role.strip().lower()
        columns[role] = (*columns.get(role, ()), *filter(None, [heading.strip()]))
    try:
        years = years_in(",".join(given["leave_out"]))
    except InputError as error:
        raise InputError(error.reason, "--leave-out") from None
    return Choices(_one(given, "sheet"), columns, years, tuple(given["missing"]))


def _unmarked(paths: dict[str, str | None]) -> str | None:
    """The table that an option is about if it names none: the command's own, or the only one."""
    first, *others = [key for key, path in paths.items() if path]
    return None if others and first in ("rates", "locks") else first


def _owner(option: str, text: str, paths: dict[str, str | None]) -> tuple[str, str]:
    """The table that an option is about, and its value without the table's name in front."""
    flag, (name, colon, value) = _OPTIONS[option][0][0], text.partition(":")
    present = [key for key, path in paths.items() if path]
    if colon and name in paths:
        if name not in present:
            raise InputError(f"No {name} table was given, so {quoted(text)} has no use.", flag)
        return name, value
    if not present:
        raise InputError("This says how to read a file of your own, but none was given.", flag)
    if (owner := _unmarked(paths)) is None:
        either = " or ".join(f"{key}:{text}" for key in present)
        raise InputError(f"Say which file this is for: {either}.", flag)
    return owner, text


def reads_tables(bundled_series: bool = False, **kinds: str) -> Callable[[Command], Command]:
    """Add the options. Each argument in `kinds` reaches the command as a Table, or as None.

    With `bundled_series`, the command also gets `series`, which names a bundled table if there is
    no file.
    """

    def decorate(command: Command) -> Command:
        @wraps(command)
        def prepared(**arguments: Any) -> Any:
            paths = {name: arguments[name] for name in kinds}
            options = {option: list(arguments.pop(option)) for option in _OPTIONS}
            if bundled_series:
                arguments["series"] = None
                if not any(paths.values()):
                    arguments["series"], options["series"] = _one(options, "series"), []
            given: dict[str, Given] = {name: {key: [] for key in _OPTIONS} for name in kinds}
            for option, texts in options.items():
                for text in texts:
                    name, value = _owner(option, text, paths)
                    given[name][option].append(value)
            for name, path in paths.items():
                stock, choices = _one(given[name], "series"), _choices(given[name])
                if path:
                    prefix = "" if name == _unmarked(paths) else f"{name}:"
                    arguments[name] = loading.table(path, kinds[name], stock, choices, prefix)
                else:
                    arguments[name] = None
            return command(**arguments)

        which = f" For one of several files, start with {' or '.join(f'{k}:' for k in kinds)}"
        for option, (flags, metavar, text) in reversed(_OPTIONS.items()):
            if len(kinds) > 1:
                text += which
            add = click.option(*flags, option, multiple=True, metavar=metavar, help=text)
            prepared = add(prepared)
        return prepared

    return decorate
