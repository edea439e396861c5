"""A population, read from the template or from JSON. Nothing in a file is ever run."""

from collections import defaultdict
from typing import NamedTuple

from data.bundled import standing_alone
from data.count_gaps import late_gap
from data.reading.cells import decode, refuse_large
from data.reading.choices import Account
from data.scenarios import parse_json
from data.template.about import read_about
from data.template.actions import read_actions
from data.template.cells import Book, Box
from data.template.counts import read_counts
from data.template.draft import Draft
from data.template.extras import read_glossary, read_options, read_warming
from data.template.layout import AGES, COUNTS, HELP, STAGES
from data.template.rates import Rates, name_row, trend_fault
from data.template.stages import is_in_fish, read_ages, read_stage
from model import words
from model.errors import InputError, quoted
from model.population.format import Population, read_population

CELLS_NAMED = 30


class Reading(NamedTuple):
    population: Population
    # What was passed over, or is odd but possible.
    notes: list[str]


def _fill(draft: Draft) -> None:
    stages = {name_row(draft.stages, row): row for row in draft.book.rows(STAGES)}
    draft.stages.settle()
    ages = list(draft.book.rows(AGES))
    shares = [row[part] for row in ages for part in ("share", "hatchery")]
    counts: list[Box] = []
    for row in stages.values():
        (counts if is_in_fish(row) else shares).extend([row["rate"], row["hatchery"]])
    powers = [row["power"] for row in stages.values()]
    Rates(draft, [*shares, *counts, *powers]).read(shares, counts)
    # Where an error points if there are no rows at all.
    draft.boxes |= {"ages": Box(AGES, 1, 1), "young": Box(STAGES, 1, 0)}
    for named, row in stages.items():
        read_stage(draft, named, row)
    read_ages(draft, ages)
    read_about(draft)


def _not_used(book: Book) -> list[str]:
    notes = [f"The sheet {quoted(name)} was not read." for name in book.unread]
    addresses = defaultdict(list)
    for box in sorted(book.unused, key=lambda box: (box.column, box.row)):
        addresses[box.sheet].append(box.address)
    for sheet, cells in addresses.items():
        if len(cells) > CELLS_NAMED:
            cells = [*cells[:CELLS_NAMED], f"{len(cells) - CELLS_NAMED:,} more"]
        notes.append(f"Not used, on sheet {sheet}: {words.listed(cells)}.")
    return notes


def _with_later_sheets(draft: Draft, life: Population) -> Population:
    """These name places in the life cycle, which has been checked by now."""
    try:
        read_counts(draft, life)
        read_actions(draft, life)
        read_options(draft, life)
        read_warming(draft, life)
        read_glossary(draft)
        return draft.population()
    except InputError as error:
        # In the first template, a sheet with one of these names was the user's own, and not read.
        topics = {row[0].text for row in draft.book.grid(HELP)}
        if STAGES not in topics or COUNTS in topics:
            raise
        draft.account.warnings.append(
            f"Only its life cycle was read, and no counts or actions. {error}"
        )
        return life


def _from_workbook(content: bytes, account: Account) -> Population:
    draft = Draft(Book(content), account)
    _fill(draft)
    population = _with_later_sheets(draft, draft.population())
    account.notes += _not_used(draft.book)
    ages = words.listed([str(age.age) for age in population.ages])
    stages = words.counted(len(population.stages), "stage")
    rates = words.counted(len(population.rates), "named rate")
    account.taken.insert(0, f"Read {stages} and {rates}, with fish that return at age {ages}.")
    return population


def _from_json(content: bytes, account: Account) -> Population:
    population = read_population(parse_json(content, "The file"))
    trends = [(key, rate.trend) for key, rate in population.named.rates.items() if rate.trend]
    trends += [pair for path in population.paths.values() for pair in path.items()]
    for key, points in trends:
        if fault := trend_fault(points[0][0]):
            account.warnings.append(f"{quoted(key)}: {fault} Year 1 is {population.first_year}.")
    return population


def _tell_of_counts_and_actions(population: Population, account: Account) -> None:
    counts = words.counted(sum(len(counted.years) for counted in population.counts), "count")
    account.taken.append(f"It has {counts} and {words.counted(len(population.actions), 'action')}.")
    if caution := late_gap(population):
        account.warnings.append(caution)


def read_file(content: bytes, account: Account | None = None) -> Reading:
    """The template as a workbook, or a population's JSON.

    Pass an `account` to learn what was read, and which of the notes are warnings.
    """
    refuse_large(len(content))
    account = account or Account()
    is_workbook = content.startswith((b"PK", b"\xd0\xcf"))
    if not is_workbook and not decode(content).lstrip().startswith("{"):
        raise InputError(
            "This is not a population, which is a workbook, or JSON that starts with {. Download "
            "the template on the Data page, and keep it as a workbook."
        )
    population = (_from_workbook if is_workbook else _from_json)(content, account)
    population = standing_alone(population)
    _tell_of_counts_and_actions(population, account)
    return Reading(population, [*account.warnings, *account.notes])
