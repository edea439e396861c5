"""Serving on one machine with waitress, which runs on Windows too."""

import contextlib
import logging
import sys
import threading
import webbrowser

from flask import Flask
from waitress.server import create_server

from components.backend.queueing import PLACES
from components.backend.results import spare_core
from components.pages.explore.view import ViewRequest, view
from components.server import addresses, connections, guard, memory, plotly_script
from components.server.hosting import path_prefix
from components.server.routes import TASK_BYTES
from components.server.workers import WAITING, WORKERS

# A browser keeps its connections open between requests, and they would shut newcomers out.
IDLE_SECONDS = 20
# Every request in hand holds a thread, heavy or quick. The spare ones send files, and say "busy".
THREADS = WORKERS + WAITING + PLACES + 8


def _url(host: str, port: int) -> str:
    host = f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}{path_prefix()}"


def _notice(here: str, room: list[tuple[str, str]]) -> str:
    lines = [f"cedar-sockeye is at {here} (Ctrl-C stops it)"]
    for place, (url, interface) in enumerate(room):
        lead = "If phones cannot open that" if place else "For the room"
        lines.append(f"{lead}: {url} ({interface})")
    if room:
        lines.append("Anyone on this network can open it. There is no login.")
    return "\n".join(lines)


def _get_ready(server: Flask) -> None:
    """What the first visit needs, made while the browser is still starting."""
    plotly_script.compressed()
    with server.app_context():
        view(ViewRequest(fresh=True))


def serve(server: Flask, host: str = "127.0.0.1", port: int = 8050, browser: bool = True) -> None:
    memory.share_among_threads()
    listeners = addresses.listen(host, port)
    port = listeners[0].getsockname()[1]
    here = _url(addresses.HERE, port)
    candidates = addresses.for_the_room(host, listeners)
    room = [(_url(name, port), interface) for name, interface in candidates]
    server.config["ROOM_ADDRESSES"] = room
    server.config["ROOM_ADDRESS"] = room[0][0] if room else None
    guard.tighten(server, [host, *(name for name, _ in candidates)], loopback_only=not room)
    if room:
        spare_core.warm()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    running = create_server(
        server,
        sockets=listeners,
        threads=THREADS,
        connection_limit=connections.allow_most(),
        channel_timeout=IDLE_SECONDS,
        cleanup_interval=2,
        # select() fails on a file numbered over 1,023. Windows has no poll(), and no such fault.
        asyncore_use_poll=True,
        max_request_body_size=2 * TASK_BYTES,
        # Past these sizes waitress would put a user's upload or download in a temporary file.
        inbuf_overflow=sys.maxsize,
        outbuf_overflow=sys.maxsize,
    )
    print(_notice(here, room), file=sys.stderr, flush=True)
    threading.Thread(target=_get_ready, args=(server,), daemon=True).start()
    if browser:
        threading.Thread(target=webbrowser.open, args=(here,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        running.run()
