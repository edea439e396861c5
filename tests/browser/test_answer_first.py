"""Each page leads with its answer, on a projector and on a phone."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from data.scenarios import query, read_scenario
from tests.support import TODAY, small

BOLD = TODAY | {
    "name": "Bold lake",
    "notes": "From the Tuesday meeting",
    "survival": {"fry_to_presmolt": {"mean": 0.12}},
}
LINK = query(read_scenario(BOLD), "")


def top(part):
    return part.first.bounding_box()["y"]


@pytest.mark.parametrize(
    "path",
    [
        "compare",
        "what-it-takes",
        "what-it-takes/mix",
        "does-it-hold",
        "evidence/goal",
        "evidence/drivers",
        "evidence/counts",
    ],
)
def test_the_answer_comes_before_the_controls(path, visit):
    user = visit(path + small(survival=BOLD["survival"], goal=8_000))
    lead = user.page.locator(".lead").first
    expect(lead).to_be_in_viewport(ratio=1)
    assert top(lead) < top(user.page.locator("main .field"))
    assert "AICc" not in user.page.locator("main").inner_text()
    if not path.startswith("evidence"):
        needs = user.page.locator(".needs", has_text="above the best year seen").first
        expect(needs).to_be_in_viewport()


def test_compares_chart_is_above_the_fold_with_its_lines_named_apart(visit):
    user = visit("compare")
    user.click("1. Better survival in the lake")
    graph = user.page.locator(".js-plotly-plot").first
    expect(graph).to_be_in_viewport(ratio=1)
    assert graph.locator(".legend").count() == 0
    boxes = sorted(
        (b.bounding_box() for b in graph.locator(".textpoint").all()), key=lambda b: b["y"]
    )
    assert len(boxes) == 8
    for upper, lower in pairwise(boxes):
        assert upper["y"] + upper["height"] <= lower["y"] + 1


def test_a_phone_shows_what_the_sender_changed_and_said_on_its_first_screen(visit):
    user = visit(LINK, size=(390, 844), has_touch=True, is_mobile=True)
    sent = user.page.locator(".sent")
    for text in ("Bold lake", "Survival in Lake Washington: 3.1% to 12%", BOLD["notes"]):
        expect(sent.get_by_text(text)).to_be_in_viewport(ratio=1)
    for part in (user.answer, user.page.locator("#trajectory")):
        expect(part).to_be_in_viewport(ratio=1)


def test_the_story_opens_first_shows_outcomes_and_ends_on_what_holds(visit):
    user = visit(LINK)
    user.pin("A pin")
    user.go("Present")
    expect(user.page.locator(".history .main-svg").first).to_be_in_viewport(ratio=1)
    expect(user.page.locator(".tools")).to_have_css("opacity", "0")
    user.page.mouse.move(300, 300)
    expect(user.page.locator(".tools")).to_have_css("opacity", "1")
    risks = {}
    for _ in range(7):
        user.click("Next →")
        expect(user.page.locator(".cards")).to_be_in_viewport(ratio=1)
        risks[user.page.locator("h1").inner_text()] = user.card("collapse_risk")
        if "truck" in user.page.locator("h1").inner_text():
            expect(user.thumb("truck_adults")).to_be_visible()
            expect(user.page.locator("aside")).not_to_contain_text("of small runs")
    assert (
        risks["If we take no action"] == "50%"
        and risks["What if we truck the adults?"] == "under 1%"
    )
    user.click("Next →")
    expect(user.page.locator(".lead")).to_contain_text("only “Two gains together” ends at the goal")
    expect(user.page.locator(".whole .textpoint")).to_have_count(8)
    expect(user.page.locator(".whole .main-svg").first).to_be_in_viewport(ratio=1)
    user.click("Next →")
    expect(user.page.locator(".lead")).to_contain_text("under all 6 views")
    assert user.page.locator("table.views tbody th").all_inner_texts() == ["No action", "A pin"]
    expect(user.page.locator("table.views")).to_be_in_viewport(ratio=1)


def test_the_briefings_first_page_holds_a_whole_family(visit, tmp_path):
    user = visit("compare" + small())
    user.click("1. Better survival in the lake")
    (tmp_path / "b.html").write_bytes(user.briefing())
    page = visit((tmp_path / "b.html").as_uri()).page
    page.emulate_media(media="print")
    table = page.locator("table.decision").first
    assert table.locator("tbody tr").count() == 7
    for heading in ("Yearly cost", "Risk of collapse", "Range over the views"):
        expect(table).to_contain_text(heading)
    meaning = page.get_by_text("A future has collapsed if")
    assumed = page.get_by_text("an action's effect is an assumption").first
    order = [page.locator(".lead"), table, meaning, assumed]
    assert [*map(top, order)] == sorted(map(top, order))
    # US Letter, the shorter paper, less its margins, at 96 pixels an inch.
    assert top(assumed) + assumed.bounding_box()["height"] < 11 * 96 - 2 * 16 / 25.4 * 96
    terms = page.locator(".glossary dt").all_inner_texts()
    assert "MSY" in terms and "AICc" not in terms
