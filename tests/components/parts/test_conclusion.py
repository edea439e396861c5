import pytest

from components.backend.context import Context
from components.parts.comparison import Comparison
from components.parts.conclusion import caveat, conclusion
from data import published
from data.scenarios import read_scenario
from tests.support import TODAY


def plan(name, lake=None, home=None, **more):
    means = {"fry_to_presmolt": lake, "en_route": home}
    survival = {key: {"mean": mean} for key, mean in means.items() if mean}
    return read_scenario(TODAY | {"name": name, "survival": survival} | more)


NONE, BOTH, BOLD = plan(""), plan("Both", 0.06, 0.78), plan("Bold", 0.12)
TRUCKS = plan("Trucks", actions={"truck_adults": {}})


def shown(*scenarios):
    return Comparison.of(Context(scenario=scenarios[0]), list(scenarios)).shown


@pytest.mark.parametrize(
    ("scenarios", "expected"),
    [
        (
            (NONE, TRUCKS, BOTH),
            "In the middle future, only “Both” ends at the goal, reaching it around 2049. The "
            "chance of ending there is 54%. The risk of collapse is 50% with no action, and "
            "under 1% with these plans.",
        ),
        ((BOTH, plan("More", 0.08, 0.85)), "“Both” and “More” end at the goal; “More” gets there"),
        ((NONE, TRUCKS, BOLD), "No plan ends at the goal. “Bold” comes closest, at about 54,000"),
        ((NONE, TRUCKS), "“Trucks” ends short of the goal, at about 1,400 spawners."),
        ((NONE,), "the run dwindles to about 31"),
        ((plan("A", 0.001), plan("B", 0.002)), "the river is left with no spawners"),
    ],
)
def test_the_conclusion(scenarios, expected):
    assert expected in conclusion(shown(*scenarios))


def test_a_run_beyond_the_record_is_never_the_winner():
    huge = published.scenario("1.6").changed({"name": "Huge", "fishery.open": False})
    huge = huge.changed({"survival.fry_to_presmolt.mean": 0.5})
    said = conclusion(shown(huge, published.scenario("1.1")))
    assert said.startswith("“Huge” grows to more than any run on record, which is not a finding.")
    assert "ends at the goal" not in said and "ends short of the goal" in said


def test_what_the_plans_need_goes_with_the_conclusion():
    assert caveat(shown(NONE, BOTH), "Below.") == ""
    assert "above the best year seen (6.7%)" in caveat(shown(BOTH, BOLD), "Below.")
    assert caveat(shown(BOLD, BOTH, TRUCKS), "Below.").startswith("⚠ “Bold” and “Trucks” need")


def test_the_hover_names_the_lines_from_high_to_low():
    chart = Comparison.of(Context(scenario=NONE), [TRUCKS, BOTH, NONE]).medians()
    traces = chart.children[1].figure["data"]
    assert {
        trace["line"]["dash"]
        for trace in traces
        if trace["name"] in ("Both", "Trucks", "No action")
    } == {"solid"}
    last = next(trace for trace in traces if trace["name"] == "Hover")["hovertext"][-1]
    assert last.startswith("In 2081,<br><b>Both</b> has about 130,000,<br><b>Trucks</b> has about")
