"""Which broods are whole: those with every age that matters back, and counted."""

import numpy as np

from data.reading.ages import total_ages
from data.reading.by_age import MAIN_AGES, ROUGHLY, usual_shares
from data.reading.choices import spans
from data.reading.layout import Layout, Row
from model.table import Array

# A brood that may lack this share of its fish gets a warning.
NOTICEABLE = 0.02
# An age that never brings this share of any brood changes no fit.
NEGLIGIBLE = 0.01
# A brood this many times less productive than usual, with ages still to come, is only begun.
BARELY_BEGUN = 10


def _barely_begun(spawners: Array, totals: Array) -> Array:
    known = (spawners > 0) & (totals > 0)
    usual = np.median(totals[known] / spawners[known]) if known.any() else 0
    return np.asarray(BARELY_BEGUN * totals < usual * spawners)


def unfinished(
    layout: Layout, rows: list[Row], spawners: Array, totals: Array, ages: Array
) -> dict[int, str]:
    """For the position of each brood that is not whole, why not. `ages` is in fish."""
    if not np.nansum(ages):
        return {}
    fish, blank = np.nan_to_num(ages), np.isnan(ages)
    sums, has_total = fish.sum(axis=1), bool(layout.roles["recruits"])
    years = np.array([[row.year] for row in rows])
    back_in = years + total_ages([layout.headings[index] for index in layout.ages])
    # No age can be known for a year after the last in which any fish came back.
    seen = back_in[fish > 0]
    late, early = back_in > seen.max(), blank & (back_in < seen.min())
    usual = usual_shares(ages, late | blank)
    most = (fish[sums > 0] / sums[sums > 0, None]).max(axis=0)
    # An age that never has a fish is only a part of the form.
    gaps = blank & (most > 0)
    # A file that never writes 0 leaves an age blank, or puts a dash, where no fish came.
    blank_is_none = not (ages == 0).any() and not layout.by_year_of_return
    # In any other, a blank in the latest year is a count that is not in yet.
    awaited = (gaps & (late if blank_is_none else back_in >= seen.max())).any(axis=1)
    barely_begun = _barely_begun(spawners, totals)
    faults, short, filled = {}, [], []
    for at, row in enumerate(rows):
        if totals[at] > ROUGHLY * sums[at]:
            continue  # The total has fish that the ages lack, so it does not rest on them.
        to_come, lacking = late[at] @ usual, blank[at] @ usual
        is_rare = lacking <= MAIN_AGES if blank_is_none else most[gaps[at]].sum() <= NEGLIGIBLE
        if to_come > MAIN_AGES or (awaited[at] and (barely_begun[at] or not has_total)):
            faults[at] = "the older fish have not all returned yet"
        elif early[at] @ usual > MAIN_AGES:
            faults[at] = "the younger fish returned before the records begin"
        elif not is_rare and layout.by_year_of_return:
            faults[at] = "the run or the ages of one of its years of return are not known"
        elif not is_rare and not has_total:
            faults[at] = "an age is blank, and there is no total to go by"
        elif gaps[at].any() and not has_total:
            filled.append(row.year)
        may_be_short = to_come > NOTICEABLE or lacking > MAIN_AGES or (to_come and barely_begun[at])
        if at not in faults and totals[at] > 0 and may_be_short:
            short.append(row.year)
    if filled:
        layout.notes.append(f"A rare age that is blank was taken as no fish: {spans(filled)}.")
    if short:
        layout.warnings.append(
            f"The recruits of brood {spans(short)} may be too few: an age that usually brings "
            "some of them is blank, or has yet to return."
        )
    return faults
