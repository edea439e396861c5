"""The science. Start at `lifecycle.py`; `projection.project` is the one way to run a scenario."""

__version__ = "1.0.0"
