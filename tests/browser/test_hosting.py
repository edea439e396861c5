"""An agency's set-up for real: nginx, under a prefix, before two gunicorn workers and a Redis."""

import contextlib
import json
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psutil
import pytest
import redis
from playwright.sync_api import expect

from tests.support import blocks, free_port, open_url, post, program, running, upload

# They share one site, whose Redis the last of them stops.
pytestmark = pytest.mark.xdist_group("hosting")
# The block that docs/hosting.md tells people to use, and the one that version 1.0 did.
LOCATION = blocks("docs/hosting.md", "nginx")[0]
LOCATION_1_0 = """location /sockeye/ {
    proxy_pass http://127.0.0.1:8050;
    proxy_http_version 1.1;
    client_max_body_size 10m;
}"""


@contextlib.contextmanager
def nginx(location, app, folder):
    """The address of a proxy before the port `app`. Its warnings go to the folder's `log`."""
    port = free_port()
    temporary = " ".join(
        f"{kind}_temp_path {folder};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log {folder}/log warn; "
        f"events {{}} http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port} sndbuf=16k; "
        f"{location.replace('8050', str(app))} }} }}"
    )
    command = [program("nginx"), "-e", folder / "log", "-c", folder / "nginx.conf"]
    with running(command, port, folder):
        yield f"http://127.0.0.1:{port}/sockeye/"


@pytest.fixture(scope="module")
def app_port():
    return free_port()


@pytest.fixture(scope="module")
def site(tmp_path_factory, app_port):
    folder, cache = tmp_path_factory.mktemp("site"), free_port()
    gunicorn = [
        sys.executable,
        "-m",
        "gunicorn",
        "--workers=2",
        "--threads=64",
        f"--bind=127.0.0.1:{app_port}",
        "app:server",
    ]
    with (
        running(
            [program("redis-server"), "--port", cache, "--bind", "127.0.0.1", "--save", ""],
            cache,
            folder,
        ) as store,
        running(
            gunicorn,
            app_port,
            CEDAR_PATH_PREFIX="/sockeye",
            CEDAR_REDIS_URL=f"redis://127.0.0.1:{cache}",
        ) as web,
        nginx(LOCATION, app_port, folder) as address,
    ):
        yield address, redis.Redis("127.0.0.1", cache), store, web


def test_workers_share_answers_through_redis(site):
    address, store, _, web = site
    answer = post(address + "api/simulate", {"seed": 41})
    assert len(psutil.Process(web.pid).children()) == 2
    (key,) = store.keys()
    assert json.loads(store.get(key)) == answer and store.ttl(key) > 0
    # The worker that did not compute it can only have this mark from Redis.
    store.set(key, json.dumps(answer | {"shared": True}))
    with ThreadPoolExecutor(8) as pool:
        for _ in range(50):
            if any(
                "shared" in reply
                for reply in pool.map(post, [address + "api/simulate"] * 16, [{"seed": 41}] * 16)
            ):
                return
    pytest.fail("no worker read the shared answer")


def test_progress_streams_through_the_proxy(site):
    with open_url(
        site[0] + "api/task/surface",
        {"scenario": {"runs": 20_000, "years": 200}, "params": {"map-side": "41"}},
    ) as reply:
        first = next(json.loads(line) for line in reply if b"progress" in line)
    assert first["progress"] < 0.01


def test_the_page_works_under_the_prefix(site, visit):
    user = visit(site[0] + "evidence/goal")
    user.click("Use 83,000 as goal")
    user.go("Explore")
    user.type("Survival in Lake Washington (%)", "25")
    expect(user.answer).to_contain_text("reaches 83,000")
    assert user.page.url.startswith(site[0] + "?s=2.")
    user.go("Data")
    user.paste("year\tlake survival\n2020\t9%")
    user.click("Apply")
    expect(user.page.locator("#own-data")).to_contain_text("pasted cells")


def test_the_block_of_1_0_serves_its_own_page_and_no_other(site, app_port, browser, tmp_path):
    """By a name over plain HTTP, where a browser says least about a request's origin."""
    with (
        nginx(LOCATION_1_0, app_port, tmp_path) as address,
        # As the browser's proxy, nginx is given every name, with no look-up.
        browser.new_context(proxy={"server": address.removesuffix("/sockeye/")}) as context,
    ):
        page, ours = context.new_page(), "http://fish.test/sockeye/"
        with page.expect_response("**/api/view") as reply:
            page.goto(ours)
        assert reply.value.status == 200
        assert "sec-fetch-site" not in reply.value.request.all_headers()

        page.route("http://other.test/", lambda route: route.fulfill(body="Another site"))
        page.goto("http://other.test/")
        with page.expect_response("**/api/task/surface") as reply:
            page.set_content(f'<form method="post" action="{ours}api/task/surface"><button>')
            page.click("button")
        assert reply.value.status == 403


@pytest.mark.parametrize(
    "location, spools", [(LOCATION, False), (LOCATION_1_0, True)], ids=["now", "1.0"]
)
def test_the_proxy_puts_nothing_in_temporary_files(location, spools, site, app_port, tmp_path):
    with nginx(location, app_port, tmp_path) as address:
        with open_url(address + "api/task/share", {"upload": upload(b"x" * 2**20)}) as reply:
            assert b'"link"' in reply.read()
        # A reply of megabytes, to a phone that reads it slowly.
        plotly = b"/sockeye/_dash-component-suites/plotly/package_data/plotly.min.js"
        with socket.socket() as phone:
            phone.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4_096)
            phone.connect(("127.0.0.1", urlsplit(address).port))
            phone.sendall(b"GET %s HTTP/1.0\r\n\r\n" % plotly)
            assert sum(map(len, iter(lambda: phone.recv(512), b""))) > 2**22
    log = (tmp_path / "log").read_text()
    assert ("client request body is buffered to a temporary file" in log) == spools
    assert ("upstream response is buffered to a temporary file" in log) == spools


def test_answers_still_come_with_redis_down(site, client):
    address, _, store, _ = site
    store.kill()
    store.wait()
    for seed in range(50, 60):
        assert (
            post(address + "api/simulate", {"seed": seed})
            == client.post("/api/simulate", json={"seed": seed}).json
        )
