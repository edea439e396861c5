"""Tasks: the named functions that fill the page, and the regions that they fill.

A task takes a Context and returns components, or an Update, or yields Updates as it goes. The
browser (assets/modules/regions.js) runs it again when what its region `needs` changes.
"""

import base64
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dash import html
from plotly.io.json import to_json_plotly

from components.backend.context import Context
from model.errors import InputError

PROGRESS_EVERY = 0.1


@dataclass
class Update:
    children: Any = None
    progress: float | None = None
    # What the browser should do, such as `download` or `scenario`; see assets/modules/main.js.
    effects: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Task:
    function: Callable[[Context], Any]
    heavy: bool


TASKS: dict[str, Task] = {}
F = TypeVar("F", bound=Callable[[Context], Any])


def task(function: F) -> F:
    """Register a task that is quick enough to answer in the web server's own thread."""
    TASKS[function.__name__] = Task(function, heavy=False)
    return function


def heavy_task(function: F) -> F:
    """Register a task that runs in a low-priority worker process; see workers.py."""
    TASKS[function.__name__] = Task(function, heavy=True)
    return function


def updates(function: Callable[[Context], Any], context: Context) -> Iterator[Update]:
    result = function(context)
    if isinstance(result, Iterator):
        yield from result
    else:
        yield result if isinstance(result, Update) else Update(result)


def message(**content: Any) -> bytes:
    return str(to_json_plotly(content, engine="json")).encode() + b"\n"


DONE = message(done=True)


def messages(name: str, context: Context) -> Iterator[bytes]:
    """A task's updates as lines of JSON, ending in DONE or in an error."""
    last_sent = 0.0
    try:
        for update in updates(TASKS[name].function, context):
            has_content = update.children is not None or update.effects
            if has_content or time.monotonic() - last_sent > PROGRESS_EVERY:
                last_sent = time.monotonic()
                yield message(**vars(update))
    except InputError as error:
        yield message(error=str(error))
    else:
        yield DONE


def download(name: str, content: bytes) -> Update:
    return Update(
        effects={"download": {"name": name, "base64": base64.b64encode(content).decode()}}
    )


def attributes(**values: Any) -> dict[str, Any]:
    """`data_task="x"` as `data-task="x"`, for Dash's wildcard attributes."""
    return {key.replace("_", "-"): value for key, value in values.items() if value is not None}


def region(
    function: Callable[[Context], Any],
    needs: str = "scenario data",
    params: str = "",
    answers: bool = False,
) -> html.Div:
    """Where a task's result goes. `params` lists the prefixes of the controls that it reads.

    If it `answers` the page's question, its lead is shown first, above the page's controls.
    """
    name = function.__name__
    return html.Div(
        [
            html.Div(className="status", role="status"),
            html.Div(id=f"out-{name}", className="output"),
        ],
        className="region" + " answers" * answers,
        **attributes(data_task=name, data_needs=needs, data_params=params),
    )
