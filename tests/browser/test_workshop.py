import csv
import io
import json
from xml.etree import ElementTree

import pytest
from playwright.sync_api import Error, expect

from tests.support import AWKWARD, SAMPLES, small, wait_until

LAKE = "Survival in Lake Washington (%)"


def decided(user):
    """The decision table's first outcome, which follows the cost, by scenario."""
    rows = user.page.locator("table.decision").first.locator("tbody tr").all()
    return {
        row.locator("th").inner_text(): row.locator("td")
        .nth(1)
        .inner_text()
        .removesuffix(", falling")
        for row in rows
    }


def test_a_whole_workshop(visit, tmp_path, command_json):
    user, answers = visit(small()), {}
    levels = {"No action": user.level("No action")}
    for name, lake in (("Modest", "6"), ("Bold", "10"), ("Enough", "15")):
        user.type(LAKE, lake)
        user.pin(name)
        levels[name], answers[name] = user.level(), user.answer.inner_text()
    assert len(set(levels.values())) == 4
    median = user.median()
    user.page.reload()
    user.wait()
    assert user.median() == median

    user.go("Compare")
    assert decided(user) == levels
    user.open("Pinned scenarios")
    user.type("Notes of pin 2", "Needs predator control")

    user.go("Present")
    user.click("Our pins")
    for place, name in enumerate(answers):
        if place:
            user.page.keyboard.press("ArrowRight")
        expect(user.page.locator("h1")).to_have_text(name)
        expect(user.answer).to_have_text(answers[name])
    user.page.keyboard.press("ArrowLeft")
    expect(user.page.locator(".slide-notes")).to_have_text("Needs predator control")
    expect(user.answer).to_have_text(answers["Bold"])
    user.click("Explore this one")

    user.click("Share a link")
    expect(user.page.get_by_alt_text("QR code of the link")).to_be_visible()
    link = user.box("Link to this scenario").input_value()
    user.click("Copy link")
    user.page.keyboard.press("Escape")
    assert link == user.page.url
    guest = visit(link)
    assert (guest.level(), guest.box(LAKE).input_value()) == (levels["Bold"], "10")

    name, content = user.download("Save the current scenario")
    (tmp_path / name).write_bytes(content)
    assert command_json("simulate", tmp_path / name)[0]["spawners"]["median"][5:] == user.median()
    elsewhere = visit("compare")
    for _ in range(2):
        elsewhere.upload("Open a saved file", *user.download("Save the workshop"))
    assert decided(elsewhere) == levels

    outcomes = list(
        csv.DictReader(io.StringIO(elsewhere.download("Outcomes (CSV)")[1].decode("utf-8-sig")))
    )
    assert float(outcomes[3]["final_level"]) == pytest.approx(sum(median[-10:]) / 10)
    assert elsewhere.download("Excel workbook")[1].startswith(b"PK")
    (tmp_path / "briefing.html").write_bytes(elsewhere.download("Briefing (HTML)")[1])
    reader = visit((tmp_path / "briefing.html").as_uri(), offline=True)
    assert decided(reader) == levels
    for text in (
        *answers.values(),
        "Needs predator control",
        "lever by lever",
        "of 8 readings",
        link,
    ):
        expect(reader.page.locator("main")).to_contain_text(text)
    expect(reader.page.locator(".js-plotly-plot")).to_have_count(7)


def test_managing_pins_in_two_tabs(visit):
    user = visit()
    tab = visit(beside=user)
    user.pin("A")
    tab.pin("B")
    user.pin("C")
    for one in (user, tab):
        one.go("Compare")
        one.open("Pinned scenarios")
    user.type("Name of pin 1", "First")
    tab.click("Move pin 3 up")
    tab.click("Duplicate pin 1")
    user.click("Delete pin 4")
    assert user.pins() == tab.pins() == ["First", "First (copy)", "C"]
    tab.click("Restore “B”")
    user.wait()
    assert user.pins() == ["First", "First (copy)", "C", "B"]
    user.click("Open pin 4")
    expect(user.box("Scenario name")).to_have_value("B")


def test_a_family_loads_in_one_click_and_the_story_steps_both_ways(visit):
    user = visit("compare")
    user.click("1. Better survival in the lake")
    assert [name[:3] for name in decided(user)] == ["No ", "1.1", "1.2", "1.3", "1.4", "1.5", "1.6"]
    user.go("Present")
    expect(user.page.locator(".history .main-svg").first).to_be_visible()
    assert user.button("Next →").bounding_box()["y"] > 700
    for _ in range(6):
        user.page.keyboard.press("ArrowRight")
    expect(user.page.locator("h1")).to_have_text("Two smaller gains together")
    expect(user.answer).to_contain_text("With these changes from 2027")
    for _ in range(5):
        user.page.keyboard.press("ArrowLeft")
    expect(user.answer).to_contain_text("dwindles to about 31")


def test_presenting_gives_the_scenario_back_and_a_drag_does_not_take_the_keys(visit):
    user = visit()
    user.type(LAKE, "9")
    before = user.median()
    user.go("Present")
    user.click("Our pins")
    user.drag(seconds=0.3, pixels=5)
    user.wait()
    dragged = user.median()
    user.page.keyboard.press("PageDown")
    expect(user.page.locator("h1")).to_have_text("Side by side")
    user.go("Leave")
    assert user.median() == dragged != before


def test_after_leave_a_slow_reply_shows_no_slide_on_explore(visit):
    user = visit()
    user.type(LAKE, "9")
    before = user.median()
    user.go("Present")
    for _ in range(3):
        user.click("Next →")
    release = user.hold("**/api/view")
    user.page.get_by_role("link", name="Leave").click()
    release.arrived()
    assert "the scenario" in user.page.evaluate("Cedar.waitingFor()")
    with pytest.raises(Error, match="still waiting for: the scenario"):
        user.page.evaluate("Cedar.whenSettled(1000)")
    assert user.page.locator(".explore").count() == 0
    release()
    assert user.median() == before


def test_a_slide_that_arrives_after_leave_is_dropped(visit):
    user = visit()
    user.type(LAKE, "9")
    before = user.median()
    user.go("Present")
    user.click("Next →")
    slides = []
    user.page.route("**/api/task/slide", lambda route: slides.append(route))
    release = user.hold("**/api/view")
    user.button("Next →").click()
    wait_until(lambda: user.page.evaluate("true") and slides)
    user.page.get_by_role("link", name="Leave").click()
    release.arrived()
    slides[0].fulfill(response=slides[0].fetch())
    user.page.unroute("**/api/task/slide")
    release()
    assert user.median() == before


def test_stepping_on_straight_after_a_drag_keeps_the_drag(visit):
    user = visit("present")
    user.click("Our pins")
    user.drag(seconds=0.2, pixels=60)
    user.page.keyboard.press("PageDown")
    dragged = user.thumb("fry_to_presmolt").get_attribute("aria-valuenow")
    user.click("Next →")
    user.go("Leave")
    expect(user.box(LAKE)).to_have_value(dragged)


def test_pins_are_never_mislabelled_doubled_or_hidden(visit):
    user = visit("compare")
    user.click("7. Longer rearing and a larger take")
    user.go("Explore")
    user.box("Scenario name").fill("As it is")
    user.button("Pin").dblclick()
    user.wait()
    user.type(LAKE, "150")
    user.click("Pin")
    expect(user.toasts).to_contain_text("Not pinned")
    user.type(LAKE, "4")
    user.click("Pin")
    user.go("Compare")
    assert list(decided(user))[5:] == ["As it is", "Your scenario"]


def test_awkward_names_stay_text(visit):
    user = visit()
    for name in AWKWARD:
        user.pin(name)
    assert visit(user.page.url).box("Scenario name").input_value() == AWKWARD[-1]
    name, picture = user.download("Save this chart as PNG")
    assert AWKWARD[-1] in name and picture.startswith(b"\x89PNG")
    user.go("Compare")
    assert list(decided(user))[1:] == AWKWARD
    graph = user.page.locator(".js-plotly-plot").first
    names = graph.locator(".textpoint .line:first-child").all_text_contents()
    assert {name.strip() for name in names} > set(AWKWARD)
    graph.hover()
    for text in AWKWARD:
        expect(graph.locator(".hoverlayer")).to_contain_text(text)
    assert user.page.locator("main img, main a[href=b]").count() == 0
    words = "".join(ElementTree.fromstring(user.download("Save this chart as SVG")[1]).itertext())
    assert all(text in words for text in (*AWKWARD, "The middle future of each scenario"))


def test_damaged_links_and_files_leave_the_pins_alone(visit, address):
    user = visit()
    user.pin("Precious")
    stored, sound = user.stored(), (SAMPLES / "workshop-1.json").read_bytes()
    for code, message in (("1.eNqrVkpKLE5Nic", "damaged"), ("7.abc", "newer version")):
        user.page.goto(f"{address}?s={code}")
        expect(user.toasts).to_contain_text(message)
        expect(user.answer).to_contain_text("dwindles")
    newer = json.dumps(json.loads(sound) | {"format": 99}).encode()
    for content, message in (
        (sound[:400], "cut short"),
        (b'{"a": 1}', "not a workshop"),
        (newer, "format"),
    ):
        user.upload("Open a saved file", "workshop.json", content)
        expect(user.toasts).to_contain_text(message)
    assert user.stored() == stored


def test_full_storage_changes_nothing(visit):
    user = visit()
    user.pin("Precious")
    user.page.evaluate(
        """() => { let fill = "";
          for (let size = 2 ** 23; size >= 1; size /= 2) {
            try { localStorage.setItem("other", fill + "x".repeat(size)); fill += "x".repeat(size); } catch {}
          }
          localStorage.setItem("other", fill.slice(700)); }"""
    )
    stored = user.stored()
    user.upload("Open a saved file", "workshop.json", (SAMPLES / "workshop-1.json").read_bytes())
    expect(user.toasts).to_contain_text("storage is full")
    assert user.stored() == stored and user.chips() == ["Precious"]


def test_disabled_storage(visit):
    user = visit(
        script="Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied'); } })"
    )
    user.type(LAKE, "15")
    user.pin("Lost")
    expect(user.toasts).to_contain_text("switched off")
    expect(user.answer).to_contain_text("grows to")


def test_stored_browser_data_still_opens_beside_a_damaged_pin(visit):
    stored = {
        key: json.dumps(value)
        for key, value in json.loads((SAMPLES / "browser-storage-1.json").read_bytes()).items()
    }
    user = visit(
        script=f"Object.assign(localStorage, {json.dumps(stored | {'cedar-sockeye.pin.bad': '{'})})"
    )
    user.go("Compare")
    user.open("Pinned scenarios")
    assert user.pins() == ["sxʷaʔs 🐟"]
    expect(user.page.get_by_text("1 stored pin cannot be read")).to_be_visible()
    expect(user.page.locator("#own-data")).to_contain_text("Your own data")
