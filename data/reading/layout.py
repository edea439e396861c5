"""Where the table is in a file: which column holds what, and which rows hold data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from data.reading import kinds
from data.reading.ages import age_digits, is_surely_an_age
from data.reading.choices import SHARED_ROLES, Account, Choices, roles, spans
from data.reading.faults import CellError, Unsure, Way, names
from data.reading.headings import Headings, cell_at, stock_key, year_of
from data.reading.kinds import Column, Kind, plain
from data.reading.numbers import is_blank, looks_numeric, refuse_error, tidy
from data.reading.search import NO_YEAR, find_headings
from data.reading.sheet import ERRORS, Cell, Sheet, letters
from model.errors import InputError, quoted, unknown


@dataclass
class Row:
    number: int
    cells: list[Cell]
    year: int = 0
    stock: str = ""

    def __getitem__(self, index: int) -> Cell:
        return cell_at(self.cells, index)


@dataclass
class Layout:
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
    warnings: list[str] = field(default_factory=list)
    # The columns of each role. Several can name a stock between them, as a river and a species do.
    roles: dict[str, list[int]] = field(default_factory=dict)
    choices: Choices = field(default_factory=Choices)
    # A name for each column that is its own, and the account's record of those in each role.
    labels: list[str] = field(default_factory=list)
    record: dict[str, list[str]] = field(default_factory=dict)
    # Whether a brood table's broods had to be built from runs.
    by_year_of_return: bool = False
    other_spawners: list[tuple[int, float]] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"Sheet {quoted(self.sheet.name)}, row {row}" if self.sheet.name else f"Row {row}"

    def fault(
        self, row: Row, index: int, reason: str, ways: Sequence[Way] | None = None
    ) -> CellError:
        """Unless `ways` says otherwise, leaving the row's year out gets past it."""
        year = f" (year {row.year})" if row.year else ""
        text = f"{self.place(row.number)}{year}, column {quoted(self.headings[index])}: {reason}"
        if ways is None:
            ways = [Way.leaving_out([row.year])] if row.year else []
        return CellError(text, row.number, index, ways)

    def use(self, role: str, indexes: list[int]) -> None:
        """Give a role to other columns, now that their numbers have been seen."""
        dropped = set(self.roles[role]) - set(indexes)
        self.values = [(index, column) for index, column in self.values if index not in dropped]
        self.roles[role], self.record[role] = indexes, [self.labels[index] for index in indexes]
        self.ages = self.roles.get("age", [])

    @property
    def total(self) -> int | None:
        """A brood table's column of all ages together: the run, or else the recruits."""
        return next(iter(self.roles["run"] or self.roles["recruits"]), None)

    @property
    def unused(self) -> list[int]:
        used = {index for indexes in self.roles.values() for index in indexes}
        return [index for index, text in enumerate(self.headings) if text and index not in used]


def _check_choices(kind: Kind, choices: Choices) -> None:
    for role, labels in choices.columns.items():
        if role not in roles(kind):
            raise unknown("role for a column", role, roles(kind))
        if len(labels) > 1 and role not in SHARED_ROLES:
            raise Unsure(f"Only one column can be {quoted(role)}. Choose one.", role)


def _refuse_unfit(found: Headings, partial: bool, labels: list[str]) -> None:
    sheet = f"Sheet {quoted(found.sheet.name)}, row" if found.sheet.name else "Row"
    where = f"{sheet} {found.row + 1}"
    if found.unknown:
        role = next(r for r, named in found.choices.columns.items() if found.unknown[0] in named)
        reason = f"no column is headed {quoted(found.unknown[0])}"
        raise Unsure(f"{where}: {reason}. Choose from: {names(labels)}.", role)
    chosen = [(role, at) for role in found.choices.columns for at in found.candidates[role]]
    # A column that was first chosen as the recruits may then be said to be the run.
    run = found.candidates.get("run", ())
    chosen = [(role, at) for role, at in chosen if not (role == "recruits" and at in run)]
    for role, index in chosen:
        if sum(index == other for _, other in chosen) > 1:
            raise Unsure(
                f"{quoted(found.label(index))} is chosen for two roles. Give it one.", role
            )
    if sum(bool(year_of(text)) for text in found.texts) > 2:
        raise InputError(
            f"{where}: the years run across the table. Turn it round, with a row for each year."
        )
    if not found.candidates["year"]:
        raise Unsure(f"{NO_YEAR} If one of these is the year, choose it: {names(labels)}.", "year")
    if found.missing and not (partial and found.measured):
        raise Unsure(
            f"{where}: the headings lack {names(found.missing)}. Choose which column that is, "
            f"add it, or check that this is the right kind of table ({found.kind.label}). "
            f"The headings are: {names(labels)}.",
            found.missing[0],
        )
    first = next(filter(None, map(tidy, found.cells(found.candidates["year"][0]))), "")
    if first and not found.dated:
        raise Unsure(
            f"{where}: column {quoted(found.label(found.candidates['year'][0]))} starts with "
            f"{quoted(first)}, which is not a year. Write four digits, such as 2019, or choose "
            "another column.",
            "year",
        )
    if not found.fits(partial):
        raise InputError(
            f"{where}: no rows with a four-digit year and a number follow the headings."
        )


def _stock_columns(found: Headings, stock: str | None, year: int) -> list[int]:
    """Of "River" and "Stock", the one that holds the name asked for, or tells the rows apart."""
    candidates = found.candidates["stock"]
    if "stock" in found.choices.columns:
        return candidates
    if stock:
        candidates = found.naming(stock) or candidates

    def kinds_of_row(index: int) -> int:
        pairs = zip(found.cells(index), found.cells(year), strict=True)
        return len({(stock_key(tidy(name)), when) for name, when in pairs})

    return [max(candidates, key=kinds_of_row)] if candidates else []


def _only(found: Headings, role: str) -> list[int]:
    """The one column of a role. Copies of one column, as of the year, leave nothing to ask."""
    candidates = found.candidates[role]
    if any(found.cells(index) != found.cells(candidates[0]) for index in candidates[1:]):
        count = "two" if len(candidates) == 2 else "several"
        raise Unsure(
            f"Row {found.row + 1}: {count} columns could be {quoted(role)}. "
            f"Choose one of: {names(map(found.label, candidates))}.",
            role,
        )
    return candidates[:1]


def _ages(found: Headings) -> list[int]:
    """Ages by two notations count the same fish twice."""
    ages = found.candidates.get("age", [])
    digits = age_digits(found.texts)
    if "age" in found.choices.columns or len({len(digits[index]) for index in ages}) < 2:
        return ages
    if not any(is_surely_an_age(found.texts[index]) for index in ages):
        return ages  # As with rec5, rec50 and rec95, the doubt is whether they are ages at all.
    if found.candidates["recruits"] or found.candidates["run"]:
        return [index for index in ages if len(digits[index]) == 2]
    raise Unsure(
        f"Row {found.row + 1}: the ages are written in two ways, so adding them all could count "
        f"fish twice. Choose those to add up, from: {names(map(found.label, ages))}.",
        "age",
    )


def _settled(found: Headings, stock: str | None) -> dict[str, list[int]]:
    settled = {
        role: indexes if role in SHARED_ROLES else _only(found, role)
        for role, indexes in found.candidates.items()
    }
    settled["stock"] = _stock_columns(found, stock, settled["year"][0])
    if "age" in settled:
        settled["age"] = _ages(found)
    if "value" in settled:
        taken = {*settled["year"], *settled["stock"], *settled["use"]}
        settled["value"] = [index for index in settled["value"] if index not in taken]
    return settled


def find_table(
    content: bytes,
    kind: Kind,
    partial: bool,
    choices: Choices | None = None,
    stock: str | None = None,
    account: Account | None = None,
) -> Layout:
    """The table of this kind, or a refusal that says what to choose or to mend."""
    choices, account = choices or Choices(), account or Account()
    _check_choices(kind, choices)
    found = find_headings(content, kind, partial, choices, stock, account)
    shown = [i for i, text in enumerate(found.texts) if text or any(map(tidy, found.cells(i)))]
    account.labels = [found.label(index) for index in shown]

    def record(columns: dict[str, list[int]]) -> None:
        account.columns = {role: list(map(found.label, at)) for role, at in columns.items()}

    record(found.candidates)
    _refuse_unfit(found, partial, account.labels)
    settled = _settled(found, stock)
    record(settled)
    if "year" not in choices.columns and found.is_unnamed(year := settled["year"][0]):
        account.notes.append(f"Column {letters(year)} has no name, and was taken for the years.")
    values = [(index, column) for column in kind.columns for index in settled[column.key]]
    for index in settled.get("value", ()):
        values.append((index, kinds.free_column(kinds.free_name(found.label(index)))))
    return Layout(
        found.sheet,
        found.row,
        [text or (found.label(i) if i in shown else "") for i, text in enumerate(found.texts)],
        settled["year"][0],
        next(iter(settled.get("return_year", ())), None),
        next(iter(settled["stock"]), None),
        values,
        settled.get("age", []),
        account.notes,
        account.warnings,
        settled,
        choices,
        [found.label(index) for index in range(len(found.texts))],
        account.columns,
    )


def year_in(layout: Layout, row: Row, index: int) -> int:
    if year := year_of(row[index]):
        return year
    try:
        refuse_error(row[index])
    except InputError as error:
        raise layout.fault(row, index, error.reason) from None
    reason = f"{quoted(tidy(row[index]))} is not a year. Write four digits, such as 2019."
    raise layout.fault(row, index, reason)


def is_summary(label: str) -> bool:
    """Whether a row's label marks an average, a goal, a note or their like."""
    return bool(kinds.SUMMARY_ROW.match(label[:80])) and not ERRORS.match(label)


def _is_aside(layout: Layout, row: Row, measured: list[int], is_below: bool) -> bool:
    """Whether a row with no year is a note, a summary or the headings again."""
    year = tidy(row[layout.year])
    if plain(year) in kinds.YEAR:
        if any(plain(tidy(row[i])) != plain(layout.headings[i]) for i in measured):
            raise InputError(
                f"Row {row.number} starts a second table with other headings. Keep one table."
            )
        return True
    label = next(text for cell in row.cells if (text := tidy(cell)))
    if is_summary(year) or is_summary(label):
        return True
    # Under the table, any label will do: agencies put goals, forecasts and sample sizes there.
    is_label = bool(re.fullmatch(r"[^\W\d]\D*", year)) and not is_blank(year)
    return (is_below and is_label) or not any(looks_numeric(row[index]) for index in measured)


def _refuse_overflow(layout: Layout, row: Row, measured: list[int]) -> None:
    """In text, a cell past the last heading means that a comma has split a number."""
    extra = row.cells[len(layout.headings) :]
    split = (
        extra
        and layout.sheet.separator == ","
        and any(re.fullmatch(r"\d{1,3},\d{3}", f"{row[i]},{row[i + 1]}") for i in measured)
    )
    if split or (layout.sheet.separator and any(tidy(cell) for cell in extra)):
        raise InputError(
            f"Row {row.number} has more cells than there are headings. If a number holds a "
            "comma, put it in quotes; otherwise give the last column a heading."
        )


def _warn_of_lost_headings(layout: Layout, row: Row, measured: list[int]) -> None:
    """Units or names that a blank row or a note has cut off from the headings above."""
    said = [text for index in measured if (text := tidy(row[index])) and not looks_numeric(text)]
    has_unit = any(kinds.PERCENT.search(text) or kinds.MULTIPLIER.search(text) for text in said)
    if has_unit or len([text for text in said if not is_blank(text)]) > 1:
        layout.warnings.append(
            f"Row {row.number} was passed over, but may be part of the headings: {names(said)}. "
            "If so, move it to just under them."
        )


def data_rows(layout: Layout) -> list[Row]:
    rows: list[Row] = []
    skipped = []
    measured = [index for index, _ in layout.values] + layout.ages
    years = [year_of(cell_at(cells, layout.year)) for cells in layout.sheet.rows]
    last = max((index for index, year in enumerate(years) if year), default=0)
    for index in range(layout.header + 1, len(layout.sheet.rows)):
        row = Row(index + 1, layout.sheet.rows[index])
        if not any(tidy(cell) for cell in row.cells):
            continue
        if not years[index] and _is_aside(layout, row, measured, index > last):
            skipped.append(row.number)
            if not rows and plain(tidy(row[layout.year])) not in kinds.YEAR:
                _warn_of_lost_headings(layout, row, measured)
            continue
        row.year = year_in(layout, row, layout.year)
        _refuse_overflow(layout, row, measured)
        rows.append(row)
    if skipped:
        layout.notes.append(f"Notes and summary rows were passed over: row {spans(skipped)}.")
    if not rows:
        raise InputError("No rows with a year follow the headings. Fill the table in.")
    return rows
