import csv
import io
import json

import pytest

import cedar_sockeye as cs
from tests.support import WILD, sheets_of, wild_workbook


@pytest.fixture
def wild(tmp_path):
    (path := tmp_path / "wild.json").write_text(json.dumps(WILD | {"goal": 5_000, "years": 40}))
    return path


def test_simulate_prints_the_headline_counts_quantiles(command, wild):
    code, out, err = command("simulate", "baseline", "--population", wild)
    *_, last = csv.DictReader(io.StringIO(out))
    assert code == 0 and "never stops" in err
    assert (last["calendar_year"], round(float(last["q05"])), round(float(last["median"]))) == (
        "2059",
        38_443,
        38_443,
    )


def test_a_path_is_picked_and_every_door_gives_the_same_numbers(command_json, client):
    [calm], [warm] = (
        command_json(
            "simulate",
            "baseline",
            "--population",
            "bear_valley",
            "--set",
            f"options.warming.path={path}",
        )
        for path in ("none", "rcp85")
    )
    assert calm["outcomes"]["collapse_risk"] < 0.01 and warm["outcomes"]["collapse_risk"] > 0.95
    scenario = {"life_cycle": "bear_valley", "options": {"warming": {"path": "rcp85"}}}
    assert client.post("/api/simulate", json=scenario).json == warm
    assert cs.simulate(scenario).outcomes == warm["outcomes"]
    assert cs.simulate(population="cedar").outcomes == cs.simulate().outcomes


def test_a_scenario_file_is_laid_over_the_populations_own_start(wild, tmp_path):
    (plan := tmp_path / "plan.json").write_text('{"levers": {"adults": 0.2}}')
    result = cs.simulate(plan, population=WILD | {"goal": 7})
    assert (result.names, result.scenarios[0].goal) == (["plan"], 7)
    assert result.replies[0]["spawners"]["median"][4] == pytest.approx(3_000)
    assert result.figure().layout.meta["title"].startswith("Otter Lake")


@pytest.mark.slow
def test_solve_sweep_and_report(command, command_json, wild, tmp_path):
    found = command_json(
        "solve",
        "--population",
        wild,
        "--lever",
        "adults",
        "--target",
        "level",
        "--spawners",
        150_000,
        "--runs",
        1,
    )

    # The last ten years hold two of generation 7, and four each of 8 and 9.
    def level(survival):
        return sum(n * 1_000 * (15 * survival) ** g for n, g in ((2, 7), (4, 8), (4, 9))) / 10

    assert level(found["value"]) >= 150_000 > level(found["value"] - 0.005)
    _, out, _ = command(
        "sweep", "--population", wild, "--lever", "adults=0.1:0.2:2", "--workers", 1
    )
    levels = [float(row["final_level"]) for row in csv.DictReader(io.StringIO(out))]
    assert levels == pytest.approx([level(0.1), level(0.2)])
    for name in ("a.html", "a.xlsx"):
        assert command("report", "baseline", "--population", wild, "--out", tmp_path / name)[0] == 0
    text = (tmp_path / "a.html").read_text(encoding="utf-8").partition("</main>")[0]
    assert (
        "Otter Lake sockeye: a briefing" in text
        and "Cedar" not in text
        and "locks" not in text.lower()
    )
    assert "Cedar" not in str(sheets_of((tmp_path / "a.xlsx").read_bytes()))


def test_validate_and_template(command, tmp_path):
    code, out, _ = command("validate", "--population", "central_valley", "--runs", 300)
    assert code == 0 and "not tested" in out and "GrandTab" in out and "the weather is ours" in out
    assert command("validate", "--population", "secesh")[0] == 1
    (path := tmp_path / "wild.xlsx").write_bytes(wild_workbook())
    assert "Recruits per spawner: 1.05" in command("validate", "--population", path)[1]
    assert "may hold your work" in command("template", "--out", path)[2]
    assert command("template", "--population", "pink", "--out", tmp_path / "pink.xlsx")[0] == 0
    assert (
        cs.simulate(population=tmp_path / "pink.xlsx").replies
        == cs.simulate(population="pink").replies
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["simulate", "baseline", "--population", "pinks"], 'Did you mean "pink"'),
        (["simulate", "1.4", "--population", "pink"], "does not apply"),
        (
            ["simulate", "baseline", "--population", "pink", "--today"],
            "no counts of “Fraser River pink”",
        ),
        (["simulate", "baseline", "--set", "life_cycle=pink"], "--population"),
        (["solve", "--population", "pink", "--lever", "en_route"], "Choose from: crowded_size"),
        (["plans", "--population", "pink"], "no actions"),
    ],
)
def test_what_does_not_apply_is_refused(command, arguments, said):
    code, _, err = command(*arguments)
    assert code == 2 and said in err
