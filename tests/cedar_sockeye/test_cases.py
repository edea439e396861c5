"""Small made-up files, one for each kind of fault seen in agencies' own.

The right numbers were worked out apart from the product.
"""

import csv
import io
import json
import shlex
import subprocess
import sys

import pytest

from data.reading.reader import read_table
from tests.support import ROOT

CASES = ROOT / "tests/samples/cases"
TRUE_AGES = "--set assumptions.timing=ages_3_to_5"


@pytest.fixture
def run(command, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda line: command(*shlex.split(line))


def records(out, key="year"):
    return {int(row[key]): row for row in csv.DictReader(io.StringIO(out))}


@pytest.mark.parametrize(
    ("arguments", "s_msy", "broods", "said"),
    [
        ("sheet_per_stock.xlsx --series Otter", 1_374, 6, 'from sheet "Otter"'),
        ("sheet_per_stock.xlsx --sheet heron", 18_628, 8, 'from sheet "Heron"'),
        ("rare_age_blank.csv", 52_435, 12, "Read 12 years"),
        (
            "unfinished_brood.csv",
            18_628,
            8,
            "brood 2009-2012: the older fish have not all returned",
        ),
        ("use_flag.csv", 18_628, 8, 'Left out 2009: marked as not to be used, in column "UseFlag"'),
        ("use_flag.csv --column use=", 15_030, 9, 'Not used: "UseFlag"'),
        ("use_flag.csv --column use= --leave-out 2009", 18_628, 8, "Left out 2009, as you asked"),
        ("unfinished_brood.csv --column age=", 16_570, 9, 'Not used: "1.2", "1.3"'),
        ("four_year_cycle.csv", 638_965, 12, "Sockeye runs can swing so"),
        ("dash_is_zero.csv", 18_628, 8, 'recruits = "Return"'),
        ("short_headings.csv", 18_628, 8, 'spawners = "spawn"; recruits = "rec"'),
        ("gilbert_rich_ages.csv", 18_628, 8, 'age = "recruits_age42"'),
        ("age_shares.csv", 18_628, 8, 'recruits = "rec_total"'),
        ("one_zero_return.csv", 18_631, 7, "Left out brood 2005: 0 recruits"),
        ("quantiles_as_ages.csv --column recruits=rec50", 29_334, 20, 'used: "rec25", "rec75"'),
        ("alternative_totals.csv --column recruits=rec_A", 29_334, 20, 'used: "rec_2", "rec_3"'),
        ("run_table.csv", 20_601, 15, "by year of return"),
        ("run_table.csv --column recruits=Run", 20_601, 15, 'run = "Run"'),
        ("unfinished_last_brood.csv", 17_985, 8, "brood 2009: the older fish"),
        ("rare_age_blank_early.csv", 29_333, 20, "taken as no fish: 1990-1999"),
        ("escap_sheets_not_offered.xlsx --sheet Alder", 29_334, 20, 'spawners = "Escap."'),
        ("bracketed_ages.csv", 29_334, 20, 'age = "-1.2", "-1.3"'),
        ("numbered_stocks.csv --stock 1", 29_334, 20, 'of stock "1"'),
        ("stock_column_in_workbook.xlsx --column spawners=Sp --stock Alder", 29_334, 20, "CUnm"),
    ],
)
def test_brood_tables(run, arguments, s_msy, broods, said):
    code, out, messages = run(f"msy {arguments} --json")
    assert code == 0, messages
    assert (round(json.loads(out)["s_msy"]), json.loads(out)["n"]) == (s_msy, broods)
    assert said in messages


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("msy sheet_per_stock.xlsx", 'Choose one of: "Heron", "Otter". Name it with --sheet'),
        ("msy sheet_per_stock.xlsx --series Mink", 'No visible sheet is named "Mink"'),
        ("msy sheet_per_stock.xlsx --series Otter --sheet Heron", "another sheet"),
        ("msy quantiles_as_ages.csv", "no salmon has all of those ages"),
        ("msy alternative_totals.csv", 'from "rec_A", "rec_2", "rec_3"'),
        ("msy escap_sheets_not_offered.xlsx", 'Choose one of: "Alder", "Birch"'),
        ("msy numbered_stocks.csv", 'Choose one of: "1", "2"'),
        ("validate --population long_names_merge.xlsx", "cell E3: Unknown rate"),
        ("simulate baseline --population trend_in_projection_years.xlsx", "by calendar years"),
        ("validate --population long_note_filled_down.xlsx", "over 20 MB of text"),
        ("msy age_shares.csv --column recruits=", "there is no recruits column"),
        ("hindcast --counts error_cells.xlsx", 'row 4 (year 2002), column "spawners": "#REF!"'),
        ("reconcile one_year_in_thousands.csv --population weir,aerial", "45.2 is not a whole"),
        ("reconcile --time-limit -1", "from 0 to 86,400 seconds"),
        ("drivers many_stocks.csv", 'several stocks. Choose one of: "Lake A"'),
        (
            f"simulate otter_no_take.json --rates just_over_one.csv {TRUE_AGES}",
            "Write 1, or leave it blank",
        ),
        ("simulate otter.json --rates no_hatchery_columns.csv", "no hatchery columns"),
        ("hindcast --rates no_hatchery_columns.csv", "The hindcast needs the column"),
        (
            "simulate otter.json --rates recent_years_only.csv --set assumptions.adult_years=[2014,2018]",
            "No year in 2014-2018",
        ),
    ],
)
def test_refusals_name_the_true_cause(run, line, said):
    code, out, messages = run(line)
    assert (code, out) == (2, "") and said in messages


@pytest.mark.parametrize(
    ("arguments", "in_2005", "said"),
    [
        ("hidden_sheet.xlsx", 15_000, 'from sheet "Counts"'),
        ("hidden_sheet.xlsx --sheet 'old draft'", 555, 'from hidden sheet "old draft"'),
        ("formatted_far_down.xlsx", 15_000, "Read 10 years"),
        ("error_cells.xlsx --leave-out 2002-2003 --missing '#VALUE!'", 15_000, "#VALUE! was taken"),
        ("far_corners.xls", 10_005, 'Oversized sheets were passed over: "s0"'),
    ],
)
def test_counts_in_workbooks(run, arguments, in_2005, said):
    _, out, messages = run(f"hindcast --counts {arguments}")
    assert float(records(out)[2005]["observed_spawners"]) == in_2005 and said in messages


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize(
    ("name", "said"), [("far_corners.xls", "Read"), ("long_note_filled_down.xlsx", "filled down")]
)
def test_a_small_workbook_takes_little_memory(name, said):
    program = (
        "import sys; from data.reading.reader import read_table\n"
        "try: print(read_table(open(sys.argv[1], 'rb').read(), 'counts', '').account.source())\n"
        "except ValueError as refusal: print(refusal)\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    command = [sys.executable, "-c", program, CASES / name]
    done = subprocess.run(command, capture_output=True, check=True, cwd=ROOT, text=True)
    answer, kilobytes = done.stdout.splitlines()
    assert said in answer and int(kilobytes) < 500_000


@pytest.mark.parametrize(
    ("name", "in_2000"),
    [
        ("two_row_heading.xlsx", {"Alder R. Above weir": 14_664, "Alder R. Esc": 36_662, "Birch R. Total Esc": 30_768, "Birch R. CV": 0.1}),
        ("goal_row.csv", {"Weir": 50_197, "Aerial": 31_710}),
        ("unnamed_year_column.csv", {"Weir": 50_197, "Aerial": 32_846}),
    ],
)  # fmt: skip
def test_series(name, in_2000):
    table = read_table((CASES / name).read_bytes(), "series", name).table
    at = table.years.index(2000)
    assert {key: cells[at] for key, cells in table.columns.items()} == in_2000
    assert len(table.years) == 20


@pytest.mark.parametrize(
    ("name", "recruits_each", "said"),
    [
        ("percent_heading.xlsx", "0.21", "0.5 was read as 0.5%"),
        ("stray_value_without_year.xlsx", "0.96", "cell B7: 0.0245 has no year"),
        ("stage_named_take.xlsx", "0.96", "take_stage"),
        ("long_names_refused.xlsx", "3.5", "1 value"),
        ("cyrillic_stages.xlsx", "1.05", "Выживаемость в море"),
        ("notes_on_yearly.xlsx", "1.05", "Not used, on sheet Yearly values: C2."),
        ("otter.ods", "1.05", "3 values, 2010 to 2012"),
    ],
)
def test_templates(run, name, recruits_each, said):
    code, out, messages = run(f"validate --population {name}")
    assert code == 0 and f"Recruits per spawner: {recruits_each}," in out
    assert said in out + messages


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("start_one_per_line.xlsx", [800, 900, 750]),
        ("starting_counts_across.xlsx", [2_000, 5_000, 300, 900, 1_200]),
    ],
)
def test_starting_counts(run, name, start):
    years = records(run(f"simulate baseline --runs 2 --population {name}")[1])
    assert [float(years[n + 1]["median"]) for n in range(len(start))] == start


def test_a_year_given_twice_goes_to_excel_and_back(run, tmp_path):
    run(f"template --population pool_year_twice.json --out '{tmp_path}/a.xlsx'")
    _, before, _ = run("simulate baseline --runs 50 --population pool_year_twice.json")
    _, after, messages = run(f"simulate baseline --runs 50 --population '{tmp_path}/a.xlsx'")
    assert after == before != "" and "2010 is given twice" in messages


def test_a_take_whose_steps_name_a_rate_has_a_lever(run):
    line = "simulate baseline --runs 200 --population stepped_take_has_no_slider.xlsx"
    usual, doubled, none = (
        float(records(run(f"{line} --set levers.brood_rule={factor}")[1])[6]["median"])
        for factor in (1, 2, 0)
    )
    assert (usual, doubled) == pytest.approx((0.95 * none, 0.9 * none))


def test_no_cedar_count_stands_in_for_a_blank(run):
    _, out, messages = run("hindcast --counts counts_with_blanks.csv")
    counted = [year for year, row in records(out).items() if row["observed_spawners"]]
    assert counted == [2005, 2007, 2014, 2015, 2017, 2018]
    assert "the counts averaged 40,000" in messages
    assert "averaged" not in run("hindcast --counts hidden_sheet.xlsx")[2]
    assert "the counts averaged 12,000" in run("hindcast")[2]


def test_percent_cells_are_scaled_once(run):
    asked = "drivers percent_cells.xlsx --response 'SAR (fraction)' --covariate flow"
    before = json.loads(run(f"{asked} --what-if flow=0 --json")[1])["what_if"]["before"]
    # The mean logit of 3.0%, 3.5% and so on to 8.5%.
    assert before == pytest.approx(0.0548, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "slope", "said"),
    [
        (
            "missing_code.csv --covariate ocean_index",
            -0.434,
            "-99.99 was taken to mean not measured",
        ),
        (
            "missing_code.csv --covariate ocean_index --missing NA",
            0.004,
            "far from its other values",
        ),
        ("migration_year.csv --covariate flow", -0.435, 'year = "mig_year"'),
    ],
)
def test_drivers(run, arguments, slope, said):
    _, out, messages = run(f"drivers {arguments} --response survival --json")
    assert round(json.loads(out)["effects"][0]["slope"], 3) == slope and said in messages


def test_one_of_many_stocks_can_be_chosen(run):
    _, out, messages = run(
        "drivers many_stocks.csv --stock 'Lake B' --response v1 --covariate v2 --json"
    )
    assert json.loads(out)["n"] == 6 and 'of stock "Lake B"' in messages


def test_a_response_that_is_not_in_the_file_is_said_to_be_the_cedars(run):
    _, _, messages = run("drivers migration_year.csv --response en_route --covariate flow")
    assert "the response is the Cedar's own" in messages


def test_a_band_allows_for_doubt_about_which_series_is_noisy(run):
    _, out, messages = run("reconcile false_precision.csv --population weir,aerial")
    bands, counts = records(out), records((CASES / "false_precision.csv").read_text())
    for year, row in counts.items():
        assert float(bands[year]["lower"]) < float(row["weir"]) < float(bands[year]["upper"])
    assert "takes “aerial” to be almost exact" in messages


@pytest.mark.parametrize(
    ("heading", "cv"), [("weir_cv", "0.1"), ("CV (%)", "10"), ("error", "0.1")]
)
def test_coefficients_of_variation(run, tmp_path, heading, cv):
    text = (CASES / "cv_column.csv").read_text().replace("weir_cv", heading).replace("0.1", cv)
    (tmp_path / "a.csv").write_text(text)
    errors = f"'weir={heading.replace('%', 'fraction')}'"
    _, out, messages = run(
        f"reconcile '{tmp_path}/a.csv' --population weir,aerial --se {errors} --json"
    )
    assert round(json.loads(out)["structures"][0]["observation_variances"]["weir"], 5) == 0.00995
    assert "coefficients of variation" in messages


@pytest.mark.parametrize(
    ("arguments", "in_year_40", "said"),
    [
        ("otter.json --rates wild_stock.csv", 133, "Cedar's hatchery take (up to 50%"),
        ("otter_no_take.json --rates wild_stock.csv", None, "Cedar's published timing"),
        (f"otter_no_take.json --rates wild_stock.csv {TRUE_AGES}", 38_443, "Read 2 years"),
        (f"otter_no_take.json --rates age_6.csv {TRUE_AGES}", 23_853, '"age_6" is not used'),
        (f"otter_no_take.json --rates no_hatchery_columns.csv {TRUE_AGES}", 38_443, "no hatchery"),
        (
            "otter_no_take.json --rates recent_years_only.csv",
            38_443,
            "own years are used: 2020-2022",
        ),
        ("under_one_fish.json", None, "Part of a fish cannot breed"),
    ],
)
def test_projections(run, arguments, in_year_40, said):
    code, out, messages = run(f"simulate {arguments}")
    assert code == 0 and said in messages
    assert in_year_40 in (None, round(float(records(out)[40]["median"])))
    assert ("the Cedar's" in messages) == ("Cedar's" in said)


def test_a_run_that_restarts_from_a_hatchery_is_not_said_to_have_died_out(run):
    start = "--set start.river_females=0 --set start.hatchery_females=500"
    code, _, messages = run(f"simulate under_one_fish.json {start}")
    assert code == 0 and "Part of a fish" not in messages


TABLE_COMMANDS = ("simulate", "report", "solve", "sweep", "plans", "msy", "hindcast", "drivers", "reconcile")  # fmt: skip


@pytest.mark.parametrize("name", TABLE_COMMANDS)
def test_every_command_that_reads_a_table_can_overrule_the_reader(command, name):
    text = command(name, "--help")[1]
    assert all(
        flag in text for flag in ("--sheet", "--stock", "--column", "--leave-out", "--missing")
    )


def test_an_option_names_its_file_when_there_are_several(run):
    both = f"simulate otter_no_take.json --rates just_over_one.csv --locks hidden_sheet.xlsx {TRUE_AGES}"
    assert "rates:1.04 or locks:1.04" in run(f"{both} --missing 1.04")[2]
    code, _, messages = run(f"{both} --missing rates:1.04 --column locks:locks=spawners")
    assert code == 0 and 'locks = "spawners"' in messages and "not measured: 2016" in messages
    assert "none was given" in run("simulate baseline --leave-out 2001")[2]
    assert '"20o1" is not a year' in run("msy use_flag.csv --leave-out 20o1")[2]
