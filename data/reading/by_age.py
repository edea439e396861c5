"""The numbers in a table's columns by age, and whether those columns really are ages."""

import re
from dataclasses import dataclass, replace

import numpy as np

from data.reading.ages import age_digits, is_share, is_surely_an_age, possible_ages
from data.reading.faults import Unsure, Way, names
from data.reading.kinds import KINDS
from data.reading.layout import Layout, Row
from data.reading.numbers import canonical, in_percent, looks_numeric
from data.reading.values import holds_numbers, numbers
from model.table import Array

# Ages that usually bring this share of a brood are never really absent.
MAIN_AGES = 0.1
# Ages and totals are often estimated apart, so they agree only roughly.
ROUGHLY = 1.05
# Estimates of one total stay within this factor of each other. Ages seldom do, year after year.
RIVALS_WITHIN = 2
_FISH = KINDS["brood"].column("recruits")
_SHARE = replace(_FISH, unit="any")


@dataclass(frozen=True)
class ByAge:
    """A row for each year and a column for each of `layout.ages`, with NaN for a blank."""

    values: Array
    # Whether they are fractions of a whole, and not numbers of fish.
    are_shares: bool = False

    @property
    def sums(self) -> Array:
        return np.asarray(np.nansum(self.values, axis=1))


def mostly(truths: Array | np.ndarray) -> bool:
    """Whether something holds in three years out of four, or more."""
    return bool(truths.size) and bool(truths.mean() >= 0.75)


def agree(first: Array, second: Array | float) -> bool:
    """Whether two figures are roughly equal, in most of the years that have both."""
    both = (first > 0) & (second > 0)
    return mostly(((first <= ROUGHLY * second) & (second <= ROUGHLY * first))[both])


def usual_shares(ages: Array, absent: Array | None = None) -> Array:
    """Each age's mean share of a row, from the rows that lack the fewest ages."""
    fish = np.nan_to_num(ages)
    if not fish.any():
        return np.zeros(ages.shape[1])
    absences = (np.isnan(ages) if absent is None else absent).sum(axis=1)
    lacking = np.where(fish.any(axis=1), absences, np.inf)
    best = fish[lacking <= np.median(lacking[np.isfinite(lacking)])]
    return np.asarray((best / best.sum(axis=1, keepdims=True)).mean(axis=0))


def _read(layout: Layout, rows: list[Row], mark: str) -> ByAge:
    """Of ages given both as fish and as shares, the fish."""
    shares = [
        index
        for index in layout.ages
        if is_share(layout.headings[index]) or any(in_percent(row[index]) for row in rows)
    ]
    read = {
        index: numbers(layout, rows, index, _SHARE if index in shares else _FISH, mark, True)
        for index in layout.ages
    }
    if shares and any(any(read[index]) for index in layout.ages if index not in shares):
        layout.use("age", [index for index in layout.ages if index not in shares])
        shares = []
    columns = np.array([read[index] for index in layout.ages], dtype=float)
    ages = ByAge(columns.reshape(len(layout.ages), len(rows)).T)
    for whole in (1, 100):
        if agree(ages.sums, whole):
            return ByAge(ages.values / whole, are_shares=True)
    if shares:
        return ByAge(ages.values / (100 if ages.sums.max() > 2 else 1), are_shares=True)
    return ages


def _namesakes(layout: Layout, rows: list[Row]) -> list[int]:
    """Unused columns of numbers that are headed like the ages, as rec_A is like rec_2."""

    def stem(index: int) -> str:
        return re.sub(r"(\d+|[ _.-][a-z])$", "", canonical(layout.headings[index])).rstrip(" _.-")

    stems = {stem(index) for index in layout.ages} - {""}
    return [i for i in layout.unused if stem(i) in stems and holds_numbers(rows, i)]


def _doubt(layout: Layout, rows: list[Row], ages: ByAge) -> str:
    """Why the columns, if added up, might not be a brood. Empty if there is no such doubt."""
    headings = [layout.headings[index] for index in layout.ages]
    if not possible_ages(headings):
        return "no salmon has all of those ages"
    digits = list(age_digits(headings).values())
    if len(set(digits)) < len(digits):
        return "an age is there twice"
    others = set(layout.unused) - age_digits(layout.headings).keys()
    numbered = [index for index in others if looks_numeric(layout.headings[index])]
    if any(holds_numbers(rows, index) for index in numbered):
        return "a column beside them is headed by a number that is no age"
    if all(map(is_surely_an_age, headings)) or ages.are_shares:
        return ""
    full = ages.values[(ages.values > 0).all(axis=1)]
    alike = mostly(full.max(axis=1) < RIVALS_WITHIN * full.min(axis=1))
    # Few fish return at age 1, but a list of estimates starts there.
    if (alike and 2 * len(full) > len(rows)) or (1,) in digits or _namesakes(layout, rows):
        return "they could be rival estimates of the total"
    return ""


def _belong_to(totals: Array, layout: Layout, ages: ByAge) -> bool:
    """Beside a total, whether columns that only look like ages are parts of it."""
    headings = [layout.headings[index] for index in layout.ages]
    if all(map(is_surely_an_age, headings)):
        return True
    if len(headings) < 2 or not possible_ages(headings):
        return False
    return ages.are_shares or not mostly((ages.sums > ROUGHLY * totals)[totals > 0])


def by_age(layout: Layout, rows: list[Row], totals: Array, mark: str) -> ByAge:
    """Read the ages. Columns in doubt are passed over beside a total, and otherwise asked about."""
    ages = _read(layout, rows, mark)
    if not layout.ages or "age" in layout.choices.columns:
        return ages
    if layout.total is not None:
        if _belong_to(totals, layout, ages):
            return ages
        layout.use("age", [i for i in layout.ages if is_surely_an_age(layout.headings[i])])
        return _read(layout, rows, mark)
    if doubt := _doubt(layout, rows, ages):
        labels = [layout.labels[index] for index in layout.ages]
        rivals = sorted([*layout.ages, *_namesakes(layout, rows)])
        raise Unsure(
            f"{layout.place(layout.header + 1)}: {names(labels)} were not added up as ages, "
            f"because {doubt}. Choose the column of recruits, perhaps from "
            f"{names(layout.labels[index] for index in rivals)}, or else the ages to add up.",
            "recruits",
            [Way("For one column", {"recruits": None}), Way("For each age", {"age": None})],
        )
    return ages
