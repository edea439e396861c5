"""Evidence: what learning from the later counts changes."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import heavy_task
from components.parts.views import as_edits
from components.parts.widgets import card, edit_button, note, table, warning
from model import footing, words
from model.beliefs import beliefs_of, believing
from model.cautions import thin_learning
from model.cycle.counts import counts_name, last_counted
from model.cycle.learned import COUNT_ERROR, averages_learned, last_measured, learned
from model.levers import gains_of
from model.outcomes import outcomes_of
from model.summary import outcome_text
from model.views import views_of


@heavy_task
def learning_from_counts(context: Context) -> list[Any]:
    rates, usual = context.rates, context.scenario.baseline()
    if not last_counted(usual.file, rates):
        return []
    usual = footing.fitted(footing.from_today(usual, rates), rates)
    beliefs = beliefs_of(usual)
    before, after = (believing(usual, beliefs._replace(learns=learns)) for learns in (False, True))
    if not (found := learned(after, rates)):
        return []
    averages, levers = averages_learned(after, rates), gains_of(usual)
    rows = [
        [lever.label, *map(lever.text, averages[key])]
        for key, lever in levers.items()
        if key in averages and key not in usual.file.followers
    ]
    ends = [(one, summary(one, rates)) for one in (before, after)]
    texts = {
        key: [outcome_text(key, *end) for end in ends] for key in ("final_level", "collapse_risk")
    }
    rows += [
        [f"With no action: {words.lower_first(outcomes_of(usual)[key].label)}", *texts[key]]
        for key in texts
    ]
    risks = [words.share(result["outcomes"]["collapse_risk"]) for _, result in ends]
    moves = f"stays {risks[0]}" if risks[0] == risks[1] else f"goes from {risks[0]} to {risks[1]}"
    view = next((view for view in views_of(context.scenario, rates) if view.key == "counts"), None)
    thin = thin_learning(after, rates)
    return [
        card(
            "Learning from the later counts",
            html.P(
                f"Survival was last measured in {last_measured(usual.file, rates)}. If the futures "
                f"favour the measured years that best foretell {counts_name(usual.file)} from "
                f"{found.years[0]} to {found.years[-1]}, the risk of collapse with no action "
                f"{moves}."
            ),
            warning(thin) if thin else None,
            table(
                "What learning changes",
                ["Average", "As measured", "After learning"],
                rows,
                "stacked",
            ),
            note(
                f"In effect, that keeps about {words.fish(found.effective)} of "
                f"{len(found.chances):,} ways to weigh those years. We assume that a count is "
                f"off by about {words.percent(COUNT_ERROR)}, and treat the years as independent, "
                "which they are not. The counts also hold whatever was done in those years, and "
                "any other runs that were counted with them. They cannot say which stage changed, "
                "so each that varies much takes a share."
            ),
            edit_button("Put this view in force", as_edits(view.beliefs)) if view else None,
        )
    ]
