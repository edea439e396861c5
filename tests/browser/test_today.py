"""The two starts, and the calendar that the whole workshop shares."""

import json

from playwright.sync_api import expect
from pytest import approx

from tests.browser.test_workshop import decided
from tests.support import SAMPLES, TODAY, post, small

LAKE, CANAL = "Survival in Lake Washington (%)", "Survival from locks to river (%)"


def served(address, scenario):
    return post(address + "api/simulate", scenario)["spawners"]["median"]


def years_shown(user):
    low, last = user.page.locator("#trajectory .js-plotly-plot").evaluate(
        "(g) => [g.layout.xaxis.range[0], g.data.find((t) => t.name.includes('median')).x.at(-1)]"
    )
    return low + 0.5, last


def test_it_opens_on_today_and_the_window_changes_only_the_view(visit, address):
    user = visit()
    expect(user.page.locator("summary", has_text="From today")).to_be_visible()
    assert user.median() == served(address, TODAY)[5:]
    expect(user.page.locator("#trajectory")).to_contain_text("best yield (MSY)")
    link, answer = user.page.url, user.answer.inner_text()
    for window, years in (
        ("Next 15 years", (2016, 2041)),
        ("Since 1967", (1967, 2081)),
        ("To 2081", (2000, 2081)),
    ):
        user.click(window)
        assert (years_shown(user), user.page.url) == (years, link)
        near = "the run has about 930 spawners in 2036, and about 540 in 2041."
        expect(user.answer).to_contain_text(near if years[1] == 2041 else answer)


def test_the_past_and_the_labels_stay_up_in_a_drag(visit):
    user, seen = visit(), []
    chart = user.page.locator("#trajectory")

    def look():
        expect(chart).to_contain_text("Your plan")
        seen.append(chart.locator(".point").count())

    user.drag(seconds=1, midway=look)
    assert seen in ([27], [28])  # The last is the ring at the goal.


def test_a_published_scenario_is_shown_as_published_and_one_click_carries_it_over(visit, address):
    user = visit()
    user.preset("1.5: lake 16.5%")
    expect(user.page.locator(".footing")).to_contain_text(
        "starts in 2020 from the 2014-2018 average"
    )
    expect(user.answer).to_contain_text("from 2020, the run reaches 100,000 spawners around 2047")
    expect(user.page.locator(".outlook")).to_contain_text("rests on runs larger than any on record")
    assert user.median() == served(address, {"based_on": "1.5"})
    user.click("From today")
    expect(user.page.locator(".footing")).to_be_hidden()
    assert user.median() == served(address, TODAY | {"based_on": "1.5"})[5:]
    user.click("Reset all")
    assert user.median() == served(address, TODAY)[5:]


def test_a_later_start_and_its_mistakes(visit):
    user = visit()
    user.type(LAKE, "6")
    user.type(CANAL, "78")
    at_once = int(user.card("first_fishery")[-4:])
    user.more()
    user.type("Changes start in", "2024")
    expect(user.page.locator(".field.inline .error")).to_contain_text(
        "Choose a year from 2027 to 2081"
    )
    user.type("Changes start in", "2035")
    expect(user.answer).to_contain_text("from 2035")
    assert int(user.card("first_fishery")[-4:]) > at_once + 8
    user.type("Last counted year", "2027")
    expect(user.page.locator('[data-text="error.as_of"]')).to_contain_text(
        "no locks count for 2027"
    )


def test_a_pin_on_another_footing_is_flagged_and_brought_over(visit):
    user = visit()
    user.preset("1.4: lake 11.5%")
    user.pin("Theirs")
    published = user.level()
    user.click("From today")
    today = user.level()
    assert user.chips() == ["⚠ Theirs"] and today != published
    user.go("Compare")
    assert decided(user) == {"No action": "31", "Theirs": published}
    expect(user.page.locator("#out-comparison")).to_contain_text("“Theirs” was made as published")
    user.click("Bring over")
    assert decided(user) == {"No action": "31", "Theirs": today}
    expect(user.page.locator("#out-comparison")).not_to_contain_text("was made")
    user.open("Pinned scenarios")
    user.click("Restore “Theirs (earlier)”")
    assert decided(user)["Theirs (earlier)"] == published


def test_a_pin_can_be_updated(visit):
    user = visit()
    user.type(LAKE, "6")
    user.pin("Lake")
    expect(user.page.get_by_text("Update pin")).to_have_count(0)
    user.type(LAKE, "8")
    user.click("Update pin “Lake”")
    user.click("Reset all")
    user.click("Open “Lake”")
    assert (user.chips(), user.box(LAKE).input_value()) == (["Lake"], "8")


def test_new_adult_years_give_every_page_the_same_baseline(visit):
    user = visit("data")
    user.paste("year,en_route,prespawn_river,prespawn_hatchery\n2021,0.9,0.9,0.9")
    user.click("Apply")
    user.go("Explore")
    median, level = user.median(), user.answer.inner_text()
    assert "about 31 " not in level
    user.go("Compare")
    assert f"about {decided(user)['No action']} " in level
    user.go("Present")
    user.click("Next →")
    expect(user.page.locator("h1")).to_have_text("If we take no action")
    assert user.median() == median == visit(beside=user).median()


def test_this_autumns_count_moves_the_workshop_on_and_no_old_pin(visit):
    user = visit()
    user.type(LAKE, "8")
    user.pin("Last year")
    before = user.median()
    user.go("Data")
    user.type("Adults at the locks in 2027", "many")
    user.click("Preview the count")
    expect(user.page.locator("#out-preview")).to_contain_text("not a number")
    user.type("Adults at the locks in 2027", "52,400")
    user.click("Preview the count")
    expect(
        user.page.get_by_role("checkbox", name="Move the workshop to start from 2027")
    ).to_be_checked()
    user.click("Apply")
    expect(user.box("Adults at the locks in 2028")).to_have_value("")
    user.go("Explore")
    expect(user.answer).to_contain_text("from 2028")
    assert user.chips() == ["⚠ Last year"]

    guest = visit(user.page.url)
    expect(guest.toasts).to_contain_text("shown from the counts to 2026")
    expect(guest.page.locator("#link-warning")).to_contain_text("someone's own")
    user.click("Open “Last year”, made from the counts to 2026")
    assert user.median() == before


def test_a_fishery_by_a_year(visit):
    user = visit("what-it-takes" + small(years=20))
    user.choose("Target", "Have a fishery by a chosen year")
    user.type("By year", "2040")
    user.click("Apply: Survival in Lake Washington")
    assert user.card("first_fishery") == "around 2040"


def test_what_version_1_0_stored_opens_with_its_own_numbers(visit):
    recorded = json.loads((SAMPLES / "medians-1.json").read_bytes())

    def median(user):
        """Version 1.0 counted the odd-year loss twice, so its medians were recorded without it."""
        user.more()
        user.tick("Weaker odd-year broods")
        return user.median()

    user = visit((SAMPLES / "link-1.txt").read_text().strip())
    expect(user.page.locator(".banners")).to_contain_text("Version 1.0")
    assert median(user) == approx(recorded)
    expect(user.page.locator(".banners")).not_to_contain_text("Version 1.0")

    user = visit()
    user.upload("Open a saved file", "old.json", (SAMPLES / "workshop-1.json").read_bytes())
    user.click("Use its data")
    assert median(user) == approx(recorded) and user.chips() == ["sxʷaʔs 🐟"]

    stored = json.loads((SAMPLES / "browser-storage-1.json").read_bytes())
    stored = {key: json.dumps(value) for key, value in stored.items()}
    user = visit(script=f"Object.assign(localStorage, {json.dumps(stored)})")
    user.click("Open “sxʷaʔs 🐟”, made as published")
    assert median(user) == approx(recorded) and user.stored() == stored
