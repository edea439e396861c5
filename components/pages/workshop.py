"""Keeping and sharing: the list of pins, the files and the link."""

import json
from typing import Any
from urllib.parse import urlsplit

import segno
from dash import html
from flask import current_app

from components.backend.context import Context
from components.backend.tasks import Update, download, task
from components.parts import wording
from components.parts.costs import costed, found_in
from components.parts.data_change import preview_of
from components.parts.widgets import (
    TextBox,
    button,
    icon_button,
    labelled,
    link,
    menu,
    note,
    panel,
    row,
    task_button,
    warning,
)
from data.export import file_name
from data.scenarios import query, title, write_scenario
from data.workshop import Pin, Workshop, read_saved
from model import footing, words
from model.values import MAX_NAME, MAX_NOTES

MAX_CHIPS = 8


def pins_panel() -> html.Details:
    return panel("Pinned scenarios", pin_list, "pinList scenario data")


def file_menu() -> html.Details:
    """assets/modules/saving.js says when there is work to save, and shows the last button."""
    return menu(
        ["Workshop", html.Span(id="unsaved")],
        html.P(id="unsaved-note", className="note"),
        task_button("Share a link", share),
        button("Save the workshop", "saveWorkshop"),
        task_button("Save the current scenario", save_scenario),
        button("Open a saved file", "openFile"),
        button("Find missing pins", "findPins", kind="find-pins"),
    )


def oddity(pin: Pin, context: Context) -> str:
    """How a pin differs from the workshop in what it was made on, to follow "made"."""
    if not footing.same_footing(pin.scenario, context.scenario):
        return wording.made_on(pin.scenario, context.scenario)
    return "on other data" * (pin.data != context.data.mark_for(pin.scenario))


def bring_over(label: str, pins: list[Pin], context: Context, name: str | None = None) -> Any:
    """A button that puts pins on the workshop's footing and data."""
    brought = ((pin.id, footing.brought_over(pin.scenario, context.scenario)) for pin in pins)
    changes = [
        {"id": id, "scenario": write_scenario(one), "data": context.data.mark_for(one)}
        for id, one in brought
    ]
    return button(label, "bringOver", changes, name=name)


def odd_pins(pins: list[Pin], context: Context) -> html.Div | None:
    """A warning about the pins that were made with another start, view or data, with the cure."""
    odd = [pin for pin in pins if oddity(pin, context)]
    if not odd:
        return None
    unlike = [pin for pin in odd if not footing.same_footing(pin.scenario, context.scenario)]
    made = [f"“{title(pin.scenario)}” was made {oddity(pin, context)}" for pin in unlike]
    text = f"Not like with like: {words.listed(made)}. " * bool(made)
    if names := [f"“{title(pin.scenario)}”" for pin in odd if pin not in unlike]:
        text += (
            f"Pinned on other data: {words.listed(names)}. The numbers here use the data now in "
            "use, so they may have changed since. "
        )
    return html.Div([text, bring_over("Bring over", odd, context)], className="warning")


@task
def pin_chips(context: Context) -> html.Div:
    pins, chips = context.pins.kept, []
    opened = next((pin for pin in pins if pin.id == context.params.get("open-pin")), None)
    texts = {"name": "", "notes": ""}
    if opened and costed(opened.scenario, context).changed(texts) != context.scenario.changed(
        texts
    ):
        name = f"Update pin “{title(opened.scenario)}”"
        chips.append(button("Update pin", "updatePin", opened.id, name=name))
    if odd := [pin for pin in pins if oddity(pin, context)]:
        label = f"Bring over {words.counted(len(odd), 'pin')}"
        name = f"{label} made with another start, view or data"
        chips.append(bring_over(label, odd, context, name))
    for pin in pins[-MAX_CHIPS:]:
        name, made = title(pin.scenario), oddity(pin, context)
        kind = "chip" + " odd" * bool(made) + " open" * (pin is opened)
        about = f"Open “{name}”" + f", made {made}" * bool(made)
        chips.append(button("⚠ " * bool(made) + name, "openPin", pin.id, kind, about))
    more = link(f"All {len(pins)} pins", "compare") if len(pins) > MAX_CHIPS else None
    return html.Div([*chips, more], className="chips")


def _pin(pin: Pin, place: int, context: Context) -> html.Div:
    def box(part: str, label: str, limit: int, kind: str) -> html.Div:
        typed = TextBox({"part": part, "pin": pin.id}, getattr(pin.scenario, part), limit)
        return labelled(f"{label} of pin {place}", typed, kind)

    return html.Div(
        [
            box("name", "Name", MAX_NAME, ""),
            box("notes", "Notes", MAX_NOTES, "widest"),
            button("Open", "openPin", pin.id, name=f"Open pin {place}"),
            icon_button("up", f"Move pin {place} up", "movePin", [pin.id, -1]),
            icon_button("down", f"Move pin {place} down", "movePin", [pin.id, 1]),
            button("Duplicate", "duplicatePin", pin.id, name=f"Duplicate pin {place}"),
            button("Delete", "deletePin", pin.id, name=f"Delete pin {place}"),
            odd_pins([pin], context),
        ],
        className="pin",
    )


@task
def pin_list(context: Context) -> list[Any]:
    pins = context.pins
    parts: list[Any] = [
        html.Div([_pin(pin, place, context) for place, pin in enumerate(pins.kept, 1)])
    ]
    if not pins.kept:
        parts.append(note("Nothing is pinned yet. On Explore, name a scenario and press Pin."))
    if pins.elsewhere:
        count = words.counted(len(pins.elsewhere), "pin")
        parts.append(
            note(f"Kept for other populations: {count}. Choose theirs on Data to see them.")
        )
    if pins.unreadable:
        parts.append(
            warning(
                f"{words.counted(pins.unreadable, 'stored pin')} cannot be read: damaged, or from "
                "a newer version. Such pins stay in this browser untouched, and are not in saved "
                "files."
            )
        )
    if pins.deleted:
        restore = (
            button(f"Restore “{title(pin.scenario)}”", "restorePin", pin.id) for pin in pins.deleted
        )
        parts.append(row(*restore, button("Empty the deleted pins", "purgePins")))
    return [
        *parts,
        note("Pins live in this browser. Workshop, at the top, saves them with your tables."),
    ]


def _json_file(name: str, content: dict[str, Any]) -> Update:
    return download(
        file_name(name, "json"), json.dumps(content, indent=1, ensure_ascii=False).encode()
    )


@task
def save_workshop(context: Context) -> Update:
    pins = (*context.pins.kept, *context.pins.elsewhere, *context.pins.deleted)
    workshop = Workshop.model_construct(
        current=context.scenario, pins=pins, data=context.data, choices=context.choices
    )
    return _json_file(f"{context.scenario.population} workshop", workshop.stored())


@task
def save_scenario(context: Context) -> Update:
    return _json_file(title(context.scenario), write_scenario(context.scenario))


@task
def open_saved(context: Context) -> Update:
    saved = read_saved(context.uploaded().content)
    if isinstance(saved, Workshop):
        # A file with only tables, or only a population, leaves the other as it is here.
        data = saved.data if saved.data.own() else context.data
        data = data.with_population(saved.data.population or context.data.population)
        opened = saved.stored()
        # A file from before costs were the workshop's has them in its scenarios.
        scenarios = [*(pin.scenario for pin in saved.pins if not pin.deleted), saved.current]
        if costs := found_in(scenarios):
            opened["choices"] = costs | saved.choices
        if (data.own(), data.population) != (context.data.own(), context.data.population):
            # Only the data differ between the two sides of the preview.
            theirs = context.model_copy(update={"scenario": saved.current})
            opened["data"] = data.model_dump(mode="json")
            opened["preview"] = preview_of(theirs, data, saved.current)
        return Update(effects={"workshop": opened})
    return Update(
        effects={"scenario": write_scenario(saved), "message": f"Opened “{title(saved)}”."}
    )


def _shared(address: str, network: str = "") -> dict[str, str | None]:
    try:
        code = segno.make(address, error="l", micro=False).svg_data_uri(scale=8, light="white")
    except segno.DataOverflowError:
        code = None
    return {"link": address, "code": code, "label": f"{urlsplit(address).netloc} ({network})"}


@task
def share(context: Context) -> Update:
    links, notes = [_shared(context.link(context.scenario))], []
    mark = context.data.mark_for(context.scenario)
    if urlsplit(context.address).hostname in ("127.0.0.1", "localhost", "::1"):
        room = current_app.config.get("ROOM_ADDRESS")
        if rooms := current_app.config.get("ROOM_ADDRESSES") or [(room, "")] * bool(room):
            links = [_shared(url + query(context.scenario, mark), name) for url, name in rooms]
        else:
            notes.append(
                "This address works only on this computer. For phones on the same network, start "
                "the dashboard with --host 0.0.0.0"
            )
    if mark:
        own = "population" if context.scenario.has_own_file else "rates or counts"
        notes.append(f"A link does not carry your own {own}. Send the workshop file with it.")
    if links[0]["code"] is None:
        notes.append("The link is too long for a QR code. Shorten the scenario's notes.")
    return Update(effects={"share": links[0] | {"others": links[1:], "notes": notes}})
