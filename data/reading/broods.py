"""A brood table's recruits: added up by age, checked, and without the broods not all back."""

from collections import defaultdict
from statistics import median

import numpy as np

from data.reading.by_age import MAIN_AGES as MAIN_AGES
from data.reading.by_age import ROUGHLY, ByAge, by_age
from data.reading.choices import spans
from data.reading.faults import Unsure, Way, names
from data.reading.kinds import RUN, plain
from data.reading.layout import Layout, Row
from data.reading.numbers import looks_numeric, tidy
from data.reading.oddities import JUMP
from data.reading.runs import broods_of_runs, is_run_table
from data.reading.unfinished import NOTICEABLE as NOTICEABLE
from data.reading.unfinished import unfinished
from data.reading.values import numbers
from model.errors import InputError
from model.table import Array

UNITS_APART = 100
IMPOSSIBLE_RETURN = 1_000
ODD_RETURN = 100
_UNAGED = ("jack", "jacks", "other", "otherages", "unaged", "unknown", "unknownage")


def _in_fish(layout: Layout, rows: list[Row], totals: Array, ages: ByAge) -> Array:
    """A brood table's ages in fish, which must fit within its totals."""
    if layout.total is None and (ages.are_shares or not layout.ages):
        shares = "the ages are shares and not numbers of fish, and " if layout.ages else ""
        raise Unsure(
            f"{layout.place(layout.header + 1)}: {shares}there is no recruits column. Choose or "
            "add the column of totals: the recruits if each row is a brood, or the run (spawners "
            "plus catch) if each is a year of return.",
            "recruits",
            [
                Way("If each row is a brood", {"recruits": None}),
                Way("If each is a year of return", {"run": None}),
            ],
        )
    fish = ages.values * totals[:, None] if ages.are_shares else ages.values
    sums = np.nansum(fish, axis=1)
    if (over := np.flatnonzero(sums > ROUGHLY * totals + len(layout.ages))).size:
        first = over[0]
        reason = (
            f"The ages add up to {sums[first]:,.0f}, more than the total of {totals[first]:,.0f}. "
            "Check both, or choose no columns for the ages."
        )
        ways = [Way("To trust the totals", {"age": ""})]
        if 2 * len(over) <= len(rows):
            ways.append(Way.leaving_out(rows[at].year for at in over))
        raise layout.fault(rows[first], layout.roles["recruits"][0], reason, ways)
    return np.asarray(fish)


def _recruits(
    layout: Layout, rows: list[Row], spawners: Array, totals: Array, mark: str
) -> tuple[Array, Array]:
    """Each brood's recruits in all and at each age, whichever way the table is laid out."""
    for index in layout.roles["run"]:
        totals = np.array(numbers(layout, rows, index, RUN, mark), dtype=float)
    ages = by_age(layout, rows, totals, mark)
    if is_run_table(layout, rows, spawners, totals, ages):
        fish = broods_of_runs(layout, rows, spawners, totals, ages)
        layout.by_year_of_return = True
        layout.use("run", layout.roles["run"] or layout.roles["recruits"])
        layout.use("recruits", [])
    else:
        layout.use("run", [])
        if layout.total is None:
            totals = np.full(len(rows), np.nan)
        fish = _in_fish(layout, rows, totals, ages)
    if not layout.roles["recruits"]:
        totals = np.where(np.isnan(fish).all(axis=1), np.nan, np.nansum(fish, axis=1))
    return totals, fish


def _check_returns(layout: Layout, broods: list[tuple[Row, float, float]]) -> None:
    """Runs swing a thousandfold, but a brood's recruits and spawners swing together."""
    index = layout.roles["spawners"][0]
    for row, spawners, recruits in broods:
        if recruits and not spawners:
            reason = "A brood with 0 spawners cannot have recruits. If not counted, leave it blank."
            raise layout.fault(row, index, reason)
    each = [(row, recruits / spawners) for row, spawners, recruits in broods if recruits]
    usual = median([ratio for _, ratio in each] or [1])
    if not 1 / UNITS_APART <= usual <= UNITS_APART:
        raise InputError(
            f"{layout.place(layout.header + 1)}: spawners and recruits are over {UNITS_APART} "
            "times apart. Check that both columns are in single fish."
        )
    for row, ratio in each:
        if ratio >= min(IMPOSSIBLE_RETURN, JUMP * max(usual, 1 / 2)):
            raise layout.fault(
                row,
                index,
                f"{tidy(row[index])} spawners would have had {ratio:,.0f} recruits each, where "
                f"{usual:.2g} is usual here. Check that both counts are in single fish.",
            )
    if odd := [row.year for row, ratio in each if not 1 / ODD_RETURN < ratio < ODD_RETURN]:
        layout.warnings.append(
            f"In brood {spans(odd)}, recruits and spawners are over {ODD_RETURN} times apart. "
            "That can happen, but check that both are in single fish."
        )


def _warn_of_unknown_ages(layout: Layout, rows: list[Row]) -> None:
    """With no total, an age whose heading was not understood is missing from the sum."""
    among = range(min(layout.ages), max(layout.ages))
    skipped = [
        layout.headings[index]
        for index in layout.unused
        if (index in among or plain(layout.headings[index]) in _UNAGED)
        and any(looks_numeric(row[index]) for row in rows)
    ]
    if skipped and layout.total is None and "age" not in layout.choices.columns:
        layout.warnings.append(
            f"{names(skipped)} stands among the ages, but was not added to the recruits. If it "
            "is an age, choose the columns for the ages."
        )


def complete_broods(
    layout: Layout, rows: list[Row], columns: dict[str, dict[int, float | None]], mark: str
) -> dict[str, dict[int, float | None]]:
    """The spawners and recruits of the broods that can be used. The rest are noted."""
    spawners, totals = (
        np.array([columns.get(key, {}).get(row.year) for row in rows], dtype=float)
        for key in ("spawners", "recruits")
    )
    totals, ages = _recruits(layout, rows, spawners, totals, mark)
    faults = unfinished(layout, rows, spawners, totals, ages)
    if layout.ages:
        _warn_of_unknown_ages(layout, rows)
    broods, left_out = [], defaultdict(list)
    for at, row in enumerate(rows):
        if np.isnan(spawners[at]):
            left_out["the spawners are blank"].append(row.year)
        elif at in faults or np.isnan(totals[at]):
            left_out[faults.get(at, "the recruits are blank")].append(row.year)
            layout.other_spawners.append((row.year, float(spawners[at])))
        else:
            broods.append((row, float(spawners[at]), float(totals[at])))
    layout.notes += [f"Left out brood {spans(years)}: {why}." for why, years in left_out.items()]
    if not broods:
        raise InputError(" ".join(["No brood has both spawners and recruits.", *layout.notes]))
    _check_returns(layout, broods)
    return {
        "spawners": {row.year: spawners for row, spawners, _ in broods},
        "recruits": {row.year: recruits for row, _, recruits in broods},
    }
