import json

import pytest

import cedar_sockeye as cs
from tests.support import SAMPLES

FORM = SAMPLES / "views-form-1.xlsx"
FEW = ["--today", "--runs", "300", "--action", "truck_adults", "--action", "import_eggs"]


def test_plans_under_views_from_the_command_and_from_python(command):
    code, out, err = command(
        "plans", *FEW, "--collapse-risk", "0.05", "--json", "--views", "assumed,warming"
    )
    reply = json.loads(out)
    assert code == 0 and "under both views" in err
    assert {
        tuple(plan["actions"]): plan["views"]
        for plan in reply["plans"]
        if len(plan["actions"]) != 1
    } == {
        (): {"assumed": "misses", "warming": "misses"},
        ("truck_adults", "import_eggs"): {"assumed": "holds", "warming": "holds"},
    }
    trucking = reply["plans"][1]
    assert (trucking["views"]["assumed"], trucking["meets"]) == ("holds", False)
    same = {
        "today": True,
        "runs": 300,
        "collapse_risk": 0.05,
        "actions": ["truck_adults", "import_eggs"],
    }
    result = cs.plans(views=["assumed", "warming"], **same)
    assert result.outcomes == reply and list(result.to_frame())[-2:] == ["assumed", "warming"]
    assert "views" not in cs.plans(**same).outcomes["plans"][0]


def test_views_alone_means_all_and_a_form_adds_the_parties(command):
    code, out, err = command("plans", *FEW, "--form", str(FORM), "--views", "--json")
    assert code == 0 and "The disagreement" in err
    assert list(json.loads(out)["plans"][0]["views"])[5:] == [
        "actions_low",
        "party-The tribe",
        "party-The state",
        "pooled",
    ]
    code, _, err = command("plans", *FEW, "--views", "warm")
    assert code == 2 and 'Did you mean "warming"' in err


def test_one_plan_under_each_view_and_the_blank_form(command, tmp_path):
    result = cs.views(population="bear_valley", runs=200)
    levels = result.to_frame().set_index("view")["final_level"]
    assert levels["warming"] < levels["assumed"] / 2 and len(result.figure().data) >= 2
    form = tmp_path / "form.xlsx"
    assert command("views", "--blank-form", str(form))[0] == 0
    assert "exists" in command("views", "--blank-form", str(form))[2]
    with pytest.raises(cs.InputError, match="no answers"):
        cs.views(form=form)


def test_plans_of_another_population_with_its_own_actions():
    own = [{"name": "Spill", "stage": "dams_down", "effect": [2, 3, 5]}]
    reply = cs.plans(
        population="bear_valley", runs=200, set={"actions.own": own}, views=True
    ).outcomes
    assert [plan["views"] for plan in reply["plans"]] == [
        {"assumed": "holds", "warming": "misses", "actions_low": "holds"}
    ] * 2
    assert reply["musts"] == {"collapse_risk": 0.05} and "“Moderate warming”" in reply["answer"]
