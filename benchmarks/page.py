"""The dashboard in Chromium: `python -m benchmarks.page`."""

import statistics
import time
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.report import Measure, show
from components.parts import plotly_build
from data.scenarios import query, read_scenario
from tests.browser.user import User
from tests.support import ALL_OPTIONS, TODAY, dashboard, launch_browser

DRAG_SECONDS, DRAGS = 2, 5
_seeds = count(1)


def wait_for(page: Page, selector: str) -> None:
    """Playwright's own wait for a selector soon looks only twice a second."""
    page.wait_for_function("(one) => !!document.querySelector(one)", arg=selector, polling=15)


def arrive(
    browser: Browser, url: str, ready: str = "#trajectory .scatterlayer .trace"
) -> tuple[User, float]:
    """A new user with an empty browser cache, and how long they waited."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    wait_for(page, ready)
    return User(page), time.perf_counter() - start


def plotly_alone(browser: Browser) -> float:
    page = browser.new_page()
    timed = (
        "(code) => { const t = performance.now(); (0, eval)(code); return performance.now() - t; }"
    )
    waited = page.evaluate(timed, plotly_build.script())
    page.close()
    return float(waited) / 1000


def fresh_visit(browser: Browser, address: str, **more: Any) -> User:
    """With a seed of its own, so that no drag finds another's answers in the cache."""
    scenario = read_scenario(TODAY | {"seed": 1_000 + next(_seeds)} | more)
    user, _ = arrive(browser, address + query(scenario, ""))
    user.wait()
    return user


def bare_mouse(user: User) -> Callable[[float, float], object]:
    """Moves and nothing else. Playwright's own runs two scripts in the page for each of a drag."""
    held, session = {"type": "mouseMoved", "button": "left", "buttons": 1}, user.devtools()
    return lambda x, y: session.send("Input.dispatchMouseEvent", held | {"x": x, "y": y})


def repaints(
    browser: Browser, address: str, pins: int = 0, latency: int = 0, bare: bool = False, **more: Any
) -> float:
    rates = []
    for _ in range(DRAGS):
        user = fresh_visit(browser, address, **more)
        for number in range(pins):
            user.pin(f"Pin {number}")
        if latency:
            network = user.devtools()
            slow = {"latency": latency, "downloadThroughput": -1, "uploadThroughput": -1}
            network.send("Network.enable")
            network.send("Network.emulateNetworkConditions", slow | {"offline": False})
        move = bare_mouse(user) if bare else None
        rates.append(len(user.drag(seconds=DRAG_SECONDS, pixels=250, move=move)) / DRAG_SECONDS)
        user.page.close()
    return statistics.median(rates)


def server_work(browser: Browser, address: str, server: psutil.Process) -> float:
    """Its processor's milliseconds for each request of a real drag, with words or without."""

    def spent() -> float:
        return sum(sum(one.cpu_times()[:2]) for one in (server, *server.children()))

    asked = "performance.getEntriesByName(new URL('api/view', location).href).length"
    each = []
    for _ in range(DRAGS):
        user = fresh_visit(browser, address)
        seconds, requests = spent(), user.page.evaluate(asked)
        user.drag(seconds=DRAG_SECONDS, pixels=250)
        each.append(1000 * (spent() - seconds) / (user.page.evaluate(asked) - requests))
        user.page.close()
    return statistics.median(each)


def measures() -> Iterator[Measure]:
    with dashboard() as (address, server), sync_playwright() as playwright:
        browser = launch_browser(playwright)
        user, waited = arrive(browser, address)
        yield Measure("First chart, cold server and browser", waited, "s")
        sizes = (
            "performance.getEntriesByType('resource').reduce((sum, r) => sum + r.transferSize, 0)"
        )
        yield Measure("First load, transferred", user.page.evaluate(sizes) / 1e6, "MB")
        user.page.close()
        yield Measure("Plotly's script alone, on a blank page", plotly_alone(browser), "s")
        drags: dict[str, dict[str, Any]] = {
            "in a drag, from today": {},
            "with a bare mouse": {"bare": True},
            "with 8 pins": {"pins": 8},
            "at 100 ms of latency": {"latency": 100},
            "with every option on": {"options": ALL_OPTIONS},
        }
        for name, how in drags.items():
            yield Measure(f"Repaints {name}", repaints(browser, address, **how), "/s")
        work = server_work(browser, address, psutil.Process(server.pid))
        yield Measure("The server's work for each request of a drag", work, "ms")

        user, _ = arrive(browser, address + "evidence/hindcast", ".main-svg")
        for tab in ("What drives survival", "Counts that disagree"):
            start = time.perf_counter()
            user.page.get_by_role("link", name=tab).click()
            region = "driver_fit" if "drives" in tab else "reconciled"
            wait_for(user.page, f"#out-{region} .main-svg")
            yield Measure(f"{tab}, from click to chart", time.perf_counter() - start, "s")


if __name__ == "__main__":
    show(measures())
