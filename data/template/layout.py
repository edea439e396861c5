"""The template's sheets, headings and words, which its writer and its reader share."""

from typing import get_args

from model.population.offers import OptionKey

ABOUT, STAGES, RATES, AGES, YEARLY, POINTS, HELP = (
    "About",
    "Stages",
    "Rates",
    "Ages",
    "Yearly values",
    "Slopes and curves",
    "How to",
)
COUNTS, ACTIONS = "Counts", "Actions"
DETAILS, OPTIONS, WARMING, GLOSSARY = "Count details", "Options", "Warming", "Glossary"
# These are written only for a population that has something to put in them.
RARE_SHEETS = (DETAILS, OPTIONS, WARMING, GLOSSARY)

# By the key in a population's file: the row's label, and what to put beside it.
SETTINGS = {
    "name": ("Name", "Needed."),
    "first_year": ("First year", "Needed. The calendar year in which the start-up begins."),
    "start.natural": (
        "Starting spawners",
        "Needed. One number, or one for each start-up year, earliest first, with ; between.",
    ),
    "goal": ("Goal", "If blank, the starting level stands in for it."),
    "collapse_threshold": ("Collapse threshold", "A 4-year average below this. If blank, 50."),
    "years": ("Years to project", "10 to 200. If blank, 60."),
    "about": ("About", "What it is, and which numbers are whose."),
    "sources": ("Source", "Add a row like this for each one."),
    "headline": ("Count to chart", "An adult stage, or run. If blank, the last adult stage."),
    "start.years": ("Start-up years", "If blank, as many as the oldest age."),
    "start.hatchery": ("Starting hatchery breeders", "If blank, none."),
    "start.at": ("Starting fish enter at", "A young stage. If blank, the first."),
    "start.shown": ("Starting count to show", "Only if the starting fish are not that count."),
    "ages_year": ("Ages are drawn in year", "Years since spawning. If blank, 0."),
    "whole_fish": ("Round returns down", "yes or no. If blank, no."),
}
# Rows of About that are written only if they have a value.
RARE_SETTINGS = {
    "start.taken": ("Starting hatchery take", "Adults taken in each start-up year."),
    "facts.record_run": ("Record run", "A result above it is not given as a number."),
    "facts.record_catch": ("Record catch", "A result above it is not given as a number."),
    "facts.hatchery_size": ("Hatchery size", "The young that it was built for."),
    "facts.share_limit": ("Most hatchery share", "The share of spawners that its plan allows."),
    "facts.goal_is_msy": ("Goal gives the largest catch", "yes, if the goal is S_MSY."),
    "facts.illustration": ("Only an illustration", "yes, if its numbers are partly made up."),
    "facts.credit": ("Credit", "A line for under its charts."),
    "facts.about_warming": ("About warming", "What the effects of warming rest on."),
    "readings.ranked": ("Rank the measured years", "yes, to draw from them in order of size."),
    "readings.late_stage": ("Stage a year late as published", "A young stage."),
    "readings.published_ages": ("Years of the published ages", "The first and the last."),
    "readings.pair": ("Paired rates", "Two that may be drawn from one year, with ; between."),
    "readings.pair_name": ("Name of the pair", "As in: lake and sea."),
    "readings.pair_about": ("About the pair", "What speaks for pairing them, or against it."),
    "readings.recent": ("Rates from recent years", "Their names, with ; between."),
    "readings.recent_years": ("Recent years", "The first and the last."),
    "readings.recent_name": ("Name of the recent rates", "As in: adult."),
    "readings.recent_about": ("About the recent years", "What speaks for them, or against."),
}

# For each sheet of rows, the heading of each key.
HEADINGS = {
    STAGES: {
        "label": "Stage",
        "part": "Young or adult",
        "year": "Years since spawning",
        "does": "What happens",
        "rate": "Rate",
        "hatchery": "Hatchery rate",
        "above": "Only above a count of",
        "most": "At most this many fish",
        "power": "Gompertz power",
        "only": "Only this origin",
        "key": "Key",
    },
    RATES: {
        "label": "Rate",
        "typical": "Value",
        "range.0": "Or anywhere from",
        "range.1": "Up to",
        "link": "Link",
        "sd": "Yearly SD",
        "persistence": "Persistence",
        "se": "Standard error",
        "mean": "Mean on the link scale",
        "draw": "Drawn together as",
        "average": "Move to an average of",
        "of": "Curve or steps of",
        "unit": "Unit",
        "group": "Group",
        "lever": "Slider",
        "low": "Slider from",
        "high": "Slider to",
        "help": "Help",
        "key": "Key",
        "step": "Slider step",
        "short": "Short name",
        "place": "Place in its group",
        "term": "Technical term",
        "adds": "Slider adds to the steps",
        "lag": "Last step lags by",
    },
    AGES: {
        "age": "Age",
        "share": "Share returning",
        "hatchery": "Hatchery share returning",
        "weight": "Breeding weight",
    },
    POINTS: {"rate": "Rate", "kind": "Kind", "at": "At", "value": "Value", "path": "Climate path"},
    ACTIONS: {
        "label": "Action",
        "does": "What it does",
        "on": "Acts on",
        "effect.low": "Low effect",
        "effect.middle": "Middle effect",
        "effect.high": "High effect",
        "size": "Number of fish or eggs",
        "to": "Set to",
        "until": "Carried past",
        "source": "Source",
        "most_share": "At most this share of the run",
        "evidence": "Evidence",
        "about": "About",
        "caveat": "Caveat",
        "sized": "Name with its number",
        "since": "Done since",
        "doing": "Name for doing it",
        "high": "Slider to",
        "step": "Slider step",
        "most_tried": "Most to try",
        "key": "Key",
    },
    DETAILS: {
        "of": "Count",
        "name": "Name on charts",
        "place": "Counted at",
        "hatchery_share": "Hatchery share",
    },
    OPTIONS: {
        "option": "Option",
        "stage": "Stage",
        "of": "Crowded by those entering",
        "rates": "Rates",
        "suggested": "Suggested value",
        "today": "On from today",
        "label": "Name",
        "help": "Help",
    },
    WARMING: {
        "label": "Effect of warming",
        "rates": "Rates",
        "slope": "Logits for each °C",
        "se": "Standard error",
        "basis": "Basis",
        "key": "Key",
    },
    GLOSSARY: {"term": "Term", "meaning": "Meaning"},
}
# From these keys on, a sheet's columns are written only if some row fills them.
FIRST_RARE_COLUMN = {RATES: "step", ACTIONS: "most_share"}
# The heading that the blank sheet of counts offers.
SPAWNERS = "Spawners"
YEAR, HINT = "Year", "What to put"
# The headings of a column that any sheet may have, and that is not read.
NOTES = ("notes", "note", "comments", "comment", "remarks", "source", "sources")

# What a stage can do, as the template says it, and the key that its rate goes under.
DOES = {
    "survive": "survival",
    "die": "loss",
    "multiply": "times",
    "catch": "catch",
    "take to hatchery": "take",
    "release from hatchery": "release",
}
CROWDING = {
    "crowding: Beverton-Holt": "beverton_holt",
    "crowding: Ricker": "ricker",
    "crowding: ceiling": "ceiling",
    "crowding: Gompertz": "gompertz",
}
PARTS = {"young": "young", "adult": "adults"}
YES_NO = {"yes": True, "no": False}
KINDS = {"slope": "slopes", "curve": "curve", "step": "steps", "trend": "trend"}
# What an action can do, as the template says it, and its verb in a file.
ACTION_DOES = {
    "improve survival": "odds",
    "set a slider": "set",
    "carry adults": "divert",
    "add eggs or young": "add",
    "boost some young": "boost",
}
OPTION_WORDS = {key.replace("_", " "): key for key in get_args(OptionKey)}
# The cells that offer a list, by sheet and key.
CHOICES = {
    (STAGES, "part"): list(PARTS),
    (STAGES, "does"): [*DOES, *CROWDING],
    (STAGES, "only"): ["natural", "hatchery"],
    (RATES, "link"): ["log", "logit"],
    (RATES, "lever"): list(YES_NO),
    (RATES, "adds"): list(YES_NO),
    (POINTS, "kind"): list(KINDS),
    (ACTIONS, "does"): list(ACTION_DOES),
    (OPTIONS, "option"): list(OPTION_WORDS),
    (OPTIONS, "today"): list(YES_NO),
}

HOW_TO = [
    (ABOUT, "Give the name, the first year and the starting spawners. The rest can stay blank."),
    (
        STAGES,
        "One row for each thing that happens, in order: first the young, from spawners to return, "
        "and then the adults, from return to spawning. A fish that returns at some age passes "
        "every young stage up to that year. Rate is a number, or a name from Rates or Yearly "
        "values. For crowding, it is the count at which crowding bites, in the fish of that row.",
    ),
    (AGES, "The share of a brood that returns at each age. Leave the other ages blank."),
    (
        YEARLY,
        "Measured years: a column for each rate, under its name. Each future draws one of them "
        "each year. A blank is a year that was not measured.",
    ),
    (
        COUNTS,
        "Optional. The fish counted in past years, which are charted and give a start from today. "
        "Head each column Spawners, Run, or the name of the adult stage after which they were "
        "counted. A projection starts from the first column. A blank is a year with no count.",
    ),
    (
        ACTIONS,
        "Optional. One row for each thing that could be done. Acts on is the name of a stage or a "
        "rate. Give the middle effect alone, or all three: the truth has a 1 in 10 chance of being "
        "under the low one, and the same of being over the high one.",
    ),
    (
        "Action: improve survival",
        "The effect multiplies the odds of a survival, or an amount such as eggs: 1 is no change, "
        "and 1.2 is a fifth more. For several stages, put ; between them.",
    ),
    (
        "Action: set a slider",
        "Gives a rate the value under Set to, as in a catch of 0% for a closed fishery. It has no "
        "effect to fill in.",
    ),
    (
        "Action: carry adults",
        "Takes a number of adults from the run, or from after an adult stage, and puts them back "
        "after the stage under Carried past. The effect is the share that lives.",
    ),
    (
        "Action: add eggs or young",
        "Adds a number just before a young stage. The effect is how each does beside a local one: "
        "1 is as well.",
    ),
    (
        "Action: boost some young",
        "The effect multiplies a young stage's survival, for up to a number of fish.",
    ),
    (
        RATES,
        "Only for a rate that needs more than a number: a range, a yearly spread, or its own "
        "slider. With the link log or logit, the SD and the standard error are on that scale. "
        "Rates with the same word under Drawn together share their good and bad years.",
    ),
    (
        POINTS,
        "A slope: At is the driver. A curve: At is a value of what Rates says it is of. A step: "
        "At is the count from which it holds. A trend: At is a calendar year, and Value is added "
        "to the mean, always or on the climate path named.",
    ),
    ("Key", "Optional. The short name that commands and links use."),
    (
        "Percentages",
        "Write 3% or 0.03. A plain 3 means three times, unless its heading or its name says (%) "
        "and it has no Key.",
    ),
    ("Notes", "Any sheet may have a column headed Notes, which is not read."),
    (
        "More",
        "Options, warming, a glossary and further settings have sheets, rows and columns that are "
        "left out until they are needed. The Cedar's workbook has them to copy from.",
    ),
]
