"""Asking what a sweep varies, and running it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from smolap.library.questions.sweep import VARY, sweep
from smolap.library.results import Report
from smolap.model import InputError, Model
from smolap.model.achievement import unwanted_sides
from smolap.tui.core.host import Host
from smolap.tui.flows import demands
from smolap.tui.flows.analyses import Attempt, ask_form, show
from smolap.tui.screens.form import Field
from smolap.tui.screens.option_fields import TURN, option_field

_TITLE, _NOTHING = "Sweep Targets or Demand", "nothing else"


async def ask_sweep(app: Host) -> None:
    async def attempt(vary: list[tuple[str, str]]) -> Report | None:
        of_demand = {what for what, _ in vary if what in ("service-level", "mean", "sd")}
        if of_demand and not await demands.complete(app, levels="service-level" not in of_demand):
            return None
        model = app.session.subject
        return await app.work(_TITLE, partial(sweep, model, vary, **app.session.settings_for(model)))

    await show(app, await ask_vary(app, _TITLE, app.session.current, attempt))


async def ask_vary(
    app: Host, title: str, model: Model, attempt: Attempt[list[tuple[str, str]]]
) -> Report | None:
    """Ask for one or two figures to vary, each with its values."""
    figures, values = _figures(model), option_field(VARY)
    fields = [
        Field("what 1", "Vary", help=TURN, choices=list(figures)),
        replace(values, name="values 1"),
        Field("what 2", "And vary", help=TURN, choices=[_NOTHING, *figures]),
        replace(values, name="values 2", when=lambda texts: texts["what 2"] != _NOTHING),
    ]

    async def checked(texts: Mapping[str, str]) -> Report | None:
        vary = [(figures[texts[f"what {n}"]], texts[f"values {n}"]) for n in "12" if f"values {n}" in texts]
        VARY.read(vary, model)
        return await attempt(vary)

    return await ask_form(app, title, fields, checked)


def _figures(model: Model) -> dict[str, str]:
    """What can be varied: from the words in the form to the WHAT of `--vary`."""
    figures = {}
    if model.rows.chances:
        figures["service level"] = "service-level"
    if model.rows.chances or model.penalty:
        figures |= {"mean of every demand": "mean", "deviation of every demand": "sd"}
    if model.study and model.study.builder == "location" and model.network:
        goals = {goal for level in model.study.goals for goal in level}
        figures["every demand, in %"] = "demand"
        figures |= {"every capacity, in %": "capacity"} if "capacity" in goals else {}
        figures |= {"number of sites": "sites"} if "sites" in goals else {}
        figures |= {"rate": "rate"} if "rate" in model.study.settings else {}
    weights, sides = {}, unwanted_sides(model)
    for n, name in enumerate(model.row_names, 1):
        # A name finds the row in another model too, unless it reads as a number.
        row, words = n if name.strip() != name or name.isdigit() else name, f"{n} {name}".strip()
        figures[words] = f"rhs:{row}"
        if sides[n - 1]:
            weights[f"weight of {words}"] = f"weight:{row}"
        if len(sides[n - 1]) > 1:
            weights |= {f"weight {side} {words}": f"weight:{row}:{side}" for side in ("under", "over")}
    if not figures:
        raise InputError("The model has no rows, so there is nothing to vary.")
    return figures | weights
