"""A workbook gives what its CSV would."""

import io
import re
import struct
import zipfile

import pytest
import xlsxwriter
from xlrd.compdoc import CompDoc

from data.reading.choices import Choices
from data.reading.faults import CellError, Unsure
from data.reading.reader import read_table
from model.errors import InputError
from tests.support import ROOT

COUNTS = [["year", "spawners"], [2000, 100], [2001, 200]]
XLS = (ROOT / "tests/samples/survival.xls").read_bytes()


def book(sheets, finish=lambda book: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as made:
        for name, rows in sheets.items():
            sheet = made.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(made)
    return content.getvalue()


def rewritten(content, pattern, replacement, ending="sheet1.xml"):
    """As another program would have written the first sheet."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name.endswith(ending):
                part, changes = re.subn(pattern, replacement, part)
                assert changes
            new.writestr(name, part)
    return out.getvalue()


def read(content, kind="counts", stock=None, **choices):
    return read_table(content, kind, "a", stock, choices=Choices(**choices))


@pytest.mark.parametrize("heading", ["SAR (%)", "SAR (fraction)"])
@pytest.mark.parametrize(
    ("stored", "shown"), [(0.03125, 9), (0.03125, "0.0%"), (3.125, '0.0"%"'), (3.125, "0.0\\%")]
)
def test_a_cell_shown_as_a_percentage_is_one(heading, stored, shown):
    def finish(made):
        made.worksheets()[0].write(1, 1, stored, made.add_format({"num_format": shown}))

    content = book({"a": [["year", heading], [2000]]}, finish)
    assert read(content, "covariates").table.columns == {"SAR (fraction)": (0.03125,)}


def test_an_xls_has_percentages_errors_and_hidden_sheets_too():
    reading = read(XLS, "covariates")
    assert reading.table.columns == {"SAR (fraction)": (0.03, 0.045)}
    assert reading.notes == ['Hidden sheets were passed over: "draft", "Broken".']
    with pytest.raises(CellError, match=r'"Broken", row 3 .*"#REF!"'):
        read(XLS, "covariates", sheet="Broken")


def test_an_xls_whose_short_sectors_loop_is_refused():
    """The workbook is made a short stream, and a sector of zeros its table: 0 follows 0."""
    content = bytearray(XLS + bytes(1024))
    last = len(content) // 512 - 2
    fat, root = (512 * (struct.unpack_from("<i", XLS, at)[0] + 1) for at in (76, 48))
    struct.pack_into("<3i", content, 56, 2**30, last, 1)
    struct.pack_into("<2i", content, fat + 4 * (last - 1), -2, -2)
    struct.pack_into("<2i", content, root + 116, last - 1, 512)
    assert CompDoc(bytes(content), logfile=io.StringIO()).SSAT[0] == 0
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))


def with_formula(result):
    return book(
        {"a": COUNTS}, lambda made: made.worksheets()[0].write_formula("B3", "=B2*2", None, result)
    )


@pytest.mark.parametrize(
    "content",
    [with_formula(0), *(rewritten(with_formula(7), b"<v>7</v>", v) for v in (b"", b"<v/>"))],
    ids=["left as 0", "no value", "empty value"],
)
def test_a_formula_that_was_never_calculated_is_no_blank_and_no_zero(content):
    with pytest.raises(CellError, match=r"row 3 .*formula whose result was never saved"):
        read(content)


def test_a_formulas_result_is_read_and_may_be_blank():
    assert read(with_formula(200)).table.columns == {"spawners": (100, 200)}
    assert read(with_formula("#N/A")).table.columns == {"spawners": (100, None)}
    empty = rewritten(with_formula("text"), b"<v>text</v>", b"<v></v>")
    assert read(empty).table.columns == {"spawners": (100, None)}


def test_an_error_in_the_year_is_not_taken_for_a_comment():
    with pytest.raises(CellError, match=r'Row 3, column "year": "#REF!"'):
        read(b"year,spawners\n2000,5\n#REF!,6\n")


def test_cells_without_addresses():
    content = rewritten(with_formula("#REF!"), rb' r="\w+"', b"")
    with pytest.raises(CellError) as refusal:
        read(content)
    assert (refusal.value.row, refusal.value.column) == (3, 1)


def test_limits_count_values_sheet_by_sheet():
    def finish(made):
        made.worksheets()[0].write("A30000", 1)
        made.worksheets()[1].write_blank("XFD1000000", None, made.add_format({"bold": True}))

    content = book({"Raw": COUNTS, "Counts": COUNTS}, finish)
    assert read(content).notes == ['Oversized sheets were passed over: "Raw".']
    with pytest.raises(InputError, match="row 30,000 holds a value"):
        read(content, sheet="Raw")
    assert read(b"year,spawners\n2000,5\n" + b",\r\n" * 65_000).table.years == (2000,)


def test_a_table_that_is_only_on_a_hidden_sheet_is_asked_for():
    content = book({"Notes": [["About"]], "Old": COUNTS}, lambda made: made.worksheets()[1].hide())
    for stock in (None, "Old"):
        with pytest.raises(Unsure, match='hidden sheets are read only if chosen: "Old"'):
            read(content, stock=stock)


def test_a_stock_is_found_on_the_sheet_that_lists_it():
    def listing(stock, count):
        return [["stock", "year", "spawners"], [stock, 2000, count]]

    content = book({"North": listing("Otter", 5), "South": listing("Heron", 7)})
    assert read(content, stock="heron").table.columns == {"spawners": (7,)}


def test_a_faulty_sheet_that_is_asked_for_never_gives_way_to_a_sound_one():
    content = book({"Heron": COUNTS, "Otter": [["year", "fry"], [2000, 5]]})
    with pytest.raises(Unsure, match='Sheet "Otter", row 1: the headings lack "spawners"'):
        read(content, stock="Otter")
    assert read(content).notes == ['Other sheets were passed over: "Otter".']


def test_a_sheet_that_declares_entities_is_refused():
    content = rewritten(
        book({"a": COUNTS}), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
    )
    with pytest.raises(InputError, match="damaged"):
        read(content)


@pytest.mark.parametrize(
    ("kind", "known", "other", "is_asked"),
    [
        ("brood", ["spawners", "recruits"], ["Laicher", "recruits"], True),
        ("brood", ["spawners", "recruits"], ["spawners"], False),
        ("counts", ["Escapement"], ["Escpmt"], True),
        ("counts", ["Escapement"], ["Flow"], False),
    ],
)
def test_a_sheet_that_differs_only_in_a_heading_is_offered_too(kind, known, other, is_asked):
    sheets = {
        name: [["year", *headings], [2000, *[500] * len(headings)]]
        for name, headings in (("Alder", other), ("Birch", known))
    }
    if is_asked:
        with pytest.raises(Unsure, match='"Alder", "Birch"'):
            read(book(sheets), kind)
    else:
        assert read(book(sheets), kind).account.sheet == "Birch"


def test_text_is_counted_as_often_as_it_is_used_and_over_all_sheets():
    wordy = [["a" * 32_000] * 100] * 4
    content = book({"One": wordy, "Two": wordy, "Counts": COUNTS})
    assert 'Oversized sheets were passed over: "Two".' in read(content).notes


def test_the_text_of_an_xls_is_counted_too(monkeypatch):
    monkeypatch.setattr("data.reading.sheet.MAX_TEXT_BYTES", 5)
    with pytest.raises(InputError, match="MB of text"):
        read(XLS, "covariates")


def ods(*rows, more=""):
    """The sample that LibreOffice wrote, with other rows under the headings "year" and "SAR"."""
    head = "".join(cell("string", text) for text in ("year", "SAR"))
    lines = [row if row.startswith("<table:table-row") else line(row) for row in (head, *rows)]
    body = f'<table:table table:name="a">{"".join(lines)}</table:table>{more}'
    sample = (ROOT / "tests/samples/cases/otter.ods").read_bytes()
    return rewritten(sample, b"(?s)<table:table .*</table:table>", body.encode(), "content.xml")


def line(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def cell(kind, shown, value=None, more=""):
    typed = f'office:value-type="{kind}"' + (f' office:value="{value}"' if value else "")
    return f"<table:table-cell {typed} {more}><text:p>{shown}</text:p></table:table-cell>"


YEAR = cell("float", 2000, 2000)
FORMULA = 'table:formula="of:=1/0"'


@pytest.mark.parametrize("sar", [cell("percentage", "3%", 0.03125), cell("float", "3%", 3.125)])
def test_an_ods_has_percentages_and_blank_rows_without_end(sar):
    blank = '<table:table-cell table:number-columns-repeated="16384"/>'
    content = ods(line(blank, 3), YEAR + sar, line(blank, 1_000_000))
    content = rewritten(content, b">SAR<", b">SAR (%)<", "content.xml")
    assert read(content, "covariates").table.columns == {"SAR (fraction)": (0.03125,)}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (YEAR + cell("string", "#DIV/0!", more=f'{FORMULA} office:string-value=""'), "row 2 .*#DIV/0!"),
        (f"{YEAR}<table:table-cell {FORMULA}/>", "never saved"),
        (line(YEAR, 1_000_000), "over 20,000 rows"),
        (line(cell("float", 1, 1, 'table:number-columns-repeated="200"'), 19_000), "too many cells"),
        (line(cell("string", "a" * 9_000), 19_000), "20 MB of text"),
        (cell("string", '<text:s text:c="2000000000"/>'), "20 MB of text"),
    ],
    ids=["error", "no result", "rows", "cells", "text", "spaces"],
)  # fmt: skip
def test_what_an_ods_is_refused_for(rows, said):
    with pytest.raises(InputError, match=said):
        read(ods(rows), "covariates")


def test_an_ods_has_hidden_sheets():
    old = f'<table:table table:name="Old" table:style-name="ta2">{line(YEAR)}</table:table>'
    shown = rb'(name="ta2"[^/]*display=)"true"'
    content = rewritten(ods(YEAR + YEAR, more=old), shown, rb'\1"false"', "content.xml")
    assert read(content, "covariates").account.sheets == {"a": False, "Old": True}
