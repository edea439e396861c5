import doctest
import json
import re
import shlex

import pytest

from data import published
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

WITH_COMMANDS = ("docs/commands.md", "docs/views.md", "docs/published-versions.md")
WITH_SCENARIOS = ("docs/actions.md", "docs/options.md", "docs/today.md")
OTTER_LAKE, *FILE_PARTS = [
    json.loads(block)
    for page in ("docs/population-files.md", "docs/population-extras.md")
    for block in blocks(page, "json")
]


def run_session(page):
    """Run a page's `>>>` lines in order, and check that each prints what the page says."""
    session = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    result = runner.run(examples)
    assert result.attempted and not result.failed


def anchors_of(page):
    """What GitHub makes of each heading."""
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.slow
def test_the_tutorial_gives_what_it_shows_and_ends_in_a_briefing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_session("docs/tutorial.md")
    briefing = (tmp_path / "briefing.html").read_text(encoding="utf-8")
    assert all(name in briefing for name in ("No action", "Hold on", "Rebuild"))


def test_the_page_on_published_versions_has_every_family():
    run_session("docs/published-versions.md")
    text = (ROOT / "docs/published-versions.md").read_text(encoding="utf-8")
    for number, name in published.FAMILIES.items():
        first, *_, last = published.family(number)
        assert f"| `{first}` to `{last}` | {name} |" in text


@pytest.mark.parametrize(
    "line", "".join(block for page in WITH_COMMANDS for block in blocks(page, "sh")).splitlines()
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
    links = re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text(encoding="utf-8"))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            assert anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_citation_and_the_upgrade_notes_name_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"| {__version__} |" in (ROOT / "docs/upgrading.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("part", FILE_PARTS, ids="+".join)
def test_each_example_of_a_files_parts_runs_and_its_actions_help(part, rates):
    population = read_population(OTTER_LAKE | part)
    start = footing.opening(Scenario.of(population), rates).changed({"runs": 100})
    level = project(start, rates).final_level
    assert level > 0
    for key in population.actions:
        assert project(start.with_actions([key]), rates).final_level > level


def test_the_example_counts_and_options_start_a_file_from_today(rates):
    parts = [part for part in FILE_PARTS if "counts" in part or "options" in part]
    population = read_population(OTTER_LAKE | parts[0] | parts[1])
    today = footing.opening(Scenario.of(population), rates)
    assert today.as_of == 2025 and today.options.lake_capacity


@pytest.mark.parametrize("page", WITH_SCENARIOS)
def test_example_scenarios_run(page, rates):
    for block in blocks(page, "json"):
        assert project(read_scenario(json.loads(block) | {"runs": 20}), rates).final_level > 0


def test_the_example_of_an_own_action_closes_the_fishery(rates):
    closed = read_scenario(json.loads(blocks("docs/actions.md", "json")[1]))
    assert project(closed, rates).series("catch")[5:12:2, 0].astype(bool).tolist() == [0, 0, 0, 1]
