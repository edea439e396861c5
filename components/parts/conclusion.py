"""What a comparison comes to, in a few sentences."""

from components.parts.answer import course
from components.parts.charts.overlay import Shown
from model import actions, words
from model.assumed import assumed_text, climate
from model.outcomes import BEYOND_RUN, beyond_record, river_parts, spawners_text

# With more plans than this, a sentence counts them.
MOST_NAMED = 3


def _level(one: Shown) -> float:
    return float(one.result["outcomes"]["final_level"])


def _names(some: list[Shown]) -> str:
    if len(some) > MOST_NAMED:
        return f"{len(some)} plans"
    return words.listed([f"“{one.name}”" for one in some])


def _does(some: list[Shown], verb: str) -> str:
    return f"{_names(some)} {verb}{'s' * (len(some) == 1)}"


def _span(some: list[Shown], key: str) -> str:
    shares = sorted(one.result["outcomes"][key] for one in some)
    low, high = map(words.share, (shares[0], shares[-1]))
    if low == high or high == "under 1%":
        return high
    return low if low == "over 99%" else f"{low} to {high}"


def _at_the_goal(winners: list[Shown], only: bool) -> str:
    def year(one: Shown) -> int:
        return int(one.scenario.year_zero + one.result["outcomes"]["year_at_goal"])

    soonest = min(winners, key=year)
    first = [one for one in winners if year(one) == year(soonest)]
    when = f"around {soonest.scenario.year_name(soonest.result['outcomes']['year_at_goal'])}"
    ends = f"In the middle future, {'only ' * only}{_does(winners, 'end')} at the goal"
    chance = f"The chance of ending there is {_span(winners, 'chance_at_goal')}."
    if year(soonest) <= soonest.scenario.year_zero + soonest.scenario.start_up:
        return f"{ends}. {chance}"
    if len(first) == len(winners):
        return f"{ends}, reaching it {when}. {chance}"
    return f"{ends}; {_does(first, 'get')} there first, {when}. {chance}"


def _short_of_it(plans: list[Shown], others: bool) -> str:
    def size(one: Shown) -> str:
        return words.about(spawners_text(_level(one), one.scenario))

    best = max(plans, key=_level)
    level = [one for one in plans if size(one) == size(best)]
    falling = ", and still falling" * all(one.result["still_falling"] for one in level)
    noun = best.scenario.noun
    if not best.scenario.has_goal:
        most = " highest," * (len(plans) > len(level))
        return f"In the middle future, {_does(level, 'end')}{most} at {size(best)} {noun}{falling}."
    if _level(best) >= best.scenario.goal:
        return f"“{best.name}” ends above the goal, but is still falling."
    if len(plans) == 1:
        return f"“{best.name}” ends short of the goal, at {size(best)} {noun}{falling}."
    none = f"No {'other ' * others}plan ends at the goal"
    if _level(best) < 1:
        return f"{none}, and the river is left with no spawners."
    return f"{none}. {_does(level, 'come')} closest, at {size(best)} {noun}{falling}."


def _collapse(plans: list[Shown], usual: Shown | None) -> str:
    def risks(key: str) -> str:
        if usual is None:
            return _span(plans, key)
        these = "this plan" if len(plans) == 1 else "these plans"
        return f"{_span([usual], key)} with no action, and {_span(plans, key)} with {these}"

    said = f"The risk of collapse is {risks('collapse_risk')}."
    if any(river_parts(plan.result["outcomes"]) for plan in plans):
        said += f" That of an empty river is {risks('empty_river_risk')}."
    return said


def premises(shown: list[Shown]) -> str:
    """What every figure of a comparison rests on."""
    scenarios = [one.scenario for one in shown]
    said = assumed_text(scenarios)
    climates: dict[str, list[Shown]] = {}
    for one in shown:
        climates.setdefault(climate(one.scenario), []).append(one)
    if len(climates) > 1:
        each = [f"{text} in {_names(some)}" for text, some in climates.items()]
        said += f" There is {'; and '.join(each)}."
    if dropped := max(map(actions.dropped_text, scenarios)):
        said += f" Today's {dropped} stops unless a plan includes it."
    return said


def conclusion(shown: list[Shown]) -> str:
    """A run beyond the record is named apart, and never as the best."""
    plans = [one for one in shown if one.scenario.has_changes]
    usual = next((one for one in shown if not one.scenario.has_changes), None)
    if not plans:
        only = shown[0]
        return f"{course(only.scenario, only.result, only.today)} Pin a plan to set beside it."
    if usual and any(climate(plan.scenario) != climate(usual.scenario) for plan in plans):
        # A plan would get the credit for a kinder climate.
        usual = None
    beyond = [one for one in plans if beyond_record(_level(one), one.scenario)]
    sound = [one for one in plans if one not in beyond]
    at_goal = [one for one in sound if one.scenario.has_goal and _level(one) >= one.scenario.goal]
    winners = [one for one in at_goal if not one.result["still_falling"]]
    said = []
    if beyond:
        said.append(f"{_does(beyond, 'grow')} to {BEYOND_RUN}, which is not a finding.")
    if winners:
        alone = not beyond and len(at_goal) == len(winners) < len(plans)
        needs_none = usual and _level(usual) >= usual.scenario.goal
        first = _at_the_goal(winners, alone and not needs_none)
        said.insert(0, first + " With no action it ends there too." * bool(needs_none))
    elif sound:
        said.append(_short_of_it(sound, bool(beyond)))
    return " ".join([*said, _collapse(plans, usual)])


def caveat(shown: list[Shown], where: str) -> str:
    """A line that keeps the conclusion from being read without what the plans need."""
    needy = [one for one in shown if one.needs]
    if len(needy) > 1:
        beyond, facts = "more than has been seen", needy[0].scenario.file.facts
        if facts.hatchery_size or facts.share_limit:
            beyond += ", or than the hatchery allows"
        return f"⚠ {_names(needy)} need {beyond}. {where}"
    return f"⚠ “{needy[0].name}”: {needy[0].needs}" if needy else ""
