import pytest

from components.backend.context import Context
from components.backend.tasks import messages
from components.parts.action_words import plan_text
from components.parts.waiting import waiting_text
from data.scenarios import read_scenario
from model import footing
from tests.support import SIX, TODAY, upload, view


def texts(client, actions, **more):
    return view(client, scenario=TODAY | {"actions": actions} | more)["texts"]


@pytest.mark.parametrize(
    ("actions", "survival"),
    [
        ({"remove_predators": {"effect": 3.3}}, "9.3%"),
        ({"own": [{"name": "x", "stage": "fry_to_presmolt", "effect": 1.9}] * 2}, "10%"),
    ],
)
def test_an_action_that_takes_a_survival_past_its_record_is_flagged(actions, survival, client):
    assert f"Washington” at {survival}, above the best year" in texts(client, actions)["needs"]
    assert "best year" not in texts(client, {key: {} for key in SIX})["needs"]


def test_a_plan_that_stops_says_so_and_does_not_blame_the_ceiling(client):
    stopping = {key: {"until": 2072} for key in ("truck_adults", "cool_canal", "gentler_floods")}
    said = texts(client, stopping | {"remove_predators": {"until": 2072, "effect": 3.3}})
    assert "from 2027 to 2072" in said["answer"] and "still falling" in said["answer"]
    assert "record" not in said["outlook"]


def test_waiting_counts_from_the_plans_own_start_and_delays_the_fishery(rates):
    early = read_scenario(
        TODAY | {"changes_from": 2040, "actions": {"truck_adults": {"from": 2027}}}
    )
    assert footing.put_off(early, 5).actions.truck_adults.start == 2032
    six = read_scenario(TODAY | {"actions": {key: {} for key in SIX}})
    assert "the first fishery goes from 2039 to 204" in waiting_text(six, rates)


def test_as_published_trucking_starts_after_the_start_up():
    assert "from 2025" in plan_text(read_scenario({"actions": {"truck_adults": {}}}))


@pytest.mark.parametrize("task", ["plans", "solutions"])
@pytest.mark.slow
def test_an_action_whose_years_no_longer_fit_is_named(task):
    stale = {
        "changes_from": 2040,
        "runs": 5,
        "actions": {"truck_adults": {"on": False, "until": 2036}},
    }
    *_, last = messages(task, Context(scenario=TODAY | stale))
    assert b"Truck adults" in last and b"before it starts in 2040" in last


def test_what_a_new_footing_or_year_drops_is_said(client):
    switched = view(client, ("footing", "published"), scenario=TODAY | {"changes_from": 2040})
    assert "no longer in 2040" in switched["notice"]
    context = Context(
        scenario=TODAY | {"actions": {"truck_adults": {"until": 2027}}},
        params={"data-kind": "locks", "preview-mode": "add"},
        upload=upload("year,locks\n2027,9000"),
    )
    assert b"will have ended, and will be switched off" in b"".join(messages("preview", context))
