"""Cells to numbers, however they are spelled. What could mean two things is refused."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable
from decimal import Decimal

from data.reading.sheet import ERRORS, NO_VALUE, Cell, Percent
from model.errors import InputError, quoted

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", ".", "-", "--", "–", "—"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
MISSING_CODES = {-99, -999, -9999}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMERIC = re.compile(r"'?[-+]?[.,\d '’]*\d(e[-+]?\d+)?[ %]*", re.IGNORECASE)
_SEVERAL = re.compile(r"\d *[\n\r\t]\s*\d")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?")


def tidy(cell: Cell) -> str:
    """A cell as text, without stray spaces or invisible marks."""
    if isinstance(cell, Percent):
        return f"{100 * cell:.15g}%"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(cell.translate(_INVISIBLE).replace("−", "-").split())


def canonical(cell: Cell) -> str:
    """For matching names and marks: in lower case, with 1.0 and 1E+00 both as 1."""
    text = unicodedata.normalize("NFKC", tidy(cell)).casefold()
    return f"{float(text):.15g}" if len(text) <= 40 and _PLAIN.fullmatch(text) else text


def _digits(cell: Cell) -> str:
    text = (
        unicodedata.normalize("NFKC", tidy(cell))
        .lower()
        .removeprefix("'")
        .removesuffix("%")
        .strip()
    )
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def _written_with(text: str, mark: str) -> bool:
    """Whether `text` is a number if `mark` is the decimal mark and the other groups thousands."""
    point, group = re.escape(mark), re.escape("," if mark == "." else ".")
    whole = rf"([1-9]\d{{0,2}}({group}\d{{3}})+|\d*)"
    return bool(re.fullmatch(rf"[+-]?{whole}({point}\d*)?(e[+-]?\d{{1,3}})?", text))


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that these cells prove: "." or ",", or "" if they prove none or both."""
    proven = set()
    for text in {_digits(cell)[:40] for cell in cells if isinstance(cell, str)}:
        fits = [mark for mark in ".," if _written_with(text, mark)]
        if len(fits) == 1 and any(c.isdigit() for c in text):
            proven.add(fits[0])
    return proven.pop() if len(proven) == 1 else ""


def is_blank(cell: Cell) -> bool:
    return _digits(cell) in _MISSING


def looks_numeric(cell: Cell) -> bool:
    """Whether a cell was meant as a number, be it ambiguous or a spreadsheet's error."""
    text = unicodedata.normalize("NFKC", tidy(cell)[:60])
    return bool(_NUMERIC.fullmatch(text) or ERRORS.match(text))


def mostly_numbers(cells: Iterable[Cell]) -> bool:
    """Whether a column is one of numbers, perhaps with slips, and not one of remarks."""
    texts = [tidy(cell) for cell in cells if not is_blank(cell)]
    worded = [text for text in texts if not looks_numeric(text)]
    sentences = sum(len(text) > 4 and text[0] not in "0123456789-+." for text in worded)
    return len(texts) - len(worded) > sentences


def in_percent(cell: Cell) -> bool:
    return tidy(cell).endswith(("%", "％"))


def refuse_error(cell: Cell) -> None:
    if cell == NO_VALUE:
        raise InputError(
            "This is a formula whose result was never saved. Open the workbook in Excel or "
            "LibreOffice, recalculate it, and save it."
        )
    if ERRORS.match(tidy(cell)):
        raise InputError(
            f"{quoted(cell)} is a spreadsheet's error, not a number. Mend the cell, or clear it."
        )


def number(
    cell: Cell, mark: str = ".", percent: bool = False, codes: Container[float] = MISSING_CODES
) -> float | None:
    """A cell's value, or None where it is blank. `mark` settles a number such as 1,234."""
    text = _digits(cell)
    if text in _MISSING:
        return None
    refuse_error(cell)
    if isinstance(cell, str) and _SEVERAL.search(cell):
        raise InputError(f"{quoted(tidy(cell))} is on several lines. Write one number in a cell.")
    if isinstance(cell, str) and _EITHER.fullmatch(text):
        if not mark:
            raise InputError(
                f"{quoted(cell)} could be a decimal or thousands. "
                "Write it without a thousands separator, or with four decimals."
            )
    else:
        mark = "." if _written_with(text[:40], ".") else ","
    plain = text.replace("," if mark == "." else ".", "").replace(",", ".")
    if len(text) > 40 or not _written_with(text, mark) or not _PLAIN.fullmatch(plain):
        raise InputError(f"{quoted(cell)} is not a number. Write a number, or leave it blank.")
    if not math.isfinite(float(plain)):
        raise InputError(f"{quoted(cell)} is too large. Check the number.")
    if float(plain) in codes:
        return None
    return float(Decimal(plain) / 100) if percent or in_percent(cell) else float(plain)


def typed_number(typed: object) -> float:
    """What someone typed into a box on the page, where the unit is already shown."""
    if isinstance(typed, int | float) and not isinstance(typed, bool) and abs(typed) < 1e300:
        return float(typed)
    text = _digits(typed) if isinstance(typed, str) else ""
    if not text:
        raise InputError("The box is empty. Type a number.")
    if re.fullmatch(r"-9+", text[:9]):
        return float(text)
    try:
        value = number(text)
    except InputError:
        value = None
    if value is None:
        raise InputError(f"{quoted(typed)} is not a number. Type a number.")
    return value
