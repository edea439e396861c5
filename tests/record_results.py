"""Rewrite samples/results.json and histories.npz. Run it only to correct a wrong result, on purpose."""

import json

import numpy as np

from data import bundled, published
from model.projection import project
from tests.histories import RECORDED, history_of
from tests.support import SAMPLES

if __name__ == "__main__":
    keys = ("baseline", "1.4", "2.7", "3.6", "4.5", "5.4", "6.5", "7.3")
    results = {key: project(published.scenario(key), bundled.rates()).outcomes() for key in keys}
    (SAMPLES / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    histories = {name: history_of(case, bundled.rates()) for name, case in RECORDED.items()}
    np.savez_compressed(SAMPLES / "histories.npz", **histories)
