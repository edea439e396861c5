import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data import bundled as tables
from data import export
from data.template.reader import read_file
from data.template.writer import template
from model.errors import InputError
from model.levers import levers_of
from model.population import bundled
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from tests.support import AWKWARD, SAMPLES, WILD, filled_in, sheets_of, wild_workbook

EVERY_PART = WILD | {
    "name": AWKWARD[3],
    "goal": 5_000,
    "whole_fish": True,
    "headline": "fished",
    "rates": {
        "heat": {"label": AWKWARD[0], "mean": 1, "trend": [[2020, 0], [2060, 2]]},
        "flow": {"label": AWKWARD[4], "range": [-1, 3], "unit": "m³/s", "low": -5, "high": 5},
        "lake": {"pool": [0.02, 0.05], "years": [2001, 2004], "average": 0.03},
        "spare": {"label": "Another name", "same_as": "lake"},
    },
    "young": [
        {"key": "eggs", "times": {"typical": 500, "sd": 20, "persistence": 0.5}},
        {"key": "smolts", "year": 1, "survival": "spare", "hatchery": {"pool": [0.1, 0.2, 0.3]}},
        {
            "key": "sea",
            "year": 2,
            "survival": {
                "link": "logit",
                "typical": 0.1,
                "slopes": {"heat": {"mean": -0.2, "se": 0.1}, "flow": 0.1},
            },
        },
    ],
    "adults": [
        {
            "key": "fished",
            "catch": {"steps": [[0, 0.1], [2_000, {"range": [0.2, 0.5]}]]},
            "above": 500,
            "most": 900,
        },
        {
            "key": "kept",
            "take": {"of": "fished", "curve": [[0, 0.3], [5_000, 0.1]]},
            "only": "natural",
        },
    ],
    "ages": [
        {"age": 3, "share": {"pool": [0.2, 0.4]}, "weight": 0.5},
        {"age": 4, "share": {"pool": [0.8, 0.6]}},
    ],
    "start": {"natural": [800, 1_200.5], "hatchery": 50, "years": 3},
    "paths": {"hot": {"heat": [[2020, 0], [2050, 4]]}},
}
FILES = {key: bundled.population(key).stored() for key in ("cedar", *bundled.OTHERS)}
FILES |= {
    f"bare {p.stem}": json.loads(p.read_text()) for p in (SAMPLES / "populations").glob("*.json")
}
FILES["every part"] = EVERY_PART


def numbers(population, path="none"):
    start = Scenario.of(population).changed({"runs": 30, "options.warming.path": path})
    return np.array(project(start, tables.rates()).history)


@pytest.mark.parametrize("name", sorted(FILES))
def test_a_population_comes_back_from_the_template_with_the_same_numbers_and_levers(name):
    before = read_population(FILES[name])
    after, notes = read_file(template(before))
    for path in ("none", *before.paths):
        np.testing.assert_allclose(numbers(after, path), numbers(before, path), rtol=1e-12)
    levers = [
        {key: (v.label, v.low, v.high, v.help) for key, v in levers_of(Scenario.of(one)).items()}
        for one in (before, after)
    ]
    assert levers[0] == levers[1] and notes == []
    assert (after.name, after.about, after.sources, after.goal) == (
        before.name,
        before.about,
        before.sources,
        before.goal,
    )


def test_two_survivals_and_no_hatchery_need_nothing_made_up():
    population, _ = read_file(wild_workbook())
    assert population.rates["smolt_to_adult"].years == (2010, 2011, 2012)
    assert not population.has_hatchery and not population.adults
    start = Scenario.of(population)
    assert list(levers_of(start)) == ["eggs_for_each_spawner", "egg_to_smolt", "smolt_to_adult"]
    assert set(project(start, tables.rates()).series("spawners")[4].round(6)) == {450, 900, 1_800}


def test_json_is_read_however_it_was_saved():
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert read_file(
            ("\n" * 90 + json.dumps(WILD)).encode(encoding)
        ).population == read_population(WILD)


@pytest.mark.parametrize(
    ("cells", "place", "said"),
    [
        ({"Stages!E3": 3}, "Stages, cell E3", "write 8% or 0.08"),
        ({"Stages!E3": ""}, "Stages, cell E3", "Give this stage a number"),
        ({"Stages!E3": "#DIV/0!"}, "Stages, cell E3", "spreadsheet's error"),
        ({"Stages!E2": "1,500"}, "Stages, cell E2", "decimal or thousands"),
        ({"Stages!E4": "Smolt to adlt"}, "Stages, cell E4", 'Did you mean "Smolt to adult"'),
        ({"Stages!E4": "=A1*2"}, "Stages, cell E4", "Unknown rate"),
        ({"Stages!C3": 3}, "Stages, cell C4", "out of order"),
        ({"Stages!B3": "adult"}, "Stages, cell B4", "out of order"),
        ({"Stages!D3": "survives"}, "Stages, cell D3", 'Did you mean "survive"'),
        ({"Stages!A3": "Smolt to adult"}, "Stages, cell A4", "Another stage"),
        ({"Stages!F1": "Hachery rate"}, "Stages, cell F1", 'Did you mean "Hatchery rate"'),
        ({"Stages!N2": 4}, "Stages, cell N1", "no heading"),
        ({"Yearly values!B3": 6}, "Yearly values, cell B3", "a share"),
        ({"Yearly values!B3": -5}, "Yearly values, cell B3", "a share"),
        ({"Yearly values!A3": "wet"}, "Yearly values, cell A3", "not a year"),
        ({"About!B4": "800,900,750"}, "About, cell B4", "put ; between"),
        ({"About!B4": "800;;750"}, "About, cell B4", "Write 0"),
        ({"About!B10": "Smolt"}, "About, cell B10", "Unknown stage"),
        ({"Yearly values!A3": 2010}, "Yearly values, cell A3", "twice"),
        ({"Ages!B5": "20%"}, "Ages, cell B5", "120.0%"),
        ({"Ages!B4": ""}, "Ages, cell B2", "one age or more"),
        ({"About!B2": ""}, "About, cell B2", "needed"),
        ({"About!B3": 20}, "About, cell B3", "at least 1800"),
        ({"About!A5": "Gaol"}, "About, cell A5", 'Did you mean "Goal"'),
        (
            {"Rates!A2": "a", "Rates!B2": "b", "Rates!A3": "b", "Rates!B3": "a"},
            "Rates, cell B3",
            "circle",
        ),
        ({"Rates!A2": "Smolt to adult", "Rates!B2": 0.1}, "Yearly values, cell B1", "one kind"),
        (
            {
                f"Stages!{c}{row}": v
                for row in range(5, 33)
                for c, v in zip("ABDE", (f"s{row}", "young", "survive", 1), strict=True)
            },
            "Stages, cell A32",
            "the most is 30",
        ),
    ],
)
def test_a_fault_is_named_with_its_sheet_and_cell(cells, place, said):
    with pytest.raises(InputError) as refused:
        read_file(wild_workbook(cells))
    assert refused.value.field == f"Sheet {place}" and said in refused.value.reason


def test_a_title_and_moved_columns_change_nothing():
    sheets = sheets_of(wild_workbook())
    moved = {name: [row[::-1] for row in sheets[name]] for name in ("About", "Stages", "Ages")}
    moved["About"].insert(0, ["Our stock", *[""] * (len(moved["About"][0]) - 1)])
    population, notes = read_file(export.workbook(sheets | moved))
    assert population == read_file(wild_workbook()).population
    assert notes == ["Not used, on sheet About: A1."]


def test_what_is_not_read_is_named():
    sheets = sheets_of(wild_workbook())
    assert read_file(export.workbook(sheets | {"Scratch": [[1]]})).notes == [
        'The sheet "Scratch" was not read.'
    ]
    del sheets["Ages"]
    for content, said in (
        (export.workbook(sheets), "no sheet called Ages"),
        (b"year,count\n", "not a population"),
    ):
        with pytest.raises(InputError, match=said):
            read_file(content)


def test_a_name_that_looks_like_a_formula_is_written_as_text():
    assert sheets_of(template(read_population(EVERY_PART)))["About"][1][1] == "=1+1"


WORKBOOK = template(read_population(EVERY_PART))
SHEETS = sheets_of(WORKBOOK)
CELLS = [
    f"{name}!{chr(65 + column)}{row + 1}"
    for name, rows in SHEETS.items()
    for row in range(len(rows) + 1)
    for column in range(len(rows[0]) + 1)
    if name != "How to"
]
TYPED = st.sampled_from(
    [
        "",
        0,
        1,
        -1,
        0.5,
        2050,
        1e300,
        "lake",
        "heat",
        "yes",
        "adult",
        "trend",
        "step",
        "1;2",
        ";",
        "5%",
        "#REF!",
        "—",
        True,
        *AWKWARD,
    ]
)


@pytest.mark.slow
@settings(max_examples=250)
@given(st.dictionaries(st.sampled_from(CELLS), TYPED, min_size=1, max_size=3))
def test_a_damaged_workbook_is_refused_at_a_sheet_or_else_runs(cells):
    try:
        population, _ = read_file(filled_in(WORKBOOK, cells))
    except InputError as error:
        assert error.field.startswith("Sheet ")
    else:
        assert np.isfinite(numbers(population)[4]).all()
