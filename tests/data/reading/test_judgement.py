"""What the reader knows, when it asks, what it warns of, and how it is overruled."""

import pytest

from data import bundled
from data.dataset import Dataset
from data.reading.ages import total_ages
from data.reading.choices import Account, Choices, spans, years_in
from data.reading.faults import Unsure
from data.reading.reader import read_table
from model.errors import InputError
from model.scenario import Scenario

ROWS = "\n2000,1000,3000\n2001,2000,5000\n"
WANTED = {"spawners": (1000, 2000), "recruits": (3000, 5000)}


def read(text, kind="brood", stock=None, **choices):
    return read_table(text.encode(), kind, "a", stock, choices=Choices(**choices))


@pytest.mark.parametrize(
    "headings",
    [
        "BY,Esc,Rec",
        "brood_yr,esc_total,totalRecruits",
        "Year of spawning,Estimated adult spawners,Brood year return",
        "BroodYear,Spawning escapement,Total returns (no. of fish)",
    ],
)
def test_the_fields_usual_headings(headings):
    assert read(headings + ROWS).table.columns == WANTED


@pytest.mark.parametrize(
    "heading",
    ["Recruits per spawner", "R/S", "Return year", "rec_cv", "Hatchery returns", "ln_rec"],
)
def test_a_heading_that_says_more_is_not_taken_for_recruits(heading):
    with pytest.raises(Unsure, match='lack "recruits"'):
        read(f"Brood year,Spawners,{heading}" + ROWS)


@pytest.mark.parametrize(
    "ages",
    [
        "1.2,1.3,2.3", "R1.2,R1.3,R2.3", "X1.2,X1.3,X2.3", "age_1_2,age_1_3,age_2_3", "age12,age13,age23",
        "4_2,5_2,6_3", "4sub2,5sub2,6sub3", "4(2),5(2),6(3)", "4₂,5₂,6₃", "42,52,63", "Age 4.2,Age 5.2,Age 6.3",
        "Age 4,Age 5,Age 6+", "4,5,6", "4-yr olds,5-yr olds,6-yr olds", "rec4,rec5,rec6",
        "A4,A5,A6", "(1.2),(1.3),(2.3)", "-1.2,-1.3,-2.3",
    ],
)  # fmt: skip
def test_age_notations(ages):
    assert total_ages(ages.split(",")) == [4, 5, 6]
    text = f"year,spawners,{ages}\n2000,1000,1000,1500,500\n2001,2000,2000,2500,500\n"
    assert read(text).table.columns == WANTED


def test_the_notation_is_the_one_in_which_every_age_is_possible():
    assert total_ages(["2_2", "3_2", "5_2"]) == [2, 3, 5]
    assert total_ages(["2.2", "3.2"]) == [5, 6]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("rec25,rec50,rec75", "{low},{total},{high}"),
        ("R5,R50,R95", "{low},{total},{high}"),
        ("rec_1,rec_2,rec_3", "{low},{total},{high}"),
        ("rec25,rec_med", "{low},{total}"),
        ("0.25,0.5,0.75", "{low},{total},{high}"),
        ("rec_2,rec_A", "{low},{total}"),
        ("1.2,1.2,x", "{low},{low},{total}"),
    ],
)
def test_columns_that_may_not_be_ages_are_not_added_up(headings, cells):
    rows = [
        f"{year},{spawners}," + cells.format(low=0.8 * total, total=total, high=1.3 * total)
        for year, spawners, total in ((2000, 1000, 3000), (2001, 2000, 5000))
    ]
    text = "\n".join([f"year,spawners,{headings}", *rows])
    with pytest.raises(Unsure, match="not added up as ages"):
        read(text)
    total = headings.split(",")[cells.split(",").index("{total}")]
    chosen = {"recruits": (total,), "age": ()} if total == "x" else {"recruits": (total,)}
    assert read(text, columns=chosen).table.columns == WANTED


def test_of_ages_as_fish_and_as_percentages_the_fish_are_added():
    text = "year,s,1.2,1.3,1.2,1.3\n2000,1000,1500,1500,50%,50%\n2001,2000,1000,4000,20%,80%"
    assert read(text).table.columns == WANTED


@pytest.mark.parametrize(
    "text",
    [
        "Year,Spawners,,Recruits\n,Wild,Total,\n2000,7,1000,3000\n2001,8,2000,5000",
        '"spawners","recruits"' + ROWS,
        "Unnamed: 0,spawners,recruits" + ROWS,
        "year,spawners,recruits" + ROWS + "SEG,1500,\nForecast,,4000",
        "year,Run,spawners,1.2,1.3\n2000,Spring,1000,1000,2000\n2001,Spring,2000,1000,4000",
        "year,spawners,recruits\nEscapement goal,1500," + ROWS,
    ],
    ids=[
        "parts of a heading",
        "write.table",
        "pandas",
        "labels below",
        "a season's name",
        "a goal above",
    ],
)
def test_layouts(text):
    assert read(text).table.columns == WANTED


@pytest.mark.parametrize(
    "headings",
    [
        "Brood year,Spawners,Age,\n,,1.2,1.3",
        ",Spawners,Age,\nYear,,1.2,1.3",
        "Brood,Total,Total,Age\nYear,Escapement,1.2,1.3",
    ],
)
def test_headings_on_two_rows(headings):
    assert read(headings + "\n2000,1000,1000,2000\n2001,2000,2000,3000").table.columns == WANTED


def test_a_row_above_or_below_the_headings_does_not_hide_their_meaning():
    assert list(read(",Flow,Heat\nYear,min,max\n2000,1,2", "covariates").table.columns) == [
        "min",
        "max",
    ]
    with pytest.raises(Unsure, match='lack "recruits"'):
        read("Brood,Total,Total\nYear,Escapement,Catch" + ROWS)
    with pytest.raises(InputError, match="multiplier"):
        read("Year,Spawners,Recruits\n,(thousands),(thousands)" + ROWS)


@pytest.mark.parametrize(
    ("text", "about", "choices"),
    [
        ("Jahr,spawners,recruits" + ROWS, "year", {"year": ("jahr",)}),
        ("spawners,recruits,\n1000,3000,2000\n2000,5000,2001", "year", {"year": ("C",)}),
        ("year,Laicher,recruits" + ROWS, "spawners", {"spawners": ("Laicher",)}),
        ("year,Fish,Fish" + ROWS, "spawners", {"spawners": ("B",), "recruits": ("Fish (column C)",)}),
        ("year,s,Total,Rec\n2000,1000,9,3000\n2001,2000,9,5000", "recruits", {"recruits": ("Rec",)}),
        ("year,s,1.2,1.3,age 4,age 5\n2000,1000,1000,2000,1000,2000\n2001,2000,2000,3000,2000,3000", "age", {"age": ("1.2", "1.3")}),
    ],
)  # fmt: skip
def test_it_asks_and_takes_the_answer(text, about, choices):
    account = Account()
    with pytest.raises(Unsure) as asked:
        read_table(text.encode(), "brood", "a", account=account)
    assert asked.value.about == about and len(account.labels) >= 3
    assert read(text, columns=choices).table.columns == WANTED


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"spawners": ("Escapement",)}, 'no column is headed "Escapement". Choose from: "year"'),
        ({"spawner": ("s",)}, 'Did you mean "spawners"'),
        ({"spawners": ("s",), "recruits": ("s",)}, "two roles"),
        ({"spawners": ("r",), "recruits": ("C",)}, "two roles"),
        ({"spawners": ("s", "r")}, "Only one column"),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read("year,s,r" + ROWS, columns=columns)


def test_stocks_under_a_heading_that_is_not_known():
    text = "Lake,Species,year,spawners\nA,pink,2000,1\nA,red,2000,2\nB,red,2000,3\n"
    with pytest.raises(Unsure, match='choose "Species" as a stock column'):
        read(text, "counts", "A")
    assert read(text, "counts", "B").table.columns == {"spawners": (3,)}
    both = read(text, "counts", "A, red", columns={"stock": ("Lake", "Species")})
    assert both.table.columns == {"spawners": (2,)}


def test_of_two_stock_columns_the_one_that_tells_rows_apart():
    text = "River,Stock,year,spawners\nBig,A,2000,1\nBig,B,2000,2\n"
    with pytest.raises(Unsure, match='"A", "B"'):
        read(text, "counts")


def by_age(*rows, total=True):
    broods = [f"{year},1000,10,1000,1000" + ",2010" * total for year in (2001, 2002, 2003)]
    return "\n".join(["year,s,1.1,1.2,1.3" + ",total" * total, *broods, *rows])


def rare_old_age(row, total=False):
    heading, cell = (",total", ",2010") if total else ("", "")
    broods = [f"{year},1000,2000,10{cell}" for year in (2001, 2002, 2003)]
    return "\n".join([f"year,s,1.2,1.3{heading}", *broods, row])


@pytest.mark.parametrize(
    ("text", "years", "said"),
    [
        (by_age("2004,1000,10,900,,910"), "2001-2003", "2004: the older fish"),
        (by_age("2004,1000,10,900,0,910", "2005,9,5,0,0,5", "2006,9,0,0,0,0"), "2001-2003", "2004-2006: the older"),
        (by_age("2004,1000,10,900,,1900"), "2001-2004", ""),
        (by_age("2004,1000,,,,1900"), "2001-2004", ""),
        (by_age("1999,1000,,,900,900"), "2001-2003", "1999: the younger fish"),
        (by_age("2000,1000,10,900,,910"), "2000-2003", "brood 2000 may be too few"),
        (by_age("2000,1000,10,900,0,910"), "2000-2003", ""),
        (by_age("2000,,10,900,900,1810"), "2001-2003", "2000: the spawners are blank"),
        (by_age("2004,1000,-,900,900", total=False), "2001-2004", "taken as no fish: 2004"),
        (by_age("2004,1000,,900,900", "2005,1000,0,900,900", total=False), "2001-2005", "taken as no fish: 2004"),
        (by_age("2004,1000,,900,900", "2005,1000,0,900,900", "2006,1000,50,900,900", total=False), "2001-2003 and 2005-2006", "2004: an age is blank"),
        (rare_old_age("2004,1000,1900,"), "2001-2003", "2004: the older fish"),
        (rare_old_age("2000,1000,1900,"), "2000-2003", "taken as no fish: 2000"),
        (rare_old_age("2004,1000,30,0"), "2001-2004", "brood 2004 may be too few"),
        (rare_old_age("2004,1000,1900,,1900", total=True), "2001-2004", ""),
        (rare_old_age("2004,1000,30,,30", total=True), "2001-2003", "2004: the older fish"),
        (by_age("2000,1000,10,900,", total=False), "2001-2003", "2000: an age is blank"),
    ],
)  # fmt: skip
def test_which_broods_are_complete(text, years, said):
    reading = read(text)
    assert spans(reading.table.years) == years
    assert said in " ".join(reading.notes) and bool(said) == bool(reading.notes)


def column(*values, heading="x"):
    return f"year,{heading}\n" + "\n".join(f"{2000 + at},{v}" for at, v in enumerate(values))


@pytest.mark.parametrize(
    ("cells", "missing", "last"),
    [
        ((0.5, -1, -9.99), (), None),
        ((0.5, -1, -999), (), None),
        ((-8, 3, -9), (), -9),
        ((-120, 60, -99), (), -99),
        ((0.5, -1, "9999.0"), ("9999",), None),
        ((0.5, -1, "lost"), ("LOST",), None),
        ((0.5, -1, -99), ("NA",), -99),
    ],
)
def test_missing_value_codes(cells, missing, last):
    reading = read(column(*cells), "covariates", missing=missing)
    assert reading.table.columns["x"] == (*cells[:2], last)
    assert any("not measured: 2002" in note for note in reading.notes) == (last is None)


@pytest.mark.parametrize(
    ("text", "kind", "stock", "warned"),
    [
        *((column(119_000, 119, heading="count"), kind, None, "from 119,000 in 2000 to 119 in 2001") for kind in ("counts", "locks", "series", "covariates")),
        (column(1, 2, 3, 4, -888), "covariates", None, "-888 in 2004, far from"),
        (column(100, 200, 300, 400, 9999, heading="count"), "counts", None, "9,999 in 2004, far from"),
        ("Escapement in thousands\n" + column(5, heading="count"), "counts", None, "read as single fish"),
        (column(5, heading="count"), "counts", "Otter", 'No column names the stock "Otter"'),
        ("year,s,r" + ROWS + "2002,900,5", "brood", None, "In brood 2002, recruits and spawners are over 100"),
        ("stock,year,count\nOtter,2000,5\nOttre,2001,6\nHeron,2002,7", "counts", "Otter", 'of 2001 is written "Ottre"'),
        ("year,count\n\n,thousands\n2000,5", "counts", None, "may be part of the headings"),
        ("Run year,s,Run,A4,A5\n" + "".join(f"{y},900,2000,30,45\n" for y in range(2000, 2007)), "brood", None, "no age is missing"),
        ("year,count,use\n2000,5,maybe", "counts", None, "neither yes nor no for 2000"),
        (column(0.03, 0.5, heading="SAR (%)"), "covariates", None, "so 0.03 is 0.03%"),
        ("year,s,1.2,jacks,1.3\n2000,900,800,5,700", "brood", None, '"jacks" stands among the ages'),
        ("brood year,return year,x\n2000,2004,1", "covariates", None, 'If you mean "return year"'),
    ],
)  # fmt: skip
def test_what_is_odd_but_possible_is_a_warning(text, kind, stock, warned):
    assert warned in " ".join(read(text, kind, stock).account.warnings)


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("year,s,r" + ROWS + "2002,4,4000", "brood", "4 spawners would have had 1,000 recruits each"),
        *((column(21_000, 45.2, 30_000, heading="count"), kind, "write 45,200") for kind in ("counts", "locks", "series")),
        ("year,escapement,catch,total\n2000,5,6,11\n2001,7,8,15", "brood", "the year's own run"),
        ('year,count\n2000,"800\n900"', "counts", "on several lines"),
        pytest.param('year,count\n2000,"' + "5," * 70_000, "counts", "never closed", id="open quote"),
        ("year,count\n2000,5\nunknown,6\n2002,7", "counts", '"unknown" is not a year'),
        ("year,count\n2001-07-31,5", "counts", 'starts with "2001-07-31", which is not a year'),
        ("stock,2000,2001,2002\nA,5,6,7", "counts", "years run across"),
        ("year,s,age 4,age 5\n2000,900,80,20\n2001,800,70,30", "brood", "shares and not numbers"),
        ("year," + ",".join(f"v{n}" for n in range(61)) + "\n2000" + ",1" * 61, "covariates", "61 columns"),
    ],
)  # fmt: skip
def test_what_is_impossible_is_refused(text, kind, message):
    with pytest.raises(InputError, match=message):
        read(text, kind)


def test_one_name_or_number_in_its_different_spellings():
    text = "stock,year,count,use\nÉté,2.001E+03,5,1.0\nE\u0301te\u0301,2002,6,TRUE\nÉｔé,2003,7,0.0"
    reading = read(text, "counts")
    assert (reading.stocks, reading.table.years) == (["Été"], (2001, 2002))


def test_a_guessed_code_page_is_owned_up_to():
    content = "stock,year,count\nОзеро,2000,5".encode("cp1251")
    assert "not in UTF-8" in read_table(content, "counts", "a").notes[0]
    assert read_table(content.decode("cp1251").encode("utf-16"), "counts", "a").notes == []


def test_a_year_that_is_left_out_is_not_checked():
    reading = read("year,s,r" + ROWS + "2002,many,4\n2002,3,4", leave_out=years_in("2002 - 2003"))
    assert reading.table.columns == WANTED
    assert reading.notes == [
        "Left out 2002, as you asked.",
        "There was no row for 2003 to leave out.",
    ]


def test_half_of_the_hatcherys_rates_is_refused():
    text = (bundled.FOLDER / "cedar_annual_rates.csv").read_text()
    with pytest.raises(InputError, match='"egg_to_fry_hatchery" has no values'):
        read(text, "rates", columns={"egg_to_fry_hatchery": ()})


def test_no_bundled_table_is_odd():
    for name, kind, stock in [
        ("cedar_annual_rates", "rates", None),
        ("locks_counts", "locks", None),
        ("cedar_fry_and_flow", "covariates", None),
        *(("brood_tables", "brood", series) for series in bundled.BROOD_SERIES),
    ]:
        text = (bundled.FOLDER / f"{name}.csv").read_text()
        assert read(text, kind, stock).account.warnings == []


def test_the_charts_past_puts_no_cedar_figure_in_a_blank():
    own = read("year,spawners\n2005,90000\n2006,\n2016,\n2017,42000", "counts").table
    past = Dataset(counts=own).past(Scenario())
    spawners, estimated = (
        dict(zip(past.years, past.columns[key], strict=True)) for key in ("spawners", "estimated")
    )
    assert [spawners.get(year) for year in (2005, 2006, 2016)] == [90_000, None, None]
    assert spawners[2004] and estimated[2015] and estimated[2016] is None
