"""The adults that each brood produced, against its spawners."""

import numpy as np

from components.parts import theme
from model.evidence.ricker import Ricker, fit_beverton_holt


def recruits(fit: Ricker) -> theme.Figure:
    along = np.linspace(0, 1.05 * fit.spawners.max(), 60)
    traces = [
        theme.points(
            "Broods",
            fit.spawners,
            fit.recruits,
            theme.INK,
            hovertext=[f"{y:.0f}" for y in fit.years],
        ),
        theme.line("Ricker", along, fit.curve(along), theme.BLUE),
        theme.line(
            "Beverton-Holt", along, fit_beverton_holt(fit).curve(along), theme.HUES[1], 2, "dash"
        ),
        theme.line("Replacement", along, along, theme.GREY, 1.5, "dot"),
    ]
    return theme.figure(
        "Adults produced by each brood",
        traces,
        theme.axis("Spawners", "fish"),
        theme.axis("Adults produced (recruits)", "fish"),
    )
