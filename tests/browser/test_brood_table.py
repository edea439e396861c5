from playwright.sync_api import expect

from tests.browser.test_access import axe_faults
from tests.data.test_from_broods import made_up

USE = "Use this fit as my population"


def test_a_brood_table_becomes_a_chart_from_today_with_an_action_and_a_briefing(visit):
    user = visit("data")
    user.choose("Kind of table", "Brood table")
    user.upload("Upload CSV or Excel", "Otter Lake.csv", made_up(age=5))
    user.click("Apply")
    user.go("Evidence", "Why 100,000?")
    user.choose("Age at return", "5")
    expect(user.page.locator("main")).to_contain_text("The harvest stays at 40%")
    expect(user.page.locator("main")).not_to_contain_text("This replaces")
    assert axe_faults(user) == []
    user.click(USE)

    expect(user.page.locator(".brand")).to_have_text("Otter Lake")
    traces = user.page.evaluate('document.querySelector("#trajectory .js-plotly-plot").data')
    counted = next(t for t in traces if t["name"] == "Counted")
    assert counted["x"][-1] == 2024 and len(counted["x"]) > 10
    before = user.median()
    user.click("Add your own action")
    user.type("Own action 1, name", "Open the side channel")
    user.type("Own action 1 (×)", "2")
    assert user.median()[-1] > 1.3 * before[-1]

    user.go("Compare")
    name, content = user.download("Briefing (HTML)")
    text = content.decode().partition("</main>")[0]
    assert name == "Otter Lake briefing.html" and "Cedar" not in text
    assert "Otter Lake" in text and "Open the side channel" in text

    user.go("Data")
    user.choose("Population", "Cedar River sockeye")
    user.click("Use this population")
    user.go("Evidence", "Why 100,000?")
    user.choose("Age at return", "4")
    expect(user.page.locator("main")).to_contain_text("This replaces your population “Otter Lake”")
