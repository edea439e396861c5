"""What a population's file records: its counts, its facts, and the ways to read its years."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from model.errors import Checked, InputError
from model.population.parts import MAX_RATES, Key, at_most
from model.values import CalendarYear, Count, Fraction, Name, Notes, Number, low_to_high

MAX_COUNTS = 6
MAX_COUNTED_YEARS = 300
MAX_TERMS = 40

Span = Annotated[tuple[CalendarYear, CalendarYear], AfterValidator(low_to_high)]
Record = Annotated[Number, Field(ge=1, le=1e12)]


class Counted(Checked):
    """The fish that were counted at one point in the life cycle."""

    # "run", or the adult stage after which they were counted.
    of: Key
    years: Annotated[tuple[CalendarYear, ...], at_most(MAX_COUNTED_YEARS, "years")] = ()
    values: Annotated[tuple[Count, ...], at_most(MAX_COUNTED_YEARS, "counts")] = ()
    # In place of those two: a column of the table of counts in use.
    column: Key | None = None
    # Where that is, to follow "counted at", as in "the weir".
    place: Annotated[Name, Field(max_length=40)] | None = None
    # It matters only where an adult stage tells the origins apart.
    hatchery_share: Fraction = 0

    @property
    def by_year(self) -> dict[int, float]:
        return dict(zip(self.years, self.values, strict=True))

    @model_validator(mode="after")
    def _one_count_a_year(self) -> Self:
        if len(self.years) != len(self.values):
            raise InputError("Give one year for each count.", "years")
        if not self.years and not self.column:
            raise InputError("There are no counts here. Give some, or leave this out.", "values")
        for index, (before, year) in enumerate(pairwise(self.years), 1):
            if year <= before:
                reason = f"The years must rise, with none repeated, but {year} follows {before}."
                raise InputError(reason, f"years.{index}")
        return self


class Readings(Checked):
    """The ways in which its measured years can be read. A scenario's assumptions choose."""

    # Whether each pool is put in order, from its worst year to its best, before it is drawn from.
    ranked: StrictBool = False
    # As published, this young stage and all after it come a year late, and the shares by age are
    # of these years alone.
    late_stage: Key | None = None
    published_ages: Span | None = None
    # Two rates that may be drawn from the same year.
    pair: tuple[Key, Key] | None = None
    # The rates that are drawn from some years alone, and those years unless a scenario has others.
    recent: Annotated[tuple[Key, ...], at_most(MAX_RATES, "rates")] = ()
    recent_years: Span | None = None
    # What to call the pair and the recent rates, and what speaks for or against each reading.
    pair_name: Annotated[Name, Field(max_length=40)] = "its two linked rates"
    pair_about: Notes = ""
    recent_name: Annotated[Name, Field(max_length=40)] = "measured"
    recent_about: Notes = ""

    @property
    def has_published_timing(self) -> bool:
        return bool(self.late_stage or self.published_ages)

    @model_validator(mode="after")
    def _recent_is_whole(self) -> Self:
        if self.recent and not self.recent_years:
            raise InputError("Give the first and the last of the recent years.", "recent_years")
        if self.recent_years and not self.recent:
            raise InputError("Name the rates that are drawn from the recent years.", "recent")
        return self


class Facts(Checked):
    """What results are held against, and the words for them. None of it moves a projection."""

    # A result above either is not given as a number.
    record_run: Record | None = None
    record_catch: Record | None = None
    # The young that the hatchery was built for, and the most hatchery share that its plan allows.
    hatchery_size: Record | None = None
    share_limit: Fraction | None = None
    goal_is_msy: StrictBool = False
    # Whether its numbers are partly made up, so that no result is a finding about real fish.
    illustration: StrictBool = False
    credit: Annotated[Notes, Field(max_length=160)] = ""
    # What its effects of warming rest on.
    about_warming: Notes = ""
    # What charts call a count: of the run, of an adult stage, or of one young stage.
    names: Annotated[dict[Key, Name], at_most(MAX_COUNTS, "names")] = {}
    glossary: Annotated[dict[Name, Notes], at_most(MAX_TERMS, "terms")] = {}
