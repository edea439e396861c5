from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from data.scenarios import query, read_scenario
from tests.browser.tabs import Tabs
from tests.browser.user import User
from tests.support import dashboard, launch_browser

expect.set_options(timeout=60_000)
# A test's page is too short-lived to repay the optimising compilers, or much collecting of garbage.
V8 = "--no-turbofan --no-maglev --single-threaded-gc --min-semi-space-size=64 --no-flush-bytecode"


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        # A tab that is used again then finds its scripts compiled.
        kept = ("--disable-blink-features=ScriptStreaming", "--v8-cache-options=none")
        yield launch_browser(playwright, f"--js-flags={V8}", *kept)


@pytest.fixture(scope="session")
def address():
    """One server for every test, since it keeps no user's state."""
    with dashboard() as (url, _):
        yield url


@pytest.fixture(scope="session")
def tabs(browser, address):
    return Tabs(browser, address)


@pytest.fixture
def visit(tabs, address):
    """Open a page as a new user. A script error, or a request to another origin, fails the test."""
    faults = []

    def open_page(path="", size=(1366, 768), beside=None, script=None, also="", **options):
        url = path if "://" in path else address + path
        if beside:
            page = beside.page.context.new_page()
        elif script or also or not url.startswith(address):
            page = tabs.new(**options)
        else:
            page = tabs.clean(**options)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.set_default_timeout(90_000)
        if script:
            page.add_init_script(script)

        def on_request(request):
            if urlsplit(request.url).netloc not in (
                urlsplit(url).netloc,
                urlsplit(also).netloc,
                "",
            ):
                faults.append(f"request to {request.url}")

        def on_console(message):
            if message.type == "error" and "Failed to load resource" not in message.text:
                faults.append(message.text)

        tabs.listen(page, "request", on_request)
        tabs.listen(page, "console", on_console)
        tabs.listen(page, "pageerror", lambda error: faults.append(str(error)))
        page.goto(url)
        user = User(page, tabs.devtools)
        user.wait()
        return user

    yield open_page
    tabs.take_back()
    assert faults == []


@pytest.fixture
def as_published(visit):
    """Open a page on the published baseline, with few futures."""
    return lambda path="": visit(path + query(read_scenario({"runs": 200}), ""))
