import contextlib
import random

import pytest
from playwright.sync_api import Error, expect

from components.backend.queueing import Busy
from components.parts.plotly_build import TRACES
from tests.support import TODAY, dashboard, free_port, post, wait_until

LAKE = "Survival in Lake Washington (%)"


def ends_on_the_sliders_value(user, address):
    mean = round(float(user.thumb("fry_to_presmolt").get_attribute("aria-valuenow")) / 100, 10)
    assert mean > 0.14
    wanted = post(
        address + "api/simulate", TODAY | {"survival": {"fry_to_presmolt": {"mean": mean}}}
    )["spawners"]["median"][5:]
    wait_until(lambda: user.median() == wanted)
    expect(user.box(LAKE)).to_have_value(f"{100 * mean:g}")


def test_the_chart_follows_a_drag_on_a_slow_network(visit, address):
    user = visit()
    network = user.devtools()
    network.send("Network.enable")
    network.send(
        "Network.emulateNetworkConditions",
        {"offline": False, "latency": 100, "downloadThroughput": -1, "uploadThroughput": -1},
    )
    history = user.page.evaluate("history.length")
    repaints = user.drag()
    assert len(repaints) >= 8
    assert {round(10 ** repaint["top"]) for repaint in repaints} == {500_000}
    ends_on_the_sliders_value(user, address)
    user.wait()
    assert user.page.evaluate("history.length") == history
    user.click("Undo")
    expect(user.box(LAKE)).to_have_value("3.1")
    user.click("Redo")
    ends_on_the_sliders_value(user, address)


def test_a_preset_moves_the_sliders_and_is_not_altered_by_them(visit, address):
    user = visit()
    user.preset("1.4: lake 11.5%")
    expect(user.thumb("fry_to_presmolt")).to_have_attribute("aria-valuenow", "11.5")
    user.preset("3.1: locks to river 42.5%")
    user.box("Survival from locks to river (%)").focus()
    user.thumb("en_route").focus()
    user.box(LAKE).focus()
    user.wait()
    expect(user.thumb("en_route")).to_have_attribute("aria-valuenow", "42.5")
    assert (
        user.median() == post(address + "api/simulate", {"based_on": "3.1"})["spawners"]["median"]
    )
    user.click("Reset: Survival from locks to river")
    expect(user.box("Survival from locks to river (%)")).to_have_value("35.3")
    expect(user.box("Live to spawn in the river (%)")).to_have_value("85")


def test_two_users_do_not_affect_each_other(visit):
    one, other = visit(), visit()
    before = other.median()
    one.type(LAKE, "15")
    one.pin("Mine")
    other.page.reload()
    other.wait()
    assert other.median() == before != one.median() and other.stored() == {}


def test_bad_input_is_explained_beside_its_box_and_the_chart_stays(visit):
    user = visit()
    user.type(LAKE, "8")
    good, error = user.median(), user.page.locator("[data-lever=fry_to_presmolt] .error")
    for typed, message in (("", "empty"), ("140", "between 0% and 100%"), ("NaN", "not a number")):
        user.type(LAKE, typed)
        expect(error).to_contain_text(message)
        assert user.median() == good
    user.type(LAKE, "45")
    expect(error).to_be_empty()
    expect(user.box(LAKE)).to_have_value("45")


def test_the_panels_edit_the_scenario(visit):
    user = visit()
    user.type("Hatchery take (%)", "70")
    expect(user.thumb("hatchery_take")).to_have_attribute("aria-valuenow", "20")
    user.more()
    user.open("Hatchery and fishery steps")
    expect(user.box("Take from the smallest runs (%)")).to_have_value("70")
    user.type("Step 2: river return", "30000")
    expect(user.page.get_by_text("25,000 follows 30,000")).to_be_visible()
    user.type("Step 3: river return", "35000")
    expect(user.page.get_by_text("25,000 follows 30,000")).to_have_count(0)
    user.tick("Lake capacity")
    user.type("Limit that the young approach", "200,000")
    user.choose("Length of a generation", "As published (a year too long)")
    expect(user.page.locator(".departures")).to_contain_text(
        "With generations a year too long and lake capacity (which is reached in"
    )
    other = visit(user.page.url)
    other.more()
    other.open("Hatchery and fishery steps")
    expect(other.box("Step 2: river return")).to_have_value("30,000")
    assert other.median() == user.median()


def test_the_chart_switches_and_the_numbers_behind_it(visit):
    user = visit()
    expect(user.page.locator("#trajectory .ytick").first).to_have_text("≤10")
    user.click("Numbers: this chart as a table")
    rows = user.page.locator("dialog tbody tr")
    expect(rows.first).to_have_text("2000" + "148,225" + "–" * 5)
    expect(rows.last.locator("th")).to_have_text("2081")
    expect(rows.last.locator("td").last).to_have_text(f"{user.median()[-1]:.3g}")
    user.page.keyboard.press("Escape")
    user.click("Hatchery share of spawners")
    expect(user.page.locator("#trajectory")).to_contain_text("Hatchery plan")


def test_a_server_that_stops_in_mid_drag(visit):
    port = free_port()
    with contextlib.ExitStack() as first:
        address, _ = first.enter_context(dashboard(port))
        user = visit(address)
        user.pin("Kept")
        user.drag(midway=first.close)
    expect(user.page.locator("#connection")).to_contain_text("Disconnected")
    expect(user.page.locator("#trajectory")).to_have_css("filter", "grayscale(1)")
    user.button("Pin").click()
    with dashboard(port):
        ends_on_the_sliders_value(user, address)
        expect(user.page.locator("#connection")).to_be_empty()
        wait_until(lambda: len(user.stored()) == 2)
        user.page.reload()
        user.wait()
        assert user.chips() == ["Kept", "Your scenario"]


def test_with_three_requests_in_ten_failing(visit, address):
    user, chance, failed = visit(), random.Random(1), []

    def flaky(route):
        if chance.random() >= 0.3:
            return route.continue_()
        failed.append(route)
        return route.abort() if len(failed) % 2 else route.fulfill(status=502, body="Bad gateway")

    user.page.route("**/api/**", flaky)
    user.drag()
    ends_on_the_sliders_value(user, address)
    assert len(failed) >= 2


def test_a_server_that_is_busy_until_after_the_drag_still_gives_its_last_chart(visit, address):
    user, busy = visit(), {"error": str(Busy()), "busy": True}
    user.page.route("**/api/view", lambda route: route.fulfill(status=503, json=busy))
    user.drag(seconds=0.5)
    expect(user.toasts).to_contain_text("busy")
    expect(user.page.locator("#connection")).to_be_empty()
    user.page.unroute("**/api/view")
    ends_on_the_sliders_value(user, address)


# Each line's length and place, and the box, colour and words of each dot and label.
DRAWING = """(graph) => {
  const all = (selector) => [...graph.querySelectorAll(selector)];
  const box = (node) => {
    const { left, top, right, bottom } = node.getBoundingClientRect();
    return [left, top, right, bottom];
  };
  const marks = [...all(".point:not(.bars *)"), ...all("text.textpoint, .textpoint text")];
  return {
    lines: all(".js-line, .js-fill").flatMap((path) => [path.getTotalLength(), path.getBBox().y]),
    boxes: marks.flatMap(box),
    marks: marks.map((node) => `${getComputedStyle(node).fill} ${node.textContent}`),
  };
}"""


LAST_TRACES = 'import("/assets/modules/state.js").then(({ current }) => current.reply.figure.data)'


def hold_lake_at(user, pixels):
    """The chart in mid-drag, and the traces that it was last sent."""
    box, mouse = user.thumb("fry_to_presmolt").bounding_box(), user.page.mouse
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    # In two moves, since Plotly draws the first if the axis has to grow.
    for x in (pixels + 3, pixels):
        mouse.move(box["x"] + 9 + x, box["y"] + 9)
        value = user.thumb("fry_to_presmolt").get_attribute("aria-valuenow")
        expect(user.box(LAKE)).to_have_value(value)
        expect(user.page.locator("#trajectory")).to_contain_text("Your plan")
    expect(user.page.locator("#trajectory .moving")).to_contain_text("Your plan")
    return user.page.locator("#trajectory .js-plotly-plot"), user.page.evaluate(LAST_TRACES)


@pytest.mark.parametrize(
    ("start", "switches", "pixels", "marks"),
    [
        ("Even scale", (), 60, {"Today", "Values", "Labels"}),
        ("As published", (), 150, {"Above the top", "At the goal"}),
        ("From today", ("Wider band", "Single futures"), 20, {"Today", "Band", "Counted"}),
    ],
)
def test_what_a_drag_draws_is_what_plotly_would(start, switches, pixels, marks, visit):
    user = visit()
    user.click(start)
    for label in switches:
        user.tick(label)
    graph, traces = hold_lake_at(user, pixels)
    assert marks <= {trace["name"] for trace in traces if trace["x"]}
    ours = graph.evaluate(DRAWING)
    graph.evaluate(
        """async (graph, traces) => {
          (await import("./assets/modules/moving-chart.js")).stopMoving();
          await Plotly.react(graph, traces, graph.layout);
        }""",
        traces,
    )
    expect(graph.locator(".moving")).to_have_count(0)
    plotlys = graph.evaluate(DRAWING)
    assert len(ours["lines"]) >= 10 and ours["lines"] == pytest.approx(plotlys["lines"], abs=0.5)
    assert len(ours["marks"]) >= 4 and ours["marks"] == plotlys["marks"]
    assert ours["boxes"] == pytest.approx(plotlys["boxes"], abs=1)


def test_the_words_catch_up_with_a_hand_that_holds_still(visit):
    user, asked = visit(), []
    user.page.on("request", lambda r: r.url.endswith("api/view") and asked.append(r.post_data_json))
    # With the clock stopped, every move after the first comes too soon for words.
    user.page.evaluate(
        "() => { const now = performance.now() + 1000; performance.now = () => now; }"
    )
    box, mouse = user.thumb("fry_to_presmolt").bounding_box(), user.page.mouse
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    for pixels in (30, 60):
        with user.page.expect_response("**/api/view"):
            mouse.move(box["x"] + 9 + pixels, box["y"] + 9)
    value = user.thumb("fry_to_presmolt").get_attribute("aria-valuenow")
    expect(user.box(LAKE)).to_have_value(value)
    expect(user.answer).to_contain_text(user.level())
    wait_until(lambda: user.page.evaluate("true") and len(asked) == 3)
    assert [request["chart_only"] for request in asked] == [False, True, False]


def test_the_first_drag_never_waits_for_plotly_to_draw(visit):
    user = visit()
    graph = user.page.locator("#trajectory .js-plotly-plot")
    graph.evaluate(
        """(graph) => {
          graph.drawings = 0;
          graph.on("plotly_afterplot", () => graph.drawings++);
          addEventListener("pointerup", () => (graph.drawingsInDrag = graph.drawings), true);
        }"""
    )
    first_answer = user.answer.inner_text()

    def hold_still():
        expect(user.answer).not_to_have_text(first_answer)
        # Plotly answers a change of size a moment later.
        user.page.wait_for_timeout(600)

    assert user.drag(pixels=120, midway=hold_still)
    assert graph.evaluate("(graph) => graph.drawingsInDrag") == 0


def test_plotly_draws_once_after_a_drag_whose_replies_come_late(visit, address):
    user = visit()
    graph = user.page.locator("#trajectory .js-plotly-plot")
    graph.evaluate("(g) => { g.drawings = 0; g.on('plotly_afterplot', () => g.drawings++); }")
    release = user.hold("**/api/view")
    user.drag(seconds=0.3)
    release()
    ends_on_the_sliders_value(user, address)
    assert graph.evaluate("(g) => g.drawings") == 1


def test_plotly_draws_once_for_a_typed_value_and_for_a_new_size_alone(visit):
    user = visit()
    graph = user.page.locator("#trajectory .js-plotly-plot")
    graph.evaluate("(g) => { g.drawings = 0; g.on('plotly_afterplot', () => g.drawings++); }")
    graph.evaluate("(g) => Plotly.Plots.resize(g).then(() => {})")
    assert graph.evaluate("(g) => g.drawings") == 0
    user.type("Scenario name", "Once")
    assert graph.evaluate("(g) => g.drawings") == 1
    width = graph.locator(".main-svg").first.bounding_box()["width"]
    user.page.set_viewport_size({"width": 1200, "height": 768})
    user.wait()
    assert graph.locator(".main-svg").first.bounding_box()["width"] < width - 100


def test_dash_looks_after_the_controls_and_not_the_plain_markup(visit):
    """Outside scripts may set a slider through Dash."""
    user = visit()
    user.page.evaluate("dash_clientside.set_props('slider-fry_to_presmolt', { value: 9 })")
    expect(user.box(LAKE)).to_have_value("9")
    known = user.page.evaluate("JSON.stringify(dash_component_api.getLayout('out-page'))")
    assert '"type":"Slider"' in known and '"type":"Button"' not in known


def test_a_late_drawing_by_plotly_puts_no_older_chart_back(visit):
    graph, _ = hold_lake_at(visit(), 110)
    newest = graph.evaluate(DRAWING)
    graph.evaluate("(graph) => Plotly.redraw(graph).then(() => {})")
    assert graph.evaluate(DRAWING) == newest


def test_the_cut_plotly_has_our_kinds_of_trace_and_no_others(visit):
    kinds = visit().page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)")
    assert sorted(kinds) == sorted(TRACES)


def test_an_older_reply_never_follows_a_newer_one(visit):
    user, held = visit(), []
    user.page.route("**/api/view", lambda route: route.continue_() if held else held.append(route))
    box, mouse = user.thumb("fry_to_presmolt").bounding_box(), user.page.mouse
    mouse.move(box["x"] + 9, box["y"] + 9)
    mouse.down()
    mouse.move(box["x"] + 20, box["y"] + 9)
    wait_until(lambda: user.page.evaluate("true") and held)
    mouse.move(box["x"] + 250, box["y"] + 9)
    expect(user.answer).to_contain_text("reaches 100,000")
    with user.page.expect_response(lambda response: response.request == held[0].request):
        held[0].continue_()
    # The scenario is not settled while the hand is down, so this waits out its whole limit.
    with pytest.raises(Error, match="still waiting"):
        user.page.evaluate("Cedar.whenSettled(1000)")
    assert "reaches 100,000" in user.answer.inner_text()
    mouse.up()
