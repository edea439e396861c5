import json

from playwright.sync_api import expect

from tests.browser.test_access import axe_faults
from tests.support import AWKWARD, SAMPLES, TODAY, small

HOLD = "does-it-hold"


def answer(user, whose, lowest, highest, best):
    for label, text in (
        ("Whose view", whose),
        ("Lowest", lowest),
        ("Highest", highest),
        ("Best guess", best),
    ):
        user.box(label).fill(text)
    user.click("Add this answer")


def columns(user):
    return user.page.locator("table.views button.view").all_inner_texts()


def test_two_parties_disagree_about_netting_and_learn_whether_it_matters(visit):
    user = visit("what-it-takes/mix" + small(years=40, actions={"remove_predators": {"on": False}}))
    user.call("controls", "setParams", {"plans-actions": ["truck_adults", "remove_predators"]})
    user.go("Does it hold?")
    user.choose("Action", "Remove predators")
    expect(user.page.locator(".asked")).to_contain_text("of 100 fish, 3.1 now live")
    answer(user, AWKWARD[0], "16", "12", "14")
    expect(user.toasts).to_contain_text("Lowest: The lowest (16) is above the highest (12)")
    answer(user, AWKWARD[0], "12", "16", "14")
    answer(user, AWKWARD[4], "2.8", "3.6", "3.1")
    expect(user.page.get_by_role("group", name="The parties' answers")).to_contain_text(
        "14 (12 to 16)"
    )
    matters = user.page.locator(".matters")
    expect(matters).to_contain_text("changes the choice, and it turns on “Remove predators”")
    expect(matters).to_contain_text(f"If “{AWKWARD[0]}” is right, “Remove predators” is enough")
    user.type("Most hatchery share, last 10 years (%)", "")
    expect(matters).to_contain_text(
        "does not change the choice: whichever party is right, “Truck adults”"
    )
    user.tick("Pool these")
    assert axe_faults(user) == []

    user.click(f"Put in force: {AWKWARD[0]}")
    user.page.reload()
    user.wait()
    expect(user.page.locator("#view-in-force")).to_contain_text(f"View in force: {AWKWARD[0]}.")
    assert columns(user)[6:] == [AWKWARD[0], AWKWARD[4], "Parties pooled"]
    assert user.page.locator("main img").count() == 0
    _, saved = user.download("Save the workshop")
    assert json.loads(saved)["format"] == 3

    other = visit(HOLD + small())
    other.upload("Open a saved file", "workshop.json", saved)
    assert columns(other) == columns(user)
    other.click(f"Remove the view {AWKWARD[4]}")
    assert columns(other)[6:] == [AWKWARD[0]]
    other.click("Undo that")
    assert columns(other) == columns(user)
    other.upload(
        "Upload a filled form",
        "form.csv",
        b"view,action,lowest,highest,best,sure\nCity,Cool the canal,40,70,50,80\n,Dredge,1,3,2,80",
    )
    expect(other.page.locator(".faults")).to_contain_text('Cell B3: Unknown action "Dredge"')
    assert "City" in columns(other)


def test_a_view_is_the_workshops_and_is_named_wherever_it_is_in_force(visit):
    user = visit(small(**TODAY | {"years": 60, "runs": 300, "actions": {"truck_adults": {}}}))
    banner, spread = user.page.locator("#view-in-force"), user.page.locator(".view-range")
    expect(banner).to_be_hidden()
    expect(spread).to_contain_text("Across 6 views")
    usual, before = user.median(), spread.inner_text()
    user.pin("Trucks")
    user.go("Across 6 views of the evidence")
    assert user.page.locator("table.views tbody th").all_inner_texts() == ["No action", "Trucks"]
    user.click("Put in force: Moderate warming")
    user.go("Explore")
    expect(banner).to_contain_text("Moderate warming")
    assert user.median()[-1] < usual[-1] / 5 and spread.inner_text() == before
    assert user.chips() == ["⚠ Trucks"]
    user.click("Back to the usual view")
    assert user.median() == usual and user.chips() == ["Trucks"]
    user.action("truck_adults")
    user.click("What if it fails: Truck adults")
    expect(banner).to_contain_text("“Truck adults” fails")
    assert user.median()[-1] < usual[-1] / 2

    user.upload("Open a saved file", "workshop.json", (SAMPLES / "workshop-3.json").read_bytes())
    expect(banner).to_contain_text("The tribe")
