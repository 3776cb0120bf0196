"""Score a plan of your own, such as today's, against the goals and against the optimum."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from smolap.library.input_warnings import warn_of
from smolap.library.models import ModelSource, model_from
from smolap.library.option_kinds import ByPartOption, References, Scope
from smolap.library.question import MODEL, Argument, MenuEntry, Question
from smolap.library.questions.compare import BUDGETS, budget_names
from smolap.library.results import NO_PLAN, Report, Solution, status_of
from smolap.library.solve_settings import SolveSettings, control_of, options_of
from smolap.model import InputError, Model


class PlanOption(ByPartOption[float]):
    """As in a plan's file, a text that is a variable's name is never taken for a number."""

    def _convert(self, given: Any, scope: Scope) -> dict[int, float]:
        from smolap.analysis.shared.plan_file import by_column

        assert isinstance(scope, Model)
        return by_column({name: self.parse(value) for name, value in self.pairs(given)}, scope)


VALUES = PlanOption(
    "values",
    "the value of a variable",
    "VARIABLE=VALUE",
    otherwise="0, but a site that ships is open",
    part="variable",
    flag="--set",
)


def evaluate(
    model: ModelSource,
    *plan: str | Path | Solution | Mapping[Any, float],
    values: Mapping[Any, float | str] | Iterable[str] | None = None,
    budgets: References | None = None,
    **settings: Unpack[SolveSettings],
) -> Report:
    """A plan against the goals and the optimum. Each part of it overrides those before, and `values` all of them."""
    from smolap.analysis.compare import check_budgets
    from smolap.analysis.evaluate import evaluate_plan
    from smolap.analysis.shared.plan_file import by_column, read_plan
    from smolap.report.analyses.evaluate import evaluate_report

    model = model_from(model)
    given: dict[int, float] = {}
    for part in plan:
        if isinstance(part, Solution | Mapping):
            given |= by_column(part.variables if isinstance(part, Solution) else part, model)
        else:
            read = read_plan(part, model)
            warn_of(read.warnings)
            given |= read.values
    given |= VALUES.read(values or {}, model)
    if not given:
        raise InputError("give the plan to evaluate: a file, or a value for each variable that is not 0")
    options, names = options_of(model, settings), budget_names([model], budgets)
    check_budgets([model], names)
    result = evaluate_plan(model, given, options, **control_of(settings))
    return Report(evaluate_report(result, names), NO_PLAN if result.plan.faults else status_of(result.best))


_PLAN = Argument(
    "PLAN", "a table of variables and values, or of shipments; or the JSON of `smolap solve`", "?"
)
_ENTRY = MenuEntry("R", "OTHER PLANS", "Evaluate Your Own Plan")
QUESTION = Question(evaluate, [VALUES, BUDGETS], [_ENTRY], [MODEL, _PLAN])
