"""What it takes: what to learn first."""

from typing import Any

from components.backend.context import Context
from components.backend.tasks import heavy_task, region
from components.pages.what_it_takes import rank
from components.pages.what_it_takes.views import own_plans
from components.parts import musts, theme
from components.parts.widgets import chart, lead, note, panel
from data.scenarios import title
from model import actions, words
from model.choice.worth import Worth, worth_of_learning
from model.scenario import Scenario
from model.search.learning import Source, sources_of_spread

_KINDS = {
    "effect": ("An action's uncertain effect", theme.HUES[2]),
    "record": ("A stage's short record", theme.BLUE),
    "warming": ("Warming's uncertain effect", theme.HUES[1]),
    "luck": ("Luck", theme.GREY),
}
# Shares this close could change places with another set of futures.
NOISE = 0.03
MOST_NAMED = 3
# A gain in spawners under this is not worth waiting to learn.
SLIGHT = 0.03
# One that is this share of another could change places with it.
NEARLY = 0.85


def layout(context: Context) -> list[Any]:
    return [
        region(worth_learning, "scenario data pins narrow", "plans-actions"),
        region(learning, "scenario data narrow"),
        panel("Which stage matters most?", rank.rank_panel),
    ]


def _what(source: Source | Worth) -> str:
    return {
        "effect": f"how well “{source.name}” works",
        "record": f"the true average for “{source.name}”",
    }.get(source.kind, words.lower_first(source.name))


def _sentence(found: list[Source]) -> str:
    *learnable, luck = found
    if not learnable:
        return (
            "All of the spread here is luck, since this scenario takes every rate and effect as "
            "known. Start from today, or add an action, to see more."
        )
    tied = [one for one in learnable if learnable[0].share - one.share <= NOISE]
    luck_text = f"of the spread in how this plan ends, and luck for {words.share(luck.share)}"
    if len(tied) > MOST_NAMED:
        most = words.share(tied[0].share)
        return f"No one doubt stands out: the largest accounts for {most} {luck_text}."
    shares = words.listed([words.share(one.share) for one in tied])
    what, accounts = words.listed([*map(_what, tied)]), "accounts" if len(tied) == 1 else "account"
    return f"{what[0].upper()}{what[1:]} {accounts} for {shares} {luck_text}."


def _bars(
    title: str, axis: str, bars: list[tuple[str, str, str]], values: list[float]
) -> theme.Figure:
    """Each bar has its kind, its name and its value in words."""
    labels = [f"{words.shortened(name, 36)}: {text}" for _, name, text in bars]
    # Padded, since two of a room's own actions may share a name.
    labels = [" " * labels[:n].count(label) + label for n, label in enumerate(labels)]
    traces = []
    for kind, (name, colour) in _KINDS.items():
        if rows := [n for n, bar in enumerate(bars) if bar[0] == kind]:
            lengths, names = [values[n] for n in rows], [labels[n] for n in rows]
            traces.append(theme.bars(name, lengths, names, colour, hoverinfo="skip"))
    order = [theme.safe(label) for label in labels]
    return theme.figure(
        title,
        traces,
        theme.axis(axis, "share", range=[0, 1.05 * max(0.1, *values)]),
        theme.axis("", autorange="reversed", categoryorder="array", categoryarray=order),
        barmode="overlay",
        showlegend=True,
    )


def _choice_at_hand(context: Context) -> tuple[str, dict[str, Scenario]]:
    """What the choice is, and its plans by name: the room's own, or each with one action more."""
    scenario = context.scenario
    if context.pins.kept and len(plans := own_plans(context)) > 1:
        same = {key: getattr(scenario, key) for key in ("seed", "runs", "years")}
        named = zip(words.told_apart(map(title, plans)), plans, strict=True)
        return "Among your plans", {name: plan.changed(same) for name, plan in named}
    taken = list(scenario.actions.active())
    keys = [key for key in musts.on_table(context) if key not in taken]
    names = words.told_apart(actions.kind(scenario, key).name for key in keys)
    added = {
        name: scenario.with_actions([*taken, key]) for name, key in zip(names, keys, strict=True)
    }
    return ("For one action more" if scenario.has_changes else "For a first action"), added


@heavy_task
def worth_learning(context: Context) -> list[Any]:
    choice, plans = _choice_at_hand(context)
    if len(plans) < 2:
        return [lead("There is no choice here yet. Pin two plans, to see what would decide it.")]
    best, worths = worth_of_learning(list(plans.values()), context.rates)
    bet = f"{choice}, the best bet today is “{list(plans)[best]}”."
    if not worths or worths[0].gain < SLIGHT:
        return [lead(f"No one thing that could be learned would change the choice much. {bet}")]
    first, noun = worths[0], context.scenario.noun
    said = (
        f"Learn first {_what(first)}: knowing it would change the choice in "
        f"{words.share(first.switches)} of futures, and is worth about {first.gain:.0%} more "
        f"{noun}. "
    )
    if len(worths) > 1 and worths[1].gain > NEARLY * first.gain:
        said += f"It is worth about as much to learn {_what(worths[1])}. "
    bars = [(one.kind, one.name, f"+{one.gain:.0%}") for one in worths]
    figure = _bars(
        "What would change the choice",
        f"More {noun}, if known first",
        bars,
        [one.gain for one in worths],
    )
    caption = (
        f"The choice is between {words.listed([f'“{name}”' for name in plans])}, judged on {noun} "
        "in the last 10 years alone, and not on cost or the musts. Each bar is the most that "
        "learning one thing could bring: a real trial would tell less, and take years."
    )
    height = 130 + (44 if context.narrow else 26) * len(worths)
    return [lead(said + bet), chart(theme.sideways(figure, context.narrow), caption, height)]


@heavy_task
def learning(context: Context) -> list[Any]:
    found = sources_of_spread(context.scenario, context.rates)
    if not found:
        return [note("Every future ends alike here, so there is no spread to explain.")]
    values = [one.share for one in found]
    bars = [(one.kind, one.name, words.share(one.share)) for one in found]
    figure = _bars("Why futures differ", "Share of the spread", bars, values)
    caption = (
        "A trial or more years of counting could narrow a coloured bar, but nothing narrows luck. "
        "The spread is in how the futures rank by spawners in the last 10 years. Shares come from "
        "a regression on each future's own draws, so gaps of a few points are noise, and luck "
        "takes in whatever the regression misses."
    )
    height = 130 + (44 if context.narrow else 26) * len(found)
    return [chart(theme.sideways(figure, context.narrow), f"{_sentence(found)} {caption}", height)]
