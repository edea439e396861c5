"""Controls do what a hand expects, on a phone and on slow Wi-Fi too."""

import pytest
from playwright.sync_api import expect

from data.scenarios import query, read_scenario
from tests.support import small, wait_until

LAKE = "Survival in Lake Washington (%)"
PHONE = {"size": (390, 844), "has_touch": True, "is_mobile": True}


def swipe(user, start, *moves):
    touch = user.devtools()
    for kind, (across, down) in [("touchStart", (0, 0)), *(("touchMove", m) for m in moves)]:
        point = {"x": start[0] + across, "y": start[1] + down}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    user.wait()


def test_on_a_track_a_vertical_swipe_scrolls_and_a_tap_or_a_sideways_one_moves_it(visit):
    user = visit(**PHONE)
    thumb, box = user.thumb("fry_to_presmolt"), user.box(LAKE)

    def at(across):
        thumb.evaluate("(node) => node.scrollIntoView({ block: 'center' })")
        place = thumb.bounding_box()
        return place["x"] + 9 + across, place["y"] + 9

    swipe(user, at(100))
    assert 10 < float(box.input_value()) < 14
    swipe(user, at(50), (10, 1), (30, 2), (90, 2))
    dragged = box.input_value()
    assert 22 < float(dragged) < 28
    for across in (-150, 0):
        start, top = at(across), user.page.evaluate("scrollY")
        swipe(user, start, (1, -5), (3, -20), (4, -60), (4, -90), (4, -90))
        assert user.page.evaluate("scrollY") > top + 40
        expect(box).to_have_value(dragged)


def test_a_flick_too_quick_to_be_drawn_ends_where_the_hand_let_go(visit):
    user = visit()
    thumb, mouse = user.thumb("fry_to_presmolt"), user.page.mouse
    box, track = thumb.bounding_box(), user.page.locator("#slider-fry_to_presmolt").bounding_box()
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    mouse.move(box["x"] + 40, box["y"] + 9)
    expect(user.box(LAKE)).not_to_have_value("3.1")
    # The last move and the release come with no frame between them, as on a busy phone.
    thumb.evaluate(
        """(node, clientX) => {
          for (const type of ["pointermove", "pointerup"]) {
            node.dispatchEvent(new PointerEvent(type, { clientX, pointerId: 1, buttons: 1, bubbles: true, cancelable: true }));
          }
        }""",
        track["x"] + track["width"],
    )
    user.wait()
    assert (user.box(LAKE).input_value(), thumb.get_attribute("aria-valuenow")) == ("30", "30")
    mouse.up()
    thumb.press("ArrowLeft")
    expect(user.box(LAKE)).to_have_value("29.9")


def test_a_press_on_the_thumb_changes_nothing_and_undo_puts_a_dragged_one_back(visit):
    user = visit()
    thumb, before = user.thumb("fry_to_presmolt"), user.median()

    def middle():
        box = thumb.bounding_box()
        return box["x"] + box["width"] / 2

    place = middle()
    thumb.click(position={"x": 15, "y": 9})
    user.wait()
    expect(thumb).to_be_focused()
    assert (user.median(), middle()) == (before, pytest.approx(place, abs=0.1))
    user.drag(seconds=0.3, pixels=100)
    user.wait()
    assert middle() == pytest.approx(place + 100, abs=1)
    user.click("Undo")
    assert (user.median(), middle()) == (before, pytest.approx(place, abs=0.1))


def test_ctrl_z_in_a_box_undoes_the_result_too(visit):
    user = visit()
    before, keys = user.median(), user.page.keyboard
    user.type(LAKE, "9")
    typed = user.median()
    for key, text, median in (("Control+z", "3.1", before), ("Control+y", "9", typed)):
        keys.press(key)
        user.wait()
        assert (user.box(LAKE).input_value(), user.median()) == (text, median)
    # A refused value is one step, and does not take the good one before it along.
    user.type(LAKE, "150")
    keys.press("Control+z")
    user.wait()
    assert (user.box(LAKE).input_value(), user.median()) == ("9", typed)
    expect(user.page.locator('[data-text="error.lever.fry_to_presmolt"]')).to_be_empty()


def test_ctrl_z_in_a_pages_own_box_undoes_its_answer(visit):
    user = visit("evidence/goal")
    lead = user.page.locator(".lead")
    before = lead.inner_text()
    user.box("From brood").select_text()
    user.page.keyboard.type("1970\n")
    user.wait()
    assert lead.inner_text() != before
    user.page.keyboard.press("Control+z")
    expect(user.box("From brood")).to_have_value("1982")
    expect(lead).to_have_text(before)


def test_messages_use_the_screens_words(visit):
    user = visit("what-it-takes/mix" + small())
    user.type("Yearly budget", "-2030")
    expect(user.page.locator("[data-state=failed] .status")).to_contain_text('"-2030"')
    user.go("Explore")
    user.tick("Truck adults")
    user.pin("Trucks")
    user.go("Compare")
    user.open("Head to head")
    differences = user.page.locator(".differences")
    expect(differences).to_contain_text("Truck adults: 900 adults")
    expect(differences).not_to_contain_text("in place of not")


def test_replies_that_cross_never_put_an_older_answer_back(visit):
    user, held = visit(), []
    user.page.route("**/api/view", lambda route: held.append(route))
    box, mouse = user.thumb("fry_to_presmolt").bounding_box(), user.page.mouse
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    for count in (1, 2, 3):
        # Slowly enough for each reply to have its words.
        user.page.wait_for_timeout(250)
        mouse.move(box["x"] + 9 + 40 * count, box["y"] + 9)
        wait_until(lambda: user.page.evaluate("true") and len(held) >= count)  # noqa: B023
    replies = [route.fetch() for route in held]
    answers = [reply.json()["texts"]["answer"] for reply in replies]
    assert len(set(answers)) == 3
    user.answer.evaluate(
        """(node) => { window.said = [];
          const changes = { childList: true, characterData: true, subtree: true };
          new MutationObserver(() => said.push(node.textContent)).observe(node, changes); }"""
    )
    for route, reply in reversed(list(zip(held, replies, strict=True))):
        route.fulfill(response=reply)
        expect(user.answer).to_have_text(answers[-1])
    user.page.unroute("**/api/view")
    mouse.up()
    user.wait()
    assert user.page.evaluate("said") == answers[-1:]


def test_a_drag_shuts_menus_and_moves_the_thumbs_that_follow_it(visit):
    user = visit(size=(1366, 1400))
    user.more()
    user.button("Numbers: this chart as a table")
    follower = user.thumb("fry_to_presmolt_hatchery")
    box, mouse, start = (
        user.thumb("fry_to_presmolt").bounding_box(),
        user.page.mouse,
        follower.bounding_box(),
    )
    expect(user.page.locator(".menu[open]")).to_have_count(1)
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    mouse.move(box["x"] + 400, box["y"] + 9)
    expect(follower).to_have_attribute("aria-valuenow", "30")
    assert follower.bounding_box()["x"] > start["x"] + 50
    expect(user.page.locator(".menu[open]")).to_have_count(0)
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.up()
    user.wait()
    assert follower.bounding_box() == pytest.approx(start, abs=0.1)


def test_a_drag_away_and_back_is_no_change_and_the_track_stays_put(visit):
    user = visit(query(read_scenario({"life_cycle": "bear_valley"}), ""))
    lever = user.page.locator(".lever", has_text="Survival down past the dams")
    track, mouse = lever.locator(".dash-slider-track"), user.page.mouse
    box, place = lever.get_by_role("slider").bounding_box(), track.bounding_box()
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    mouse.move(box["x"] - 20, box["y"] + 9)
    expect(lever).to_contain_text("× today")
    assert track.bounding_box() == place
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.up()
    user.wait()
    expect(user.answer).to_contain_text("With no action")
    expect(user.page.locator("[data-action=undo]")).to_have_attribute("aria-disabled", "true")


def test_undo_stays_within_a_slide_and_is_the_users_own_again_afterwards(visit):
    user = visit()
    keys, unchanged = user.page.keyboard, user.median()

    def press(key):
        keys.press(key)
        user.wait()
        return user.median()

    user.type(LAKE, "8")
    own = user.median()
    user.go("Present")
    slide = press("ArrowRight")
    assert press("Control+z") == slide != own
    user.drag(seconds=0.3)
    user.wait()
    assert user.median() != slide and press("Control+z") == slide
    press("Control+y")
    following = press("ArrowRight")
    assert press("Control+z") == following
    user.go("Leave")
    assert (user.median(), press("Control+z")) == (own, unchanged)


def test_a_tick_outlasts_a_repaint_that_comes_before_dash_reports_it(visit):
    user = visit(small())
    user.page.get_by_role("checkbox", name="Cool the canal").evaluate(
        """async (box) => {
          const { paint } = await import("/assets/modules/paint.js");
          box.click();
          paint();
        }"""
    )
    user.wait()
    expect(user.answer).to_contain_text("With this action")
