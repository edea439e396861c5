"""The template as a biologist fills it in: units, names, blanks, remarks and strays."""

import json

import pytest

from data import export
from data.reading.choices import Account
from data.template.reader import read_file
from model.errors import InputError
from model.population.dials import dials
from tests.support import WILD, sheets_of, wild_workbook

SHEETS = sheets_of(wild_workbook())


def typed(cells, sheets=SHEETS):
    """As tests.support.filled_in, but from sheets that are already read, which is quicker."""
    sheets = {
        name: [list(row) for row in rows] for name, rows in sheets.items() if name != "How to"
    }
    for address, value in cells.items():
        name, _, cell = address.partition("!")
        rows, row, column = sheets[name], int(cell[1:]) - 1, ord(cell[0]) - ord("A")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    return export.workbook(
        {name: [[*row, *[""] * 21][:21] for row in rows] for name, rows in sheets.items()}
    )


def read(cells):
    return read_file(typed(cells))


def sea(name, *values):
    """The survival at sea under another name, with other values."""
    column = {f"Yearly values!B{row}": value for row, value in enumerate(values, 2)}
    return {"Stages!E4": name, "Yearly values!B1": name} | column


def pool(reading):
    return reading.population.rates[reading.population.young[2].survival.same_as].pool


PLAIN = read({}).population


@pytest.mark.parametrize(
    ("cells", "values", "said"),
    [
        (sea("SAR (%)", 3, 6, 12), (0.03, 0.06, 0.12), ""),
        (sea("SAR (%)", "3%", 6, "12,0"), (0.03, 0.06, 0.12), ""),
        (sea("SAR %", 0.3, 0.6, 0.9), (0.003, 0.006, 0.009), "0.3 was read as 0.3%"),
        (sea("SAR (%)", 3, 6, 12) | {"Stages!E4": "sar"}, (0.03, 0.06, 0.12), ""),
        (sea("Percent back", 3, 6, 12), (0.03, 0.06, 0.12), ""),
        (sea("Percent back", 0.3, 0.6, 0.9), (0.3, 0.6, 0.9), "0.3 was read as 30%"),
        (sea("At 20 percent spill", 0.3, 0.6, 0.9), (0.3, 0.6, 0.9), ""),
        (sea("Sea", "%", 6, 12) | {"Yearly values!A2": ""}, (0.06, 0.12), ""),
        (sea("SAR (%)", "0.3%", "0.6%", "0.9%"), (0.003, 0.006, 0.009), ""),
        (sea("Sea", 0.03, "n/a", "–"), (0.03,), ""),
        (sea("Sea", 0.03, -99, 0.12), (0.03, 0.12), "B3: -99 was taken to mean not measured"),
        (sea("Sea", 0.03, 0.06, 0.12, 0.07) | {"Yearly values!A5": "Average"}, (0.03, 0.06, 0.12), "A5 and B5"),
        (sea("Sea", 0.03, 0.06, 0.12, 0.07), (0.03, 0.06, 0.12), "B5: 0.07 has no year"),
        (sea("Notes", 0.03, 0.06, 0.12), (0.03, 0.06, 0.12), ""),
        ({"Yearly values!A1": "Brood year"}, (0.03, 0.06, 0.12), ""),
    ],
)  # fmt: skip
def test_yearly_values(cells, values, said):
    reading = read(cells)
    assert pool(reading) == values
    assert said in " ".join(reading.notes) and bool(said) == bool(reading.notes)


@pytest.mark.parametrize(
    "cells",
    [
        {"Stages!A3": "Egg to smolt (%)", "Stages!E3": 3},
        {"Stages!E1": "Rate (%)", "Stages!E3": 3},
        {"Ages!B1": "Share returning (%)", "Ages!B4": 100},
        {"Ages!B2": "-", "Ages!B3": "NA", "Stages!F2": "n/a", "Stages!J2": "-", "About!B5": "NA"},
        {"About!B4": "1,000", "Stages!E3": "０．０３"},
    ],
)
def test_other_ways_to_write_the_same_population(cells):
    assert read(cells) == (PLAIN, [])


def test_a_rates_name_gives_the_unit_of_its_whole_row():
    row = {
        "Rates!A2": "Lake (%)",
        "Rates!B2": 3,
        "Rates!F2": 0.5,
        "Rates!Q2": 10,
        "Stages!E3": "Lake",
    }
    rate = read(row).population.rates["lake"]
    assert (rate.label, rate.typical, rate.sd, rate.high) == ("Lake", 0.03, 0.005, 0.1)
    assert read(row | {"Rates!E2": "logit"}).population.rates["lake"].sd == 0.5


def test_a_driver_stays_in_the_unit_that_its_slope_is_written_in():
    cells = {"Rates!A2": "Lake", "Rates!B2": 0.03, "Rates!E2": "logit", "Stages!E3": "Lake"}
    cells |= {"Yearly values!C1": "Spill (%)", "Yearly values!C2": 20, "Yearly values!C3": 40}
    slope = zip("ABCD", ("Lake", "slope", "Spill (%)", 0.01), strict=True)
    cells |= {f"Slopes and curves!{column}2": value for column, value in slope}
    assert read(cells).population.rates["spill"].pool == (20, 40)
    population, [warning] = read(cells | {"Yearly values!C2": "20%"})
    assert population.rates["spill"].pool == (0.2, 0.4) and "20% is 0.2" in warning


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"Rates!B2": "", "Rates!E2": "logit"}, "starts from 50%"),
        ({"Rates!A2": "Lake (%)", "Rates!S2": "lake"}, "0.03 was read as 3%"),
        ({"Rates!A3": "Smolt to adult", "Rates!J3": "Wet", "Rates!F2": 0.001, "Rates!J2": "wet"}, "spell them the same"),
        ({"Rates!A2": "Lake (thousands)", "Rates!S2": "lake", "Stages!D3": "crowding: Ricker"}, "single fish"),
    ],
)  # fmt: skip
def test_what_may_be_a_slip_gets_a_warning(cells, said):
    [warning] = read({"Rates!A2": "Lake", "Rates!B2": 0.03, "Stages!E3": "Lake"} | cells).notes
    assert said in warning


@pytest.mark.parametrize(
    ("cells", "counts", "said"),
    [
        ({"About!B4": "800, 900, 1,750"}, (800, 900, 1_750), ""),
        ({"About!B4": "800;\n900;\n"}, (800, 900), ""),
        ({"About!B4": 800, "About!D4": 900, "About!E4": 0}, (800, 900, 0), ""),
        ({"About!B4": 800, "About!F4": 2019}, (800,), "About: F4"),
        ({"About!B4": "800 900"}, (800_900,), "is one count"),
        ({"About!B4": 800_900_750}, (800_900_750,), "is one count"),
        ({"About!B4": "1.500; 2.250"}, (1.5, 2.25), "read as decimal points"),
    ],
)
def test_starting_counts(cells, counts, said):
    population, notes = read(cells)
    assert population.start.natural == counts
    assert said in " ".join(notes) and bool(said) == bool(notes)


LONG = "Survival from release to Lower Granite Dam, "
PAIRS = [("Age 1", "Age 1+"), (f"{LONG}wild", f"{LONG}hatchery"), ("Выживаемость икры", "Выживаемость в море"), ("मछली", "मछला"), ("Spawners ♀", "Spawners ♂")]  # fmt: skip


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_names_match_whole_and_keep_their_keys_in_any_order(first, second):
    def levers(b, c):
        columns = {"Yearly values!B1": b, "Yearly values!C1": c, "Yearly values!C2": 0.5}
        population = read(columns | {"Stages!E3": c, "Stages!E4": b}).population
        assert population.rates[population.young[1].survival.same_as].pool == (0.5,)
        return {dial.label: key for key, dial in dials(population).items()}

    assert levers(first, second) == levers(second, first)
    with pytest.raises(InputError, match="cell E3: Unknown rate"):
        read(sea(second) | {"Stages!E3": first})


def test_a_stage_may_be_named_like_one_of_the_engines_counts():
    stage = zip("ABDE", ("Catch", "adult", "catch", 0.2), strict=True)
    cells = {f"Stages!{column}5": value for column, value in stage}
    assert read(cells | {"About!B10": "Catch"}).population.charted == "catch_stage"
    assert read(cells | {"About!B10": "Run"}).population.charted == "run"


@pytest.mark.parametrize(
    ("sheet", "addresses"),
    [
        ("About", ["D1", "C5", "D2", "E4", "B18", "D19"]),
        ("Stages", ["L1", "L2", "I3", "A7"]),
        ("Ages", ["D2", "E4", "D9"]),
        ("Yearly values", ["C1", "C2", "B6"]),
        ("Rates", ["F2", "T3"]),
        ("Slopes and curves", ["D2", "F2"]),
    ],
)
def test_no_filled_cell_is_passed_over_in_silence(sheet, addresses):
    for address in addresses:
        try:
            notes = read({f"{sheet}!{address}": 7}).notes
        except InputError as error:
            assert error.field.startswith(f"Sheet {sheet}")
        else:
            assert address in " ".join(notes)


def test_titles_and_remarks_are_named():
    titled = {name: [["Otter Lake"], *SHEETS[name]] for name in ("Stages", "Yearly values")}
    reading = read_file(typed({"Stages!L2": "Comments", "Stages!L3": "A guess"}, SHEETS | titled))
    assert reading.population == PLAIN and sorted(reading.notes) == [
        "Not used, on sheet Stages: A1 and L3.",
        "Not used, on sheet Yearly values: A1.",
    ]


def test_what_is_past_a_limit_is_refused():
    with pytest.raises(InputError, match="62 rates, and the most is 60"):
        read({f"Rates!A{row}": f"Rate {row}" for row in range(2, 63)})
    with pytest.raises(InputError, match=r"cell B8: .*at most 1,000 characters"):
        read({"About!B8": "a" * 5_000})


def test_it_says_what_it_read():
    read_file(typed({}), account := Account())
    assert account.taken[1:] == [
        '"Smolt to adult": 3 values, 2010 to 2012, averaging 0.07.',
        "Starting spawners: 1,000.",
        "It has 0 counts and 0 actions.",
    ]


def test_a_trend_in_years_of_the_projection_is_refused_until_it_is_in_calendar_years():
    cells = {"Rates!A2": "Lake", "Rates!B2": 0.03, "Rates!E2": "logit", "Stages!E3": "Lake"}
    point = zip("ABCD", ("Lake", "trend", 1, 0.5), strict=True)
    cells |= {f"Slopes and curves!{column}2": value for column, value in point}
    with pytest.raises(InputError, match=r"cell C2: .*write the First year"):
        read(cells)
    assert read(cells | {"Slopes and curves!C2": 2020}).population.rates["lake"].trend == (
        (2020, 0.5),
    )
    # A workshop may hold such a population already, so as JSON it still opens.
    stored = WILD | {"rates": {"heat": {"trend": [[1, 0], [40, 1]]}}}
    assert "calendar years" in read_file(json.dumps(stored).encode()).notes[0]
