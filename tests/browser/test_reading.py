"""The preview says what was read, asks where it must, and can be overruled."""

import json

import pytest
from playwright.sync_api import expect

from tests.support import SAMPLES


@pytest.fixture
def bring(visit):
    def upload(kind, name, content=None):
        user = visit("data")
        user.choose("Kind of table", kind)
        user.upload("Upload CSV or Excel", name, content or (SAMPLES / "cases" / name).read_bytes())
        return user, user.page.locator("#out-preview")

    return upload


def applied(user, kind):
    user.click("Apply")
    return json.loads(user.stored()["cedar-sockeye.data"])[kind]


def test_it_asks_which_sheet_and_says_which_it_read(bring):
    user, preview = bring("Brood table", "sheet_per_stock.xlsx")
    expect(preview).to_contain_text("Which sheet is it?")
    expect(user.button("Apply")).to_have_count(0)
    user.choose("Sheet", "Otter")
    expect(preview).to_contain_text('Read 6 years, 2001 to 2006, from sheet "Otter".')
    expect(user.box("Years to leave out")).to_be_hidden()
    user.open("Change how it is read")
    user.choose("Column for “Recruits”", "None")
    expect(preview).to_contain_text('the headings lack "recruits"')
    user.choose("Sheet", "Heron")
    expect(preview).to_contain_text('Read 8 years, 2001 to 2008, from sheet "Heron".')
    assert applied(user, "brood")["columns"]["spawners"][0] == 12_400


def test_columns_years_and_a_code_are_the_users_to_choose(bring):
    content = b"Jahr,Laicher\n2010,500\n2011,-1\n2012,lost\n2013,700\n"
    user, preview = bring("Observed spawner counts", "fische.csv", content)
    user.choose("Column for “Year”", "Jahr")
    user.choose("Column for “Spawners”", "Laicher")
    expect(preview).to_contain_text('"lost" is not a number')
    user.type("Years to leave out", "twelve")
    expect(preview).to_contain_text('"twelve" is not a year')
    user.type("Years to leave out", "2012")
    user.type("Missing-value code", "-1")
    expect(preview).to_contain_text("Left out 2012, as you asked.")
    counts = applied(user, "counts")
    assert (counts["years"], counts["columns"]) == (
        [2010, 2011, 2013],
        {"spawners": [500, None, 700]},
    )


def test_stocks_under_an_unknown_heading(bring):
    content = b"Lake,year,spawners\nOtter,2010,500\nHeron,2010,900\n"
    user, _ = bring("Observed spawner counts", "lakes.csv", content)
    user.choose("Column for “Stock”", "Lake")
    user.choose("Stock", "Heron")
    assert applied(user, "counts")["columns"] == {"spawners": [900]}


def test_what_is_odd_can_be_applied_with_a_warning(bring):
    user, preview = bring("Brood table", "four_year_cycle.csv")
    expect(preview.locator(".warning").first).to_contain_text("Sockeye runs can swing so")
    assert len(applied(user, "brood")["years"]) == 12


def test_a_run_table_becomes_broods_and_quantiles_are_asked_about(bring):
    user, preview = bring("Brood table", "quantiles_as_ages.csv")
    expect(user.button("Apply")).to_have_count(0)
    user.choose("Column for “Recruits”", "rec50")
    expect(preview).to_contain_text("20 years")
    runs = (SAMPLES / "cases/run_table.csv").read_bytes().replace(b"Run", b"N")
    user.upload("Upload CSV or Excel", "runs.csv", runs)
    user.choose("Column for “Run, by year of return”", "N")
    expect(preview).to_contain_text("The table is by year of return.")
    # Brood 1990 is 35.1% of the run of 1994, and 77% of that of 1995.
    recruits = applied(user, "brood")["columns"]["recruits"]
    assert (len(recruits), recruits[0]) == (15, pytest.approx(0.351 * 65_867 + 0.77 * 54_666))
