"""The workshop's musts, and the actions that it has on the table."""

from dash import html

from components.backend.context import Context
from components.parts.params import Amount, Several
from components.parts.widgets import row
from model import actions, words
from model.errors import InputError, check
from model.outcomes import outcomes_of
from model.search.musts import Musts, usual_musts
from model.search.plans import MAX_ACTIONS

ON_TABLE = Several("plans-actions", f"Actions on the table, up to {MAX_ACTIONS}")
_SHARES = {
    "collapse_risk": "Most risk of collapse (%)",
    "chance_at_goal": "Least chance at goal (%)",
    "hatchery_share": "Most hatchery share, last 10 years (%)",
}
_OTHERS = {"fishery_by": "A first fishery by", "budget": "Yearly budget"}
MUSTS = {
    key: Amount(f"plans-{key}", label, is_money=key == "budget")
    for key, label in (_SHARES | _OTHERS).items()
}


def action_choices(context: Context) -> tuple[dict[str, str], list[str]]:
    names = {key: actions.name(context.scenario, key) for key in actions.kinds(context.scenario)}
    return names, list(names)[:MAX_ACTIONS]


def _boxes(context: Context) -> dict[str, tuple[Amount, str]]:
    """The musts that its population can be held to, each with what its box starts with."""
    usual, known = usual_musts(context.scenario), outcomes_of(context.scenario)
    known_musts = {*known, "budget", *(["fishery_by"] if "first_fishery" in known else [])}
    return {
        key: (box, "" if (value := getattr(usual, key)) is None else words.exact(100 * value))
        for key, box in MUSTS.items()
        if key in known_musts
    }


def read(context: Context) -> Musts:
    given = {}
    for key, (box, usual) in _boxes(context).items():
        if not box.is_blank(context, usual):
            value = box.read(context, usual)
            if key in _SHARES and not 0 <= value <= 100:
                raise InputError("The value must be between 0% and 100%.", box.label)
            given[key] = value / 100 if key in _SHARES else value
    try:
        return check(Musts, given)
    except InputError as error:
        raise InputError(error.reason, MUSTS[error.field].label) from None


def controls(context: Context) -> html.Div:
    return row(*(box.control(context, usual) for box, usual in _boxes(context).values()))


def on_table(context: Context) -> list[str]:
    return ON_TABLE.read(context, *action_choices(context))
