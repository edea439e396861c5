"""Each refusal's advice is followed as it is printed, and must lead to the right result."""

import json
import re
import shlex

import pytest

from tests.cedar_sockeye.test_cases import CASES, TRUE_AGES, records

ALDER = (CASES / "numbered_stocks.csv").read_text().split()[1:21]
BROODS = [tuple(map(int, row.split(",")[1:])) for row in ALDER]
RUNS = (CASES / "run_table.csv").read_text()
SHARES = "year,Esc,N,A4,A5\n" + "\n".join(f"{y},{s},{r},0.6,0.4" for y, s, r in BROODS)


def alder(headings="year,spawners,recruits", cells="{0},{1},{2}", *more):
    rows = (cells.format(*brood, brood[2] // 4, brood[2] - brood[2] // 4) for brood in BROODS)
    return "\n".join([headings, *rows, *more])


def case(name):
    return (CASES / name).read_bytes()


def ways(message):
    """Each set of options that a refusal offers."""
    return re.findall(r"`(--.*?)`", message) or re.findall(r"with (--.*?) \(", message)


# The file; which way to take at each refusal, with what to put for HEADING or NAME; and S_MSY.
FOLLOWED = {
    "quantiles": (case("quantiles_as_ages.csv"), [(0, "rec50")], 29_334),
    "rival totals": (case("alternative_totals.csv"), [(0, "rec_A")], 29_334),
    "ages after all": (alder("year,s,rec4,rec5,rec_B", "{0},{1},{3},{4},1"), [(1, "rec4 rec5")], 29_334),
    "two notations": (alder("year,s,1.2,1.3,age 4,age 5", "{0},{1},{3},{4},{3},{4}"), [(0, "1.2 1.3")], 29_334),
    "sheet": (case("escap_sheets_not_offered.xlsx"), [(0, "Alder")], 29_334),
    "stock": (case("numbered_stocks.csv"), [(0, "1")], 29_334),
    "stock codes": (case("numbered_stocks.csv").replace(b"stk", b"Site no"), [(0, ""), (0, "1")], 29_334),
    "a column, then a stock": (case("stock_column_in_workbook.xlsx"), [(0, "Sp"), (0, ""), (0, "Alder")], 29_334),
    "year": (alder("Jahr,spawners,recruits"), [(0, "Jahr")], 29_334),
    "two totals": (alder("year,s,Total,Rec", "{0},{1},{3},{2}"), [(0, "Rec")], 29_334),
    "words left out": (alder("year,s,r", "{0},{1},{2}", "2010,lost,5", "2011,flood,5"), [(0, "")], 29_334),
    "a word for missing": (alder("year,s,r", "{0},{1},{2}", "2010,not counted,5"), [(1, "")], 29_334),
    "a code for missing": (alder("year,s,r", "{0},{1},{2}", "2010,-1,5", "2011,5,-1"), [(1, "")], 29_334),
    "a repeated year": (alder("year,s,r", "{0},{1},{2}", "2010,500,900", "2010,600,900"), [(0, "")], 29_334),
    "no spawners": (alder("year,s,r", "{0},{1},{2}", "2010,0,900"), [(0, "")], 29_334),
    "thousands": (alder("year,s,r", "{0},{1},{2}", "2010,45.2,50000"), [(0, "")], 29_334),
    "ages over every total": (alder("year,s,r,1.2,1.3", "{0},{1},{2},{2},{2}"), [(0, "")], 29_334),
    "ages over one total": (alder("BY,s,r,1.2,1.3", "{0},{1},{2},{3},{4}", "1989,900,900,900,900"), [(1, "")], 29_334),
    "shares of a brood": (SHARES, [(0, "N")], 29_334),
    "shares of a run": (RUNS.replace("Run", "N"), [(1, "N")], 20_601),
    "a run with no total": (RUNS.replace("Run", "N").replace("year", "Run year"), [(0, "N")], 20_601),
    "a sample of a run": (re.sub(r",(\d\d)\.(\d)", r",\1\2", RUNS), [(0, "")], 20_601),
    "recruits beside a run": (alder("year,s,Run,1.2,1.3", "{0},{1},500000,{3},{4}"), [(1, "")], 29_334),
    "broods after all": (alder("Return year,spawners,recruits"), [(1, "")], 29_334),
    "broods headed run": (alder("year,spawners,Run"), [(0, "Run")], 29_334),
}  # fmt: skip


@pytest.mark.parametrize(("content", "steps", "s_msy"), FOLLOWED.values(), ids=FOLLOWED)
def test_advice_leads_to_the_right_fit(command, tmp_path, content, steps, s_msy):
    path = tmp_path / "a"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    options = []
    for way, answers in steps:
        code, _, message = command("msy", path, *options)
        assert code == 2
        for answer in answers.split() or [""]:
            options += shlex.split(re.sub("HEADING|NAME", answer, ways(message)[way]))
    code, out, message = command("msy", path, *options, "--json")
    assert code == 0, message
    assert round(json.loads(out)["s_msy"]) == s_msy


@pytest.mark.parametrize(
    "content",
    [
        alder("year,Escapement (x1000),recruits"),
        alder("year,spawners,recruits", "{0},{1}%,{2}"),
        alder("year,spawners,recruits", "{0},{1},{2}", "2010 (prelim),500,600"),
    ],
    ids=["a heading", "a whole column", "no year"],
)
def test_no_option_is_advised_where_none_can_help(command, tmp_path, content):
    (tmp_path / "a").write_text(content)
    code, _, message = command("msy", tmp_path / "a")
    assert code == 2 and "--" not in message.replace(str(tmp_path), "")


def test_a_run_table_with_no_ages_is_built_once_it_has_them(command, tmp_path):
    """Pink salmon, whose every fish returns at age 2."""
    runs = {year + 2: recruits for year, _, recruits in BROODS}
    spawners = {year: count for year, count, _ in BROODS}
    rows = [f"{year},{spawners.get(year, '')},{runs.get(year, '')}" for year in range(1990, 2012)]
    (path := tmp_path / "a").write_text("\n".join(["Return year,Esc,Run", *rows]))
    assert "add a column for each age" in command("msy", path)[2]
    path.write_text("\n".join(["Return year,Esc,Run,Age 2", *(f"{row},100%" for row in rows)]))
    assert round(json.loads(command("msy", path, "--json")[1])["s_msy"]) == 29_334


def test_among_several_files_the_advice_names_the_one_at_fault(command, monkeypatch):
    monkeypatch.chdir(CASES)
    line = f"simulate otter_no_take.json --runs 2 --rates just_over_one.csv {TRUE_AGES}"
    both = [*line.split(), "--locks", "hidden_sheet.xlsx"]
    [left_out, missing] = ways(command(*both)[2])
    assert (left_out, missing) == ("--leave-out rates:2016", "--missing rates:1.04")
    both += missing.split()
    [column] = ways(command(*both)[2])
    code, out, _ = command(*both, *column.replace("HEADING", "spawners").split())
    assert code == 0 and records(out) == records(command(*line.split(), "--missing", "1.04")[1])
