"""The HTTP routes: the public API, the drag path and the tasks."""

import json
from collections.abc import Iterator
from itertools import count
from typing import Any

from flask import Blueprint, Response, current_app, request, stream_with_context
from pydantic_core import to_json
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from components.backend import cache
from components.backend.context import Context
from components.backend.queueing import Busy, place_in
from components.backend.results import spare_core, summary, summary_json
from components.backend.tasks import DONE, TASKS, messages
from components.pages.explore.view import ViewRequest, view
from components.server.workers import Workers
from data import bundled
from data.corrections import correction
from data.scenarios import parse_json, read_scenario
from model.errors import InputError, check, unknown

SCENARIO_BYTES = 64 * 2**10
VIEW_BYTES = 2**20
# A 5 MB file in base64, beside the user's tables and pins.
TASK_BYTES = 10 * 2**20
STREAM = "application/x-ndjson"

api = Blueprint("api", __name__)
workers = Workers()
_visits = count(1)


def _body(limit: int) -> Any:
    request.max_content_length = limit
    try:
        return parse_json(request.get_data(), "The request")
    except RequestEntityTooLarge:
        raise RequestEntityTooLarge(
            f"The request is over {limit // 1024:,} KB. Send less."
        ) from None


def _json(content: Any, status: int = 200) -> Response:
    return Response(to_json(content), status, mimetype="application/json")


@api.before_app_request
def expect_company() -> None:
    # A browser asks for the layout once a visit. The first visit has the machine to itself.
    if request.path.endswith("/_dash-layout") and next(_visits) > 1:
        spare_core.warm()


@api.get("/healthz")
def health() -> Response:
    return _json({"ok": True})


@api.post("/api/simulate")
@place_in()
def simulate() -> Response:
    scenario = read_scenario(_body(SCENARIO_BYTES))
    if notice := correction(scenario):
        return _json(summary(scenario, bundled.rates()) | {"notice": notice})
    return Response(summary_json(scenario, bundled.rates()), mimetype="application/json")


@api.post("/api/view")
@place_in()
def drag() -> Response:
    return _json(view(check(ViewRequest, _body(VIEW_BYTES))))


@api.post("/api/task/<name>")
def run_task(name: str) -> Response:
    if name not in TASKS:
        raise unknown("task", name, TASKS)
    body = _body(TASK_BYTES)
    context = check(Context, body)
    if not TASKS[name].heavy:
        if name == "page":
            # Its imports would compete with the first chart, so they wait a moment.
            workers.warm(after=0 if context.path else 3)
        with place_in():
            return Response(b"".join(messages(name, context)), mimetype=STREAM)

    job = json.dumps([name, body])
    # A task's output can show a user's own tables or pins, and is then not kept.
    is_own = context.upload or context.stored_pins or context.data.own() or context.data.population
    key = None if is_own else cache.key(job)
    if key and (answer := cache.cache.get(key)):
        return Response(answer + DONE, mimetype=STREAM)
    if not workers.places.acquire(blocking=False):
        raise Busy
    response = Response(stream_with_context(_relay(job, key)), mimetype=STREAM)
    response.call_on_close(workers.places.release)
    response.headers["X-Accel-Buffering"] = "no"
    return response


def _relay(job: str, key: str | None) -> Iterator[bytes]:
    answer = None
    for line in workers.run(job.encode()):
        if line.startswith(b'{"children"') and not line.startswith(b'{"children":null'):
            answer = line
        elif line == DONE and key and answer:
            cache.cache.set(key, answer)
        yield line


@api.errorhandler(Exception)
def refuse(error: Exception) -> Response:
    if isinstance(error, InputError):
        return _json({"error": str(error), "field": error.field}, 400)
    if isinstance(error, Busy):
        response = _json({"error": str(error), "busy": True}, 503)
        response.headers["Retry-After"] = "2"
        return response
    if isinstance(error, HTTPException):
        return _json({"error": error.description}, error.code or 400)
    current_app.logger.exception("A request failed")
    return _json({"error": "Something went wrong on the server. Its log has the details."}, 500)
