"""Every term of art, once. Help buttons, the glossary page and briefings all draw on it."""

from model.outcomes import OUTCOMES, Outcome, outcomes_of
from model.scenario import Scenario

_TERMS = {
    "AICc": "A score for comparing fitted models that rewards fit and charges for each extra "
    "term. Lower is better, and a gap under 2 means little.",
    "Baseline": "No action: today's survival, take and fishery, under the same "
    "assumptions as your scenario. It has no trucking and no imported eggs, though both have "
    "begun.",
    "Bootstrap": "Refitting to reshuffled errors many times, to see how far an estimate moves.",
    "Brood": "All the young from one year's spawning. The eggs are laid in its brood year.",
    "En route": "The adults' journey from the locks to the river, by the ship canal and the lake.",
    "Escapement": "The adults that escape the fishery and go on to spawn.",
    "Fecundity": "The number of eggs that a female carries.",
    "From today": "The model started on the latest counts at the locks, with true ages, uncertain "
    "rates, a hatchery that can fill, and runs held to the largest on record.",
    "As published": "The model as Kendall and others (2023) ran it: from the 2014-2018 average, "
    "with changes from 2020.",
    "Uncertain rates": "Each survival was measured in only 5 to 18 years, so its true average is "
    "not known. Each future therefore gives those years its own weights (the Bayesian bootstrap).",
    "Fry": "Young salmon just out of the gravel or the hatchery, about 3 cm long.",
    "Future": "One simulation, or run: one possible sequence of good and bad years, drawn from "
    "those on record. Every scenario meets the same futures, so comparisons are fair.",
    "Geometric mean": "An average of ratios, in which one huge year cannot hide many poor ones.",
    "Hatchery take": "The adults collected at the weir to be spawned in the hatchery.",
    "Hindcast": "The model run through past years, to be checked against what was counted.",
    "Interquartile range": "The middle half of the futures: a quarter are above this band and a "
    "quarter below.",
    "Locks": "The Ballard Locks in Seattle, where adults leave salt water and are counted.",
    "Logit": "The logarithm of the odds of surviving. Changes on this scale keep survival between "
    "0% and 100%.",
    "Median": "The middle outcome: half of the futures are above it, and half below.",
    "Monte Carlo error": "How far a chance could move with another set of random futures. It is "
    "shown as ± points (95%), and says nothing of errors in the data or the model.",
    "MSY": "Maximum sustained yield: the largest average catch that a run can give year after "
    "year. S_MSY is the number of spawners that gives it.",
    "pHOS": "The proportion of hatchery-origin spawners: the share of fish spawning in the river "
    "that were born in the hatchery.",
    "PNI": "Proportionate natural influence. With a take that cannot tell origins apart, it is "
    "1 − pHOS.",
    "Presmolt": "A young salmon after a year in the lake, about to leave for the sea.",
    "Prespawn survival": "The share of females that arrive and then live long enough to spawn.",
    "RCP": "A path of greenhouse-gas emissions: 4.5 is moderate, and 8.5 is very high.",
    "Recruits": "All the adults that a brood produces, whether caught or not.",
    "River spawners": "Adults that reach the river and are not taken to the hatchery, counted "
    "before any die unspawned. This is the number held against the goal.",
    "Seed": "The number that picks the random futures. The same seed gives the same results.",
    "Start-up years": "The first five years, given by counts or recent averages while the first "
    "modelled broods grow up.",
}
# Those that only the Cedar's pages use, or that describe only its model.
_OF_THE_CEDAR = (
    *("AICc", "As published", "Bootstrap", "En route", "From today", "Hatchery take", "Hindcast"),
    *("Locks", "MSY", "PNI", "Presmolt", "River spawners", "Uncertain rates"),
)
_OF_A_FILE = {
    "Baseline": "No action: every rate as the population's file gives it.",
    "Driver": "Something in the water or the weather, such as temperature, that moves a survival.",
    "Future": "One simulation, or run: one possible sequence of good and bad years. Every scenario "
    "meets the same futures, so comparisons are fair.",
    "Parr": "A young salmon in its first summer in the stream.",
    "Smolt": "A young salmon on its way to sea.",
    "Start-up years": "The first years, which are given while the first modelled broods grow up.",
}


def _with(terms: dict[str, str], outcomes: dict[str, Outcome]) -> dict[str, str]:
    every = terms | {outcome.label: outcome.meaning for outcome in outcomes.values()}
    return dict(sorted(every.items(), key=lambda entry: entry[0].lower()))


GLOSSARY = _with(_TERMS, OUTCOMES)


def glossary_of(scenario: Scenario) -> dict[str, str]:
    if scenario.cycle is None:
        return GLOSSARY
    terms = {term: meaning for term, meaning in _TERMS.items() if term not in _OF_THE_CEDAR}
    return _with(terms | _OF_A_FILE, outcomes_of(scenario))
