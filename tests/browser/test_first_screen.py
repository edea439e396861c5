"""Explore's first screen can be read by anyone, and its result stays in sight."""

import pytest
from playwright.sync_api import expect

from components.pages.site import PANELS
from data.scenarios import query, read_scenario
from tests.browser.test_today import served
from tests.support import TODAY, small

LAKE = "Survival in Lake Washington (%)"
# A word has a letter in it, so numbers and signs are not counted. A placeholder's words are.
IN_SIGHT = """() => {
  const inSight = (node, box) =>
    node.checkVisibility({ visibilityProperty: true, opacityProperty: true }) &&
    box.width > 1 && box.height > 1 && box.top < innerHeight && box.bottom > 0 &&
    !node.closest(".unseen, .bare > label, .skip, #js-plotly-tester") &&
    getComputedStyle(node).clipPath !== "inset(50%)";
  const controls = [...document.querySelectorAll("a, button, summary, input, textarea, [role=slider]")]
    .filter((node) => inSight(node, node.getBoundingClientRect()));
  const texts = controls.map((node) => node.placeholder ?? "");
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    if (inSight(walker.currentNode.parentElement, range.getBoundingClientRect())) texts.push(walker.currentNode.data);
  }
  return {
    controls: controls.map((node) => node.ariaLabel || node.textContent || node.type),
    words: texts.join(" ").split(/\\s+/).filter((word) => /\\p{L}/u.test(word)),
  };
}"""
LINE_END = """() => {
  const line = [...document.querySelectorAll("#trajectory .js-line")].at(-1);
  return line.getPointAtLength(line.getTotalLength()).y;
}"""


def scale(user, chart="#trajectory"):
    return user.page.locator(f"{chart} .js-plotly-plot").first.evaluate(
        "(g) => g.layout.yaxis.type"
    )


def test_it_opens_with_at_most_45_controls_and_165_words(visit):
    seen = visit().page.evaluate(IN_SIGHT)
    assert "Survival at sea, slider" in seen["controls"] and "evidence" in seen["words"]
    assert len(seen["controls"]) <= 45 and len(seen["words"]) <= 165


def test_every_action_and_main_slider_bends_the_line_on_an_axis_that_keeps_still(visit):
    user = visit()
    start, ticks = user.page.evaluate(LINE_END), user.page.locator("#trajectory .ytick")
    axis = ticks.all_text_contents()

    def rise():
        user.wait()
        assert ticks.all_text_contents() == axis
        risen = start - user.page.evaluate(LINE_END)
        user.click("Reset all")
        return risen

    actions, sliders = user.page.locator(".tile input").all(), user.page.get_by_role("slider").all()
    assert (len(actions), len(sliders)) == (6, 6)
    for box in actions:
        box.click()
        assert rise() > 15
    for thumb in sliders:
        # A tenth of its track.
        place = thumb.bounding_box()
        user.page.mouse.click(place["x"] + 9 + 31, place["y"] + 9)
        assert rise() > 10


def test_all_actions_at_once_and_deaths_halved_in_words(visit, address):
    user = visit()
    user.tick("All")
    expect(user.page.locator(".tile.changed")).to_have_count(6)
    user.tick("Truck adults")
    expect(user.page.get_by_role("checkbox", name="All", exact=True)).not_to_be_checked()
    for _ in range(2):
        user.tick("All")
    assert user.median() == served(address, TODAY)[5:]
    canal = "Survival from locks to river (%)"
    user.type(canal, "Halve the deaths")
    expect(user.box(canal)).to_have_value("67.7")
    expect(user.page.locator("[data-lever=en_route]")).to_contain_text("deaths cut 50%")


def test_the_even_scale_is_one_click_and_is_remembered_on_every_page(visit):
    user = visit(small())
    assert scale(user) == "log" and user.page.locator(".barlayer .point").count() == 0
    user.click("As published")
    assert scale(user) == "linear"
    user.click("From today")
    user.click("Even scale")
    later = visit("compare" + small(), beside=user)
    assert scale(user) == scale(later, "main") == "linear"
    later.click("Tenfold scale")
    expect(user.button("Even scale")).to_be_visible()
    assert scale(later, "main") == "log"


@pytest.mark.parametrize(
    "size", [(390, 844), (390, 380), (683, 384)], ids=["phone", "keyboard", "200%"]
)
def test_the_chart_stays_in_sight_beside_the_box_that_is_typed_in(size, visit):
    user = visit(size=size)
    user.action("truck_adults")
    user.more()
    uncovered = """(box) => { const { x, y, height } = box.getBoundingClientRect();
      return document.elementFromPoint(x + 9, y + height / 2) === box; }"""
    for label, text in (("Seed", "2"), ("Truck adults (adults)", "2000"), (LAKE, "6")):
        user.type(label, text)
        expect(user.page.locator("#trajectory")).to_be_in_viewport(ratio=0.95)
        assert user.box(label).evaluate(uncovered)


@pytest.mark.parametrize("size", [(390, 740), (683, 384), (1024, 600), (1366, 768)])
def test_a_slides_chart_fits_above_its_buttons(size, visit):
    user = visit("present", size=size)
    user.click("Next →")
    chart = user.page.locator("#trajectory").bounding_box()
    assert chart["y"] >= 0 and chart["height"] > 190
    assert chart["y"] + chart["height"] <= user.button("Next →").bounding_box()["y"] < size[1]


def test_the_lake_slider_is_a_few_keys_away(visit):
    user = visit()
    for key in ("Tab", "Enter", *["Tab"] * 5):
        user.page.keyboard.press(key)
    expect(user.thumb("fry_to_presmolt")).to_be_focused()


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_a_message_covers_no_caption(size, visit):
    user = visit("compare" + small(), size=size)
    user.call("notices", "toast", "A message long enough to reach across a caption.", True)
    caption = user.page.locator("figcaption").first
    caption.evaluate(
        "(node) => scrollBy(0, node.getBoundingClientRect().bottom + 20 - innerHeight)"
    )
    user.wait()
    message, words = user.toasts.bounding_box(), caption.bounding_box()
    assert message["y"] + message["height"] < words["y"]


@pytest.mark.parametrize(("path", "name"), [("present", "Next →"), ("", "Pin")])
def test_a_message_covers_no_row_of_buttons_on_a_phone(path, name, visit):
    user = visit(path + small(), size=(390, 844))
    user.button(name).evaluate("(button) => button.scrollIntoView({ block: 'end' })")
    user.call("notices", "toast", "Pinned.", True)
    message = user.toasts.bounding_box()
    assert message["y"] + message["height"] < user.button(name).bounding_box()["y"]


def test_a_message_that_leaves_a_caption_covers_none_of_the_menu(visit):
    user = visit(small(), size=(390, 844))
    user.page.set_viewport_size(
        {"width": 390, "height": round(user.page.locator("figcaption").bounding_box()["y"]) + 40}
    )
    user.call("notices", "toast", "Pinned.", True)
    menu, message = user.page.locator(".top").bounding_box(), user.toasts.bounding_box()
    assert 0 <= message["y"] - menu["height"] < 10
    # Nor what drops from it: a click would otherwise wait for the message to go.
    user.button("Save the workshop").click(trial=True, timeout=20_000)


def test_the_first_measured_slider_says_what_its_darker_stretch_is(visit):
    user = visit(small())
    key = user.page.get_by_text("past range")
    expect(key).to_be_in_viewport()
    user.type("Egg survival in the river (%)", "30")
    expect(key).to_be_hidden()


def test_a_link_shows_a_change_that_is_in_the_fold(visit):
    user = visit(
        query(read_scenario(TODAY | {"survival": {"prespawn_hatchery": {"mean": 0.9}}}), "")
    )
    expect(user.page.locator(".the-rest > summary")).to_contain_text("1 changed")
    expect(user.page.locator(".sent .changes")).to_be_in_viewport()
    expect(user.page.locator(".sent")).to_contain_text("65.7% to 90%")


@pytest.mark.parametrize(
    ("path", "item", "answer"),
    [
        ("climate", "Does it hold?", "#out-stress_test .lead"),
        ("what-it-takes/hold", "Does it hold?", "#out-plans_and_views .lead"),
        ("what-it-takes/map", "What it takes", "#out-surface .lead"),
    ],
)
def test_the_address_of_what_was_once_a_page_opens_on_it(path, item, answer, visit):
    assert path in PANELS
    user = visit(path + small())
    expect(user.page.locator(".top [aria-current=page]")).to_have_text(item)
    expect(user.page.locator(answer)).to_be_in_viewport()
