"""Whether the parties' disagreement changes the choice, and which action it turns on."""

from itertools import combinations
from typing import NamedTuple

from model import actions, words
from model.beliefs import Beliefs, with_effects
from model.choice.grid import Grid, Row, smallest
from model.views import View


class Disagreement(NamedTuple):
    # By the key of each party's view: the smallest plans that hold under it, if any do.
    choices: dict[str, list[Row]]
    # The smallest plans on which they all agree.
    agreed: list[Row]
    # Two parties that would choose differently, and the names of the actions that it turns on.
    between: tuple[View, View] | None = None
    turns_on: tuple[str, ...] = ()


def _choice(grid: Grid, beliefs: Beliefs) -> list[Row]:
    """Smaller plans are tried first, so that the larger ones need not be."""
    holding: list[Row] = []
    for row in sorted(grid.rows, key=lambda row: row.size):
        if holding and row.size > holding[0].size:
            break
        if row.under(beliefs, grid.table, grid.musts).verdict == "holds":
            holding.append(row)
    return smallest(holding)


def _pivots(grid: Grid, first: View, second: View) -> tuple[str, ...]:
    """The actions on which taking the other's word, for that one alone, changes a party's choice.

    If none does alone, they are all those on which the two differ.
    """
    scenario, alone, differing = grid.rows[0].scenario, [], []
    for key, name in actions.workshop_names(scenario).items():
        kind = actions.kind(scenario, key)
        effects = [
            dict(view.beliefs.effects).get(name, kind.usual.effect) for view in (first, second)
        ]
        if effects[0] == effects[1]:
            continue
        differing.append(kind.name)
        for view, effect in ((first, effects[1]), (second, effects[0])):
            own = _choice(grid, view.beliefs)
            persuaded = _choice(grid, with_effects(view.beliefs, {name: effect}, scenario))
            if own != persuaded and not set(own) & set(persuaded):
                alone.append(kind.name)
    return tuple(dict.fromkeys(alone or differing))


def disagreement(grid: Grid) -> Disagreement:
    """Among the views of a grid, over its plans."""
    choices = {view.key: _choice(grid, view.beliefs) for view in grid.views}
    agreed = [row for row in grid.rows if all(row in rows for rows in choices.values())]
    if agreed or not any(choices.values()):
        return Disagreement(choices, agreed)

    def in_common(pair: tuple[View, View]) -> tuple[bool, int]:
        first, second = (choices[view.key] for view in pair)
        return first == second, len(set(first) & set(second))

    pair = min(combinations(grid.views, 2), key=in_common)
    return Disagreement(choices, [], pair, _pivots(grid, *pair))


def _nearly_agreed(grid: Grid, choices: dict[str, list[Row]]) -> Row | None:
    """One party's choice that would be everyone's, were its close calls to go its way."""
    chosen = [row for rows in choices.values() for row in rows]
    return next((row for row in smallest(chosen) if not grid.count(row, "misses")), None)


def disagreement_text(grid: Grid) -> str:
    found = disagreement(grid)
    if found.agreed:
        plan = found.agreed[0]
        most, costed = ("cheapest" if plan.cost else "smallest"), ""
        if plan.cost and any(row.cost is None for row in grid.rows):
            costed = ", of those with a cost"
        return (
            "The disagreement does not change the choice: whichever party is right, "
            f"“{plan.name}” is among the {most} plans that meet every must{costed}."
        )
    if nearly := _nearly_agreed(grid, found.choices):
        unsure = [f"“{view.name}”" for view in grid.views if grid.verdict(nearly, view) == "close"]
        return (
            f"It is too close to call whether the disagreement matters. “{nearly.name}” is enough "
            f"for some, and may be for {words.listed(unsure)}. More futures could tell."
        )
    if not found.between:
        return (
            "The disagreement does not change the answer: whichever party is right, no plan "
            "clearly meets every must."
        )

    def choice_of(view: View, other: View) -> str:
        rows = found.choices[view.key]
        own = [row for row in rows if row not in found.choices[other.key]] or rows
        plan = f"“{own[0].name}” is enough" if own else "no plan clearly meets every must"
        return f"If “{view.name}” is right, {plan}."

    first, second = found.between
    turns_on = words.listed([f"“{name}”" for name in found.turns_on])
    said = [f"The disagreement changes the choice, and it turns on {turns_on}."]
    said += [choice_of(first, second), choice_of(second, first)]
    if holding := grid.holding():
        said.append(f"“{holding[0].name}” meets every must whichever party is right.")
    return " ".join(said)
