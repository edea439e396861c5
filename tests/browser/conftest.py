from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from data.scenarios import query, read_scenario
from tests.browser.user import User
from tests.support import dashboard, launch_browser

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        # A test's page is too short-lived to repay the optimising compilers.
        yield launch_browser(playwright, "--js-flags=--no-turbofan --no-maglev")


@pytest.fixture(scope="session")
def address():
    """One server for every test, since it keeps no user's state."""
    with dashboard() as (url, _):
        yield url


@pytest.fixture
def visit(browser, address):
    """Open a page as a new user. A script error, or a request to another origin, fails the test."""
    contexts, faults = [], []

    def open_page(path="", size=(1366, 768), beside=None, script=None, also="", **options):
        url = path if "://" in path else address + path
        viewport = {"width": size[0], "height": size[1]}
        context = (
            beside.page.context if beside else browser.new_context(viewport=viewport, **options)
        )
        contexts.append(context)
        page = context.new_page()
        page.set_default_timeout(90_000)
        if script:
            page.add_init_script(script)

        def watch(request):
            if urlsplit(request.url).netloc not in (
                urlsplit(url).netloc,
                urlsplit(also).netloc,
                "",
            ):
                faults.append(f"request to {request.url}")

        page.on("request", watch)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console",
            lambda m: (
                m.type == "error"
                and "Failed to load resource" not in m.text
                and faults.append(m.text)
            ),
        )
        page.goto(url)
        user = User(page)
        user.wait()
        return user

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def as_published(visit):
    """Open a page on the published baseline, with few futures."""
    return lambda path="": visit(path + query(read_scenario({"runs": 200}), ""))
