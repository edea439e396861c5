"""Servers on loopback, a browser, and samples. The benchmarks use these too."""

import base64
import contextlib
import io
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import psutil
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from components.backend.context import Context
from components.backend.tasks import messages
from components.pages import site  # noqa: F401 (it registers every task)
from data.scenarios import query, read_scenario
from data.template.writer import template
from model.projection import project

ROOT = Path(__file__).parent.parent
SAMPLES = Path(__file__).parent / "samples"
AWKWARD = ["<img src=x>", "[a](b)", "%{y}", "=1+1", "sxʷaʔs 🐟"]
TODAY = {
    "as_of": 2026,
    "assumptions": {"timing": "ages_3_to_5", "uncertain_rates": True},
    "options": {"hatchery_capacity": 34_000_000, "run_ceiling": 680_000},
}
SIX = [
    "truck_adults",
    "rear_longer",
    "import_eggs",
    "remove_predators",
    "cool_canal",
    "gentler_floods",
]
ALL_ACTIONS = {key: {} for key in SIX} | {
    "truck_adults": {"adults": 4_000, "from": 2030, "until": 2050, "cost": 5},
    "own": [
        {"name": AWKWARD[0], "stage": "presmolt_to_adult", "effect": [0.9, 1.1, 1.5], "from": 2033},
        {"name": AWKWARD[2], "stage": "fry_to_presmolt_hatchery", "effect": 1.2, "until": 2040},
    ],
}
ALL_OPTIONS = {
    "phase_in": {"start": 8, "years": 10},
    "hatchery_capacity": 8e6,
    "lake_capacity": 4.8e6,
    "river_capacity": 50_000,
    "odd_year_factor": 0.68,
    "escapement_fishery": {"trigger": 100_000, "share": 0.5},
    "hatchery_fitness": {},
    "bad_years": {"persistence": 0.6, "synchrony": 0.4},
    "warming": {"path": "rcp45"},
    "run_ceiling": 400_000,
}


def small(**settings):
    """A link from today, for a test of a slow page that does not look at its figures."""
    # A search is quickest with an easy goal, and with the 200 futures that let it skip steps.
    few = {"runs": 200, "years": 15, "goal": 4_000}
    return query(read_scenario(TODAY | few | settings), "")


def program(*names):
    """A program's path. Without it a test skips, but never in CI."""
    path = os.environ.get("PATH", "") + os.pathsep + "/usr/sbin"
    for name in names:
        if found := name and shutil.which(name, path=path):
            return found
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[-1]} is not installed")


def launch_browser(playwright, *flags):
    return playwright.chromium.launch(
        executable_path=program(
            os.environ.get("CEDAR_BROWSER"),
            # The same engine, which opens a page in about half the time.
            "chromium-headless-shell",
            "google-chrome",
            "chromium-browser",
            "chromium",
        ),
        args=[
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            *flags,
        ],
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the wait timed out"
        time.sleep(0.05)


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def running(command, port, cwd=ROOT, stderr=None, **environment):
    process = subprocess.Popen(
        [str(part) for part in command],
        cwd=cwd,
        env=os.environ | environment,
        stdout=subprocess.DEVNULL,
        stderr=stderr,
    )
    try:
        wait_until(lambda: process.poll() is not None or listening(port))
        assert process.poll() is None, f"{command} stopped"
        yield process
    finally:
        children = (
            psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        )
        process.terminate()
        process.wait()
        for child in children:
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()


@contextlib.contextmanager
def dashboard(port=None):
    """The dashboard's address and its process."""
    port = port or free_port()
    with running([sys.executable, "app.py", "--no-browser", "--port", port], port) as process:
        yield f"http://127.0.0.1:{port}/", process


_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def open_url(url, body=None):
    return _DIRECT.open(url, None if body is None else json.dumps(body).encode(), timeout=120)


def post(url, body):
    with open_url(url, body) as reply:
        return json.load(reply)


def upload(content, name="table.csv"):
    content = content.encode() if isinstance(content, str) else content
    return {"name": name, "base64": base64.b64encode(content).decode()}


def run_task(client, name, **context):
    """The lines of a task's reply."""
    with client.post(f"/api/task/{name}", json=context) as reply:
        assert reply.status_code == 200, reply.text
        return [json.loads(line) for line in reply.text.split("\n") if line]


def shown(task, scenario, upload=None, **params):
    """The last thing that a task puts on the page, as JSON."""
    context = Context(scenario=scenario, params=params, upload=upload)
    lines = [json.loads(line) for line in messages(task, context)]
    assert lines[-1] == {"done": True}
    last = [line["children"] for line in lines if line.get("children")][-1]
    return json.dumps(last, ensure_ascii=False)


def blocks(page, language):
    return re.findall(
        rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )


def view(client, *edits, **more):
    """The reply on the drag path."""
    reply = client.post("/api/view", json={"edits": edits, **more})
    assert reply.status_code == 200, reply.text
    return reply.json


def assert_check_values(scenario, rates, expected):
    """Against a model written apart, on other random numbers: levels to 12%, shares to 2.5 points."""
    result = project(scenario.changed({"runs": 20_000}), rates)
    level, *shares, in_2036 = expected
    assert result.final_level == pytest.approx(level, rel=0.12)
    if in_2036 is not None:
        assert result.bands()["median"][2036 - 2022] == pytest.approx(in_2036, rel=0.12)
    ours = [result.chance_at_goal, result.collapse_risk, result.hatchery_share]
    assert ours == pytest.approx(shares, abs=0.025)


def parts(node):
    """Every object inside some JSON."""
    if isinstance(node, dict):
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from parts(child)


# A wild stock whose 1,000 spawners each leave 1.5, all at age 4, with no luck.
WILD = {
    "name": "Otter Lake sockeye",
    "first_year": 2020,
    "young": [
        {"key": "eggs", "times": 500},
        {"key": "smolts", "year": 1, "survival": 0.03},
        {"key": "adults", "year": 2, "survival": 0.1},
    ],
    "ages": [{"age": 4, "share": 1}],
    "start": {"natural": 1_000},
}


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in book.sheet_names
    }


def filled_in(content, cells):
    """A workbook with some cells typed in, as in {"Stages!E2": 500}."""
    sheets = sheets_of(content)
    for address, value in cells.items():
        name, letter, row = re.fullmatch(r"(.+)!([A-Z])(\d+)", address).groups()
        rows, column = sheets[name], ord(letter) - ord("A")
        rows += [[] for _ in range(int(row) - len(rows))]
        rows[int(row) - 1] += [""] * (column + 1 - len(rows[int(row) - 1]))
        rows[int(row) - 1][column] = value
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    # Text stays text, even if it looks like a formula.
                    write = sheet.write_string if value and isinstance(value, str) else sheet.write
                    write(number, column, value)
    return content.getvalue()


def wild_workbook(cells=None):
    """The blank template, as a biologist with two measured survivals would fill it in."""
    typed = {"About!B2": "Otter Lake sockeye", "About!B3": 2020, "About!B4": 1_000}
    typed |= {"Stages!E2": 500, "Stages!E3": "3%", "Stages!E4": "Smolt to adult", "Ages!B4": 1}
    typed |= {"Yearly values!B1": "Smolt to adult"}
    for row, value in enumerate((0.03, 0.06, 0.12), 2):
        typed |= {f"Yearly values!A{row}": 2008 + row, f"Yearly values!B{row}": value}
    return filled_in(template(), typed | (cells or {}))


def median_of(figure):
    """Its years and its true values, which a chart in tenfold steps draws no lower than its floor."""
    line = next(trace for trace in figure["data"] if "median" in trace["name"])
    return line["x"], line.get("customdata", line["y"])
