import json
import re
import shlex

import pytest

from data.scenarios import read_scenario
from data.template.reader import read_file
from data.template.writer import template
from model import __version__, footing
from model.cycle.budget import generation
from model.levers import LEVERS, levers_of
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from tests.support import ROOT, blocks, filled_in


@pytest.mark.parametrize(
    "line", "".join(blocks("docs/commands.md", "sh") + blocks("docs/views.md", "sh")).splitlines()
)
@pytest.mark.slow
def test_example_commands_run(line, command):
    code, out, _ = command(*shlex.split(line)[1:])
    assert code == 0 and out


def test_the_example_of_a_decision_runs(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = blocks("docs/decisions.md", "sh")[0].splitlines()
    assert [command(*shlex.split(line)[1:])[:2] for line in lines] == [(0, ""), (0, "[]\n")]


@pytest.mark.parametrize("page", ["README.md", "docs/commands.md", "docs/facilitator.md"])
def test_commands_use_no_single_quotes_which_cmd_exe_would_pass_on(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    commands = re.findall(r"(?:^|`|\$ )((?:cedar-sockeye|curl|py|make) [^`\n]*)", text, re.M)
    assert commands and [command for command in commands if "'" in command] == []


def test_the_example_scenario_and_program_run(capsys):
    assert read_scenario(json.loads(blocks("docs/scenarios.md", "json")[0])).options.is_on(
        "warming"
    )
    exec(blocks("docs/python.md", "python")[0], {})
    assert "final_level" in capsys.readouterr().out


def test_the_steps_from_a_blank_template_give_the_example_file():
    text = (ROOT / "docs/populations.md").read_text(encoding="utf-8")
    cells = re.findall(r"\| ([\w ]+) \| ([A-Z]\d) \| (.+?) \|", text)
    typed = filled_in(template(), {f"{sheet}!{cell}": value for sheet, cell, value in cells})
    for content in (typed, blocks("docs/population-files.md", "json")[0].encode()):
        start = Scenario.of(read_file(content).population)
        assert f"{generation(start).recruits_each:.2f} recruits per spawner" in text
        assert len(levers_of(start)) == 3


@pytest.mark.parametrize("lever", LEVERS.values(), ids=LEVERS)
def test_the_table_of_levers_is_current(lever):
    row = f"| `{lever.key}` | {lever.label} | {lever.low:g} to {lever.high:g} | {lever.step:g} |"
    assert row in (ROOT / "docs/scenarios.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page",
    [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))],
    ids=lambda page: page.name,
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_citation_and_the_upgrade_notes_name_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"| {__version__} |" in (ROOT / "docs/upgrading.md").read_text(encoding="utf-8")


def test_the_examples_of_a_files_parts_and_of_own_actions_run(rates):
    whole, *parts = map(json.loads, blocks("docs/population-files.md", "json"))
    population = read_population(whole | {k: v for part in parts for k, v in part.items()})
    today = footing.opening(Scenario.of(population), rates)
    assert today.as_of == 2025 and today.options.lake_capacity
    plan = today.with_actions(population.actions)
    assert project(plan, rates).final_level > project(today, rates).final_level
    closed = read_scenario(json.loads(blocks("docs/actions.md", "json")[1]))
    assert project(closed, rates).series("catch")[5:12:2, 0].astype(bool).tolist() == [0, 0, 0, 1]
