"""The sheets Counts and "Count details": the fish that were counted, and where."""

from typing import Any

from data.reading import kinds
from data.template import layout
from data.template.by_year import YEAR_HEADINGS, ByYear
from data.template.cells import FISH, Box, numbers_in
from data.template.draft import Draft
from data.template.names import folded
from data.template.units import percent_under
from model import words
from model.errors import quoted
from model.population.format import RUN, Population
from model.population.records import MAX_COUNTS

_SPAWNERS = kinds.KINDS["counts"].column("spawners")
_ANY_COUNT = ("count", "counts", "counted", "fish", "adults", "number")


def _count_named(draft: Draft, life: Population, box: Box) -> str:
    """The key of the count that a cell names: a stage's, or else what the usual words mean."""
    box.words()
    if key := draft.count(box):
        return key
    if kinds.MULTIPLIER.search(box.text):
        raise box.error("Counts are in single fish. Multiply these out, and take the unit away.")
    plain = kinds.plain(box.text)
    if plain in _ANY_COUNT:
        return life.charted
    if plain in _SPAWNERS.headings or _SPAWNERS.resembles(box.text):
        return life.adult_counts[-1]
    if plain in kinds.RUN.headings or kinds.RUN.resembles(box.text):
        return RUN
    raise box.error(f"{quoted(box.text)} does not say which fish these are. {_choices(life)}")


def _choices(life: Population) -> str:
    names = dict.fromkeys([layout.SPAWNERS, "Run", *(stage.name for stage in life.adults)])
    return f"Write one of: {', '.join(names)}. A column headed Notes is not read."


def _dated(draft: Draft, sheet: ByYear, heading: Box) -> dict[int, Box]:
    """A column's cells that hold a count, by rising year."""
    rows = sheet.measured(draft, heading, is_exact=False, is_used=True, unit=FISH)
    sheet.check_repeats(draft, rows, is_exact=False)
    cells = {}
    for row in rows:
        box = row[heading.column]
        if year := sheet.year_in(row):
            cells[year] = box
        else:
            raise box.error("This count has no year. Give its year, or clear it.")
    return dict(sorted(cells.items()))


def _read_column(draft: Draft, life: Population, heading: Box, cells: dict[int, Box]) -> None:
    counts, key = draft.file["counts"], _count_named(draft, life, heading)
    if key not in life.adult_counts:
        raise heading.error(f"{quoted(heading.text)} is no count of adults. {_choices(life)}")
    if any(counted["of"] == key for counted in counts):
        raise heading.error(
            "An earlier column counts the same fish, with no adult stage between them. Keep one, "
            "or add the catch or the deaths between them to Stages."
        )
    if len(counts) == MAX_COUNTS:
        raise heading.error(f"There can be {MAX_COUNTS} columns of counts. Remove some.")
    path, boxes = f"counts.{len(counts)}", list(cells.values())
    draft.boxes[path] = heading
    draft.boxes |= {f"{path}.values.{at}": box for at, box in enumerate(boxes)}
    counts.append({"of": key, "years": list(cells), "values": numbers_in(boxes, FISH)})
    taken_for = "the run" if key == RUN else f"those left after “{life.stage(key).name}”"
    draft.account.taken.append(
        f"{quoted(heading.text)}: {words.counted(len(cells), 'count')} of {taken_for}, "
        f"{min(cells)} to {max(cells)}."
    )


def _read_details(draft: Draft, life: Population) -> None:
    counts: list[dict[str, Any]] = draft.file["counts"]
    places = {counted["of"]: at for at, counted in enumerate(counts)}
    names, seen = draft.file["facts"].setdefault("names", {}), set()
    for row in draft.optional_rows(layout.DETAILS):
        if (key := _count_named(draft, life, row["of"])) in seen:
            raise row["of"].error("This count has a row already. Keep one.")
        seen.add(key)
        draft.boxes["facts.names"] = row["of"]
        draft.put(names, f"facts.names.{key}", row["name"], row["name"].words())
        share = row["hatchery_share"]
        details = {
            "place": row["place"].words(),
            "hatchery_share": draft.number(share, percent_under(share)),
        }
        if key in places:
            counts[places[key]] |= draft.put_all(f"counts.{places[key]}", row, details)
        else:
            draft.book.pass_over(row[part] for part in details)


def read_counts(draft: Draft, life: Population) -> None:
    draft.file["counts"] = []
    if draft.is_ours(layout.COUNTS, YEAR_HEADINGS):
        names = (layout.SPAWNERS, *life.adult_counts, *(stage.name for stage in life.adults))
        sheet = ByYear(draft.book, layout.COUNTS, set(map(folded, names)))
        for heading in sheet.headings:
            if cells := _dated(draft, sheet, heading):
                _read_column(draft, life, heading, cells)
    if len(draft.file["counts"]) > 1:
        first = quoted(draft.boxes["counts.0"].text)
        draft.account.taken.append(f"A start from today uses {first}, the first of those columns.")
    _read_details(draft, life)
