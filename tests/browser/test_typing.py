"""What is typed arrives as typed, however slow the computer or the network."""

import pytest
from playwright.sync_api import expect

LAKE = "Survival in Lake Washington (%)"


@pytest.mark.parametrize("label", ["Scenario name", LAKE, "Notes of pin 1"])
def test_keys_land_in_order_on_a_busy_computer(label, visit):
    user = visit()
    user.pin("One")
    if "pin" in label:
        user.go("Compare")
        user.open("Pinned scenarios")
    computer = user.devtools()
    for _ in range(3):
        computer.send("Emulation.setCPUThrottlingRate", {"rate": 6})
        # Something for the page to be busy with.
        if "pin" in label:
            user.button("Duplicate pin 1").click()
        else:
            user.thumb("en_route").press("ArrowRight")
        user.box(label).select_text()
        user.page.keyboard.type("12.3456")
        assert user.box(label).input_value() == "12.3456"
        computer.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        user.type(label, "5")


def test_a_late_reply_leaves_half_typed_text_alone(visit):
    user = visit()
    user.more()
    release = user.hold("**/api/view")
    user.pick("Published scenarios", "1.4: lake 11.5%")
    user.box(LAKE).select_text()
    user.page.keyboard.type("1")
    release()
    expect(user.thumb("fry_to_presmolt")).to_have_attribute("aria-valuenow", "11.5")
    user.page.keyboard.type("4")
    expect(user.box(LAKE)).to_have_value("14")
    user.page.keyboard.press("Escape")
    expect(user.box(LAKE)).to_have_value("11.5")


def test_a_redrawn_list_leaves_half_typed_text_alone(visit):
    user = visit()
    tab = visit(beside=user)
    user.pin("One")
    user.go("Compare")
    user.open("Pinned scenarios")
    user.box("Notes of pin 1").focus()
    user.page.keyboard.type("Half")
    tab.pin("Two")
    expect(user.box("Name of pin 2")).to_have_value("Two")
    user.page.keyboard.type(" and whole\n")
    tab.go("Compare")
    tab.open("Pinned scenarios")
    expect(tab.box("Notes of pin 1")).to_have_value("Half and whole")
    tab.type("Notes of pin 1", "")
    expect(user.box("Notes of pin 1")).to_have_value("")


def test_a_redrawn_preview_leaves_half_typed_text_alone(visit):
    user = visit("data")
    user.paste("year,en_route\n2020,0.5")
    release = user.hold("**/api/task/preview")
    user.box("Adult survival from").fill("2015")
    user.page.keyboard.press("Tab")
    user.page.keyboard.type("20")
    release()
    user.page.keyboard.type("19")
    expect(user.box("Adult survival from")).to_have_value("2015")
    expect(user.box("Adult survival up to")).to_have_value("2019")
