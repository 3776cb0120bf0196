"""Forms for uncertain demands: those of chance rows, and those of a stochastic model's centres."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from smolap.formats.factors import worded
from smolap.library.changes import MEAN, PARAMETERS, RHS, SD, SERVICE_LEVEL, change, new_parameter
from smolap.library.input_warnings import with_warnings
from smolap.library.option_kinds import Option
from smolap.model import Chance, Distribution, Factor, Family, Model, Normal, edits
from smolap.model.demand import DISTRIBUTIONS
from smolap.model.wording import number
from smolap.tui.core.host import Host
from smolap.tui.core.session import Step
from smolap.tui.screens.form import Field, Form, text_of
from smolap.tui.screens.option_fields import help_of, keywords_of, option_field, option_fields


class Change(NamedTuple):
    """A demand that can be changed, though it is no row."""

    name: str
    detail: str
    ask: Callable[[Host], Awaitable[Step | None]]


def changes(model: Model) -> list[Change]:
    every = Change("every demand", "all at once", _ask_every)
    if not (model.penalty and model.network):
        return [every] if model.rows.chances else []
    centres = [
        Change(f"demand at {name}", _described(curve.demand), partial(_ask_centre, j))
        for j, (name, curve) in enumerate(zip(model.network.centres, model.penalty.curves))
    ]
    return [*centres, every]


def row_form(model: Model, i: int) -> Form[Step]:
    """Asks for a row's target. That of a chance row may be given by its demand and a service level."""
    row, name = model.rows[i], model.row_names[i]
    target = replace(option_field(RHS, text_of(row.target)), label="Limit" if row.is_hard else "Target")

    def with_target(answers: dict[str, Any]) -> Step:
        changed, warnings = with_warnings(lambda: change(model, rhs={i + 1: answers[RHS.name]}))
        return Step(changed, f"{name} at {number(changed.rows[i].target or 0)}", warnings)

    if not row.chance:
        return Form(name, [target], with_target)
    family = row.chance.family
    level = option_field(
        replace(SERVICE_LEVEL, otherwise="type the target itself"), text_of(row.chance.service_level)
    )

    def has_level(texts: Mapping[str, str]) -> bool:
        return bool(texts[level.name].strip())

    parameters = (replace(field, when=has_level) for field in _parameters(family, row.chance.demand))
    asked = [level, *parameters, replace(target, when=lambda texts: not has_level(texts))]

    def accept(answers: dict[str, Any]) -> Step:
        if not answers[level.name]:
            return with_target(answers)
        demand, probability = _demand(family, answers), SERVICE_LEVEL.parse(answers[level.name])
        what = f"{name} at service level {number(probability)}, {_described(demand)}"
        return Step(edits.with_chances(model, {i: Chance(family, demand, probability)}), what)

    return Form(name, asked, accept, f"A {family} demand. The target is now {number(row.target or 0)}.")


async def complete(app: Host, *, levels: bool = False) -> bool:
    """Ask for the distributions that a 1989 file does not hold, and with `levels` for missing service levels.

    Returns whether the model now has them all.
    """
    for i, chance in sorted(app.session.current.rows.chances.items()):
        if not chance.demand or (levels and chance.service_level is None):
            if not (step := await app.ask(_missing_form(app.session.current, i, chance, levels))):
                return False
            app.session.edit(*step)
    return True


def _missing_form(model: Model, i: int, chance: Chance, levels: bool) -> Form[Step]:
    row, name = model.rows[i], model.row_names[i]
    level = option_field(SERVICE_LEVEL, required=True)

    def accept(answers: dict[str, Any]) -> Step:
        probability = SERVICE_LEVEL.parse(answers[level.name]) if levels else chance.service_level
        known = Chance(chance.family, _demand(chance.family, answers), probability)
        return Step(edits.with_chances(model, {i: known}), f"the demand behind {name}")

    intro = f"This needs the {chance.family} demand behind the target of {number(row.target or 0)}."
    return Form(name, [*_parameters(chance.family, chance.demand), *[level] * levels], accept, intro)


async def _ask_centre(j: int, app: Host) -> Step | None:
    model = app.session.current
    assert model.penalty and model.network
    curve, name = model.penalty.curves[j], f"demand at {model.network.centres[j]}"

    def accept(answers: dict[str, Any]) -> Step:
        demand = _demand(curve.demand.family, answers)
        return Step(
            edits.with_curves(model, {j: replace(curve, demand=demand)}), f"{name}: {_described(demand)}"
        )

    return await app.ask(Form(name, _parameters(curve.demand.family, curve.demand), accept))


async def _ask_every(app: Host) -> Step | None:
    if not await complete(app):
        return None
    model = app.session.current
    options: list[Option[Any]] = [MEAN, SD] if model.penalty else [SERVICE_LEVEL, MEAN, SD]

    def accept(answers: dict[str, str]) -> Step:
        given = [f"{o.label.lower()} {worded(o.parse(answers[o.name]))}" for o in options if answers[o.name]]
        changed, warnings = with_warnings(lambda: change(model, **keywords_of(options, answers)))
        return Step(changed, f"every demand at {', '.join(given)}", warnings)

    intro = "A figure holds for all demands, and a share is of each one's own."
    return await app.ask(Form("Every Demand", option_fields(options, model), accept, intro))


def _parameters(family: Family, now: Distribution | None) -> list[Field]:
    def field(option: Option[float | Factor]) -> Field:
        present, help = text_of(getattr(now, option.name, None)), help_of(option) if now else ""
        return Field(option.name, option.label, present, partial(new_parameter, option, now), help)

    return list(map(field, PARAMETERS[family]))


def _demand(family: Family, answers: Mapping[str, Any]) -> Distribution:
    return DISTRIBUTIONS[family](*(answers[option.name] for option in PARAMETERS[family]))


def _described(demand: Distribution) -> str:
    if isinstance(demand, Normal):
        return f"mean {number(demand.mean)}, deviation {number(demand.sd)}"
    return f"from {number(demand.low)} to {number(demand.high)}"
