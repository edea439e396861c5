import json

import pytest

from components.parts.costs import PREFIX, typed_money
from data.scenarios import read_scenario, to_link
from model.errors import InputError
from tests.support import SAMPLES, TODAY, run_task, shown, upload, view

SMALL = TODAY | {"runs": 10, "years": 12}


@pytest.mark.parametrize(
    "typed", ["$150,000", "150000", " US$ 150 000 ", "150k", "$0.15M", "0.15 million", "150000 €"]
)
def test_an_amount_is_read_as_people_write_it(typed):
    assert typed_money(typed) == 150_000


@pytest.mark.parametrize("typed", ["$", "k", "a lot", "150,000 or so", "1\n2m", [], "9" * 90])
def test_what_is_no_amount_is_refused(typed):
    with pytest.raises(InputError):
        typed_money(typed)


def test_costs_and_the_budget_take_a_dollar_sign(client):
    reply = view(client, ("action.cool_canal.cost", "$150,000"), scenario=SMALL)
    assert reply["costs"][PREFIX + "cool_canal"] == 150_000
    params = {"plans-actions": ["cool_canal"], "plans-budget": "$100,000"}
    assert "no year that costs over 100,000" in shown("plans", reply["scenario"], **params)


def test_the_workshops_costs_lie_over_a_pins_and_a_pins_fill_the_blanks(client):
    own = [{"name": name, "stage": "en_route", "effect": 1} for name in ("Shade", "Nets")]
    pin = SMALL | {"actions": {"truck_adults": {"cost": 3}, "import_eggs": {"cost": 2}, "own": own}}
    kept = {"truck_adults": 7, "cool_canal": 9, "own-Nets": 4, "rear_longer": "rubbish"}
    reply = view(client, scenario=pin, params={PREFIX + k: cost for k, cost in kept.items()})
    costs = {key.removeprefix(PREFIX): cost for key, cost in reply["costs"].items() if cost}
    assert costs == {"truck_adults": 7, "import_eggs": 2, "cool_canal": 9, "own-Nets": 4}
    assert reply["fields"]["action.cool_canal.on"] == []


def test_the_costs_in_an_older_workshops_scenarios_become_its_own(client):
    content = (SAMPLES / "workshop-2.json").read_bytes()
    opened = run_task(client, "open_saved", upload=upload(content))[0]["effects"]["workshop"]
    assert opened["choices"][PREFIX + "cool_canal"] == 9


def test_a_scenario_from_1_0_keeps_its_notice_and_costs_the_workshop_none(client):
    stored = json.loads((SAMPLES / "cases" / "v1_paired.json").read_bytes())
    reply = view(client, scenario=stored, params={PREFIX + "cool_canal": 9})
    assert reply["texts"]["corrected"] and reply["costs"] == {}


def test_a_link_whose_costs_give_way_says_so(client):
    link = to_link(read_scenario(SMALL | {"actions": {"cool_canal": {"cost": 5}}}))
    for kept, is_said in ((9, True), (5, False)):
        reply = view(client, link_code=link, params={PREFIX + "cool_canal": kept})
        assert bool(reply["remark"]) == is_said
