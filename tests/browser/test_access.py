import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.pages.site import PAGES
from data.scenarios import query, read_scenario
from tests.support import small, wait_until

CLIPPED_TITLES = """() => [...document.querySelectorAll(".xtitle, .ytitle")].filter((title) => {
  const [a, b] = [title, title.closest("svg")].map((node) => node.getBoundingClientRect());
  return Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 2;
}).map((title) => title.textContent)"""


def axe_faults(user):
    found = Axe().run(user.page).response["violations"]
    return [(fault["id"], fault["nodes"][0]["html"][:200]) for fault in found]


@pytest.mark.parametrize("path", [*PAGES, "nowhere"])
def test_every_page_passes_axe_and_fits_a_zoomed_screen_and_a_phone(path, visit):
    user = visit(path + small(), has_touch=True)
    if path == "":
        user.pin("One")
        user.action("truck_adults")
        user.more()
    for summary in user.page.locator(".panel > summary").element_handles():
        summary.tap()
    user.wait()
    expect(user.page.locator("[data-state=failed]")).to_have_count(0)
    assert axe_faults(user) == []
    # 1366x768 at 200% zoom, and a phone.
    for width, height in ((683, 384), (360, 740)):
        user.page.set_viewport_size({"width": width, "height": height})
        user.wait()
        # Charts take their new size on a timer.
        wait_until(lambda: user.page.evaluate(CLIPPED_TITLES) == [], 20)
        assert user.page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(
    ("path", "heading", "answer"),
    [
        ("what-it-takes", "Needed alone", "%"),
        ("evidence", "Why", "paper"),
    ],
)
def test_a_phone_shows_a_tables_answer_without_scrolling_sideways(path, heading, answer, visit):
    user = visit(
        path + query(read_scenario({"runs": 200, "years": 15, "goal": 12_000}), ""), size=(360, 740)
    )
    cell = user.page.locator(f'td[data-heading="{heading}"]', has_text=answer).first
    box = cell.bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 360
    assert heading in cell.evaluate("(cell) => getComputedStyle(cell, '::before').content")
    assert axe_faults(user) == []


def test_a_phone_shows_a_plan_under_every_view_without_scrolling_sideways(visit):
    user = visit("what-it-takes/mix" + small(), size=(360, 740))
    cells = user.page.locator("table.views tbody tr").first.locator("td").all()
    names = user.page.locator("table.views button.view").all_inner_texts()
    assert len(cells) == 6
    for cell, name in zip(cells, names, strict=True):
        box = cell.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 360
        assert cell.inner_text().startswith(name)
    assert axe_faults(user) == []


def test_dialogs_pass_axe(visit):
    user = visit()
    for button in (
        "Share a link",
        "Numbers: this chart as a table",
        "About: The sliders",
        "How to read it",
    ):
        user.click(button)
        assert axe_faults(user) == []
        user.page.keyboard.press("Escape")


def test_a_menu_passes_axe_and_works_by_keyboard(visit):
    user = visit()
    user.more()
    user.page.get_by_role("button", name="Warming No warming").focus()
    user.page.keyboard.press("Enter")
    user.wait()
    assert axe_faults(user) == []
    for key in ("ArrowDown", "Enter"):
        user.page.keyboard.press(key)
        user.wait()
    expect(user.answer).to_contain_text("moderate warming")
    expect(user.page.get_by_role("button", name="Warming Moderate")).to_be_focused()


def test_explore_needs_no_scrolling_at_1366_by_768(visit):
    user = visit()
    for part in (
        user.answer,
        user.page.locator("#trajectory"),
        user.thumb("egg_to_fry_river"),
        user.thumb("hatchery_take"),
        user.page.get_by_role("checkbox", name="Gentler floods"),
        user.page.get_by_text("More levers"),
    ):
        expect(part).to_be_in_viewport(ratio=1)


def test_a_what_if_by_keyboard_alone_is_announced(visit):
    user = visit()
    keys = user.page.keyboard

    def tab_to(control, key="Tab"):
        for _ in range(80):
            keys.press(key)
            if control.evaluate("(node) => node === document.activeElement"):
                return
        pytest.fail("the keyboard never got there")

    tab_to(user.page.get_by_role("slider", name="Survival in Lake Washington"))
    for _ in range(12):
        keys.press("PageUp")
    expect(user.page.locator("#announcer[role=status]")).to_contain_text(
        "With these changes from 2027"
    )
    tab_to(user.box("Scenario name"))
    keys.type("By keyboard")
    keys.press("Tab")
    keys.press("Enter")
    expect(user.toasts).to_contain_text("Pinned “By keyboard”")
    tab_to(user.page.get_by_role("link", name="Compare"), "Shift+Tab")
    keys.press("Enter")
    expect(user.page.get_by_role("group", name="Decision table")).to_contain_text("By keyboard")


def test_a_touch_drag_on_a_phone_keeps_the_chart_in_view(visit):
    user = visit(size=(390, 844), has_touch=True, is_mobile=True)
    thumb, before = user.thumb("en_route"), user.median()
    thumb.scroll_into_view_if_needed()
    box, touch = thumb.bounding_box(), user.devtools()
    for kind, moved in (("touchStart", 0), ("touchMove", 40), ("touchMove", 120)):
        point = {"x": box["x"] + 9 + moved, "y": box["y"] + 9}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    user.wait()
    assert user.median()[-1] > 10 * before[-1]
    expect(user.page.locator("#trajectory")).to_be_in_viewport(ratio=0.95)
