"""The record of a workshop, for analysts: an Excel workbook."""

from components.pages.briefing import findings
from components.parts.comparison import Comparison
from data import bundled, export
from data.corrections import correction
from data.glossary import glossary_of
from data.reading.kinds import KINDS
from model import __version__
from model.assumed import assumed_text
from model.cycle.counts import count_name
from model.outcomes import QUANTILES, dated
from model.scenario import Scenario
from model.table import Table

_FORMATS = {"fish": "#,##0", "share": "0.0%", "year": "0"}
_UNITS = {"fish": " (fish)", "share": "", "year": " (year)"}
_QUANTILES = {
    "q05": "Lowest 5% of futures",
    "q25": "Lower quarter",
    "median": "Middle future",
    "q75": "Upper quarter",
    "q95": "Highest 5% of futures",
}
# Each sheet's rows, and the number format of each of its columns.
Sheet = tuple[export.Rows, list[str]]


def _outcomes(compared: Comparison) -> Sheet:
    headings = ["Scenario", *(one.label + _UNITS[one.unit] for one in compared.measures.values())]
    rows = [
        [
            one.name,
            *(dated(k, one.result["outcomes"][k], one.scenario) for k in compared.measures),
            one.needs,
            assumed_text([one.scenario]),
        ]
        for one in compared.shown
    ]
    formats = ["", *(_FORMATS[one.unit] for one in compared.measures.values())]
    return [[*headings, "What it needs", "What it assumes"], *rows], formats


def _start_up(scenario: Scenario) -> str:
    if not scenario.as_of:
        return "Start-up year: set by the scenario, and not projected."
    return (
        f"Past year: the {count_name(scenario.file)}, with later survival drawn for each future. "
        "The charts' bars differ, since they use a count or one survival for the year."
    )


def _spawners(compared: Comparison) -> Sheet:
    rows = [
        [
            one.name,
            one.scenario.first_year and one.scenario.year_zero + year,
            year,
            *(one.result["spawners"][key][year - 1] for key in QUANTILES),
            _start_up(one.scenario) if year <= one.scenario.start_up else None,
        ]
        for one in compared.shown
        for year in one.result["year"]
    ]
    counts = (f"{name} ({compared.shown[0].scenario.noun})" for name in _QUANTILES.values())
    headings = ["Scenario", "Calendar year", "Year of the model", *counts, "Note"]
    return [headings, *rows], ["", "0", "0", *[_FORMATS["fish"]] * len(QUANTILES), ""]


def _table(kind: str, table: Table) -> Sheet:
    """It can be uploaded again as it is."""
    columns = [KINDS[kind].column(key) for key in table.columns]
    _, *rows = export.table_rows(table)
    formats = ["0.00%" if one.unit == "fraction" else _FORMATS["fish"] for one in columns]
    return [["Year", *(one.label for one in columns)], *rows], ["0", *formats]


def workbook(compared: Comparison) -> bytes:
    context = compared.context
    settings = [(one.label, *one.texts) for one in compared.settings()]
    parts = ("name", "answer", "notes", "link", "needs", "changes")
    headings = ("Scenario", "Finding", "Notes", "Link", "What it needs", "What it changes")
    about = [
        ("cedar-sockeye", __version__),
        ("Data", context.data.description(context.scenario)),
        *((one.name, text) for one in compared.shown if (text := correction(one.scenario))),
        ("Blank cells", "Not reached, undefined or not measured. A blank is never zero."),
        ("Hidden sheets", "They hold the same numbers under short keys, for programs."),
        *(("Source", source) for source in bundled.sources_of(context.scenario)),
        *glossary_of(context.scenario).items(),
    ]
    # Programs written against version 1.0 read these by their names and their keys.
    for_programs: dict[str, export.Rows] = {
        "Outcomes": compared.outcomes(),
        "River spawners": compared.trajectories(),
        "Annual rates": export.table_rows(context.rates),
    }
    sheets: dict[str, Sheet] = {
        "Results": _outcomes(compared),
        "Spawners by year": _spawners(compared),
        "Settings": ([("Setting", *compared.names), *settings], []),
        "Scenarios": ([headings, *([one[p] for p in parts] for one in findings(compared))], []),
        "Rates by year": _table("rates", context.rates),
        "Locks counts": _table("locks", context.data.table("locks")),
        "About": (about, []),
    }
    if not context.scenario.file.reads_tables:
        del for_programs["Annual rates"], sheets["Rates by year"], sheets["Locks counts"]
    every = for_programs | {name: rows for name, (rows, _) in sheets.items()}
    return export.workbook(
        {
            name: every[name]
            for name in ("Outcomes", "River spawners", *sheets, "Annual rates")
            if name in every
        },
        {name: formats for name, (_, formats) in sheets.items()},
        hidden=for_programs,
    )
