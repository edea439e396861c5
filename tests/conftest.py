import gc
import json
import os
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from cedar_sockeye.cli import main
from components.pages.what_it_takes import rank
from data import bundled

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Tests run side by side and fill every core, where a worker that gave way would never have a turn.
os.environ["CEDAR_WORKER_PRIORITY"] = "normal"


def pytest_collection_finish():
    # What has been imported by now lives to the end, and need not be searched for garbage.
    gc.freeze()


@pytest.fixture
def short_ranking(monkeypatch):
    """For a test of a page that does not look at Sobol's indices: only their first estimate."""
    monkeypatch.setattr(rank, "rank_stages", partial(rank.rank_stages, samples=32))


@pytest.fixture(scope="session")
def rates():
    return bundled.rates()


@pytest.fixture(scope="session")
def client():
    from app import server

    return server.test_client()


@pytest.fixture(scope="session")
def reference():
    """Other people's data, which the project may read but not ship."""
    folder = os.environ.get("CEDAR_REFERENCE_DATA")
    if not folder:
        pytest.skip("CEDAR_REFERENCE_DATA does not name the folder of outside data")
    return Path(folder)


@pytest.fixture
def command(capsys):
    """Run the command line, and return its exit code, output and messages."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def command_json(command):
    def run(*arguments):
        code, out, err = command(*arguments, "--json")
        assert code == 0, err
        return json.loads(out)

    return run
