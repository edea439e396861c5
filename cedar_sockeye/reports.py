"""Writing a briefing or a workbook. This is the one function of the API that loads Dash."""

import os
from collections.abc import Iterable
from pathlib import Path

from cedar_sockeye import api, loading
from cedar_sockeye.loading import GivenPopulation, GivenScenario, GivenTable
from data.dataset import Dataset
from model.errors import InputError, unknown
from model.scenario import Scenario

ANALYSES = ("solve", "hold", "plans", "learn", "mix", "map", "rank", "climate", "none")


def content_of(
    scenarios: list[Scenario], data: Dataset, suffix: str, include: Iterable[str] | None
) -> bytes:
    """The briefing if `suffix` is ".html", and otherwise the workbook."""
    # Both are made of the pages' own parts, so Dash is loaded only when one is asked for.
    from components.backend.context import Context
    from components.pages import briefing, workbook
    from components.parts.comparison import Comparison

    last = scenarios[-1]
    if last.has_own_file:
        data = data.with_population(last.file)
    compared = Comparison.of(Context(scenario=last, data=data), scenarios)
    if suffix != ".html":
        return workbook.workbook(compared)
    if include is None:
        include = [key for key in briefing.USUAL_EXTRAS if key in briefing.extras_of(last)]
    extras = [key for key in dict.fromkeys(include) if key != "none"]
    *_, content = briefing.write(compared, extras)
    assert isinstance(content, bytes)
    return content


def suffix_of(out: object, field: str) -> str:
    """Which of the two files a name asks for: ".html" or ".xlsx"."""
    suffix = Path(str(out)).suffix.lower()
    if suffix not in (".html", ".xlsx"):
        raise InputError("The name must end in .html or .xlsx.", field)
    return suffix


def _analyses(include: str | Iterable[str]) -> list[str]:
    if isinstance(include, str) or not isinstance(include, Iterable):
        include = [include]
    keys = [str(key) for key in include]
    for key in keys:
        if key not in ANALYSES:
            raise unknown("analysis", key, ANALYSES, "include")
    return keys


def report(
    *scenarios: GivenScenario,
    out: str | os.PathLike[str],
    include: str | Iterable[str] | None = None,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: api.Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> None:
    """Write a briefing (.html) or a workbook (.xlsx) on up to 8 scenarios, replacing any `out`.

    `include` names a briefing's further analyses of the last scenario: any of "solve", "hold",
    "plans", "learn", "mix", "map", "rank" and "climate". By default it has the first two, and with
    an empty list none. The other arguments are those of `simulate`.
    """
    suffix = suffix_of(out, "out")
    analyses = None if include is None else _analyses(include)
    data = Dataset(
        rates=None if rates is None else loading.table(rates, "rates"),
        locks=None if locks is None else loading.table(locks, "locks"),
    )
    start = loading.population(population)
    sizes = {"runs": runs, "years": years, "seed": seed}
    loaded = [
        api.prepared(given, data.table("rates"), set, today, start, **sizes)
        for given in scenarios or ("baseline",)
    ]
    content = content_of(loaded, data, suffix, analyses)
    try:
        Path(out).write_bytes(content)
    except OSError as error:
        reason = f"Cannot write {out}: {error.strerror}. Choose another place."
        raise InputError(reason, "out") from None
