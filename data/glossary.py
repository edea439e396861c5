"""Every term of art, once. Help buttons, the glossary page and briefings all draw on it."""

from model.outcomes import outcomes_of
from model.scenario import Scenario

_TERMS = {
    "AICc": "A score for comparing fitted models that rewards fit and charges for each extra "
    "term. Lower is better, and a gap under 2 means little.",
    "Baseline": "No action: every rate as the population's file gives it.",
    "Bootstrap": "Refitting to reshuffled errors many times, to see how far an estimate moves.",
    "Brood": "All the young from one year's spawning. The eggs are laid in its brood year.",
    "Driver": "Something in the water or the weather, such as temperature, that moves a survival.",
    "Escapement": "The adults that escape the fishery and go on to spawn.",
    "Fecundity": "The number of eggs that a female carries.",
    "From today": "The model started on the latest counts, with uncertain rates.",
    "Uncertain rates": "A rate that was measured in only a few years has a true average that is "
    "not known. Each future therefore gives those years its own weights (the Bayesian bootstrap).",
    "Fry": "Young salmon just out of the gravel or the hatchery, about 3 cm long.",
    "Future": "One simulation, or run: one possible sequence of good and bad years. Every "
    "scenario meets the same futures, so comparisons are fair.",
    "Geometric mean": "An average of ratios, in which one huge year cannot hide many poor ones.",
    "Hindcast": "The model run through past years, to be checked against what was counted.",
    "Interquartile range": "The middle half of the futures: a quarter are above this band and a "
    "quarter below.",
    "Logit": "The logarithm of the odds of surviving. Changes on this scale keep survival between "
    "0% and 100%.",
    "Median": "The middle outcome: half of the futures are above it, and half below.",
    "Monte Carlo error": "How far a chance could move with another set of random futures. It is "
    "shown as ± points (95%), and says nothing of errors in the data or the model.",
    "MSY": "Maximum sustained yield: the largest average catch that a run can give year after "
    "year. S_MSY is the number of spawners that gives it.",
    "Parr": "A young salmon in its first summer in the stream.",
    "pHOS": "The proportion of hatchery-origin spawners: the share of fish spawning in the river "
    "that were born in the hatchery.",
    "PNI": "Proportionate natural influence. With a take that cannot tell origins apart, it is "
    "1 − pHOS.",
    "Prespawn survival": "The share of females that arrive and then live long enough to spawn.",
    "RCP": "A path of greenhouse-gas emissions: 4.5 is moderate, and 8.5 is very high.",
    "Recruits": "All the adults that a brood produces, whether caught or not.",
    "Seed": "The number that picks the random futures. The same seed gives the same results.",
    "Smolt": "A young salmon on its way to sea.",
    "Start-up years": "The first years, which are given while the first modelled broods grow up.",
}
# Those that only the pages on the tables use.
_OF_THE_TABLES = ("AICc", "Bootstrap", "Hindcast")


def glossary_of(scenario: Scenario) -> dict[str, str]:
    """The terms that bear on its population. Its file may add some, or reword them."""
    file = scenario.file
    applies = dict.fromkeys(_OF_THE_TABLES, file.reads_tables) | {
        "MSY": file.facts.goal_is_msy,
        "From today": bool(file.counts),
        "Uncertain rates": file.draws_years,
        "PNI": any(stage.take for stage in file.adults),
        "Driver": "driver" in file.named.uses.values(),
        "Parr": any("parr" in stage.name.lower() for stage in file.young),
        "Smolt": any(stage.name.lower().startswith("smolt") for stage in file.young),
    }
    terms = {term: meaning for term, meaning in _TERMS.items() if applies.get(term, True)}
    terms |= file.facts.glossary
    terms |= {outcome.label: outcome.meaning for outcome in outcomes_of(scenario).values()}
    return dict(sorted(terms.items(), key=lambda entry: entry[0].lower()))


GLOSSARY = glossary_of(Scenario())
