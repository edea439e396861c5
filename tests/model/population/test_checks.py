import copy
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data import bundled as tables
from data.scenarios import from_link, no_change, read_scenario, to_link, write_scenario
from model.cautions import of_population
from model.errors import InputError
from model.levers import levers_of
from model.population import bundled
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from model.summary import summary_of
from tests.support import WILD

EGGS, SMOLTS, ADULTS = WILD["young"]


def with_rate(rate, **rates):
    return {"young": [EGGS, SMOLTS | {"survival": rate}, ADULTS], "rates": rates}


@pytest.mark.parametrize(
    ("parts", "key", "said"),
    [
        ({"yung": []}, "", 'Did you mean "young"'),
        ({"young": [EGGS | {"time": 1}]}, "young.0", 'Did you mean "times"'),
        ({"young": [EGGS | {"catch": 0.1}]}, "young.0.catch", "exactly one"),
        ({"young": [EGGS, ADULTS, SMOLTS]}, "young.2.year", "out of order"),
        ({"young": [EGGS, EGGS]}, "young.1.key", "is taken"),
        ({"young": [EGGS | {"year": 5}]}, "young.0.year", "No fish reaches"),
        ({"young": [EGGS | {"hatchery": 3}]}, "young.0.hatchery", "No stage takes"),
        ({"young": [{"key": "a", "take": 0.1}]}, "young.0.take", "Only adults"),
        (
            {"young": [{"key": "a", "crowding": "ricker", "size": 0}]},
            "young.0.size.value",
            "above 0",
        ),
        (with_rate({"link": "logit", "mean": None}), "young.1.survival.mean", "is empty"),
        (with_rate(3), "young.1.survival.value", "write 8% as 0.08"),
        (with_rate("a", a={"pool": [0.1, 1.2]}), "rates.a.pool.1", "a share"),
        (with_rate("a", a={"mean": 0.1, "sd": 0.2}), "rates.a.link", "link logit"),
        (with_rate("a", a="b", b="a"), "rates.b", "a needs b needs a"),
        (with_rate(0.1, a={"slopes": {"a": 1}}), "rates.a.slopes.a", "circle"),
        (with_rate("__import__('os')"), "young.1.survival.same_as", "cannot be a key"),
        (with_rate("smolt", smolts=0.1), "young.1.survival", 'Did you mean "smolts"'),
        (with_rate({"pool": [0.1], "sd": 1}), "young.1.survival.sd", "one kind"),
        (
            with_rate({"steps": [[5, 0.1], [5, 0.2]]}),
            "young.1.survival.steps.1.0",
            "after the one before",
        ),
        (
            with_rate("a", a={"pool": [0.1], "draw": "x"}, b={"pool": [1, 2], "draw": "x"}),
            "rates.b.pool",
            "same years",
        ),
        (
            {
                "adults": [
                    {"key": "a", "catch": {"of": "b", "steps": [[0, 0.1]]}},
                    {"key": "b", "times": 1},
                ]
            },
            "adults.0.catch.of",
            "out of order",
        ),
        ({"ages": [{"age": 4, "share": 0.7}, {"age": 5, "share": 0.4}]}, "ages.1.share", "110.0%"),
        ({"ages": [{"age": 9, "share": 1}]}, "ages.0.age", "at most 8"),
        ({"headline": "eggs"}, "headline", "Choose from: run"),
        ({"start": {"natural": 0}}, "start.natural", "no fish"),
        (
            {"paths": {"hot": {"a": [[2020, 1]]}}, "rates": {"a": 1}},
            "paths.hot.a",
            "Only a formula",
        ),
        ({"young": [None] * 31}, "young", "31 stages, and the most is 30"),
        ({"rates": dict.fromkeys(map(str, range(61)))}, "rates", "61 rates, and the most is 60"),
        (with_rate({"pool": [None] * 201}), "young.1.survival.pool", "the most is 200"),
    ],
)
def test_a_fault_is_named_with_its_key(parts, key, said):
    with pytest.raises(InputError) as refused:
        read_population(WILD | parts)
    assert refused.value.field == key and said in refused.value.reason


def test_a_long_chain_of_rates_is_not_walked_again_and_again():
    rates = {
        f"r{n}": {"slopes": {f"r{m}": 0.1 for m in range(max(0, n - 8), n)}, "sd": 1}
        for n in range(59)
    }
    file = WILD | with_rate({"link": "logit", "slopes": {"r58": 0.1}}, **rates)
    start = Scenario.of(read_population(file)).changed({"runs": 2})
    assert summary_of(start, tables.rates())["outcomes"]["final_level"] > 0


def test_a_run_with_no_limit_stays_a_number_and_absurd_rates_are_refused(rates):
    boundless = WILD | {"young": [{"key": "eggs", "times": 1e9}], "years": 200}
    assert summary_of(Scenario.of(read_population(boundless)), rates)["outcomes"][
        "final_level"
    ] == pytest.approx(1e18)
    absurd = WILD | {"young": [{"key": f"s{n}", "times": 1e12} for n in range(30)]}
    with pytest.raises(InputError, match="wrong units"):
        summary_of(Scenario.of(read_population(absurd)), rates)


def test_what_is_odd_but_possible_is_pointed_out():
    odd = WILD | {
        "rates": {"spare": 1},
        "ages": [{"age": 1, "share": 0.9}],
        "young": [EGGS, SMOLTS | {"survival": 1}],
    }
    said = " ".join(of_population(read_population(odd)))
    assert all(part in said for part in ("“spare”", "add up to 90%", "leaves 450", "never stops"))
    assert of_population(bundled.population("pink")) == []


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"adults": [{"key": "en_route_loss", "survival": 0.15}]}, "read as the share that lives"),
        ({"adults": [{"key": "mortality", "catch": 0.15}]}, "read as a catch"),
        ({"start": {"natural": [9, 1, 3]}}, "they repeat: 9; 1; 3; 9"),
        (
            {
                "young": [
                    *WILD["young"][:2],
                    {"key": "a", "year": 1, "crowding": "ricker", "size": 900},
                ]
            },
            "make it the first stage",
        ),
        ({"adults": [{"key": "a", "take": 0.5}]}, "Nothing limits the hatchery"),
    ],
)
def test_a_biologists_likely_slips_are_pointed_out(parts, said):
    assert said in " ".join(of_population(read_population(WILD | parts)))


def test_a_scenario_names_its_population_and_comes_back_from_a_link():
    plan = no_change("bear_valley").changed({"levers.sea": 0.02, "options.warming.path": "rcp85"})
    stored = {
        "life_cycle": "bear_valley",
        "levers": {"sea": 0.02},
        "options": {"warming": {"path": "rcp85"}},
    }
    assert write_scenario(plan) == {"format": 2} | stored
    assert from_link(to_link(plan)) == plan and plan.goal == 580
    assert plan.changed({"levers.sea": None}) == plan.baseline()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"life_cycle": "pinks"}, 'Did you mean "pink"'),
        ({"life_cycle": "pink", "levers": {"harvests": 0.1}}, 'Did you mean "harvest"'),
        (
            {"life_cycle": "pink", "levers": {"harvest": 20}},
            "levers.harvest: The value must be from 0 to 1",
        ),
        ({"life_cycle": "pink", "fishery": {"open": False}}, "fishery: This does not apply"),
        (
            {"life_cycle": "pink", "options": {"lake_capacity": 5}},
            "options.lake_capacity: This does not",
        ),
        ({"life_cycle": "pink", "options": {"warming": {"path": "rcp85"}}}, "Unknown path"),
        ({"life_cycle": "pink", "changes_from": 2000}, "from 2022 to 2081"),
        ({"levers": {"sea": 0.1}}, "Unknown lever"),
        ({"levers": {"en_route": 0.1}}, "is under survival"),
        ({"options": {"warming": {"path": "hot"}}}, "Unknown path"),
    ],
)
def test_no_setting_is_silently_ignored(settings, said):
    with pytest.raises(InputError, match=said):
        read_scenario(settings)


def places(node, path=()):
    yield path
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    for key, child in children:
        yield from places(child, (*path, key))


FILES = [
    WILD,
    *(bundled.population(key).stored() for key in ("cedar", "camas", "central_valley", "pink")),
]
KEYS = [
    "sd",
    "se",
    "of",
    "link",
    "pool",
    "steps",
    "only",
    "above",
    "year",
    "hatchery",
    "low",
    "high",
    "lever",
    "average",
    "typical",
    "unit",
]
NAMES = [
    "run",
    "catch",
    "spawners",
    "sea",
    "flow",
    "harvest",
    "hatchery",
    "log",
    "logit",
    "%",
    "",
    "<b>",
]
SCALARS = st.sampled_from(
    [None, True, 0, 1, 2, 8, -1, 0.5, 1e-300, 1e12, -1e12, 1e308, math.nan, 10**400, *NAMES]
)
JUNK = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2)
    ),
    max_leaves=4,
)


@pytest.mark.slow
@settings(max_examples=1_500)
@given(st.data())
def test_a_damaged_file_is_refused_in_words_or_else_runs(data):
    file = copy.deepcopy(data.draw(st.sampled_from(FILES)))
    for _ in range(data.draw(st.integers(1, 2))):
        *path, last = data.draw(
            st.sampled_from([p for p in places(file) if (p and p[0] != "paths") or len(p) == 2])
        )
        node = file
        for key in path:
            node = node[key]
        how = data.draw(st.sampled_from(["replace", "replace", "remove", "add"]))
        if how == "remove":
            del node[last]
        else:
            last = (
                data.draw(st.sampled_from(KEYS))
                if how == "add" and isinstance(node, dict)
                else last
            )
            node[last] = data.draw(SCALARS | JUNK)
    try:
        population = read_population(file)
        start = Scenario.of(population).changed({"runs": 3})
        of_population(population)
        levers = list(levers_of(start).values())
        if levers:
            lever = data.draw(st.sampled_from(levers))
            assert lever.text(lever.low) and len(lever.candidates(lever.low)) < 400
            start = lever.moved(start, data.draw(st.sampled_from([lever.low, lever.high])))
        result = summary_of(start, tables.rates())
    except InputError as error:
        assert error.reason.endswith((".", "?"))
    else:
        assert all(0 <= count < 1e300 for count in result["spawners"]["median"])
        quick = project(start, tables.rates(), by_origin=False).bands()["median"]
        assert quick.tolist() == pytest.approx(result["spawners"]["median"], rel=1e-9)
        assert read_population(json.loads(json.dumps(population.stored()))) == population
