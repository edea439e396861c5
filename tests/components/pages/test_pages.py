import json
import re

import plotly.graph_objects as go
import pytest

from components.backend.context import Context
from components.backend.tasks import DONE, messages
from components.pages.site import PAGES
from components.parts.comparison import Comparison
from components.parts.plotly_build import TRACES
from data import bundled, published
from model.scenario import Scenario
from tests.support import ALL_ACTIONS, TODAY, parts, run_task, upload, view

RATES = (bundled.FOLDER / "cedar_annual_rates.csv").read_text()


ODD_SCENARIOS = [
    {"lever.hatchery_take": 100},
    {"lever.en_route": 0},
    {"preset": "1.6"},
    {"lever.truck_adults": 2_000, "action.add": True, "action.cool_canal.cost": 3},
]


@pytest.mark.parametrize(
    ("path", "edits"),
    [
        pytest.param(path, edits, marks=[pytest.mark.slow] * bool(edits))
        for path in PAGES
        for edits in ([{}] if path == "evidence" else [{}, *ODD_SCENARIOS])
    ],
    ids=str,
)
def test_every_page_fills_with_valid_figures(path, edits, client, short_ranking):
    scenario = view(client, *edits.items(), ("runs", 20), ("years", 20), fresh=True)["scenario"]
    context, waiting, done = (
        Context(scenario=scenario, path=path, params={"map-side": "5", "hold-lever": "en_route"}),
        ["page"],
        0,
    )
    while waiting:
        *lines, last = messages(waiting.pop(), context)
        # Twenty futures are too few to say what to learn.
        assert last == DONE or b"needs 200 futures" in last, last
        done += 1
        for part in parts(
            [content for line in lines if (content := json.loads(line)["children"])][-1:]
        ):
            waiting += [part["data-task"]] if "data-task" in part else []
            if "figure" in part:
                assert {trace.type for trace in go.Figure(part["figure"]).data} <= set(TRACES)
    assert done > 1 or path == "glossary"


def test_comparisons_flag_other_assumptions_and_other_data():
    def flags(*scenarios, other_data=()):
        return " ".join(
            flag.children for flag in Comparison.of(Context(), list(scenarios), other_data).flags()
        )

    assert flags(Scenario(), published.scenario("5.4")) == ""
    assert "length of a generation" in flags(
        Scenario(), Scenario().changed({"assumptions.timing": "ages_3_to_5"})
    )
    assert "lake capacity" in flags(Scenario(), Scenario().changed({"options.lake_capacity": 5e6}))
    assert "other data: A" in flags(Scenario(), other_data=["A"])


def test_at_most_eight_are_compared(client):
    assert (
        "between 1 and 8"
        in run_task(
            client, "comparison", params={"compare-chosen": list(published.scenarios())[:9]}
        )[0]["error"]
    )


def test_rates_with_nothing_in_the_sampling_years_are_refused_until_the_years_fit(client):
    other = upload(RATES.replace("\n20", "\n19"))
    assert "No year in 2014-2018" in run_task(client, "apply_table", upload=other)[-1]["error"]
    applied = run_task(
        client, "apply_table", upload=other, params={"preview-from": "1914", "preview-to": "1918"}
    )[-2]["effects"]["data"]
    assert applied["scenario"]["assumptions"] == {
        "timing": "ages_3_to_5",
        "adult_years": [1914, 1918],
    }
    assert "do not cover" in view(client, data=applied["data"])["notice"]


def test_does_it_hold_tries_the_ceiling_on_and_off():
    plan = TODAY | {"runs": 200, "survival": {"fry_to_presmolt": {"mean": 0.17}}}
    text = b"".join(messages("holds", Context(scenario=plan))).decode()
    held, unlimited = re.search(
        r"under (\d) of 8 readings of the data.*held to the record\. With no limit on runs, the scenario as it stands passes (\d) of the 8",
        text,
    ).groups()
    assert int(held) < int(unlimited)


def test_replacing_the_counts_needs_five_years_to_start_on(client):
    def preview(cells, **params):
        params |= {"data-kind": "locks"}
        context = Context(scenario=TODAY, params=params, upload=upload("year,count\n" + cells))
        return b"".join(messages("preview", context)).decode()

    assert "no locks count for 2022, 2023 and 2024" in preview("2025,5\n2026,6")
    assert "applyTable" not in preview("2025,5\n2026,6")
    gap = preview("2028,9000", **{"preview-mode": "add"})
    assert "no locks count for 2027" in gap and "Move the workshop" not in gap
    stay = preview("2027,9000", **{"preview-mode": "add", "preview-move": []})
    assert "goes on starting from 2026" in stay


def test_what_to_learn_draws_every_source_once():
    scenario = TODAY | {"actions": ALL_ACTIONS, "options": {"warming": {"path": "rcp45"}}}
    first, last = messages("learning", Context(scenario=scenario))
    figure = go.Figure(
        next(part["figure"] for part in parts(json.loads(first)) if "figure" in part)
    )
    labels = [label for trace in figure.data for label in trace.y]
    assert last == DONE and sorted(labels) == sorted(figure.layout.yaxis.categoryarray)
    assert len(figure.data) == 4 and any(label.startswith("&lt;img") for label in labels)
    assert sum(sum(trace.x) for trace in figure.data) == pytest.approx(1)
