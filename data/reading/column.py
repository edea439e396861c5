"""A column of cells as numbers: its decimal mark, its unit, and its codes for "not measured".

Every table and the population template read their numbers here. Each says in its own way where a
fault is.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from data.reading.kinds import Column
from data.reading.numbers import decimal_mark, in_percent, is_blank, number, tidy
from data.reading.sheet import Cell
from model.errors import InputError, quoted

Values = list[float | None]
_NINES = re.compile(r"-?9+(\.9+)?")
# Codes so usual that a column must come near one for it to pass as a measurement.
_USUAL_CODE = -99


class BadCells(InputError):
    """The first cell's fault, and the positions of all that have one."""

    def __init__(self, reason: str, positions: Sequence[int] = ()) -> None:
        super().__init__(reason)
        self.positions = positions


@dataclass(frozen=True)
class Spelling:
    """What is known of how a column's numbers are written, beside the cells themselves."""

    # Whether a number with no sign is in percent, as under the heading "SAR (%)".
    percent: bool = False
    # The decimal mark that the rest of the file proves, and the one to assume if nothing does.
    # With neither, a number such as 1,234 is refused.
    mark: str = ""
    assumed_mark: str = "."
    # What stands for "not measured". With none named, -99 and its like do.
    missing: tuple[str, ...] = ()


def all_nines(value: float) -> bool:
    return bool(_NINES.fullmatch(f"{value:.15g}"))


def ranges_away(value: float, others: Iterable[float]) -> float:
    """How far a value is outside the others, in multiples of their range."""
    ordered = sorted(others)
    if not ordered:
        return float("inf")
    gap = max(ordered[0] - value, value - ordered[-1], 0)
    return gap / max(ordered[-1] - ordered[0], 1e-300)


def _mark(column: Column, comma: bool, own: str, spelling: Spelling) -> str:
    """The decimal mark that settles a number such as 1,234, or "" if nothing does."""
    if column.unit == "fraction":
        return "," if comma else "."
    if column.unit == "count":
        # Fish come whole, so "148,225" is thousands, or in doubt beside decimal commas.
        return ("" if own == "," else ".") if comma else own or spelling.mark
    return own or spelling.mark or spelling.assumed_mark


def missing_codes(written: Values, column: Column, named: Sequence[str] = ()) -> set[float]:
    """The numbers in a column that mean "not measured"."""
    if named:
        codes = set()
        for code in named:
            with suppress(InputError):  # A word is matched as text.
                codes.add(number(code, codes=()))
        return {code for code in codes if code is not None}
    values = {value for value in written if value is not None}
    suspects = {value for value in values if value <= -9 and all_nines(value)}
    if column.limits[0] >= 0:
        return suspects
    return {
        value
        for value in suspects
        if ranges_away(value, values - suspects) > (0.5 if value <= _USUAL_CODE else 2)
    }


def read_column(cells: Sequence[Cell], column: Column, spelling: Spelling) -> Values:
    """The values, in single fish or as fractions, with None for what was not measured."""
    named = {tidy(code).casefold() for code in spelling.missing}
    cells = ["" if tidy(cell).casefold() in named else cell for cell in cells]
    own_mark = decimal_mark(cells)
    faults: dict[int, str] = {}

    def read(position: int, scaled: bool) -> float | None:
        cell = cells[position]
        mark = _mark(column, "," in str(cell), own_mark, spelling)
        try:
            value = number(cell, mark, scaled and spelling.percent, codes=())
            if value is not None and scaled:
                if column.unit == "count" and in_percent(cell):
                    raise InputError(f"{quoted(tidy(cell))} is a percentage. Write a count.")
                column.check(value, in_percent=spelling.percent or in_percent(cell))
        except InputError as error:
            faults[position] = error.reason
            return None
        return value

    written = [read(position, scaled=False) for position in range(len(cells))]
    codes = missing_codes(written, column, spelling.missing)
    values = [None if value in codes else read(at, scaled=True) for at, value in enumerate(written)]
    if faults:
        raise BadCells(next(iter(faults.values())), list(faults))
    return values


def coded(cells: Sequence[Cell], values: Values) -> list[int]:
    """The positions of the cells that were taken for a code that means "not measured"."""
    return [at for at, value in enumerate(values) if value is None and not is_blank(cells[at])]


def may_be_fractions(cells: Sequence[Cell], values: Values) -> int | None:
    """Of a column read in percent whose plain numbers are never over 1, the first one's position.

    There, 0.03 is either 0.03% or a fraction that has lost its format.
    """
    plain = {at: abs(v) for at, v in enumerate(values) if v and not in_percent(cells[at])}
    return min(plain) if plain and max(plain.values()) <= 0.01 else None
