from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.test_access import axe_faults
from tests.browser.test_today import served
from tests.browser.test_workshop import decided
from tests.support import AWKWARD, TODAY, small


def test_from_truck_2000_from_2030_to_a_pinned_plan_and_its_briefing(visit, address, tmp_path):
    user = visit()
    user.tick("Truck adults")
    user.action("truck_adults")
    user.type("Truck adults (adults)", "2,000")
    user.type("Truck adults, From", "2030")
    trucking = {"truck_adults": {"adults": 2000, "from": 2030}}
    assert user.median() == served(address, TODAY | {"actions": trucking})[5:]
    expect(user.answer).to_contain_text("With this action from 2030")
    expect(user.page.locator("#trajectory")).to_contain_text("Start: Truck adults")
    user.more()
    expect(user.page.locator(".waiting")).to_contain_text("begins 5 or 10 years later")
    assert visit(user.page.url).median() == user.median()
    user.click("Pin")

    user.go("What it takes")
    expect(user.page.locator(".lead")).to_contain_text("every must under all 6 views")
    user.open("Every outcome, under “The usual view” alone")
    name = "Truck 2,000 adults + Remove predators + Cool the canal + Gentler floods"
    row = user.page.get_by_role("group", name="Plans in which every").locator("tr", has_text=name)
    level = row.locator("td").first.inner_text()
    for button in ("Pin", "Open"):
        row.get_by_role("button", name=f"{button}: {name}", exact=True).click()
        user.wait()
    assert user.level() == level and user.chips() == ["Truck 2,000 adults", name]

    user.go("Present")
    user.click("Our pins")
    user.click("Next →")
    expect(user.page.locator(".taken")).to_have_text("Actions: Truck 2,000 adults, from 2030.")
    user.go("Leave", "Compare")
    assert decided(user)[name] == level
    content = user.briefing("Which plan?", "What should we learn first?")
    (tmp_path / "briefing.html").write_bytes(content)
    reader = visit((tmp_path / "briefing.html").as_uri(), offline=True)
    assert decided(reader)[name] == level
    for text in (
        "Truck 2,000 adults, from 2030; Remove predators, from 2027",
        "2,000 adults, from 2030, effect 95% (80% to 99%)",
        "begins 5 or 10 years later",
        "every must under all 6 views",
        "would change the choice",
    ):
        expect(reader.page.locator("main")).to_contain_text(text)


def test_a_card_is_live_explains_mistakes_and_keeps_its_settings_when_off(visit, address):
    user = visit()
    user.tick("Remove predators")
    card = user.action("remove_predators")
    expect(card.locator(".effect")).to_contain_text("3.1% to about 4.2% (low 3.1%, high 9.3%)")
    assert len(user.drag("remove_predators", seconds=1, pixels=60)) >= 3
    user.wait()
    middle = user.thumb("remove_predators").get_attribute("aria-valuenow")
    expect(user.box("Remove predators (× the odds)")).to_have_value(middle)

    user.type("Remove predators, Until", "2020")
    expect(card).to_contain_text("would end in 2020, before it starts in 2027")
    user.type("Remove predators, Until", "2050")
    user.open("Type your own range", card)
    user.type("Remove predators, Low (×)", "4")
    expect(card).to_contain_text("out of order")
    user.type("Remove predators, Middle (×)", "5")
    user.type("Remove predators, High (×)", "6")
    expect(card).to_contain_text("the room's own assumption")
    wanted = served(
        address, TODAY | {"actions": {"remove_predators": {"effect": [4, 5, 6], "until": 2050}}}
    )
    assert user.median() == wanted[5:] and axe_faults(user) == []
    user.click("Reset all")
    assert user.median() == served(address, TODAY)[5:]
    user.tick("Remove predators")
    assert user.median() == wanted[5:]


def test_a_rooms_own_action_stays_text(visit):
    user, name = visit(small()), " ".join(AWKWARD[:3])
    user.more()
    for _ in range(2):
        user.click("Add your own action")
    user.type("Own action 2, name", name)
    user.type("Own action 2 (× the odds)", "2")
    user.choose("Own action 2, stage", "Survival at sea")
    median = user.median()
    user.action("own_1")
    user.click("Remove")
    expect(user.box("Own action 1, name")).to_have_value(name)
    assert user.median() == median and user.box("Own action 2, name").count() == 0
    expect(user.page.locator(".tile[data-lever=own_1] > button")).to_have_text(name)
    user.type("Own action 1, From", "2028")
    picture = ElementTree.fromstring(user.download("Save this chart as SVG")[1])
    assert f"Start: {name}" in "".join(picture.itertext())
    user.go("What it takes", "How much?")
    expect(user.page.get_by_role("group", name="Each action alone")).to_contain_text(name)
    user.open("Map:")
    user.type("Cells a side", "3")
    user.choose("Up", name)
    expect(user.page.locator("#map .ytitle")).to_have_text(f"{name} (× the odds)")
    assert user.page.locator("main img, main a[href=b]").count() == 0
    user.page.locator("#map .nsewdrag").scroll_into_view_if_needed()
    user.page.locator("#map .nsewdrag").click(force=True)
    user.go("Explore")
    expect(user.box("Own action 1 (× the odds)")).to_have_value("3")


def test_costs_and_a_budget(visit):
    user = visit("what-it-takes/mix" + small())
    user.type("Yearly budget", "10")
    expect(user.page.locator("[data-state=failed]")).to_contain_text(
        "needs a cost for every action"
    )
    user.type("Yearly budget", "")
    user.open("The actions on the table")
    user.type("Cool the canal", "9")
    best = user.page.get_by_role("group", name="The best plan at each cost").locator("tbody th")
    expect(best).to_have_text(["No action", "Cool the canal"])
    user.type("Least chance at goal (%)", "90")
    expect(user.page.locator(".lead")).to_contain_text("No plan meets every must")
    user.page.reload()
    user.open("The actions on the table")
    expect(user.box("Cool the canal")).to_have_value("9")


def test_trucking_is_carried_on_in_one_click(visit, address):
    user = visit()
    user.click("Carry on trucking")
    assert user.median() == served(address, TODAY | {"actions": {"truck_adults": {}}})[5:]
    expect(user.page.locator(".headline button")).to_be_hidden()


def test_costs_outlast_an_earlier_pin_and_a_fresh_visit_and_can_be_undone(visit):
    user = visit(small())
    user.click("Carry on trucking")
    user.pin("Before any cost")

    def cost_on(page):
        page.go("What it takes")
        page.open("The actions on the table")
        return page.box("Cool the canal")

    cost_on(user)
    user.type("Cool the canal", "$150,000")
    user.type("Cool the canal", "9")
    user.page.keyboard.press("Control+z")
    user.wait()
    user.go("Explore")
    user.click("Open “Before any cost”")
    expect(user.page.get_by_text("Update pin")).to_have_count(0)
    expect(cost_on(user)).to_have_value("150,000")
    tab = visit(small(), beside=user)
    expect(cost_on(tab)).to_have_value("150,000")
    # Undoing something else in the first tab leaves the second's cost alone.
    tab.type("Cool the canal", "7")
    expect(user.box("Cool the canal")).to_have_value("7")
    user.call("undo", "undo")
    expect(user.box("Cool the canal")).to_have_value("7")
    tab.type("Cool the canal", "")
    assert not any("cost" in key for key in tab.stored())


def test_a_typed_effect_is_marked_after_reset_and_restored_from_which_plan(visit):
    user = visit(small())
    card = user.action("cool_canal")
    user.type("Cool the canal (× the odds)", "1.1")
    user.click("Reset all")
    expect(card.locator(".evidence")).to_have_text("the room's own")
    expect(card.get_by_role("button", name="Restore")).to_be_visible()
    assert axe_faults(user) == []
    user.go("What it takes")
    user.click("Restore ours")
    expect(user.page.locator("main .warning")).to_have_count(0)
    user.go("Explore")
    expect(card.locator(".evidence")).to_have_text("assumed")
    expect(card.get_by_role("button", name="Restore")).to_be_hidden()
