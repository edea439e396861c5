import csv
import io
import json
import re
import socket
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from data import bundled
from model.levers import LEVERS
from model.outcomes import OUTCOMES
from tests.support import AWKWARD, ROOT, TODAY


def test_simulate_gives_the_apis_numbers(command, command_json, client):
    code, out, _ = command(
        "simulate", "baseline", "1.4", "--years", 20, "--set", "fishery.open=false"
    )
    rows = list(csv.DictReader(io.StringIO(out)))
    assert code == 0 and out.startswith("scenario,year,q05,q25,median,q75,q95\n")
    assert [row["scenario"] for row in rows] == ["baseline"] * 20 + ["1.4"] * 20
    reply = client.post(
        "/api/simulate", json={"based_on": "1.4", "years": 20, "fishery": {"open": False}}
    ).json
    assert [float(row["median"]) for row in rows[20:]] == reply["spawners"]["median"]
    assert command_json(
        "simulate",
        "baseline",
        "--set",
        "based_on=1.4",
        "--years",
        20,
        "--set",
        "fishery.open=false",
    ) == [reply]


def test_own_rates_change_the_result(command_json, tmp_path):
    (tmp_path / "rates.csv").write_text(
        (bundled.FOLDER / "cedar_annual_rates.csv").read_text() + "2020,,,,,0.2\n"
    )
    before, after = (
        command_json("simulate", "baseline", *more)[0]["outcomes"]
        for more in ((), ("--rates", tmp_path / "rates.csv"))
    )
    assert after["final_level"] > 5 * before["final_level"]


def test_adult_rates_outside_the_adult_years_are_pointed_out(command, tmp_path):
    content = (bundled.FOLDER / "cedar_annual_rates.csv").read_text() + "2021,,,,,,,0.5\n"
    (tmp_path / "rates.csv").write_text(content)
    run = ("simulate", "1.4", "--rates", tmp_path / "rates.csv")
    advice = re.search(r"--set \S*adult_years=\[2014,2021]\S*", command(*run)[2])[0]
    # As cmd.exe passes it on: double quotes go, and single quotes would stay.
    code, _, messages = command(*run, *advice.replace('"', "").split())
    assert code == 0 and "are not used" not in messages


@pytest.mark.slow
def test_validate_exits_with_1_only_when_a_result_is_out(command):
    code, out, _ = command("validate")
    assert (code, out.count("holds"), out.count("known difference")) == (0, 17, 4)
    assert command("validate", "--runs", 3)[0] == 1


def test_solve(command_json, command):
    lake, canal = (
        command_json("solve", "baseline", "--lever", key) for key in ("fry_to_presmolt", "en_route")
    )
    assert (lake["reachable"], round(lake["value"], 2), canal["reachable"], canal["value"]) == (
        True,
        0.14,
        False,
        None,
    )
    assert command("solve", "1.6")[1].count("no change needed") == len(LEVERS)


@pytest.mark.parametrize("more", [(), ("--sample", 60)], ids=["grid", "sample"])
@pytest.mark.slow
def test_a_sweep_is_the_same_for_any_number_of_workers(more, command, command_json):
    arguments = (
        "sweep",
        "5.3",
        "--lever",
        "en_route=0.3:0.9:20",
        "--lever",
        "hatchery_take=0:0.2:3",
        "--runs",
        50,
        *more,
    )
    one, three = (command(*arguments, "--workers", workers)[1] for workers in (1, 3))
    assert one == three and len(one.splitlines()) == 61
    assert one.splitlines()[0] == ",".join(["en_route", "hatchery_take", *OUTCOMES])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("simulate 9.9", "Unknown scenario"),
        ("simulate missing.json", "Cannot read"),
        ("simulate baseline --runs 20001", "runs: .*20,000"),
        ("simulate baseline --set goal", "KEY=VALUE"),
        ("simulate baseline --set goal=NaN", "goal: .*finite"),
        ("simulate baseline --set goal.x.y=1", "no such setting"),
        ("simulate baseline --set survival.lake.mean=0.1", "Unknown key"),
        ("simulate baseline --rates LICENSE", "LICENSE: No row of headings"),
        ("simulate baseline --today --set changes_from=2020", "changes_from: .*2027 to 2081"),
        ("simulate baseline --set as_of=2027", "no locks count for 2027"),
        ("solve --today --target fishery_by --year 2026", "between 2027 and 2081"),
        ("plans --action truck", "Unknown action"),
        ("plans --collapse-risk 5", "collapse_risk: .*write 8% as 0.08"),
        ("plans --budget 5", "needs a cost for every action"),
        ("sweep --lever truck_adults=-5:9", "between 0 adults and"),
        ("solve --lever lake", "Unknown lever"),
        ("sweep --lever en_route=0:1 --lever en_route=0:1", "twice"),
        ("sweep --lever en_route=0:1:2000 --lever fishery=0:0.1:2000", "1,000,000"),
        ("sweep --lever en_route=0:nan", "between 0% and 100%"),
        ("sweep --lever en_route=low", "LOW:HIGH"),
        ("report baseline --out brief.pdf", ".html or .xlsx"),
        ("report baseline --out no/such/folder.xlsx", "Cannot write"),
        ("msy --series ceder", 'Did you mean "cedar"'),
        ("drivers --covariate rain", "Unknown column"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(arguments, message, command, monkeypatch):
    monkeypatch.chdir(ROOT)
    code, out, messages = command(*arguments.split())
    assert (code, out) == (2, "") and re.search(message, messages)


def test_a_port_in_use(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, messages = command("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert code == 2 and "is in use" in messages


@pytest.mark.slow
def test_names_stay_text_in_every_export(command, tmp_path):
    files = [tmp_path / f"{number}.json" for number in range(len(AWKWARD))]
    for file, name in zip(files, AWKWARD, strict=True):
        file.write_text(json.dumps({"name": name, "notes": "</script>" + name, "runs": 50}))
    names = [row[0] for row in csv.reader(io.StringIO(command("simulate", *files)[1]))][1::60]
    assert names == [name.replace("=", "'=", name.startswith("=")) for name in AWKWARD]

    assert command("report", *files, "--out", tmp_path / "out.xlsx")[0] == 0
    rows = (
        CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Outcomes").to_python()
    )
    assert [row[0] for row in rows[1:]] == AWKWARD and isinstance(rows[1][1], float)
    with zipfile.ZipFile(tmp_path / "out.xlsx") as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())

    assert command("report", *files, "--out", tmp_path / "out.html", "--include", "none")[0] == 0
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "<img src=x>" not in page and "&lt;img src=x&gt;" in page and "sxʷaʔs 🐟" in page


def test_today_on_the_command_line(command, command_json, client, tmp_path):
    wanted = client.post("/api/simulate", json=TODAY | {"based_on": "1.5"}).json
    assert command_json("simulate", "1.5", "--today") == [wanted]
    rows = list(csv.DictReader(io.StringIO(command("simulate", "1.5", "--today")[1])))
    assert [(row["year"], row["calendar_year"]) for row in rows[4:6]] == [
        ("5", "2026"),
        ("6", "2027"),
    ]
    fishery = ("--lever", "fry_to_presmolt", "--target", "fishery_by", "--year", 2040)
    assert "a fishery by 2040" in command_json("solve", "--today", *fishery)["target"]

    (tmp_path / "locks.csv").write_text(
        (bundled.FOLDER / "locks_counts.csv").read_text() + "2027,9000\n"
    )
    own = ("simulate", "baseline", "--locks", tmp_path / "locks.csv")
    assert command_json(*own, "--today")[0]["calendar_year"][4] == 2027
    assert command_json(*own, "--today", "--set", "as_of=2020")[0]["calendar_year"][4] == 2020
    assert "Add --today" in command(*own)[2]


def test_stopping_the_decline_from_today_means_todays_spawners(command_json):
    found = command_json(
        "solve", "--today", "--lever", "fry_to_presmolt", "--target", "stop_decline"
    )
    counted = command_json("simulate", "baseline", "--today")[0]["spawners"]["median"][:5]
    assert f"average of {round(sum(counted) / 5, -2):,.0f} spawners" in found["target"]


def test_plans(command, command_json):
    table = ("--action", "truck_adults", "--action", "cool_canal", "--today", "--runs", 200)
    code, out, messages = command("plans", *table, "--collapse-risk", 0.05)
    rows = {row["actions"]: row for row in csv.DictReader(io.StringIO(out))}
    assert code == 0 and "The smallest is “Truck 900 adults”" in messages
    assert [key for key, row in rows.items() if row["nothing_to_spare"] == "True"] == [
        "truck_adults"
    ]
    alone = command_json("simulate", "baseline", "--set", "actions.cool_canal={}", *table[4:])
    assert float(rows["cool_canal"]["final_level"]) == alone[0]["outcomes"]["final_level"]
    assert command_json("plans", *table)["musts"] == {"collapse_risk": 0.05, "hatchery_share": 0.5}


@pytest.mark.slow
def test_solve_and_sweep_move_an_actions_size(command, command_json):
    hold = ("--today", "--runs", 200, "--target", "level", "--spawners", 5_000)
    adults = command_json("solve", "--lever", "truck_adults", *hold)["value"]
    out = command("sweep", "--lever", f"truck_adults={adults - 100}:{adults}:2", *hold[:3])[1]
    fewer, enough = (float(row["final_level"]) for row in csv.DictReader(io.StringIO(out)))
    assert fewer < 5_000 <= enough
