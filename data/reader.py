"""The one reader of tables, for the bundled files and for files as people really save them."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from data import kinds
from data.cells import Cell, Sheet, sheets
from data.kinds import KINDS, Column, Kind, plain
from data.numbers import decimal_mark, number, tidy
from model.errors import InputError, check, quoted, unknown
from model.scenario import MAX_NAME
from model.table import Table

HEADER_WITHIN = 60
# A slip of units is a factor of 1,000, less whatever the run really did between the two years.
JUMP = 300
_YEAR = re.compile(r"'?(\d)[, ]?(\d{3})(?:[.,]0+)?\*?")


@dataclass
class Reading:
    """A table, and how the file was understood."""

    table: Table
    # Each heading in the file, with what it was taken for.
    columns: list[tuple[str, str]]
    notes: list[str]
    stocks: list[str]
    stock: str


class SeveralStocks(InputError):
    def __init__(self, stocks: list[str]) -> None:
        names = ", ".join(map(quoted, stocks[:20]))
        super().__init__(f"The file holds several stocks. Choose one of: {names}.")
        self.stocks = stocks


@dataclass
class _Row:
    number: int
    cells: list[Cell]
    year: int = 0
    stock: str = ""

    def __getitem__(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class _Layout:
    """Where the table is in a sheet, and which column holds what."""

    sheet: Sheet
    header: int
    headings: list[str]
    year: int
    return_year: int | None
    stock: int | None
    values: list[tuple[int, Column]]
    ages: list[int]
    notes: list[str] = field(default_factory=list)

    def fault(self, row: _Row, index: int, reason: str) -> InputError:
        sheet = f"Sheet {quoted(self.sheet.name)}, row" if self.sheet.name else "Row"
        year = f" (year {row.year})" if row.year else ""
        column = quoted(self.headings[index])
        return InputError(f"{sheet} {row.number}{year}, column {column}: {reason}")


def read_table(
    content: bytes, kind_key: str, name: str, stock: str | None = None, onto: Table | None = None
) -> Reading:
    """Read a CSV file or a workbook as one of KINDS, or say what is wrong and where.

    With `onto`, the file may hold only some columns, and its values are laid over that table.
    """
    if kind_key not in KINDS:
        raise unknown("kind of table", kind_key, KINDS)
    kind = KINDS[kind_key]
    layout = _find_table(content, kind, partial=onto is not None and kind.key == "rates")
    rows = _data_rows(layout)
    spellings: dict[str, str] = {}
    for row in rows:
        # "CEDAR" and "Cedar." are one stock, or choosing it would silently lose some of its years.
        written = "" if layout.stock is None else tidy(row[layout.stock])
        row.stock = spellings.setdefault(written.casefold().rstrip("."), written)
    stocks = list(spellings.values())
    stock = spellings.get(stock.casefold().rstrip("."), stock) if stock else None
    if stock and stock not in stocks and stocks != [""]:
        raise unknown("stock", stock, stocks)
    if len(stocks) == 1:
        stock = stocks[0]
    if stock is not None:
        columns = _columns(layout, [row for row in rows if row.stock == stock], kind)
    elif not kind.columns:
        columns = _side_by_side(layout, rows, stocks, kind)
    else:
        raise SeveralStocks(stocks)

    if onto:
        old = {
            key: dict(zip(onto.years, cells, strict=True)) for key, cells in onto.columns.items()
        }
        columns = old | {
            key: old.get(key, {}) | {year: v for year, v in cells.items() if v is not None}
            for key, cells in columns.items()
        }
    years = sorted({year for cells in columns.values() for year in cells})
    title = tidy(f"{name}: {stock}" if stock and len(stocks) > 1 else name)
    content_by_year = {key: [cells.get(year) for year in years] for key, cells in columns.items()}
    if not any(value is not None for cells in content_by_year.values() for value in cells):
        raise InputError("The table has no usable numbers under its headings. Fill it in.")
    table = check(Table, {"name": title[-MAX_NAME:], "years": years, "columns": content_by_year})
    kind.check(table)
    return Reading(table, _understood(layout), layout.notes, stocks, stock or "")


def _layout(sheet: Sheet, header: int, kind: Kind) -> _Layout | None:
    headings = [tidy(cell)[:200] for cell in sheet.rows[header]]
    names = [plain(heading) for heading in headings]

    def first(among: set[str]) -> int | None:
        return next((index for index, name in enumerate(names) if name in among), None)

    year = first(kinds.RETURN_YEAR if kind.key == "counts" else kinds.BROOD_YEAR)
    year = first(kinds.YEAR) if year is None else year
    if year is None:
        return None
    stock, return_year = first(kinds.STOCK), first(kinds.RETURN_YEAR)
    if kind.columns:
        known = {heading: column for column in kind.columns for heading in column.headings}
        values = [(index, known[name]) for index, name in enumerate(names) if name in known]
    else:
        values = [
            (index, kinds.free_column(heading[:MAX_NAME]))
            for index, heading in enumerate(headings)
            if heading and index != stock and names[index] not in kinds.YEAR
        ]
    ages = [
        index
        for index, heading in enumerate(headings)
        if kind.key == "brood" and kinds.AGE_HEADING.fullmatch(heading.lower())
    ]
    return _Layout(sheet, header, headings, year, return_year, stock, values, ages)


def _missing(layout: _Layout, kind: Kind) -> list[str]:
    found = {column.key for _, column in layout.values} | ({"recruits"} if layout.ages else set())
    return [column.key for column in kind.columns if column.required and column.key not in found]


def _find_table(content: bytes, kind: Kind, partial: bool) -> _Layout:
    """The first heading row that has every column needed, on any sheet."""
    best: _Layout | None = None
    for sheet in sheets(content):
        for header in range(min(len(sheet.rows), HEADER_WITHIN)):
            layout = _layout(sheet, header, kind)
            if layout is None:
                continue
            below = (_Row(0, cells) for cells in sheet.rows[header + 1 : header + HEADER_WITHIN])
            dated = any(_YEAR.fullmatch(tidy(row[layout.year])) for row in below)
            if dated and layout.values and (partial or not _missing(layout, kind)):
                return layout
            if best is None or len(layout.values) > len(best.values):
                best = layout
    if best is None:
        raise InputError('No row of headings has a "year" column. Add one, as in the template.')
    if missing := _missing(best, kind):
        raise InputError(
            f"Row {best.header + 1}: the headings lack {', '.join(map(quoted, missing))}. "
            f"Add what is missing, or check that this is the right kind of table ({kind.label})."
        )
    raise InputError(
        f"Row {best.header + 1}: no rows with a four-digit year and a number follow the headings."
    )


def _year(layout: _Layout, row: _Row, index: int) -> int:
    match = _YEAR.fullmatch(tidy(row[index]))
    if not match or not 1800 <= int(match[1] + match[2]) <= 2400:
        reason = f"{quoted(tidy(row[index]))} is not a year. Write four digits, such as 2019."
        raise layout.fault(row, index, reason)
    return int(match[1] + match[2])


def _data_rows(layout: _Layout) -> list[_Row]:
    rows, skipped = [], []
    measured = [index for index, _ in layout.values] + layout.ages
    for index in range(layout.header + 1, len(layout.sheet.rows)):
        row = _Row(index + 1, layout.sheet.rows[index])
        label = next((text for cell in row.cells if (text := tidy(cell))), "")
        if not label:
            continue
        year = tidy(row[layout.year])
        if not _YEAR.fullmatch(year):
            has_numbers = any(re.fullmatch(r"[-+.,\d %]*\d[ %]*", tidy(row[i])) for i in measured)
            summary = any(kinds.SUMMARY_ROW.match(text[:80]) for text in (year, label))
            if summary or not has_numbers or plain(year) in kinds.YEAR:
                skipped.append(row.number)
                continue
        row.year = _year(layout, row, layout.year)
        if any(tidy(cell) for cell in row.cells[len(layout.headings) :]):
            raise InputError(
                f"Row {row.number} has more cells than there are headings. If a number holds a "
                "comma, put it in quotes; otherwise give the last column a heading."
            )
        rows.append(row)
    if skipped:
        numbers = ", ".join(map(str, skipped[:12])) + ("…" if len(skipped) > 12 else "")
        layout.notes.append(f"Notes and summary rows were passed over: row {numbers}.")
    if not rows:
        raise InputError("No rows with a year follow the headings. Fill the table in.")
    return rows


def _numbers(
    layout: _Layout, rows: list[_Row], index: int, column: Column, file_mark: str
) -> list[float | None]:
    cells = [row[index] for row in rows]
    own_mark = decimal_mark(cells)
    heading = layout.headings[index].lower()
    percent = bool(re.search(r"%|(?<![a-z])(percent|pct)\b", heading)) and column.unit != "count"
    values = []
    for row, cell in zip(rows, cells, strict=True):
        comma = "," in str(cell)
        if column.unit == "fraction":
            mark = "," if comma else "."
        elif column.unit == "count":
            # Fish come whole, so "148,225" is thousands unless its own column shows otherwise.
            mark = own_mark or ("." if comma else file_mark)
        else:
            mark = own_mark or file_mark or ("" if layout.sheet.separator == ";" else ".")
        try:
            value = number(cell, mark, percent)
            if value is not None:
                if column.unit == "count" and tidy(cell).endswith("%"):
                    raise InputError(f"{quoted(cell)} is a percentage. Write a count.")
                column.check(value)
        except InputError as error:
            raise layout.fault(row, index, error.reason) from None
        values.append(value)
    return values


def _holds_numbers(rows: list[_Row], index: int) -> bool:
    texts = [text for row in rows if (text := tidy(row[index]))]
    numeric = sum(
        bool(re.fullmatch(r"[-+]?[.,\d '%]*\d[ %]*(e[-+]?\d+)?", t.lower())) for t in texts
    )
    worded = sum(len(text) > 4 and not text[0].isdigit() and text[0] not in "-+." for text in texts)
    return numeric > worded


def _refuse_repeats(layout: _Layout, dated: list[tuple[int, _Row]], index: int) -> None:
    for (earlier, first), (later, second) in pairwise(sorted(dated, key=lambda pair: pair[0])):
        if earlier == later:
            reason = f"{later} is also in row {first.number}. Keep one row for each year."
            raise layout.fault(second, index, reason)


def _refuse_jumps(
    layout: _Layout, rows: list[_Row], index: int, values: list[float | None]
) -> None:
    counted = [(row, value) for row, value in zip(rows, values, strict=True) if value]
    for (first, before), (second, after) in pairwise(counted):
        if max(before, after) >= max(1_000, JUMP * min(before, after)):
            raise layout.fault(
                second,
                index,
                f"{after:,.10g} follows {before:,.10g} in row {first.number}, a jump of hundreds "
                "or thousands of times. Check that both are in single fish.",
            )


def _columns(layout: _Layout, rows: list[_Row], kind: Kind) -> dict[str, dict[int, float | None]]:
    """One stock's columns, each by year."""
    rows = sorted(rows, key=lambda row: row.year)
    _refuse_repeats(layout, [(row.year, row) for row in rows], layout.year)
    if not kind.columns:
        layout.values = [(i, column) for i, column in layout.values if _holds_numbers(rows, i)]
    measured = [index for index, _ in layout.values] + layout.ages
    mark = decimal_mark(row[index] for row in rows for index in measured)
    columns: dict[str, dict[int, float | None]] = {}
    for index, column in layout.values:
        if column.key in columns:
            raise InputError(
                f"Row {layout.header + 1}: two columns could be {quoted(column.key)}, one of them "
                f"{quoted(layout.headings[index])}. Remove or rename one."
            )
        values = _numbers(layout, rows, index, column, mark)
        if column.unit == "count":
            _refuse_jumps(layout, rows, index, values)
        columns[column.key] = _by_year(layout, rows, index, column, values)
    if kind.key == "brood":
        _complete_broods(layout, rows, columns, kind.column("recruits"), mark)
    order = [column.key for column in kind.columns] or list(columns)
    return {key: columns[key] for key in order if key in columns}


def _by_year(
    layout: _Layout, rows: list[_Row], index: int, column: Column, values: list[float | None]
) -> dict[int, float | None]:
    """File each value under its year. Kendall et al.'s own table needs two moves."""
    measured = [(row, value) for row, value in zip(rows, values, strict=True) if value is not None]
    if column.adult and "ocean" in layout.headings[index].lower():
        age = int(column.key[-1])
        layout.notes.append(
            f"{quoted(layout.headings[index])} was taken to be by brood year, "
            f"and moved {age} years on to the year of return."
        )
        return {row.year + age: value for row, value in measured}
    if column.adult and (where := layout.return_year) not in (None, layout.year):
        assert where is not None
        dated = [(_year(layout, row, where), row) for row, _ in measured]
        _refuse_repeats(layout, dated, where)
        return {year: value for (year, _), (_, value) in zip(dated, measured, strict=True)}
    return {row.year: value for row, value in zip(rows, values, strict=True)}


def _complete_broods(
    layout: _Layout,
    rows: list[_Row],
    columns: dict[str, dict[int, float | None]],
    recruits: Column,
    mark: str,
) -> None:
    """Add up the ages where there is no total, and leave out broods that are not all back."""
    ages = [_numbers(layout, rows, index, recruits, mark) for index in layout.ages]
    ages = [age for age in ages if any(value is not None for value in age)]
    totals = columns.setdefault("recruits", {})
    left_out = []
    for position, row in enumerate(rows):
        back = [value for age in ages if (value := age[position]) is not None]
        if row.year not in totals:
            totals[row.year] = sum(back) if back else None
        if 0 < len(back) < len(ages) or None in (totals[row.year], columns["spawners"][row.year]):
            left_out.append(row.year)
            del totals[row.year], columns["spawners"][row.year]
        elif columns["spawners"][row.year] == 0:
            index = next(index for index, column in layout.values if column.key == "spawners")
            reason = (
                "A brood with 0 spawners cannot be fitted. Leave it blank if it was not counted."
            )
            raise layout.fault(row, index, reason)
    if left_out:
        layout.notes.append(
            "Left out, because a count is blank or the older ages have not returned yet: "
            f"brood {', '.join(map(str, left_out))}."
        )


def _side_by_side(
    layout: _Layout, rows: list[_Row], stocks: list[str], kind: Kind
) -> dict[str, dict[int, float | None]]:
    """Stocks listed one under another, as a column for each."""
    candidates, columns = layout.values, {}
    for stock in stocks[:100]:
        layout.values = candidates
        own = _columns(layout, [row for row in rows if row.stock == stock], kind)
        for key, cells in own.items():
            columns[(stock if len(own) == 1 else f"{stock}: {key}")[-MAX_NAME:]] = cells
    return columns


def _understood(layout: _Layout) -> list[tuple[str, str]]:
    meaning = {index: column.label for index, column in layout.values}
    meaning |= dict.fromkeys(layout.ages, "Recruits of one age")
    for index, role in ((layout.stock, "Stock"), (layout.return_year, "Year of return")):
        if index is not None:
            meaning[index] = role
    meaning[layout.year] = "Year"
    return [(text, meaning.get(i, "Not used")) for i, text in enumerate(layout.headings) if text]
