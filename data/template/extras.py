"""The sheets that few populations have: Options, Warming and Glossary."""

from data.template import layout
from data.template.acted_on import survivals_named
from data.template.cells import ANY, FISH
from data.template.draft import Draft
from data.template.names import Names
from data.template.rates import name_row
from model.population.format import Population


def read_options(draft: Draft, life: Population) -> None:
    options = draft.file["options"] = {}
    for row in draft.optional_rows(layout.OPTIONS):
        box = row["option"]
        if (key := box.choice("option", layout.OPTION_WORDS)) is None:
            raise box.error(f"Choose one of: {', '.join(layout.OPTION_WORDS)}.")
        if key in options:
            raise box.error("This option is given twice. Keep one row.")
        values = {
            "stage": draft.stage(row["stage"]),
            "of": draft.stage(row["of"]),
            "rates": survivals_named(draft, life, row["rates"]),
            "suggested": row["suggested"].number(ANY if key == "odd_year_factor" else FISH),
            "today": row["today"].choice("answer", layout.YES_NO),
            "label": row["label"].words(),
            "help": row["help"].words(),
        }
        draft.boxes[f"options.{key}"] = box
        options[key] = draft.put_all(f"options.{key}", row, values)


def read_warming(draft: Draft, life: Population) -> None:
    names = Names("effect of warming")
    rows = {name_row(names, row): row for row in draft.optional_rows(layout.WARMING)}
    names.settle()
    warming = draft.file["warming"] = {}
    for named, row in rows.items():
        values = {
            "label": row["label"].words(),
            "rates": survivals_named(draft, life, row["rates"]),
            "slope": row["slope"].number(),
            "se": row["se"].number(),
            "basis": row["basis"].words(),
        }
        draft.boxes["warming"] = row["label"]
        warming[named.key] = draft.put_all(f"warming.{named.key}", row, values)


def read_glossary(draft: Draft) -> None:
    glossary = draft.file["facts"]["glossary"] = {}
    for row in draft.optional_rows(layout.GLOSSARY):
        box = row["term"]
        if (term := box.words()) is None:
            raise box.error("This meaning has no term. Give it one, or clear the row.")
        if term in glossary:
            raise box.error("This term is given twice. Keep one row.")
        glossary[term] = row["meaning"].words() or ""
        draft.boxes |= {"facts.glossary": box, f"facts.glossary.{term}": row["meaning"]}
        draft.boxes[f"facts.glossary.{term[:60]}.[key]"] = box
