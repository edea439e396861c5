"""The one reader of tables, for the bundled files and for files as people really save them."""

from dataclasses import dataclass, field, replace

from data.reading import kinds, oddities
from data.reading.broods import complete_broods
from data.reading.choices import Account, Choices, roles, spans
from data.reading.faults import CellError as CellError
from data.reading.faults import SeveralStocks as SeveralStocks
from data.reading.faults import Unsure, names
from data.reading.kinds import KINDS, Column, Kind, plain
from data.reading.layout import Layout, Row, data_rows, find_table, year_in
from data.reading.numbers import decimal_mark, tidy
from data.reading.selection import (
    chosen_stock,
    kept_rows,
    name_stocks,
    refuse_repeats,
    warn_of_misspelling,
)
from data.reading.values import Values, holds_numbers, numbers
from model.errors import InputError, check, quoted, unknown
from model.table import MAX_COLUMNS, Table
from model.values import MAX_NAME

Columns = dict[str, dict[int, float | None]]


@dataclass
class Reading:
    """A table, and how the file was understood."""

    table: Table
    # Each heading in the file, with what it was taken for.
    columns: list[tuple[str, str]]
    # The account's warnings, and then its notes.
    notes: list[str]
    stocks: list[str]
    stock: str
    account: Account = field(default_factory=Account)


def read_table(
    content: bytes,
    kind_key: str,
    name: str,
    stock: str | None = None,
    onto: Table | None = None,
    choices: Choices | None = None,
    account: Account | None = None,
) -> Reading:
    """Read a CSV file or a workbook as one of KINDS, or say what is wrong and where.

    With `onto`, the file may hold only some columns, and its values are laid over that table.
    Pass an `account` to learn how far the reader got before a refusal.
    """
    if kind_key not in KINDS:
        raise unknown("kind of table", kind_key, KINDS)
    kind, account = KINDS[kind_key], account or Account()
    partial = onto is not None and kind.key == "rates"
    layout = find_table(content, kind, partial, choices, stock, account)
    rows = data_rows(layout)
    account.stocks = stocks = name_stocks(layout, rows)
    stock = chosen_stock(stocks, stock, account)
    if stock is None and kind.columns:
        raise SeveralStocks(stocks)
    account.stock = stock or ""
    if stock:
        warn_of_misspelling(rows, stock, account)
    rows = [row for row in rows if stock in (None, row.stock)]
    if not kind.columns:
        _warn_of_other_years(layout)
        _keep_numbers(layout, rows)
    columns = (
        _side_by_side(layout, rows, stocks, kind) if stock is None else _one(layout, rows, kind)
    )
    account.years = sorted({year for cells in columns.values() for year in cells})
    if onto:
        columns = _laid_over(onto, columns, account)
    parts = [account.sheet if len(account.sheets) > 1 else "", stock if len(stocks) > 1 else ""]
    table = _table(": ".join([name, *filter(None, dict.fromkeys(parts))]), columns)
    table = table.model_copy(update={"other_spawners": tuple(sorted(layout.other_spawners))})
    kind.check(table)
    if kind.key == "rates":
        oddities.warn_of_rates(layout, rows, table)
    elif kind.key != "covariates":
        oddities.warn_of_title(layout)
    notes = [*account.warnings, *account.notes]
    return Reading(table, _understood(layout, kind), notes, stocks, account.stock, account)


def _warn_of_other_years(layout: Layout) -> None:
    others = [layout.headings[i] for i in layout.unused if plain(layout.headings[i]) in kinds.YEAR]
    if others and "year" not in layout.choices.columns:
        layout.warnings.append(
            f"The years are those of {quoted(layout.headings[layout.year])}. If you mean "
            f"{names(others)}, choose it as the year."
        )


def _keep_numbers(layout: Layout, rows: list[Row]) -> None:
    """Of a table with no set columns, those that hold numbers."""
    if "value" not in layout.choices.columns:
        layout.use("value", [i for i in layout.roles["value"] if holds_numbers(rows, i)])
    if len(layout.values) > MAX_COLUMNS:
        raise Unsure(
            f"There are {len(layout.values)} columns of numbers, and a table can hold "
            f"{MAX_COLUMNS}. Choose those that are needed.",
            "value",
        )


def _one(layout: Layout, rows: list[Row], kind: Kind) -> Columns:
    """One stock's columns, each by year."""
    rows = kept_rows(layout, rows)
    if not rows:
        raise InputError(" ".join(["Every row was left out.", *layout.notes]))
    measured = [index for index, _ in layout.values] + layout.ages
    mark = decimal_mark(row[index] for row in rows for index in measured)
    columns: Columns = {}
    for index, column in layout.values:
        if column.key in columns:
            reason = f"two columns would be called {quoted(column.key)}. Rename one."
            raise InputError(f"{layout.place(layout.header + 1)}: {reason}")
        values = numbers(layout, rows, index, column, mark)
        if kind.key != "rates":
            if kind.key != "covariates":
                oddities.refuse_thousands(layout, rows, index, values)
            oddities.warn_of_jumps(layout, rows, layout.headings[index], values)
            oddities.warn_of_outliers(layout, rows, index, values, kind.key == "covariates")
        columns[column.key] = _by_year(layout, rows, index, column, values)
    return complete_broods(layout, rows, columns, mark) if kind.key == "brood" else columns


def _by_year(
    layout: Layout, rows: list[Row], index: int, column: Column, values: Values
) -> dict[int, float | None]:
    """File each value under its year. Kendall et al.'s own table needs two moves."""
    measured = [(row, value) for row, value in zip(rows, values, strict=True) if value is not None]
    by_ocean_age = plain(layout.headings[index]).startswith("proportionoceanage")
    if by_ocean_age and column.adult and column.key.startswith("age_"):
        age = int(column.key[-1])
        layout.notes.append(
            f"{quoted(layout.headings[index])} was taken to be by brood year, "
            f"and moved {age} years on to the year of return."
        )
        return {row.year + age: value for row, value in measured}
    if column.adult and (where := layout.return_year) not in (None, layout.year):
        assert where is not None
        dated = [(year_in(layout, row, where), row) for row, _ in measured]
        refuse_repeats(layout, dated, where)
        return {year: value for (year, _), (_, value) in zip(dated, measured, strict=True)}
    return {row.year: value for row, value in zip(rows, values, strict=True)}


def _side_by_side(layout: Layout, rows: list[Row], stocks: list[str], kind: Kind) -> Columns:
    """Stocks listed one under another, as a column for each."""
    if len(stocks) > MAX_COLUMNS:
        raise SeveralStocks(stocks)
    columns: Columns = {}
    for stock in stocks:
        own = [row for row in rows if row.stock == stock]
        values = [(i, column) for i, column in layout.values if holds_numbers(own, i)]
        part = replace(layout, values=values, notes=[], warnings=[])
        for key, cells in _one(part, own, kind).items():
            columns[(stock if len(values) == 1 else f"{stock}: {key}")[-MAX_NAME:]] = cells
        layout.notes += [f"{stock}: {note}" for note in part.notes]
        layout.warnings += [f"{stock}: {warning}" for warning in part.warnings]
    if len(columns) > MAX_COLUMNS:
        raise SeveralStocks(stocks)
    return columns


def _laid_over(onto: Table, columns: Columns, account: Account) -> Columns:
    old = {key: dict(zip(onto.years, cells, strict=True)) for key, cells in onto.columns.items()}
    kept = [
        year
        for key, cells in columns.items()
        for year, value in cells.items()
        if value is None and old.get(key, {}).get(year) is not None
    ]
    if kept:
        account.warnings.append(
            f"Your blanks in {spans(kept)} keep the numbers of the table in use. To have them "
            "blank, replace the table."
        )
    return old | {
        key: old.get(key, {}) | {year: value for year, value in cells.items() if value is not None}
        for key, cells in columns.items()
    }


def _table(title: str, columns: Columns) -> Table:
    years = sorted({year for cells in columns.values() for year in cells})
    by_year = {key: [cells.get(year) for year in years] for key, cells in columns.items()}
    if not any(value is not None for cells in by_year.values() for value in cells):
        raise InputError("The table has no usable numbers under its headings. Fill it in.")
    return check(Table, {"name": tidy(title)[-MAX_NAME:], "years": years, "columns": by_year})


def _understood(layout: Layout, kind: Kind) -> list[tuple[str, str]]:
    labels = roles(kind)
    meaning = {i: labels[role] for role, at in reversed(layout.roles.items()) for i in at}
    meaning |= {index: column.label for index, column in layout.values}
    return [(text, meaning.get(i, "Not used")) for i, text in enumerate(layout.headings) if text]
