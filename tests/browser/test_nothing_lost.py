"""What the room did outlasts a reload and a move, and no name sticks to other numbers."""

import json

from playwright.sync_api import expect

from tests.support import SAMPLES, small

LAKE = "Survival in Lake Washington (%)"
COST = "Cost per point"


def reload(user):
    user.page.reload()
    user.wait()


def compared(user):
    table = user.page.get_by_role("group", name="Decision table")
    return table.locator("tbody th").all_inner_texts()


def test_what_the_room_typed_outlasts_a_reload_and_travels_in_the_file(visit):
    user = visit("what-it-takes/mix" + small())
    user.type("Yearly budget", "12")
    user.open("Or mix the levers")
    user.box(COST).first.fill("7")
    user.go("Compare")
    user.click("3. More adults live to spawn")
    user.tick("Climate stress test")
    chosen = compared(user)
    user.go("Data")
    user.page.locator("#paste").fill("half typed")
    lake_in_2000 = '[row-index="0"] [col-id="c5"]'
    user.page.locator(lake_in_2000).click()
    user.page.keyboard.type("4.44\n")
    user.wait()
    reload(user)
    elsewhere = visit()
    elsewhere.upload("Open a saved file", *user.download("Save the workshop"))
    elsewhere.go("Data")
    for one in (user, elsewhere):
        expect(one.page.locator(lake_in_2000)).to_have_text("4.44")
        expect(one.page.locator("#paste")).to_have_value("half typed")
        one.go("Compare")
        assert compared(one) == chosen and chosen[1].startswith("3.1")
        expect(one.page.get_by_role("checkbox", name="Climate stress test")).to_be_checked()
        one.go("What it takes")
        one.open("Or mix the levers")
        expect(one.box("Yearly budget")).to_have_value("12")
        expect(one.box(COST).first).to_have_value("7")


def test_the_stored_choices_of_each_format_still_open(visit):
    user = visit("what-it-takes/mix")
    user.upload("Open a saved file", "w.json", (SAMPLES / "workshop-choices-2.json").read_bytes())
    expect(user.box("Yearly budget")).to_have_value("12")
    user.go("Compare")
    assert compared(user) == ["Trucks", "No action"]
    stored = {key: value for key, value in user.stored().items() if ".choice." in key}
    assert stored["cedar-sockeye.choice.plans-budget"] == '"12"'


def test_damaged_choices_are_ignored(visit):
    keys = ("compare-chosen", "mix-levers", "target-kind", "levers-shown", "pasted")
    stored = {f"cedar-sockeye.choice.{key}": '{"a": [1]}' for key in keys}
    stored["cedar-sockeye.choice.briefing-extras"] = "{"
    user = visit(small(), script=f"Object.assign(localStorage, {json.dumps(stored)})")
    for page in ("Compare", "Data", "What it takes", "Present"):
        user.go(page)
        expect(user.page.locator("[data-state=failed]")).to_have_count(0)


def test_a_reload_keeps_the_slide_and_leave_still_gives_the_scenario_back(visit):
    user = visit()
    user.type(LAKE, "9")
    before = user.median()
    user.go("Present")
    for _ in range(3):
        user.click("Next →")
    heading, shown = user.page.locator("h1").inner_text(), user.median()
    reload(user)
    assert (user.page.locator("h1").inner_text(), user.median()) == (heading, shown)
    user.go("Leave")
    assert user.median() == before != shown


def test_the_header_says_when_work_is_in_no_file(visit):
    user = visit(small())
    flag = user.page.locator("#unsaved")
    expect(flag).to_be_empty()
    user.pin("One")
    expect(flag).to_contain_text("not saved")
    file = user.download("Save the workshop")
    expect(flag).to_be_empty()
    reload(user)
    expect(flag).to_be_empty()
    user.go("What it takes")
    user.type("Yearly budget", "3")
    expect(flag).to_contain_text("not saved")
    elsewhere = visit()
    elsewhere.upload("Open a saved file", *file)
    assert elsewhere.chips() == ["One"]
    expect(elsewhere.page.locator("#unsaved")).to_be_empty()


def test_pins_made_at_localhost_are_fetched(visit, address):
    other = address.replace("127.0.0.1", "localhost")
    evening = visit(other)
    evening.type(LAKE, "8")
    evening.pin("From last night")
    morning = visit(beside=evening, also=other)
    assert morning.chips() == []
    morning.click("Find missing pins")
    morning.button("Fetch them from localhost").click()
    expect(morning.page.locator(".chip")).to_have_text("From last night")
    morning.wait()
    assert morning.page.url.startswith(address) and "#" not in morning.page.url
    expect(morning.page.locator("#unsaved")).to_contain_text("not saved")
    morning.click("Open “From last night”")
    assert morning.median() == evening.median()


def test_a_workshop_in_a_link_is_not_taken_unasked_and_an_empty_address_says_so(visit, address):
    unasked = json.dumps({"kind": "cedar-sockeye-workshop", "pins": [{"id": "a", "scenario": {}}]})
    encoded = visit().page.evaluate("(text) => btoa(text)", unasked)
    user = visit(f"#handed=abc.{encoded}", also=address.replace("127.0.0.1", "localhost"))
    assert user.chips() == []
    user.click("Find missing pins")
    user.button("Fetch them from localhost").click()
    expect(user.toasts).to_contain_text("Nothing is kept at localhost")


def test_a_pin_is_edited_even_after_a_reload(visit):
    user = visit()
    user.type(LAKE, "8")
    user.pin("Lake")
    user.type(LAKE, "9")
    reload(user)
    user.click("Update pin “Lake”")
    user.click("Reset all")
    user.click("Open “Lake”")
    expect(user.box(LAKE)).to_have_value("9")


def test_a_name_from_a_link_or_a_slide_does_not_stick_but_a_typed_one_does(visit):
    sender = visit()
    sender.type("Scenario name", "Baseline")
    sender.type(LAKE, "5")
    reload(sender)
    sender.type(LAKE, "6")
    expect(sender.box("Scenario name")).to_have_value("Baseline")
    guest = visit(sender.page.url)
    expect(guest.box("Scenario name")).to_have_value("Baseline")
    guest.type(LAKE, "12")
    expect(guest.box("Scenario name")).to_have_value("")

    guest.go("Present")
    guest.click("Next →")
    expect(guest.page.locator("h1")).to_have_text("If we take no action")
    guest.type(LAKE, "12")
    expect(guest.page.locator("h1")).to_have_text("If we take no action (with your changes)")
    guest.click("Explore this one")
    guest.click("Pin")
    assert guest.chips() == ["Your scenario"]


def test_the_file_input_is_in_the_page(visit):
    user = visit()
    with user.page.expect_file_chooser() as chooser:
        user.button("Open a saved file").click()
    assert chooser.value.element.evaluate("(input) => input.isConnected")


def test_share_offers_the_other_addresses(visit):
    user = visit()
    rooms = [{"link": f"http://room-{n}/", "code": f"data:,{n}", "label": n} for n in "ab"]
    user.call("share", "effects.share", rooms[0] | {"others": rooms[1:], "notes": []})
    user.page.get_by_label("Try another address").select_option("b")
    expect(user.box("Link to this scenario")).to_have_value("http://room-b/")
    expect(user.page.get_by_alt_text("QR code of the link")).to_have_attribute("src", "data:,b")


def test_an_updated_pin_keeps_its_name_and_a_half_typed_note_outlasts_a_reload(visit):
    user = visit()
    user.type("Survival in Lake Washington (%)", "6")
    user.pin("Lake")
    user.type("Survival in Lake Washington (%)", "7")
    user.page.get_by_role("button", name="Update pin").click()
    user.wait()
    expect(user.box("Scenario name")).to_have_value("Lake")
    user.go("Compare")
    user.click("Edit the pins")
    user.box("Notes of pin 1").press_sequentially("Half a thou")
    user.page.reload()
    user.wait()
    user.click("Edit the pins")
    expect(user.box("Notes of pin 1")).to_have_value("Half a thou")
