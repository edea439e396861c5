"""The science. Start at `cycle/engine.py`; `projection.project` runs a scenario."""

from model import moved

__version__ = "1.2.0"

moved.install()
