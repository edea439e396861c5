"""Which rows count: those of one stock, less the ones that the user or the file leaves out."""

from collections import defaultdict
from difflib import SequenceMatcher
from itertools import pairwise

from data.reading import kinds
from data.reading.choices import Account, spans
from data.reading.faults import NAMED, Unsure, Way, names
from data.reading.headings import stock_key
from data.reading.layout import Layout, Row
from data.reading.numbers import canonical, looks_numeric, tidy
from model.errors import quoted, unknown
from model.values import MAX_NAME

ALIKE = 0.75


def name_stocks(layout: Layout, rows: list[Row]) -> list[str]:
    """Give each row its stock, and list them. With no such column there is one, with no name."""
    spellings: dict[str, str] = {}
    parts = dict.fromkeys(layout.roles["stock"], "")
    for row in rows:
        # A blank one is a merged cell, and belongs to the stock above.
        parts = {index: tidy(row[index]) or above for index, above in parts.items()}
        written = ", ".join(filter(None, parts.values()))
        row.stock = spellings.setdefault(stock_key(written), written)
    return list(spellings.values())


def chosen_stock(stocks: list[str], asked: str | None, account: Account) -> str | None:
    """The stock to read, or None if there are several and none was asked for."""
    if not asked:
        return stocks[0] if len(stocks) == 1 else None
    key = stock_key(asked)
    if listed := [stock for stock in stocks if stock_key(stock) == key]:
        return listed[0]
    if key == stock_key(account.sheet):
        return stocks[0] if len(stocks) == 1 else None
    if stocks != [""]:
        raise Unsure(unknown("stock", asked, stocks).reason, "stock")
    if key in map(stock_key, account.sheets):
        reason = f"{quoted(asked)} is another sheet than {quoted(account.sheet)}. Choose one."
        raise Unsure(reason, "sheet")
    account.warnings.append(
        f"No column names the stock {quoted(asked)}, so the whole table was read. Check that it "
        "is that stock's."
    )
    return ""


def warn_of_misspelling(rows: list[Row], stock: str, account: Account) -> None:
    """A slip in a stock's name makes a tiny new stock, and takes its years from the real one."""
    years = defaultdict(set)
    for row in rows:
        years[row.stock].add(row.year)
    strays = [name for name, own in years.items() if len(own) <= 2 and not own & years[stock]]
    key = stock_key(stock)[:MAX_NAME]
    for name in strays[:NAMED]:
        other = stock_key(name)[:MAX_NAME]
        if key in other or SequenceMatcher(None, key, other).ratio() > ALIKE:
            account.warnings.append(
                f"The stock of {spans(years[name])} is written {quoted(name)}, so that was not "
                f"read as {quoted(stock)}. If they are the same, spell them the same."
            )


def _not_flagged(layout: Layout, rows: list[Row], index: int) -> list[Row]:
    heading = layout.headings[index]
    against = kinds.USE_FLAGS.get(kinds.plain(heading), kinds.NO)
    marks = [(row, canonical(row[index])) for row in rows]
    if flagged := [row.year for row, mark in marks if mark in against]:
        layout.notes.append(
            f"Left out {spans(flagged)}: marked as not to be used, in column {quoted(heading)}."
        )
    if unclear := [row.year for row, mark in marks if mark not in {"", *kinds.NO, *kinds.YES}]:
        layout.warnings.append(
            f"Column {quoted(heading)} says neither yes nor no for {spans(unclear)}, so that was "
            "kept. Leave it out if it is not to be used."
        )
    return [row for row, mark in marks if mark not in against]


def kept_rows(layout: Layout, rows: list[Row]) -> list[Row]:
    """One stock's rows that are to be used, by year."""
    if asked := {row.year for row in rows} & layout.choices.leave_out:
        layout.notes.append(f"Left out {spans(asked)}, as you asked.")
    if absent := layout.choices.leave_out - asked:
        layout.notes.append(f"There was no row for {spans(absent)} to leave out.")
    rows = [row for row in rows if row.year not in asked]
    for index in layout.roles["use"]:
        rows = _not_flagged(layout, rows, index)
    refuse_repeats(layout, [(row.year, row) for row in rows], layout.year)
    return sorted(rows, key=lambda row: row.year)


def _tell_apart(layout: Layout, dated: list[tuple[int, Row]]) -> list[str]:
    """The labels of columns that would give each row a year of its own: names, or a few codes."""
    years = len({year for year, _ in dated})

    def could_name_stocks(index: int) -> bool:
        texts = {tidy(row[index]) for _, row in dated}
        are_codes = 2 * len(texts) <= len(dated) and 4 * years <= 3 * len(dated)
        return are_codes or not any(map(looks_numeric, texts))

    return [
        layout.labels[index]
        for index in (*layout.unused, *layout.roles.get("value", ()))
        if could_name_stocks(index)
        and len({(year, tidy(row[index])) for year, row in dated}) == len(dated)
    ]


def refuse_repeats(layout: Layout, dated: list[tuple[int, Row]], index: int) -> None:
    ordered = sorted(dated, key=lambda pair: pair[0])
    repeats = [(year, a, b) for (year, a), (later, b) in pairwise(ordered) if year == later]
    if not repeats:
        return
    year, first, second = repeats[0]
    reason = f"{year} is also in row {first.number}. Keep one row for each year."
    years = {row.year for _, _, row in repeats}
    is_rare = 2 * len(years) <= len({row.year for _, row in dated})
    fault = layout.fault(second, index, reason, [Way.leaving_out(years)] if is_rare else [])
    if apart := _tell_apart(layout, dated):
        cure = f"Or, if these are different stocks, choose {names(apart)} as a stock column."
        stock = [*(layout.labels[index] for index in layout.roles["stock"]), apart[0]]
        raise Unsure(f"{fault} {cure}", "stock column", [Way("For that", {"stock": tuple(stock)})])
    raise fault
