import gzip
import re

from components.backend.tasks import DONE
from components.parts import plotly_build
from components.server import routes
from components.server.workers import Workers
from model.outcomes import OUTCOMES


def test_the_public_api(client):
    reply = client.post("/api/simulate", json={}).json
    assert reply["year"] == list(range(1, 61)) and list(reply["outcomes"]) == list(OUTCOMES)
    assert list(reply["spawners"]) == ["q05", "q25", "median", "q75", "q95"]
    assert reply["outcomes"]["year_at_goal"] is None and reply["spawners"]["median"][0] == 12_038
    assert client.get("/healthz").status_code == 200
    bad = client.post("/api/simulate", json={"runs": 0})
    assert bad.status_code == 400 and bad.json["error"].startswith("runs:")
    large = client.post("/api/simulate", data=" " * 100_000)
    assert large.status_code == 413 and "64 KB" in large.json["error"]


def test_headers(client):
    page = client.get("/")
    policy = page.headers["Content-Security-Policy"]
    assert (
        "default-src 'self'" in policy
        and "unsafe" not in policy.split("script-src")[1].split(";")[0]
    )
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    for source in ("/assets/style.css", "/_dash-component-suites/dash/dcc/dash_core_components"):
        url = page.text[page.text.index(source) :].split('"')[0]
        reply = client.get(url, headers={"Accept-Encoding": "gzip, deflate, br"})
        assert "max-age=31536000" in reply.headers["Cache-Control"]
    assert reply.headers["Content-Encoding"] == "br"


def test_plotly_is_sent_to_any_browser_and_compressed_once(client, monkeypatch):
    url = re.search(r'id="plotly-script" async src="([^"]+)"', client.get("/").text)[1]
    plain = client.get(url)
    assert plain.text.endswith(plotly_build.script()) and "Content-Encoding" not in plain.headers
    monkeypatch.setattr(gzip, "compress", None)
    packed = client.get(url, headers={"Accept-Encoding": "gzip, br"})
    assert gzip.decompress(packed.data) == plain.data and len(packed.data) < len(plain.data) / 2
    assert "immutable" in packed.headers["Cache-Control"]


def test_heavy_work_beyond_the_queue_is_told_to_wait(client, monkeypatch):
    monkeypatch.setattr(routes, "workers", Workers(count=1, waiting=1))
    monkeypatch.setattr(routes.workers, "run", lambda job: iter([b"\n", DONE]))
    ask = lambda: client.post("/api/task/ranking", json={"scenario": {"seed": 5}})  # noqa: E731
    routes.workers.places.acquire()
    with ask():
        refused = ask()
        assert client.post("/api/simulate", json={}).status_code == 200
    assert refused.status_code == 503 and "busy" in refused.json["error"]
    with ask() as again:
        assert again.status_code == 200


def test_the_script_for_old_browsers_is_cut_to_what_dash_needs(client):
    (address,) = re.findall(r'src="([^"]*polyfill[^"]*)"', client.get("/").text)
    script = client.get(address).text
    assert "regeneratorRuntime=" in script and len(script) < 10_000
