"""The rates that a cell names, for an action, an option or warming to act on."""

from data.template.cells import Box
from data.template.draft import Draft, found_in
from data.template.names import folded
from model.errors import quoted, unknown
from model.population.checks import resolved
from model.population.dials import dials, scaling
from model.population.format import Population


def _moved_by(life: Population, key: str) -> str:
    """A rate that is only another name for one is moved by moving that one."""
    rates = life.named.rates
    return key if key in life.followers else resolved(rates[key], rates)[0] or key


def _found(draft: Draft, life: Population, box: Box) -> list[str]:
    """By a rate's key or name, a stage's, or a slider's. A stage's own rate comes first."""
    if box.text in life.named.rates:
        return [_moved_by(life, box.text)]
    if rate := found_in(draft.rates, box):
        return [_moved_by(life, rate.key)]
    if named := found_in(draft.stages, box):
        rates = life.named.stage(named.key).rates()
        own = [rate for part, rate in rates.items() if part not in ("hatchery", "power")]
        if "hatchery" in rates:
            own.append(rates["hatchery"])
        return [_moved_by(life, rate.same_as or "") for rate in own]
    return [key for key, dial in dials(life).items() if folded(dial.label) == folded(box.text)][:1]


def lever_named(draft: Draft, life: Population, box: Box) -> str:
    box.words()
    levers = dials(life)
    if (keys := _found(draft, life, box)) and keys[0] in levers:
        return keys[0]
    raise box.error(unknown("slider", box.text, (dial.label for dial in levers.values())).reason)


def survivals_named(draft: Draft, life: Population, box: Box) -> list[str] | None:
    """The keys of one or several, with ; between. Amounts such as eggs count as survivals."""
    is_one = bool(_found(draft, life, box))
    if box.is_blank and not is_one:
        return None
    labels = [dial.label for key, dial in dials(life).items() if scaling(life, key)]
    keys = []
    for part in [box] if is_one else box.parts():
        if not (found := _found(draft, life, part)):
            raise box.error(unknown("stage or rate", part.text, labels).reason)
        if not all(scaling(life, key) for key in found):
            raise box.error(
                f"{quoted(part.text)} is not a survival or an amount such as eggs. An action "
                f"changes it with “set a slider”. Here, choose from: {', '.join(labels)}."
            )
        keys += found
    return list(dict.fromkeys(keys))
