"""The sheets Counts and Actions as a biologist fills them in, and the rest of a format-2 file."""

import pytest

from data import export
from data.bundled import standing_alone
from data.reading.choices import Account
from data.template.reader import read_file
from data.template.writer import template
from model.errors import InputError
from model.population import bundled
from model.population.format import read_population
from tests.data.template.test_round_trip import meaning
from tests.support import AWKWARD, SAMPLES, WILD, filled_in, sheets_of, wild_workbook


def row(sheet, number, *values):
    return {f"{sheet}!{chr(65 + at)}{number}": value for at, value in enumerate(values)}


def counts(*rows):
    return {k: v for n, cells in enumerate(rows, 1) for k, v in row("Counts", n, *cells).items()}


def action(*values, number=2):
    return row("Actions", number, *values)


def read(cells):
    return read_file(wild_workbook(cells))


FISHED = row("Stages", 5, "Fishery", "adult", "", "catch", "30%")
FISHED |= row("Stages", 6, "Up the river", "adult", "", "survive", "80%")
YEARS = [(2018, 700), (2016, 900), (2019, 0), (2015, ""), (2017, "1,200")]
BETTER = action("Fix the culvert", "improve survival", "Egg to smolt", 1.1, 1.3, 1.8)


@pytest.mark.parametrize("heading", ["Spawners", "Escapement", "Count", "Run", "Total spawners"])
@pytest.mark.parametrize("stages", [{}, FISHED])
def test_a_lone_column_of_counts_needs_no_stage_and_no_order(heading, stages):
    population, notes = read(stages | counts(("Year", heading), *YEARS))
    (counted,) = population.counts
    assert counted.by_year == {2016: 900, 2017: 1_200, 2018: 700, 2019: 0} and notes == []
    assert counted.of == ("up_the_river" if stages and heading != "Run" else "run")


def test_columns_keep_their_order_and_what_is_no_count_is_named():
    cells = counts(
        ("Year", "fishery", "Run", "Notes"),
        *((year, 70, 100, "weir") for year in range(2016, 2020)),
        (2020, -99, 150),
        ("Average", 70, 110),
    )
    population, notes = read_file(wild_workbook(FISHED | cells), account := Account())
    assert 'A start from today uses "fishery"' in " ".join(account.taken)
    assert [(counted.of, counted.years[-1]) for counted in population.counts] == [
        ("fishery", 2019),
        ("run", 2020),
    ]
    assert "cell B6: -99 was taken to mean not measured" in notes[0] and "B7" in notes[1]


@pytest.mark.parametrize(
    ("years", "said"), [((2011, 2012, 2013, 2014, 2016), "starts from 2014"), ((2016,), "none")]
)
def test_a_gap_that_holds_back_the_start_from_today_gets_a_warning(years, said):
    (note,) = read(counts(("Year", "Spawners"), *((year, 5) for year in years))).notes
    assert said in note


def test_each_kind_of_action_is_read_by_names():
    rows = [
        ("Habitat", "Improve survival", "egg to smolt; Smolt to adult", 1.1, 1.3, 1.8),
        ("Fishery", "set a slider", "Fishery", "", "", "", "", "0%"),
        ("Truck", "carry adults", "Run", "", "95%", "", "1,500", "", "Up the river", "Our notes"),
        ("Egg boxes", "add eggs or young", "Egg to smolt", "", 0.5, "", 20_000),
        ("Net pens", "boost some young", "Smolt to adult", "", 2, "", 900),
    ]
    cells = {k: v for n, one in enumerate(rows, 2) for k, v in action(*one, number=n).items()}
    account = Account()
    content = wild_workbook(FISHED | cells | counts(("Year", "Run"), *YEARS))
    assert read_file(content, account).population.stored()["actions"] == {
        "habitat": {"label": "Habitat", "odds": ["egg_to_smolt", "smolt_to_adult"], "effect": [1.1, 1.3, 1.8]},
        "fishery_action": {"label": "Fishery", "set": "fishery", "to": 0},
        "truck": {"label": "Truck", "divert": "run", "until": "up_the_river", "size": 1_500, "effect": 0.95, "source": "Our notes"},
        "egg_boxes": {"label": "Egg boxes", "add": "egg_to_smolt", "size": 20_000, "effect": 0.5},
        "net_pens": {"label": "Net pens", "boost": "smolt_to_adult", "size": 900, "effect": 2},
    }  # fmt: skip
    assert "It has 4 counts and 5 actions." in account.taken


def test_a_stage_stands_for_the_rates_of_both_its_origins():
    hatchery = {"Stages!F3": "20%"} | row("Stages", 5, "Weir", "adult", "", "take to hatchery", 0.1)
    population, _ = read(hatchery | action("Cover", "improve survival", "Egg to smolt", "", 2))
    stage = population.named.stage("egg_to_smolt")
    assert population.actions["cover"].odds == (stage.survival.same_as, stage.hatchery.same_as)


def test_a_gain_typed_as_a_percentage_gets_a_warning():
    (note,) = read(action("Cover", "improve survival", "Egg to smolt", "", "20%")).notes
    assert note.startswith("Sheet Actions, cell E2") and "write 1.2" in note


TRUCK = FISHED | action("Truck", "carry adults", "Run", "", 0.9, "", 100, "", "Up the river")
COUNTED = counts(("Year", "Spawners"), *YEARS)


@pytest.mark.parametrize(
    ("cells", "place", "said"),
    [
        (COUNTED | {"Counts!B3": -5}, "Counts, cell B3", "at least 0"),
        (COUNTED | {"Counts!B3": "lots"}, "Counts, cell B3", "lots"),
        (COUNTED | {"Counts!B3": "5%"}, "Counts, cell B3", "Write a count"),
        (COUNTED | {"Counts!B3": "#REF!"}, "Counts, cell B3", "spreadsheet's error"),
        (COUNTED | {"Counts!A3": 2018}, "Counts, cell A3", "twice"),
        (COUNTED | {"Counts!A3": ""}, "Counts, cell B3", "no year"),
        (COUNTED | {"Counts!A3": 16}, "Counts, cell A3", "four digits"),
        (COUNTED | {"Counts!B1": "Redds"}, "Counts, cell B1", "Write one of: Spawners, Run"),
        (COUNTED | {"Counts!B1": "Egg to smolt"}, "Counts, cell B1", "no count of adults"),
        (COUNTED | {"Counts!B1": "Spawners (thousands)"}, "Counts, cell B1", "single fish"),
        (COUNTED | {"Counts!C1": "Run", "Counts!C2": 9}, "Counts, cell C1", "the same fish"),
        (COUNTED | FISHED | {"About!B10": "run"}, "Counts, cell B1", "Chart a later one"),
        (BETTER | {"Actions!A2": ""}, "Actions, cell A2", "a name"),
        (BETTER | {"Actions!A2": "Own idea"}, "Actions, cell A2", "another name"),
        (BETTER | {"Actions!B2": ""}, "Actions, cell B2", "improve survival"),
        (BETTER | {"Actions!B2": "improve"}, "Actions, cell B2", "Did you mean"),
        (BETTER | {"Actions!C2": ""}, "Actions, cell C2", "Name the stage"),
        (BETTER | {"Actions!C2": "Egg to smlt"}, "Actions, cell C2", 'mean "Egg to smolt"'),
        (BETTER | FISHED | {"Actions!C2": "Fishery"}, "Actions, cell C2", "set a slider"),
        (BETTER | {"Actions!D2": ""}, "Actions, cell D2", "both ends"),
        (BETTER | {"Actions!E2": ""}, "Actions, cell E2", "Middle effect"),
        (BETTER | {"Actions!D2": 1.5}, "Actions, cell E2", "out of order"),
        (BETTER | {"Actions!G2": 50}, "Actions, cell G2", "Clear this cell"),
        (BETTER | action("fix the culvert", number=3), "Actions, cell A3", "Another action"),
        (TRUCK | {"Actions!E2": 95}, "Actions, cell E2", "cannot pass 100%"),
        (TRUCK | {"Actions!G2": ""}, "Actions, cell G2", "Number of fish or eggs"),
        (TRUCK | {"Actions!I2": "Egg to smolt"}, "Actions, cell I2", "later stage"),
        (FISHED | action("Less", "set a slider", "Fishery", *[""] * 4, 10), "Actions, cell H2", "8%"),
        (action("Less", "set a slider", "Nets", *[""] * 4, 0), "Actions, cell C2", "Egg to smolt"),
    ],
)  # fmt: skip
def test_a_fault_is_named_with_its_sheet_and_cell(cells, place, said):
    with pytest.raises(InputError) as refused:
        read(cells)
    assert refused.value.field == f"Sheet {place}" and said in refused.value.reason


def test_a_column_that_was_deleted_and_is_needed_is_named():
    sheets = sheets_of(wild_workbook(TRUCK))
    sheets["Actions"] = [cells[:8] for cells in sheets["Actions"]]
    with pytest.raises(InputError, match="no column headed Carried past"):
        read_file(export.workbook(sheets))


@pytest.mark.parametrize("sheet", ["Counts", "Actions", "Options"])
def test_a_sheet_of_the_users_own_with_one_of_our_names_is_not_read(sheet):
    sheets = sheets_of(wild_workbook()) | {sheet: [["To do", "Who"], ["Ring the lab", 3]]}
    population, (note,) = read_file(export.workbook(sheets))
    assert population == read({}).population and note.startswith(f"Sheet {sheet}, cell A1")


def test_the_blank_template_has_no_rare_sheet_or_column():
    sheets = sheets_of(template())
    assert sheets["Counts"] == [["Year", "Spawners"]] and len(sheets["Actions"][0]) == 10
    assert not {"Options", "Warming", "Glossary", "Count details"} & sheets.keys()


def awkward(text):
    """Text in every place that holds some, and keys that a cell could be mistaken over."""
    words = dict.fromkeys(("label", "about", "caveat", "source", "doing", "sized"), text)
    return WILD | {
        "rates": {"na": {"value": 0.5, "short": text, "term": text, "step": 0.1, "place": 2}},
        "adults": [{"key": "year", "catch": 0.2}, {"key": "notes", "survival": "na"}, {"key": "none", "loss": 0.1}],
        "counts": [
            {"of": "notes", "years": [2001], "values": [1.125], "hatchery_share": 0.25},
            {"of": "year", "years": [1999, 2003], "values": [0, 9], "place": text[:40].strip()},
            {"of": "none", "years": [2003], "values": [5]},
        ],
        "actions": {
            "a_": {"odds": ["na", "smolts"], "effect": 2} | words,
            "nan": {"divert": "year", "until": "none", "size": 5, "effect": 1, "most_share": 0},
            "shut": {"set": "year", "to": 0},
        },
        "options": {"phase_in": {}, "odd_year_factor": {"rates": "na", "suggested": 0.5, "help": text}},
        "warming": {"na": {"rates": ["na"], "slope": -1, "basis": text}},
        "facts": {"illustration": True, "credit": text, "names": {"none": text}, "glossary": {text: text}},
    }  # fmt: skip


@pytest.mark.parametrize("text", [*AWKWARD, "2020", "NA"])
def test_every_part_of_a_file_comes_back_and_its_text_stays_text(text):
    before = read_population(awkward(text))
    assert meaning(read_file(template(before)).population) == meaning(before)


def test_the_cedars_workbook_holds_all_of_its_file():
    before = standing_alone(bundled.population("cedar"))
    after = meaning(read_file(template(bundled.population("cedar"))).population)
    before = meaning(before)
    for key, rate in before["rates"].items():
        # A workbook keeps 16 digits.
        assert after["rates"][key].pop("pool", []) == pytest.approx(rate.pop("pool", []), rel=1e-14)
    assert after == before


@pytest.mark.parametrize(
    ("cell", "value", "said"),
    [
        ("Options!A2", "hatchery size", "Did you mean"),
        ("Options!B2", "Fyr", "Unknown stage"),
        ("Options!E2", "", "Give the value"),
        ("Warming!B2", "fishery", "not a survival"),
        ("Warming!C2", 9, "at most 5"),
        ("Glossary!A3", "As published", "twice"),
        ("Glossary!A3", "x" * 81, "80 characters"),
        ("Count details!D2", 30, "write 8% or 0.08"),
    ],
)
def test_a_fault_on_a_rare_sheet_is_named_with_its_cell(cell, value, said):
    with pytest.raises(InputError) as refused:
        read_file(filled_in(template(bundled.population("cedar")), {cell: value}))
    assert refused.value.field == f"Sheet {cell.replace('!', ', cell ')}"
    assert said in refused.value.reason


def test_the_first_template_opens_with_a_sheet_of_its_users_own_called_counts():
    first = (SAMPLES / "template-1.1-typed.xlsx").read_bytes()
    theirs = {"Counts": [["Year", "Spawners"], [2019, 35], [2020, "about 40"]]}
    content = export.workbook(
        {
            name: [(row + [""] * 26)[:26] for row in rows]
            for name, rows in (sheets_of(first) | theirs).items()
        }
    )
    population, notes = read_file(content)
    assert population == read_file(first).population
    assert any("Only its life cycle was read" in note and "Counts" in note for note in notes)
