"""A table by year of return: knowing one, and moving its fish back to the broods that bore them.

The fish that return at total age a in year t are recruits of brood t − a.
"""

import numpy as np

from data.reading import kinds
from data.reading.ages import possible_ages
from data.reading.by_age import MAIN_AGES, ROUGHLY, ByAge, agree, mostly, usual_shares
from data.reading.choices import spans
from data.reading.faults import Unsure, Way, names
from data.reading.kinds import heading_words, plain
from data.reading.layout import Layout, Row
from data.reading.numbers import number
from model import words
from model.errors import InputError, quoted
from model.table import Array

# Among fewer years, that no total is under its spawners says little.
MANY_YEARS = 10
# The share of years in which errors of counting may put a run under its own spawners.
FEW_YEARS = 0.1
_ROUNDING = 0.005


def _catches(layout: Layout, rows: list[Row]) -> list[Array]:
    """Each unused column of catch, and their sum."""
    found = []
    for index in layout.unused:
        if {"catch", "harvest"} & set(heading_words(layout.headings[index])):
            try:
                found.append(np.array([number(row[index]) or 0 for row in rows]))
            except InputError:
                continue
    return [*found, np.sum(found, axis=0)] if found else []


def _is_spawners_plus_catch(layout: Layout, rows: list[Row], spawners: Array, fish: Array) -> bool:
    catches = _catches(layout, rows)
    if layout.ages:
        catches.append(np.zeros(len(rows)))  # The ages may be those of the spawners alone.
    known = (spawners > 0) & (fish > 0)
    gaps = (np.abs(spawners + catch - fish) for catch in catches)
    return any(mostly((gap <= np.maximum(1, _ROUNDING * fish))[known]) for gap in gaps)


def _tails_off(ages: ByAge) -> bool:
    """Whether the last row with any fish lacks main ages, as the newest brood does."""
    filled = np.nan_to_num(ages.values[ages.sums > 0])
    return bool(len(filled) and (filled[-1] == 0) @ usual_shares(ages.values) > MAIN_AGES)


def _is_said(layout: Layout) -> bool:
    """Whether the user, or the heading of the years, says that they are years of return."""
    if "run" in layout.choices.columns:
        return bool(layout.roles["run"])
    overruled = "year" in layout.choices.columns and not layout.ages
    return plain(layout.headings[layout.year]) in kinds.RETURN_YEAR and not overruled


def _warn(layout: Layout, sign: str) -> None:
    layout.warnings.append(
        f"The table was read as one of broods, but its totals {sign}, like the year's own run. If "
        "it is by year of return, choose the column of the run, and give its ages."
    )


def is_run_table(
    layout: Layout, rows: list[Row], spawners: Array, totals: Array, ages: ByAge
) -> bool:
    """Whether each row holds the fish that came back in its year, and not those born in it."""
    if _is_said(layout):
        return True
    if layout.total is None and ages.are_shares:
        return False
    fish = ages.sums if layout.total is None else totals
    is_sum = _is_spawners_plus_catch(layout, rows, spawners, fish)
    if "run" in layout.choices.columns:
        if is_sum:
            _warn(layout, "are each year's spawners plus its catch")
        return False
    if is_sum:
        return True
    # A run includes its spawners, while a brood often fails to replace them.
    under = ROUGHLY * fish < spawners
    if plain(layout.headings[layout.year]) in kinds.BROOD_YEAR or under.mean() > FEW_YEARS:
        return False
    said = [] if layout.total is None else heading_words(layout.headings[layout.total])
    has_whole_ages = bool(layout.ages) and not _tails_off(ages)
    if "run" in said and (has_whole_ages or (layout.roles["run"] and not layout.ages)):
        return True
    is_unsaid = not any(word.startswith("rec") for word in said)
    if "run" in said or (
        is_unsaid and has_whole_ages and len(rows) >= MANY_YEARS and not under.any()
    ):
        _warn(layout, "are hardly ever under their spawners")
    return False


def _refuse_unbuildable(layout: Layout, spawners: Array, totals: Array, ages: ByAge) -> None:
    where = layout.place(layout.header + 1)
    label = "" if layout.total is None else layout.labels[layout.total]
    if not layout.ages:
        recruits = next((layout.labels[index] for index in layout.roles["recruits"]), label)
        raise Unsure(
            f"{where}: the table seems to be by year of return, so {quoted(label)} is the year's "
            "own run and not the offspring of its spawners. To build the broods, add a column for "
            'each age, such as "Age 4", with its share of the run.',
            "age",
            [
                Way("For each age that is there already", {"age": None}),
                Way("If each row is a brood after all", {"run": "", "recruits": recruits}),
            ],
        )
    if not possible_ages(headings := [layout.headings[index] for index in layout.ages]):
        raise InputError(
            f"{where}: to build broods from runs, each heading must give an age, and "
            f'{names(headings)} do not. Write them as "Age 4" or "1.2".'
        )
    if ages.are_shares and not label:
        raise Unsure(
            f"{where}: the ages are shares and not numbers of fish. Choose the column of the whole "
            "run, or add one: spawners plus catch.",
            "run",
        )
    of_these = ages.are_shares or agree(ages.sums, totals) or agree(ages.sums, spawners)
    if label and not of_these and not _is_said(layout):
        raise Unsure(
            f"{where}: {quoted(label)} seems to be the year's own run, but the ages do not add up "
            "to it. If they are a sample of that run, choose it as the run. If they are the "
            "recruits of each brood, choose no column for the run or the recruits.",
            "run",
            [Way("For a sample", {"run": label}), Way("For recruits", {"run": "", "recruits": ""})],
        )


def _run_by_age(layout: Layout, rows: list[Row], totals: Array, ages: ByAge) -> Array:
    """Each year's run, divided as its ages are. A year whose ages cannot be trusted is all NaN."""
    sums = np.where(ages.sums > 0, ages.sums, np.nan)
    if ages.are_shares and agree(sums, 1):
        unsound = (sums > ROUGHLY) | (ROUGHLY * sums < 1)
    else:
        lacks_main_age = np.isnan(ages.values) @ usual_shares(ages.values) > MAIN_AGES
        could_be_shares = ages.are_shares or not (sums > ROUGHLY * 100).any()
        if could_be_shares and layout.total is not None and not agree(sums, totals):
            layout.warnings.append(
                "The ages were scaled up to make each year's run. If they are shares, they do not "
                "add up to 100%: check that no age is missing."
            )
        unsound = lacks_main_age & (sums > 0) & ~(ROUGHLY * sums >= totals)
    if unsound.any():
        years = spans(rows[at].year for at in np.flatnonzero(unsound))
        layout.warnings.append(
            f"The ages of {years} do not add up to the whole run, and were not used. Check them."
        )
    run = sums if layout.total is None else totals
    fish = np.nan_to_num(ages.values) / sums[:, None] * run[:, None]
    fish[totals == 0] = 0
    fish[unsound] = np.nan
    return np.asarray(fish)


def broods_of_runs(
    layout: Layout, rows: list[Row], spawners: Array, totals: Array, ages: ByAge
) -> Array:
    """The recruits at each age of each row's brood, with NaN where their year is not known."""
    _refuse_unbuildable(layout, spawners, totals, ages)
    fish = _run_by_age(layout, rows, totals, ages)
    run = fish.sum(axis=1)
    if (under := np.flatnonzero(ROUGHLY * run < spawners)).size:
        years = spans(rows[at].year for at in under)
        layout.warnings.append(f"In {years} the run is smaller than its own spawners. Check both.")
    if mostly((np.abs(run - spawners) <= np.maximum(1, _ROUNDING * run))[run > 0]):
        layout.warnings.append(
            "The run is just the spawners, so the recruits include no catch. If the stock is "
            "fished, give the whole run."
        )
    total_ages = possible_ages([layout.headings[index] for index in layout.ages]) or []
    layout.notes.append(
        "The table is by year of return. Its broods were built by moving each year's run back by "
        f"its ages: {words.listed([str(age) for age in sorted(set(total_ages))])}."
    )
    by_year = {row.year: fish[at] for at, row in enumerate(rows)}
    unknown = np.full(len(total_ages), np.nan)
    return np.array(
        [
            [by_year.get(row.year + age, unknown)[column] for column, age in enumerate(total_ages)]
            for row in rows
        ]
    )
