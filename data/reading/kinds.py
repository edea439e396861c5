"""The kinds of table, the columns of each, and the headings that people give them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from model.cycle.columns import AGES, HATCHERY_RATES
from model.errors import InputError
from model.table import Table
from model.values import MAX_NAME

_BRACKETS = re.compile(r"\([^)]*\)|\[[^]]*\]")


def plain(heading: str) -> str:
    """A heading without case, spacing, punctuation or a unit in brackets."""
    heading = unicodedata.normalize("NFKC", heading)
    heading = re.sub(r"\b(percent|pct)\b", "", _BRACKETS.sub("", heading).lower().replace("_", " "))
    return re.sub(r"[^a-z0-9]", "", heading)


def heading_words(heading: str) -> list[str]:
    """The words of "recTotal", "rec_total" or "Rec. total (fish)"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub("", heading))
    return re.findall(r"[^\W_]+", spaced.lower())


# A share up to this is more likely an estimate that overshot than a percentage with no sign.
JUST_OVER = 1.5
MULTIPLIER = re.compile(r"thousand|million|(?<!\d)1?[,' ]?000(?!\d)", re.IGNORECASE)
# A unit, unlike the sign in "95% exceedance flow".
PERCENT = re.compile(r"(?<!\d)[%％]|(?<![a-z])(percent|pct)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: Literal["fraction", "count", "any"] = "fraction"
    also: tuple[str, ...] = ()
    required: bool = True
    limits: tuple[float, float] = (0, 1)
    # Measured on returning adults, so filed under the year of return.
    adult: bool = False
    # Words that name it in a heading whose other words are all FILLER.
    stems: tuple[str, ...] = ()

    def resembles(self, heading: str) -> bool:
        said = heading_words(heading) if self.stems else []
        own = set(said) - FILLER
        # "Brood year return" holds fish, but "Year of return" and "Return year" do not.
        return bool(own) and own <= set(self.stems) and "year" not in (said[0], said[-1])

    @cached_property
    def headings(self) -> set[str]:
        names = {plain(name) for name in (self.key, self.label, *self.also)}
        return names | {name + "survival" for name in names if self.unit == "fraction"}

    def check(self, value: float, in_percent: bool = False) -> None:
        """Refuse an impossible value, in the units that it was written in."""
        low, high = self.limits
        if low <= value <= high:
            return
        if self.unit == "fraction" and in_percent:
            fault = "more than all of them" if value > 1 else "less than none of them"
            raise InputError(f"{100 * value:,.10g}% is {fault}. Write a share from 0% to 100%.")
        if self.unit == "fraction" and 1 < value <= JUST_OVER:
            raise InputError(
                f"{value:g} is more than all of them. An estimate can come out so, but a share "
                f"cannot be over 1. Write 1, or leave it blank. If you mean {value:g}%, add the %."
            )
        if self.unit == "fraction" and 1 < value <= 100:
            raise InputError(
                f"{value:g} is over 1 and has no unit. Write {value:g}% or {value / 100:g}, "
                'or put "(%)" in the heading.'
            )
        raise InputError(f"{value:,.12g} is outside {low:,.0f} to {high:,.0f}. Check the number.")


def free_name(heading: str) -> str:
    """Percentages are stored as fractions, so the name must not go on saying percent."""
    if not PERCENT.search(heading):
        return heading[:MAX_NAME]
    unit, heading = " (fraction)", unicodedata.normalize("NFKC", heading)
    name = " ".join(re.sub(r"[(\[]\s*[)\]]", "", PERCENT.sub("", heading)).split()).strip(" _,")
    return (name[: MAX_NAME - len(unit)] + unit).strip()


def free_column(name: str) -> Column:
    return Column(name, name, "any", limits=(-1e12, 1e12))


@dataclass(frozen=True)
class Kind:
    """A kind of table. One with no columns of its own takes every column of numbers."""

    key: str
    label: str
    columns: tuple[Column, ...] = ()

    def column(self, key: str) -> Column:
        return next((column for column in self.columns if column.key == key), free_column(key))

    def check(self, table: Table) -> None:
        """Refuse a stored table that the reader would not have made."""
        for column in self.columns:
            if column.required and not table.has(column.key):
                raise InputError(f'The column "{column.key}" has no values. Fill it in.', self.key)
            for year, value in zip(table.years, table.columns.get(column.key, ()), strict=False):
                try:
                    if value is not None:
                        column.check(value)
                except InputError as error:
                    raise InputError(error.reason, f"{self.key}, {year}, {column.key}") from None
        if self.key == "rates":
            _check_rates(table)


def _check_rates(table: Table) -> None:
    if (table.complete(*AGES).sum(axis=0) == 0).any():
        raise InputError("In one year all three ages are 0. Leave them blank instead.", "rates")
    lacking = [key for key in HATCHERY_RATES if not table.has(key)]
    if len(lacking) == 1:
        raise InputError(
            f'The column "{lacking[0]}" has no values. Fill it in. A run with no hatchery can '
            "leave out both of the hatchery's rates, but not only one.",
            "rates",
        )


BROOD_YEAR = {"broodyear", "spawningbroodyear", "brood", "by", "broodyr"}
RETURN_YEAR = {"returnyear", "adultreturnandspawningyear", "adultreturnyear", "runyear"}
RETURN_YEAR |= {"returnyr", "runyr", "retyr", "retyear", "yearofreturn"}
YEAR = (
    {"year", "years", "yr", "spawnyear", "spawningyear", "calendaryear"} | BROOD_YEAR | RETURN_YEAR
)
STOCK = {"series", "stock", "population", "stockname", "populationname", "river", "system", "stk"}
# Columns that mark rows, by the mark that means a row is not to be used.
NO, YES = {"0", "0,0", "no", "n", "false", "f"}, {"1", "1,0", "yes", "y", "true", "t", "x"}
USE_FLAGS = {
    **dict.fromkeys(("use", "useflag", "usable", "useinfit", "include", "included", "keep"), NO),
    **dict.fromkeys(("exclude", "excluded", "excludeflag", "omit", "drop"), YES),
}
FILLER = {"total", "tot", "all", "number", "no", "num", "n", "of", "count", "abundance", "annual"}
FILLER |= {"est", "estimate", "estimated", "final", "observed", "obs"}
FILLER |= {"adult", "adults", "fish", "sockeye", "natural", "brood", "year"}
SUMMARY_ROW = re.compile(
    r"\W*(average|avg|mean|median|geomean|(grand |sub)?total|sum|range|std|st\. ?dev|sd|min|max)"
    r"|\D*\b(goals?|targets?|objectives?)\s*($|[(:])"
    r"|\s*([#*]|source|note)"
    r"|.*\b(average|avg|mean|total)\b",
    re.IGNORECASE,
)

_FISH = (0, 1e9)
_SPAWNERS = Column(
    "spawners",
    "Spawners",
    "count",
    ("spawner", "escapement", "s", "natural spawners", "river spawners", "total spawners", "count"),
    limits=_FISH,
    stems=(
        "spawn",
        "spawner",
        "spawners",
        "spawning",
        "spwn",
        "spw",
        "esc",
        "escap",
        "escapement",
        "nosa",
    ),
)

_LOCKS = Column(
    "locks",
    "Adults at the locks",
    "count",
    ("locks count", "lock count", "ballard locks", "count", "total", "adults", "sockeye", "run"),
    limits=_FISH,
    stems=("locks", "lock", "ballard"),
)

_RATES = (
    Column("proportion_female", "Share of females", also=("female", "proportion of females")),
    Column("fecundity", "Eggs per female", "count", ("average fecundity",), limits=(100, 20_000)),
    Column("egg_to_fry_river", "Egg to fry, river", also=("natural egg-to-fry",)),
    Column(
        "egg_to_fry_hatchery",
        "Egg to fry, hatchery",
        also=("hatchery green-egg-to-fry", "hatchery egg-to-fry"),
        required=False,
    ),
    Column("fry_to_presmolt", "Lake survival"),
    Column(
        "presmolt_to_adult",
        "Survival at sea",
        also=("presmolt-to-adult survival to locks", "marine"),
    ),
    Column("en_route", "Locks to river", also=("en-route survival locks to river",), adult=True),
    Column(
        "taken_to_hatchery",
        "Share taken to the hatchery",
        also=("proportion taken to hatchery",),
        required=False,
        adult=True,
    ),
    Column(
        "prespawn_river",
        "Prespawn survival, river",
        also=("female pre-spawn survival in river",),
        adult=True,
    ),
    Column(
        "prespawn_hatchery",
        "Prespawn survival, hatchery",
        also=("female pre-spawn survival in hatchery",),
        required=False,
        adult=True,
    ),
    Column(
        "prespawn_hatchery_male",
        "Prespawn survival, hatchery males",
        also=("male pre-spawn survival in hatchery",),
        required=False,
        adult=True,
    ),
    Column(
        "prespawn_hatchery_both",
        "Prespawn survival, hatchery, both sexes",
        also=("total pre-spawn survival in hatchery",),
        required=False,
        adult=True,
    ),
    *(
        Column(
            f"age_{age}",
            f"Share aged {age}",
            also=(f"proportion age {age}", f"proportion ocean age {age - 2}"),
            adult=True,
        )
        for age in (3, 4, 5)
    ),
)
_RECRUITS = Column(
    "recruits",
    "Recruits",
    "count",
    ("recruit", "r", "return", "returns", "total return", "total recruits", "total", "recruitment"),
    limits=_FISH,
    stems=("rec", "recs", "recr", "recruit", "recruits", "recruitment", "ret", "return", "returns"),
)
# In a table by year of return, it stands in for the recruits.
RUN = Column("run", "Run, by year of return", "count", ("run size",), limits=_FISH, stems=("run",))

KINDS = {
    kind.key: kind
    for kind in (
        Kind("rates", "Annual rates", _RATES),
        Kind("locks", "Counts at the locks", (_LOCKS,)),
        Kind("brood", "Brood table", (_SPAWNERS, _RECRUITS)),
        Kind("counts", "Observed spawner counts", (_SPAWNERS,)),
        Kind("covariates", "Survival and its possible drivers"),
        Kind("series", "Counts to reconcile"),
    )
}
