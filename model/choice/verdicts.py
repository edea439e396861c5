"""What a grid of plans and views comes to, in sentences that a lay person could repeat."""

from collections.abc import Sequence

from model import words
from model.choice.grid import Grid, Row, smallest
from model.outcomes import RISKS_PART, limit_text, spawners_text
from model.scenario import Scenario
from model.search.musts import too_strict
from model.search.targets import Target
from model.summary import Summary
from model.views import View

MOST_NAMED = 3


def _named(rows: Sequence[Row] | Sequence[View]) -> str:
    return words.listed([f"“{one.name}”" for one in rows])


def all_views(views: Sequence[View]) -> str:
    """To follow "under"."""
    if len(views) == 1:
        return f"the view {_named(views)}"
    return "both views" if len(views) == 2 else f"all {len(views)} views"


def _does(must: str, grid: Grid) -> str:
    """What a plan does if it meets one must."""
    musts, scenario = grid.musts, grid.rows[0].scenario
    if must == "hatchery_share":
        return f"keeps the hatchery share to {limit_text(musts.hatchery_share or 0)}"
    if must == "chance_at_goal":
        return f"has a {words.percent(musts.chance_at_goal or 0)} chance of the goal"
    if must == "fishery_by":
        return (
            f"brings a fishery by {scenario.year_name(scenario.model_year(musts.fishery_by or 0))}"
        )
    if must == "budget":
        return "keeps to the budget"
    if (risk := musts.collapse_risk or 0) > Target.risk:
        return f"keeps the risk of collapse to {words.percent(risk)}"
    return "holds off collapse"


def _where_some_hold(grid: Grid) -> str:
    holding, everywhere = grid.holding(), all_views(grid.views)
    if not grid.is_a_search:
        if len(holding) == len(grid.rows) > 1:
            return f"Each of these plans meets every must under {everywhere}."
        who = _named(holding) if len(holding) <= MOST_NAMED else f"{len(holding)} of these plans"
        return f"{who} {'meets' if len(holding) == 1 else 'meet'} every must under {everywhere}."
    first = grid.enough[0]
    if not first.keys:
        return f"The musts are met under {everywhere} with none of these actions."
    most = "smallest" if first.cost is None else "cheapest"
    standing = f"the {most} plan that does"
    if len(smallest(grid.enough)) > 1:
        standing = f"one of the {most} plans that do"
    if first.cost is not None and any(row.cost is None for row in grid.enough):
        standing += ", of those with a cost"
    cost = f", at {words.exact(first.cost)} a year" if first.cost else ""
    return f"{_named([first])} meets every must under {everywhere}{cost}, and is {standing}."


def _obstacle(must: str | None, grid: Grid) -> str:
    """Why no plan holds one must, or all of them, under every view."""
    does = _does(must, grid) if must else "meets them all at once"
    if not (views := grid.in_the_way(must)):
        return f"each view needs a different plan before one {does}"
    if any(grid.verdict(row, view, must) == "close" for row in grid.rows for view in views):
        does = f"clearly {does}"
    if len(views) == len(grid.views):
        return f"none {does}" + (" under any of them" if len(views) > 1 else "")
    if len(views) > MOST_NAMED:
        return f"under {len(views)} of the views no plan {does}"
    return f"none {does} under {_named(views).replace('” and “', '” or “')}"


def _where_none_holds(grid: Grid) -> str:
    nobody = "No plan" if grid.is_a_search else "None of these plans"
    met, unmet = [], []
    for must in grid.must_keys:
        if not (rows := grid.holding(must)):
            unmet.append(_obstacle(must, grid))
        elif must != "budget":
            everywhere = " under them all" if len(grid.views) > 1 else ""
            met.append(f"{_named(rows[:1])} {_does(must, grid)}{everywhere}")
    why = "; ".join(unmet or [_obstacle(None, grid)])
    why = f"{words.listed(met)}, but {why}" if met else why[0].upper() + why[1:]
    return f"{nobody} meets every must under {all_views(grid.views)}. {why}."


def verdict(grid: Grid) -> str:
    if not grid.must_keys:
        return "No must is set, so every plan holds. Give one to tell them apart."
    return _where_some_hold(grid) if grid.holding() else _where_none_holds(grid)


def _empty_river(row: Row, grid: Grid) -> str:
    """A collapse counts the hatchery's fish, so it can be held off over an empty river."""
    view = max(grid.views, key=lambda view: grid.cell(row, view).empty_river_risk)
    cell = grid.cell(row, view)
    if cell.empty_river_risk - cell.collapse_risk < RISKS_PART:
        return ""
    return (
        f"With {_named([row])}, the river itself is all but empty at some time in "
        f"{words.share(cell.empty_river_risk)} of futures under {_named([view])}."
    )


def small_print(grid: Grid) -> str:
    """How many plans hold or what comes nearest, and what the verdict might be taken to promise."""
    said, holding, runs = [], grid.holding(), grid.rows[0].scenario.runs
    for limit in too_strict(grid.musts, runs):
        cure = "Ease it, or ask for more futures." if 0 < limit < 1 else "Ease it."
        must = f"a must of {words.percent(limit)}"
        said.append(f"With {runs:,} futures, no plan can clearly meet {must}. {cure}")
    if holding and grid.is_a_search and grid.must_keys:
        does = "does" if len(holding) == 1 else "do"
        said.append(f"{len(holding)} of the {len(grid.rows)} plans {does}.")
    elif not holding and (views := grid.count(grid.nearest)):
        close = grid.count(grid.nearest, "close")
        more = f", and is too close to call under {close}" if close else ""
        said.append(
            f"The nearest is {_named([grid.nearest])}, which meets every must under {views} of "
            f"the {len(grid.views)}{more}."
        )
    if "collapse_risk" in grid.must_keys and (rows := holding or grid.holding("collapse_risk")):
        said.append(_empty_river(rows[0], grid))
    if grid.musts.budget is not None and any(row.scenario.has_moved_levers for row in grid.rows):
        said.append("The budget counts actions alone: a lever that was moved has no cost here.")
    return " ".join(filter(None, said))


def ranges(scenario: Scenario, results: Sequence[Summary]) -> tuple[str, str]:
    """One plan's final run and its risk of collapse, from the lowest view to the highest."""

    def span(key: str, texts: list[str]) -> str:
        values = [result["outcomes"][key] for result in results]
        ends = (texts[values.index(end(values))] for end in (min, max))
        return " to ".join(dict.fromkeys(ends))

    outcomes = [result["outcomes"] for result in results]
    levels = span("final_level", [spawners_text(one["final_level"], scenario) for one in outcomes])
    risks = span("collapse_risk", [words.share(one["collapse_risk"]) for one in outcomes])
    levels = levels.replace("under 1 to", "0 to")
    noun = "" if levels.endswith("record") else f" {scenario.noun}"
    return f"{levels}{noun}", risks


def range_text(scenario: Scenario, results: Sequence[Summary]) -> str:
    levels, risks = ranges(scenario, results)
    return f"ends at {levels}, with a risk of collapse of {risks}"
