"""Tables by year of return, made here from known broods, give those broods back."""

import pytest

from data.reading.choices import Choices, spans
from data.reading.reader import read_table

YEARS = range(2000, 2014)
SPAWNERS = {year: 1_000 + 137 * (year % 7) for year in YEARS}
# Each brood's recruits at ages 4 and 5.
BROODS = {year: (2_000 + 310 * (year % 5), 900 + 450 * (year % 3)) for year in range(1995, 2014)}
WANTED = {year: sum(BROODS[year]) for year in range(2000, 2009)}


def table(headings, cells, changed=None):
    rows = {}
    for year, spawners in SPAWNERS.items():
        four, five = BROODS[year - 4][0], BROODS[year - 5][1]
        run = four + five
        figures = {"four": four, "five": five, "run": run, "catch": run - spawners}
        figures |= {"p4": four / run, "p5": five / run, "n4": four / 10, "n5": five / 10}
        rows[year] = f"{year},{spawners}," + cells.format(**figures)
    return "\n".join([headings, *(rows | (changed or {})).values()]).encode()


def read(content, **choices):
    return read_table(content, "brood", "a", choices=Choices(**choices))


def recruits(reading):
    return dict(zip(reading.table.years, reading.table.columns["recruits"], strict=True))


@pytest.mark.parametrize(
    ("headings", "cells", "columns"),
    [
        ("Year,Esc,Run,A4,A5", "{run},{p4},{p5}", {}),
        ("Year,Esc,Total run,Age 4 (%),Age 5 (%)", "{run},{p4:.10%},{p5:.10%}", {}),
        ("Year,Esc,Run size,prop_age4,prop_age5", "{run},{p4},{p5}", {}),
        ("Year,Esc,Run,4_2,5_2", "{run},{four},{five}", {}),
        ("Return year,Esc,1.2,1.3", "{four},{five}", {}),
        ("Return year,Esc,Total,1.2,1.3", "{run},{n4},{n5}", {}),
        ("Year,Esc,Catch,Total,1.2,1.3", "{catch},{run},{p4},{p5}", {}),
        ("Brood year,Esc,Harvest,1.2,1.3", "{catch},{four},{five}", {}),
        ("Year,Esc,N,A4,A5", "{run},{p4},{p5}", {"run": ("N",)}),
        ("Year,Esc,N,A4,A5", "{run},{p4},{p5}", {"recruits": ("N",), "run": ("N",)}),
        ("Year,Esc,Terminal run,A4,A5", "{run},{p4},{p5}", {"recruits": ("Terminal run",)}),
    ],
)
def test_broods_are_built_from_runs(headings, cells, columns):
    reading = read(table(headings, cells), columns=columns)
    assert recruits(reading) == pytest.approx(WANTED)
    assert reading.table.columns["spawners"] == tuple(SPAWNERS[year] for year in WANTED)
    assert "by year of return" in reading.notes[0] and reading.account.warnings == []


@pytest.mark.parametrize(
    ("row", "is_warned"),
    [("", False), ("2007,1200,,,", False), ("2007,1200,4000,0.6,", True), ("2007,1200,4000,0.6,0.9", True)],
)  # fmt: skip
def test_a_year_with_no_sound_ages_costs_the_broods_that_return_in_it(row, is_warned):
    reading = read(table("Year,Esc,Run,A4,A5", "{run},{p4},{p5}", {2007: row}))
    kept = [year for year in WANTED if year not in (2002, 2003) and (row or year != 2007)]
    assert recruits(reading) == pytest.approx({year: WANTED[year] for year in kept})
    assert ("ages of 2007" in " ".join(reading.account.warnings)) == is_warned


def test_totals_that_may_be_runs_get_a_warning():
    reading = read(table("Year,Esc,Return,A4,A5", "{run},{p4},{p5}"))
    assert "like the year's own run" in reading.account.warnings[0]


@pytest.mark.parametrize(
    ("heading", "changed", "years"),
    [
        ("Brood year", {}, "2000-2013"),
        ("Year", {2001: "2001,9000,900,500,400", 2002: "2002,9000,800,500,300"}, "2000-2013"),
        ("Year", {2013: "2013,900,1000,1000,"}, "2000-2012"),
    ],
    ids=["by its heading", "by totals under their spawners", "by its unfinished last row"],
)
def test_a_brood_table_is_known_though_its_total_is_headed_run(heading, changed, years):
    reading = read(table(f"{heading},Esc,Run,A4,A5", "{run},{four},{five}", changed))
    assert spans(reading.table.years) == years
    assert recruits(reading)[2005] == BROODS[2001][0] + BROODS[2000][1]
