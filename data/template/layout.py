"""The template's sheets, headings and words, which its writer and its reader share."""

ABOUT, STAGES, RATES, AGES, YEARLY, POINTS, HELP = (
    "About",
    "Stages",
    "Rates",
    "Ages",
    "Yearly values",
    "Slopes and curves",
    "How to",
)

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
    },
    AGES: {
        "age": "Age",
        "share": "Share returning",
        "hatchery": "Hatchery share returning",
        "weight": "Breeding weight",
    },
    POINTS: {"rate": "Rate", "kind": "Kind", "at": "At", "value": "Value", "path": "Climate path"},
}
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
# The cells that offer a list, by sheet and key.
CHOICES = {
    (STAGES, "part"): list(PARTS),
    (STAGES, "does"): [*DOES, *CROWDING],
    (STAGES, "only"): ["natural", "hatchery"],
    (RATES, "link"): ["log", "logit"],
    (RATES, "lever"): list(YES_NO),
    (POINTS, "kind"): list(KINDS),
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
]
