"""What a plan needs, which goes with it on every page, in the briefing and on the command line."""

import re

from model import actions, words
from model.cycle.budget import generation
from model.cycle.effects import LEAST_FACTOR, improved
from model.cycle.learned import FEWEST_EFFECTIVE, learned
from model.cycle.pools import usual_years
from model.cycle.readings import hatchery_columns
from model.levers import gains_of
from model.outcomes import limit_text
from model.population.checks import resolved
from model.population.dials import scaling, typical
from model.population.format import Population
from model.population.parts import Stage
from model.scenario import Scenario
from model.settings.cedar import Change
from model.summary import Summary, summary_of
from model.table import Table

# Returning adults for each spawner, outside which a slip of units is likelier than not.
FEWEST_RECRUITS, MOST_RECRUITS = 0.02, 50
_DEATHS = r"\b(loss|losses|mortality|deaths?)\b"


def _survivals(scenario: Scenario, table: Table) -> list[str]:
    """Each stage's slider, with the middle effect of every action on it."""
    odds: dict[str, float] = {}
    for key, action in scenario.actions.active().items():
        for rate in actions.kind(scenario, key).entry.odds or ():
            if scenario.years_of(action):
                odds[rate] = odds.get(rate, 1) * action.effects[1]
    found = []
    for key, lever in gains_of(scenario).items():
        if not (lever.is_moved(scenario) or key in odds) or not (record := lever.record(table)):
            continue
        value, counting = lever.value(scenario, table), ""
        if key in odds:
            years, factor = usual_years(scenario, table, key), max(odds[key], LEAST_FACTOR)
            value = float(improved(years, factor, scaling(scenario.file, key)).mean())
            counting = ", counting the actions"
        if lever.beats_record(value, table):
            found.append(
                f"“{lever.label}” at {lever.text(value)}, above the best year seen "
                f"({lever.text(record[1])}){counting}"
            )
    return found


def _effects(scenario: Scenario) -> list[str]:
    ours = actions.kinds_in(scenario.file)
    return [
        f"an effect of “{kind.name}” above the high end of our range"
        for key, action in scenario.actions.active().items()
        if (kind := ours.get(key)) and action.effects[1] > kind.usual.effects[2]
    ]


def hatchery_needs(scenario: Scenario, result: Summary, usual: Summary | None = None) -> list[str]:
    """`usual` is the result of no action. A share that is no higher than that one's is no need."""
    found, share = [], result["outcomes"]["hatchery_share"]
    built, limit = scenario.file.facts.hatchery_size, scenario.file.facts.share_limit
    if built and result["hatchery_fry"] > 1.01 * built:
        made = words.fish_beside(result["hatchery_fry"], built)
        if result["hatchery_fry"] > 10 * built:
            made = f"over {words.fish(10 * built)}"
        found.append(f"{made} fry a year from a hatchery built for {words.fish(built)}")
    if share is not None and limit is not None and share > limit:
        size = words.share_beside(share, limit)
        before = usual["outcomes"]["hatchery_share"] if usual else None
        allowed = f"where the hatchery's plan allows {limit_text(limit)}"
        if before is None or before <= limit:
            found.append(f"a hatchery share of {size}, {allowed}")
        elif round(100 * share) > round(100 * before):
            found.append(f"a hatchery share of {size}, up from {words.share(before)}, {allowed}")
    return found


def too_late(scenario: Scenario) -> list[str]:
    """A sentence for each action that is on, but has no year in the projection."""
    said = []
    for key, action in scenario.actions.active().items():
        if scenario.years_of(action):
            continue
        name, first = actions.kind(scenario, key).name, scenario.years_of(action).start
        when = f"ends in {action.until}, before it can start"
        if first > scenario.years:
            last = scenario.year_name(scenario.years)
            when = f"starts in {scenario.year_name(first)}, after the last year ({last})"
        said.append(f"“{name}” {when}, so it does nothing.")
    return said


def no_hatchery(scenario: Scenario, table: Table) -> str:
    """Where a plan counts on a hatchery that the rates know nothing of."""
    columns = hatchery_columns(scenario.file)
    if not columns or any(map(table.has, columns)):
        return ""
    given = all(getattr(scenario.survival, key, None) != Change() for key in columns)
    starts_with = not scenario.as_of and scenario.start.hatchery_females > 0
    plan = any(actions.kind(scenario, key).size for key in scenario.actions.active())
    if given or not (any(scenario.hatchery_take.shares) or starts_with or plan):
        return ""
    return (
        "The annual rates have no hatchery columns, so the fish and eggs that this plan sends to a "
        "hatchery come to nothing. Add its two survivals to the rates, or send it none."
    )


def borrowed(scenario: Scenario) -> str:
    """What another population still has of the Cedar's, since its scenario does not say."""
    if not scenario.is_renamed:
        return ""
    usual, take = Scenario(), words.percent(max(Scenario().hatchery_take.shares))
    parts = {
        "hatchery_take": f"hatchery take (up to {take} of the river's fish)",
        "fishery": f"fishery (from {words.fish(usual.fishery.thresholds[0])} fish)",
        "goal": f"goal ({words.fish(usual.goal)})",
    } | ({} if scenario.as_of else {"start": "starting fish"})
    same = [text for key, text in parts.items() if getattr(scenario, key) == getattr(usual, key)]
    if scenario.assumptions.timing == "published":
        same.append("published timing (a year more between generations than the true ages give)")
    if not same:
        return ""
    return (
        f"“{scenario.population}” is run with the Cedar's {words.listed(same)}. Set its own "
        "wherever they differ."
    )


def borrows_counts(scenario: Scenario, has_own_counts: bool) -> bool:
    """Whether a run under another name starts on the Cedar's counts."""
    return bool(scenario.as_of) and scenario.is_renamed and not has_own_counts


def of_population(population: Population) -> list[str]:
    """What is odd in a population's file, though possible."""
    found, named = [], population.named
    if unused := [rate.label or key for key, rate in named.rates.items() if key not in named.uses]:
        found.append(f"No stage uses {words.listed([f'“{name}”' for name in unused])}.")
    shares = [resolved(age.share, named.rates)[1] for age in named.ages]
    by_count = any(rate.steps or rate.curve for rate in shares)
    if not by_count and (whole := sum(typical(rate, named) for rate in shares)) < 0.99:
        found.append(f"The shares by age add up to {words.percent(whole)}. The rest never return.")
    if late := [
        f"“{stage.name}”" for stage in population.young if stage.year > population.youngest
    ]:
        found.append(
            f"Fish that return at age {population.youngest} are home before {words.listed(late)}, "
            "and escape those losses."
        )
    if 1 < (given := len(population.start.natural)) < population.oldest:
        starts = "; ".join(map(words.exact, population.starting_headline))
        found.append(f"{given} starting counts do not fill the start-up, so they repeat: {starts}.")
    for stage in population.stages:
        if (stage.survival or stage.catch) and re.search(_DEATHS, stage.name.lower()):
            taken_as = "the share that lives" if stage.survival else "a catch, and counted as one"
            found.append(f"“{stage.name}” is read as {taken_as}. For deaths, choose die (loss).")
    return found + _of_its_growth(population)


def _of_its_growth(population: Population) -> list[str]:
    found, one = [], generation(Scenario.of(population))
    crowded = {stage.name for stage in population.stages if stage.crowding}
    crushed = [s for s in one.stages if s.label in crowded and (s.survival or 0) < FEWEST_RECRUITS]
    if crushed and population.starting_level:
        found.append(
            f"“{crushed[0].label}” leaves almost no fish. Its size is a count of the fish at that "
            "point in life: for a size in spawners, make it the first stage."
        )
    elif not FEWEST_RECRUITS <= one.recruits_each <= MOST_RECRUITS and population.starting_level:
        found.append(
            f"Each spawner leaves {one.recruits_each:,.3g} returning adults, which is hardly "
            "possible. Check the units, and that eggs are for each spawner of either sex."
        )

    def is_flat(stage: Stage) -> bool:
        """Whether it does the same to a run of any size."""
        rates = (resolved(rate, population.rates)[1] for rate in stage.rates().values())
        by_count = any(map(population.is_rule, rates))
        return not (stage.crowding or stage.above or (stage.take and stage.most) or by_count)

    if one.spawners_each > 1 and all(is_flat(s) for s in population.stages if not s.take):
        found.append("No stage crowds the fish, so a run that grows never stops.")
    elif any(s.take for s in population.adults) and all(
        is_flat(s) for s in population.stages if s.only != "natural" or s.take
    ):
        found.append(
            "Nothing limits the hatchery, which takes the same share of a run of any size. Give "
            "its take a most, or the run may grow without end."
        )
    return found


def part_of_a_fish(scenario: Scenario, result: Summary) -> str:
    """The model's counts are not whole, so it can regrow a run that has died out."""
    median = result["spawners"]["median"]
    oldest = scenario.file.oldest
    generations = (max(median[at : at + oldest]) for at in range(len(median)))
    gone = next((at for at, most in enumerate(generations) if 0 < most < 1), len(median))
    # Eggs from elsewhere really can bring a run back.
    released = any(stage.release for stage in scenario.file.young)
    added = any(actions.kind(scenario, key).entry.add for key in scenario.actions.active())
    if max(median[gone:], default=0) < 1 or released or added:
        return ""
    year = scenario.year_name(gone + 1)
    return (
        f"The run is under one spawner a year from {year}, and then grows. Part of a fish cannot "
        "breed, so a real run would have died out."
    )


def thin_learning(scenario: Scenario, table: Table) -> str:
    """Where the later counts are so unlike the measured years that few weighings explain them."""
    found = learned(scenario, table) if scenario.assumptions.learn_from_counts else None
    if found is None or found.effective >= FEWEST_EFFECTIVE:
        return ""
    return (
        f"The later counts fit only about {words.fish(found.effective)} of {len(found.chances):,} "
        "ways to weigh the measured years, so what is learned from them is unsteady, and its "
        "bands too narrow."
    )


def needs_text(
    scenario: Scenario, table: Table, result: Summary, usual: Summary | None = None
) -> str:
    """Empty if it needs nothing out of the ordinary. `usual` saves working out no action again."""
    parts = [no_hatchery(scenario, table), part_of_a_fish(scenario, result), *too_late(scenario)]
    parts.append(thin_learning(scenario, table))
    if scenario.has_changes:
        limit = scenario.file.facts.share_limit
        if (
            usual is None
            and limit is not None
            and (result["outcomes"]["hatchery_share"] or 0) > limit
        ):
            usual = summary_of(scenario.baseline(), table)
        needs = [*_survivals(scenario, table), *_effects(scenario)]
        if needs := [*needs, *hatchery_needs(scenario, result, usual)]:
            parts.insert(0, f"It needs {'; and '.join(needs)}.")
    return " ".join(filter(None, parts))
