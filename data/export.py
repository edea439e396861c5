"""Numbers to take home, as CSV and as a workbook. Users' text stays text in both."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from model.table import Table

Rows = Iterable[Sequence[Any]]


def csv_line(row: Sequence[Any]) -> str:
    # A spreadsheet would run text that starts like a formula. The apostrophe is its own escape.
    cells = [
        f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell
        for cell in row
    ]
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n") + "\n"


def csv_file(rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel misreads every non-English letter."""
    return "".join(map(csv_line, rows)).encode("utf-8-sig")


def table_rows(table: Table) -> list[Sequence[Any]]:
    columns = (
        [int(cell) if cell is not None and cell == int(cell) else cell for cell in cells]
        for cells in table.columns.values()
    )
    return [("year", *table.columns), *zip(table.years, *columns, strict=True)]


def workbook(
    sheets: dict[str, Rows],
    formats: dict[str, list[str]] | None = None,
    hidden: Collection[str] = (),
    lists: Mapping[tuple[str, int], list[str]] | None = None,
    wrapped: Mapping[str, Sequence[int]] | None = None,
    wide: Mapping[str, Mapping[int, int]] | None = None,
) -> bytes:
    """One sheet for each entry, whose first row holds the headings.

    `formats` has, by sheet, Excel's number format for each column. `lists` has, by sheet and
    column, the words that its cells offer, and `wrapped` the columns that hold long text.
    `wide` has the width of columns that are to be filled in, and such a sheet is set up to print.
    """
    content = io.BytesIO()
    # xlsxwriter would otherwise build each sheet in a temporary file.
    settings = {"options": {"in_memory": True}}
    with pd.ExcelWriter(content, engine="xlsxwriter", engine_kwargs=settings) as writer:
        book: Any = writer.book
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
            pd.DataFrame(list(rows)).to_excel(writer, sheet_name=name, header=False, index=False)
            for column, form in enumerate((formats or {}).get(name, ())):
                if form:
                    sheet.set_column(column, column, None, book.add_format({"num_format": form}))
            sheet.set_row(0, None, book.add_format({"bold": True}))
            sheet.freeze_panes(1, 1)
            sheet.autofit(420)
            for column in (wrapped or {}).get(name, ()):
                style = {"text_wrap": True, "valign": "top", "align": "left"}
                sheet.set_column(column, column, 70, book.add_format(style))
            if widths := (wide or {}).get(name):
                for column, width in widths.items():
                    sheet.set_column(column, column, width)
                sheet.set_landscape()
                sheet.fit_to_pages(1, 0)
                sheet.hide_gridlines(0)
            for (where, column), words in (lists or {}).items():
                if where == name:
                    sheet.data_validation(
                        1, column, 999, column, {"validate": "list", "source": words}
                    )
            if name in hidden:
                sheet.hide()
        first = next(sheet for sheet in book.worksheets() if sheet.name not in hidden)
        first.activate()
        first.set_first_sheet()
    return content.getvalue()


def file_name(title: str, extension: str) -> str:
    """The title, less only the characters that some file system forbids."""
    stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", title).strip(" .")[:60]
    return f"{stem or 'scenario'}.{extension}"
