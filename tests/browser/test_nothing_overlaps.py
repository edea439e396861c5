"""On a phone, no words lie under a chart's marks, and no mark is cut off."""

import pytest

from tests.support import small

PHONE = (390, 844)
BOXES = "(nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON())"


def boxes(chart, selector):
    found = chart.locator(selector).evaluate_all(BOXES)
    assert found
    return found


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
    return across > 0 and down > 0


def chart_titled(user, title):
    return user.page.locator("figure", has_text=title)


@pytest.mark.parametrize(
    ("path", "title"),
    [("climate", "Where it bites"), ("what-it-takes/rank", "Why futures differ")],
)
def test_each_bar_has_its_own_name_just_above_it(path, title, visit):
    user = visit(path + small(), size=PHONE)
    chart = chart_titled(user, title).first
    bars = sorted(boxes(chart, ".bars .point path"), key=lambda box: box["top"])
    names = boxes(chart, ".annotation-text")
    for name, bar in zip(names, bars, strict=True):
        assert 0 <= bar["top"] - name["bottom"] < 4


def test_no_scenario_covers_the_name_of_the_hatchery_limit(visit):
    user = visit(small(goal=100_000), size=PHONE)
    user.click("Carry on trucking")
    user.go("Compare")
    chart = chart_titled(user, "What is gained, and at what price")
    (name,) = boxes(chart, "svg text:has-text('50%'):not(.xtick *)")
    assert not any(overlap(name, marker) for marker in boxes(chart, ".scatterlayer .point"))


def test_the_legend_of_many_scenarios_leaves_the_trade_off_its_height(visit):
    user = visit("compare" + small(), size=PHONE)
    user.click("1. Better survival in the lake")
    (plot,) = boxes(chart_titled(user, "What is gained, and at what price"), ".nsewdrag")
    assert plot["height"] > 200


def test_the_first_count_is_a_whole_dot(visit):
    user = visit(size=PHONE)
    first = user.page.locator("#trajectory .scatterlayer .point").first
    assert first.evaluate("(dot) => !dot.closest('[clip-path]')")


def test_undo_and_redo_share_a_row(visit):
    user = visit(small(), size=PHONE)
    user.click("Carry on trucking")
    assert user.button("Undo").bounding_box()["y"] == user.button("Redo").bounding_box()["y"]
