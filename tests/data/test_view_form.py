import pytest

from data.scenarios import read_scenario
from data.view_form import blank_form, read_form
from model.errors import InputError
from tests.support import AWKWARD, SAMPLES, TODAY, filled_in, sheets_of

HEAD = "view,action,lowest,highest,best,sure\n"
SOUND = "Tribe,Cool the canal,40,70,50,80\n"


def read(content, rates, *held):
    content = content.encode() if isinstance(content, str) else content
    return read_form(content, read_scenario(TODAY), rates, held)


def middles(form):
    return {
        (party.name, action): round(effect[1], 3)
        for party in form.parties.values()
        for action, effect in party.effects.items()
    }


def test_the_blank_form_asks_in_fish_and_comes_back_filled_in(rates):
    blank = blank_form(read_scenario(TODAY), rates)
    head, *rows = sheets_of(blank)["Answers"]
    assert head[:6] == HEAD.strip().split(",") and len(rows) == 6
    assert "35 now live" in rows[4][6] and not any(row[2:6] != [""] * 4 for row in rows)
    with pytest.raises(InputError, match="no answers"):
        read(blank, rates)
    cells = {"A2": AWKWARD[3], "C5": 4, "D5": 9, "E5": 6, "F5": "80%"}
    form = read(filled_in(blank, {f"Answers!{cell}": v for cell, v in cells.items()}), rates)
    assert middles(form) == {(AWKWARD[3], "remove_predators"): 2.037} and form.faults == []


def test_the_sample_form_opens(rates):
    assert middles(read((SAMPLES / "views-form-1.xlsx").read_bytes(), rates)) == {
        ("The tribe", "remove_predators"): 2.037,
        ("The tribe", "cool_canal"): 1.871,
        ("The state", "truck_adults"): 0.9,
    }


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "Tribe,cool_canal,40%,70%,50%,0.8\n",
        "Homework\n\nSure (%);Best guess;Highest;Lowest;Action;Party\n80;50,0;70;40;COOL THE CANAL; Tribe\n",
        (HEAD + SOUND).encode("utf-16"),
        HEAD + "Tribe,Truck adults,,,,\n,Cool the canal,40,70,50,80\n",
    ],
)
def test_other_ways_to_write_the_same_answer(content, rates):
    form = read(content, rates)
    assert (form.parties, form.faults) == (read(HEAD + SOUND, rates).parties, [])


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("State,Remove predators,9,4,6,80", "Cell C3: The lowest (9) is above"),
        ("State,Remove predators,4,9,12,80", "Cell E3: The best guess (12)"),
        ("State,Remove predators,4,120,6,80", "Cell D3: The number must be above 0 and under 100"),
        ("State,Remove predators,0,9,6,80", "Cell C3: The number must be above 0"),
        ("State,Remove predators,4,9,6,20", "Cell F3: How sure must be from 50%"),
        ("State,Remove predators,4,9,,80", "Cell E3: This is blank"),
        ("State,Remove predators,4,many,6,80", 'Cell D3: "many" is not a number'),
        ("State,Remove predators,1,99.9,3,80", "Cell D3: This is too far"),
        ("State,Remove predators,1,90,3,50", "Cell D3: Allowing for how sure"),
        (
            "State,Remove predator fish,4,9,6,80",
            'Cell B3: Unknown action "Remove predator fish". Did',
        ),
        ("State,Truck adults,0.8,0.99,0.95,0.8", "Cell D3: These look like fractions"),
        ("State,Remove predators,0.04,0.09,0.06,80", "Cell D3: These look like fractions"),
        ("tribe,cool_canal,30,60,40,80", 'Cell B3: "Tribe" has answered'),
        (f"{'x' * 81},Remove predators,4,9,6,80", "Cell A3: The value must be at most 80"),
    ],
)
def test_a_bad_answer_is_named_at_its_cell_and_the_rest_are_kept(row, said, rates):
    form = read(f"{HEAD}{SOUND}{row}\nCity,Truck adults,80,95,90,80\n", rates)
    assert len(form.faults) == 1 and form.faults[0].startswith(said)
    assert middles(form) == {("Tribe", "cool_canal"): 1.871, ("City", "truck_adults"): 0.9}


def test_a_thirteenth_view_is_refused_counting_those_in_the_workshop(rates):
    form = read(
        HEAD + SOUND + SOUND.replace("Tribe", "Held 3") + SOUND.replace("Tribe", "Late"),
        rates,
        *(f"Held {n}" for n in range(11)),
    )
    assert [party.name for party in form.parties.values()] == ["Tribe", "Held 3"]
    assert form.faults == ["Cell A4: A workshop takes 12 views. Remove one."]


def test_another_file_is_told_what_it_lacks(rates):
    with pytest.raises(InputError, match="no row of headings has best and sure"):
        read("view,action,lowest,highest\nA,B,1,2\n", rates)


def test_a_form_pasted_under_another_does_not_take_its_name(rates):
    form = read(f"{HEAD}{SOUND}{HEAD},Truck adults,80,95,90,80\n", rates)
    assert list(middles(form)) == [("Tribe", "cool_canal")]
    assert form.faults[0].startswith("Cell A4: Give the view a name")


@pytest.mark.parametrize(("bad", "answers"), [(30, 1), (31, 0)])
def test_reading_stops_only_past_thirty_faults(bad, answers, rates):
    form = read(HEAD + "State,Nothing,1,2,3,80\n" * bad + SOUND, rates)
    assert (form.answers, "over 30 faults" in form.faults[-1]) == (answers, not answers)


def test_two_actions_of_one_name_are_told_apart_or_else_refused(rates):
    def with_own(name):
        own = {"name": name, "stage": "presmolt_to_adult", "effect": 1.2}
        return read_scenario(TODAY | {"actions": {"own": [own]}})

    scenario = with_own("Remove predators")
    cells = {"A8": "Tribe", "C8": 15, "D8": 25, "E8": 20, "F8": 80}
    filled = filled_in(blank_form(scenario, rates), {f"Answers!{k}": v for k, v in cells.items()})
    assert list(middles(read_form(filled, scenario, rates))) == [("Tribe", "own-Remove predators")]
    form = read_form((HEAD + SOUND).encode(), with_own("COOL THE CANAL"), rates)
    assert form.faults[0].startswith("Cell B2: Two actions have this name")
