"""Scenarios and tables, from whatever the Python API or a command was given."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cedar_sockeye.advice import advice
from data import bundled, published
from data.corrections import correction
from data.reading.cells import file_bytes, refuse_large
from data.reading.choices import Account, Choices
from data.reading.kinds import KINDS
from data.reading.reader import read_table
from data.scenarios import no_change, parse_json, read_scenario, title, write_scenario
from data.template.reader import read_file
from data.view_form import read_form
from data.workshop import Workshop, read_saved
from model import cautions, footing
from model.cycle.assumptions import fitted_to
from model.cycle.columns import last_adult_year
from model.errors import InputError, quoted, unknown
from model.parties import Party
from model.population import bundled as populations
from model.population.format import Population, read_population
from model.projection import check_data
from model.scenario import Scenario
from model.settings.assumptions import Assumptions
from model.table import Table
from model.values import MAX_NAME
from model.views import View, chosen, views_of

GivenScenario = str | float | os.PathLike[str] | Mapping[str, Any] | Scenario
GivenTable = str | os.PathLike[str] | pd.DataFrame | Table
GivenPopulation = str | os.PathLike[str] | Mapping[str, Any] | Population | Scenario
GivenViews = bool | str | Iterable[str]
_NO_TAKE = (
    'In a scenario file, that is "hatchery_take": {"thresholds": [], "shares": [0]}, and '
    '"hatchery_females": 0 under "start".'
)


class Notice(UserWarning):
    """Something that the user should know about a result, such as rows that were left out."""

    def __init__(self, text: str, for_command: str = "") -> None:
        super().__init__(text)
        self.for_command = for_command or text


def notify(text: str, for_command: str = "") -> None:
    """A warning in Python, and a line on standard error from a command."""
    warnings.warn(Notice(text, for_command), stacklevel=2)


def plain(value: Any) -> Any:
    """A value as JSON would hold it. Notebooks are full of NumPy's numbers and of tuples."""
    if isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return [plain(inner) for inner in value] if isinstance(value, list | tuple) else value


def _content(given: object) -> tuple[str, bytes]:
    if isinstance(given, pd.DataFrame):
        content = given.to_csv(index=any(given.index.names)).encode()
        refuse_large(len(content))
        return "data frame", content
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A table is a file's path or a data frame, not {quoted(given)}.")
    return str(given), file_bytes(str(given))


def table(
    given: GivenTable,
    kind: str,
    stock: str | None = None,
    choices: Choices | None = None,
    prefix: str = "",
) -> Table:
    """A file or a data frame, through the one reader, which says what it read.

    `prefix` is what a command's options need before their values to be about this file.
    """
    if isinstance(given, Table):
        KINDS[kind].check(given)
        return given
    source, content = _content(given)
    account = Account()
    try:
        reading = read_table(content, kind, Path(source).name, stock, None, choices, account)
        for text in (f"{account.source()} {account.columns_text()}", *account.notes):
            notify(f"{source}: {text}")
    except InputError as error:
        raise InputError(f"{error} {advice(error, prefix)}".strip(), source) from None
    finally:
        for warning in account.warnings:
            notify(f"{source}: Warning: {warning}")
    return reading.table


def rates(given: GivenTable | None, locks: GivenTable | None = None) -> Table:
    """The annual rates, with the counts at the locks that go with them."""
    found = bundled.rates() if given is None else table(given, "rates")
    if locks is not None:
        return found.with_locks(table(locks, "locks"))
    return found if found.locks else found.with_locks(bundled.locks())


def population(given: GivenPopulation | None) -> Scenario | None:
    """Its scenario of no change, or None for the Cedar. It may be given as that scenario."""
    if given is None or isinstance(given, Scenario):
        return given
    if isinstance(given, Mapping | Population):
        return Scenario.of(bundled.standing_alone(read_population(plain(given))))
    name = str(given)
    if name == populations.CEDAR_FILE:
        return None
    if name in populations.OTHERS:
        return no_change(name)
    if not Path(name[:255]).suffix and not Path(name[:255]).exists():
        raise unknown("population or file", name, (populations.CEDAR_FILE, *populations.OTHERS))
    content, account = file_bytes(name), Account()
    try:
        found = read_file(content, account).population
    except InputError as error:
        raise InputError(str(error), name) from None
    warned = [f"Warning: {warning}" for warning in account.warnings]
    for note in (" ".join(account.taken), *account.notes, *warned, *cautions.of_population(found)):
        if note:
            notify(f"{name}: {note}")
    return Scenario.of(found)


def views(
    start: Scenario, in_use: Table, keys: GivenViews = "all", form: GivenTable | None = None
) -> list[View]:
    """Some of a scenario's views. `form` holds the parties' answers, which are pooled too."""
    parties: list[Party] = []
    if form is not None:
        if isinstance(form, Table):
            raise InputError("Give the form as a file's path or a data frame.", "form")
        source, content = _content(form)
        try:
            read = read_form(content, start, in_use)
        except InputError as error:
            raise InputError(str(error), source) from None
        for fault in read.faults:
            notify(f"{source}: Left out: {fault}")
        parties = list(read.parties.values())
    if keys is True:
        keys = "all"
    if isinstance(keys, str):
        keys = [key.strip() for key in keys.split(",")]
    if not isinstance(keys, Iterable) or not (asked := [str(key) for key in keys]):
        raise InputError('Give "all", or the keys of some views, as in ["paired"].', "views")
    return chosen(views_of(start, in_use, parties, pool=True), asked)


def _of_population(given: GivenScenario, start: Scenario) -> Scenario:
    """What a scenario says, laid over the population's own start."""
    settings: Any
    if isinstance(given, Scenario):
        settings = write_scenario(given)
    elif isinstance(given, Mapping):
        settings = plain(given)
    elif str(given) in published.scenarios():
        settings = {"based_on": str(given)}
    else:
        # Only the keys that the file holds, and not the Cedar's defaults for the others.
        settings = parse_json(_scenario_bytes(str(given)), f"The file {given}")
        if not isinstance(settings, dict) or settings.get("kind"):
            raise InputError("This is not a scenario. Choose one saved by this tool.", str(given))
        settings = {"name": Path(str(given)).stem[:MAX_NAME]} | settings
    if settings.get("life_cycle", start.life_cycle) != start.life_cycle:
        raise InputError(f"The scenario is of another population than {quoted(start.population)}.")
    return start.overlaid(settings | {"population": start.population})


def _scenario_bytes(path: str) -> bytes:
    if not Path(path[:255]).exists() and not path.endswith(".json"):
        raise unknown("scenario or file", path, published.scenarios())
    return file_bytes(path)


def _from_file(path: str) -> Scenario:
    content = _scenario_bytes(path)
    try:
        saved = read_saved(content)
    except InputError as error:
        raise InputError(str(error), path) from None
    if isinstance(saved, Workshop):
        raise InputError(
            "This is a whole workshop. Open it in the dashboard, and save one scenario.", path
        )
    return saved if saved.name else saved.changed({"name": Path(path).stem[:MAX_NAME]})


def scenario(
    given: GivenScenario,
    changes: Mapping[str, Any],
    in_use: Table,
    today: bool = False,
    of: Scenario | None = None,
) -> Scenario:
    """A published version, a file or a scenario's JSON, with changes by dotted key.

    `of` is what `population` gave.
    """
    if of:
        found = _of_population(given, of)
    elif isinstance(given, Scenario):
        found = given
    elif isinstance(given, Mapping):
        found = read_scenario(plain(given))
    elif str(given) in published.scenarios():
        found = read_scenario({"based_on": str(given)})
    else:
        found = _from_file(str(given))
    if notice := correction(found):
        notify(f"{title(found)}: {notice}")
    if "life_cycle" in changes:
        raise InputError("Choose the population with --population (population=).", "life_cycle")
    reads_tables = found.file.reads_tables
    if not reads_tables and in_use is not bundled.rates():
        raise InputError(
            f"{quoted(found.population)} has its rates and its counts in its own file. Leave out "
            "--rates and --locks."
        )
    if "based_on" in changes and published.versions_of(found):
        changes = {**changes, "based_on": str(changes["based_on"])}
        found = published.with_levers_of(changes["based_on"], found)
    if today:
        # The changes come last, so that they can overrule any part of the footing.
        first = {key: changes[key] for key in ("population", "as_of") if key in changes}
        found = footing.from_today(found.changed({"start_year": None} | plain(first)), in_use)
    found = _on_its_years(found.changed(plain(changes)), changes, in_use)
    check_data(found, in_use)
    if lost := cautions.no_hatchery(found, in_use):
        raise InputError(f"{lost} {_NO_TAKE}")
    if reads_tables:
        _point_out(found, in_use)
    return found


def _on_its_years(scenario: Scenario, changes: Mapping[str, Any], in_use: Table) -> Scenario:
    """Defaults that name the Cedar's years give way to a table that lacks them. Choices do not."""
    fitted, usual = fitted_to(scenario, in_use), Assumptions()
    moved = [
        key for key, value in fitted.assumptions if value != getattr(scenario.assumptions, key)
    ]
    for key in moved:
        asked = f"assumptions.{key}" in changes or key in (changes.get("assumptions") or ())
        if asked or getattr(scenario.assumptions, key) != getattr(usual, key):
            return scenario
    if "adult_years" in moved:
        notify(
            "The rates have no full set of adult survivals for {}-{}, so their own years are used: "
            "{}-{}.".format(*usual.adult_years, *fitted.assumptions.adult_years)
        )
    if "timing" in moved:
        notify("The rates have no ages for 2005-2008, so the true ages of every year are used.")
    return fitted


def _point_out(scenario: Scenario, in_use: Table) -> None:
    if borrowed := cautions.borrowed(scenario):
        notify(borrowed)
    own_counts = in_use.locks is not bundled.locks()
    if scenario.as_of is None and own_counts:
        notify("Only a scenario from today uses the locks counts. Add --today (today=True).")
    if cautions.borrows_counts(scenario, own_counts):
        notify("This starts on the Cedar's counts. Give the population's own: --locks (locks=).")
    first, last = scenario.assumptions.adult_years
    if (
        in_use.fingerprint != bundled.rates().fingerprint
        and (latest := last_adult_year(in_use)) > last
    ):
        unused = f"Adult rates after {last} are not used. To use them, add:"
        notify(
            f'{unused} set={{"assumptions.adult_years": [{first}, {latest}]}}',
            f'{unused} --set "assumptions.adult_years=[{first},{latest}]"',
        )
