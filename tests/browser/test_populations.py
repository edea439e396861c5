import json

import pytest
from playwright.sync_api import expect

from data.scenarios import no_change, query, read_scenario
from data.template.reader import read_file
from tests.browser.test_access import axe_faults
from tests.support import small, wild_workbook


def test_a_biologist_uploads_a_wild_stock_drags_its_slider_and_gets_its_briefing(visit):
    user = visit("data")
    user.open("Another population")
    assert user.download("Download a blank template")[0] == "Population template.xlsx"
    user.upload("Upload a population", "otter.xlsx", wild_workbook({"Stages!E3": 3}))
    expect(user.page.locator(".warning")).to_contain_text("Sheet Stages, cell E3")
    user.upload("Upload a population", "otter.xlsx", wild_workbook())
    expect(user.page.locator(".life li")).to_have_count(5)
    expect(user.page.locator("main")).to_contain_text("Recruits per spawner: 1.05")
    expect(user.page.locator("main")).to_contain_text("It has 0 counts and 0 actions.")
    assert "cedar-sockeye.data" not in user.stored()

    user.click("Use this population")
    expect(user.page.locator(".brand")).to_have_text("Otter Lake sockeye")
    before = user.median()
    assert len(user.drag("smolt_to_adult", pixels=40)) > 1
    user.wait()
    assert user.median()[-1] > 2 * before[-1]
    user.thumb("egg_to_smolt").press("ArrowRight")
    user.wait()
    expect(user.box("Egg to smolt (%)")).to_have_value("3.1")
    user.pin("Better at sea")
    said = user.answer.inner_text()
    user.page.reload()
    user.wait()
    expect(user.answer).to_have_text(said)
    assert "Cedar" not in user.page.inner_text("body") + user.page.title()

    user.go("Compare")
    name, content = user.download("Briefing (HTML)")
    text = content.decode().partition("</main>")[0]
    assert name == "Otter Lake sockeye briefing.html" and said in text and "Cedar" not in text

    # Its link needs the workshop file, which brings the population with it.
    other = visit(user.page.url.replace("compare", ""))
    expect(other.toasts).to_contain_text("whose file is not in this browser")
    other.upload("Open a saved file", *user.download("Save the workshop"))
    other.click("Use its data")
    expect(other.answer).to_have_text(said)
    assert other.chips() == ["Better at sea"]


def test_a_bundled_population_is_chosen_presented_and_left_again(visit):
    user = visit()
    user.pin("Of the Cedar")
    user.go("Data")
    user.open("Another population")
    user.choose("Population", "Central Valley fall Chinook")
    assert read_file(user.download("Download it as Excel")[1]).population.name.startswith("Central")
    user.click("Use this population")
    assert user.chips() == [] and "population" not in json.loads(
        user.stored()["cedar-sockeye.data"]
    )
    user.type("Water temperature for eggs (°C)", "13.2")
    expect(user.answer).to_contain_text("With these changes")
    expect(user.thumb("temperature")).to_have_attribute("aria-valuenow", "13.2")
    expect(visit(user.page.url).answer).to_have_text(user.answer.inner_text())
    # It has one view, no action and no climate path.
    menu = user.page.get_by_role("navigation", name="Pages").get_by_role("link")
    expect(menu).to_have_text(["Explore", "Compare", "What it takes", "Evidence", "Data"])
    user.go("Present")
    for _ in range(5):
        user.page.keyboard.press("ArrowRight")
        user.wait()
    expect(user.page.locator(".whole .lead")).to_contain_text("“No fishing” ends highest")
    user.go("Leave")
    expect(user.box("Water temperature for eggs (°C)")).to_have_value("13.2")
    user.go("Data")
    user.choose("Population", "Cedar River sockeye")
    user.click("Use this population")
    assert user.chips() == ["Of the Cedar"]
    expect(user.thumb("fry_to_presmolt")).to_be_visible()


@pytest.mark.parametrize("path", ["", "data"])
def test_its_pages_pass_axe_and_fit_a_phone(path, visit):
    user = visit(path + query(no_change("central_valley"), ""), size=(360, 740))
    assert axe_faults(user) == []
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("other", [{"life_cycle": "pink"}, {"population": "Baker Lake sockeye"}])
def test_one_populations_pins_stay_out_of_anothers_present(other, visit, address):
    user = visit(small())
    user.pin("Of the Cedar")
    user.go("Present")
    user.click("Our pins")
    user.click("Next →")
    user.page.goto(f"{address}present{query(read_scenario(other), '')}")
    user.wait()
    for step in ("← Back", "Next →"):
        user.click(step)
        expect(user.page.locator("main")).not_to_contain_text("Of the Cedar")
    user.go("Leave")
    expect(user.page.locator(".brand")).to_have_text(read_scenario(other).population)


def test_any_population_can_close_its_fishery_for_five_years(visit):
    user = visit(query(read_scenario({"life_cycle": "pink", "levers": {"harvest": 0.6}}), ""))
    before = user.median()
    user.click("Add your own action")
    user.choose("Own action 1, stage", "Set: Harvest")
    expect(user.page.locator(".action .effect")).to_have_text("Harvest: none in its years.")
    user.type("Own action 1, Until", "2034")
    user.type("Own action 1, From", "2030")
    closed = user.median()
    assert closed[:4] == before[:4] and closed[4] == pytest.approx(before[4] / 0.4)
    user.type("Own action 1 (%)", "30")
    assert user.median()[4] == pytest.approx(before[4] * 0.7 / 0.4)
