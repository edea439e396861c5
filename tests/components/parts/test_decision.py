"""What is said and drawn of an adopted plan."""

import pytest

from components.parts.adoption import adopted
from components.parts.charts.decision import decision_chart, how_to_read
from data.dataset import Dataset
from data.review import Review
from data.scenarios import read_scenario
from model.search.musts import Musts, usual_musts
from tests.support import SIX, TODAY


def decided(actions, musts=None):
    plan = read_scenario(TODAY | {"actions": {key: {} for key in actions}})
    return adopted(plan, Dataset(), usual_musts(plan) if musts is None else musts)


def test_each_must_is_said_to_be_met_or_missed():
    assert decided(["truck_adults"]).expected.endswith(
        "The musts: at most a 5% risk of collapse by 2081 (met); "
        "a hatchery share of at most 50% in 2072-2081 (missed)."
    )
    assert "must" not in decided(["truck_adults"], Musts()).expected


@pytest.mark.parametrize(("actions", "is_cut"), [(SIX, True), (["truck_adults"], False)])
def test_the_forecasts_line_stays_on_the_chart_and_a_cut_band_is_told(actions, is_cut):
    figure = decision_chart(Review(decided(actions), Dataset()))
    line = next(trace for trace in figure["data"] if trace["name"] == "Forecast when adopted")
    assert max(line["y"]) < figure["layout"]["yaxis"]["range"][1]
    assert ("above the chart" in how_to_read(figure)) == is_cut
