"""Set models side by side, or test whether two sets of results differ.

Two models over a sweep (--vary, as in `smolap sweep`), or two columns of one table of results, get Wilcoxon's
signed-rank test.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Unpack

from smolap import formats
from smolap.library.input_warnings import warn_of
from smolap.library.models import ModelSource, TableSource, model_from, table_from
from smolap.library.option_kinds import PairOption, PartsOption, References
from smolap.library.question import Argument, Question
from smolap.library.questions.sweep import VARY, Variation, axes_of
from smolap.library.results import DONE, NO_PLAN, NOT_PROVED, Report, Solution, status_of
from smolap.library.solve_settings import WITHOUT_RELAX, SolveSettings, control_of, options_of
from smolap.model import InputError, Model
from smolap.model.wording import listed

BUDGETS = PartsOption(
    "budgets",
    "the rows that count as budgets; the report gives the signed distance from each, and the total",
    "ROWS",
    otherwise="the goals called budgets, or else all goals with an upper target",
    part="row",
)
COLUMNS = PairOption(
    "columns",
    "the two columns to compare",
    "A,B",
    part="column",
    suggest=lambda count, _: range(count)[-2:],
    label="Set this column|against",
)


def compare(
    *sources: "ModelSource | TableSource",
    budgets: References | None = None,
    vary: Variation | None = None,
    columns: References | None = None,
    **settings: Unpack[SolveSettings],
) -> Report:
    """Models side by side; or Wilcoxon's test of two models over `vary`, or of two `columns` of one table."""
    from smolap.analysis import compare as analysis
    from smolap.analysis.paired import paired_sweeps
    from smolap.analysis.sweep import sweep
    from smolap.report.analyses.compare import compare_report
    from smolap.report.analyses.paired import paired_report

    options, control = options_of(None, settings), control_of(settings)
    if len(sources) == 1 and not isinstance(sources[0], Model | Solution):
        if vary or budgets:
            raise InputError("vary and budgets need two models")
        return _compare_columns(sources[0], columns)
    models = [model_from(source) for source in sources if isinstance(source, Model | Solution | str | Path)]
    if columns or len(models) < max(2, len(sources)):
        raise InputError("compare either two or more models, or the columns of one table of results")
    names = budget_names(models, budgets)
    analysis.check_budgets(models, names)
    if not vary:
        solutions = analysis.compare(models, options, **control)
        return Report(compare_report(solutions, names), status_of(*solutions))
    if len(models) != 2:
        raise InputError(f"a test over a sweep compares two models, not {len(models)}")
    axes = axes_of(models[0], vary)
    first, second = (sweep(model, axes, options, **control) for model in models)
    paired = paired_sweeps(first, second, names)
    if status_of(*(run.solution for run in (*first.runs, *second.runs))) == NOT_PROVED:
        return Report(paired_report(paired), NOT_PROVED)
    return Report(paired_report(paired), DONE if paired.cases else NO_PLAN)


def budget_names(models: Sequence[Model], budgets: References | None = None) -> Sequence[str]:
    """The names of these rows of the first model; with none given, of the budgets that all the models have."""
    from smolap.analysis.compare import shared_budgets

    rows = BUDGETS.read(budgets, models[0])
    return shared_budgets(models) if rows is None else [models[0].row_names[i] for i in dict.fromkeys(rows)]


def columns_of(table: TableSource) -> Sequence[str]:
    from smolap.analysis.paired import read_results

    return read_results(table_from(table)).columns


def _compare_columns(table: TableSource, columns: References | None) -> Report:
    from smolap.analysis.paired import paired_columns, read_results
    from smolap.report.analyses.paired import paired_report

    try:
        results = read_results(table_from(table))
    except InputError as error:
        advice = "Give two or more models to compare, or one table of results."
        raise InputError(
            f"{table} is one model. {advice}" if _is_model(table) else f"{error}\n{advice}"
        ) from None
    warn_of(results.warnings)
    if not columns and len(results.columns) > 2:
        raise COLUMNS.error(f"name two of {listed(results.columns)}")
    return Report(paired_report(paired_columns(results, *COLUMNS.read(columns or (1, 2), results.columns))))


def _is_model(source: TableSource) -> bool:
    with suppress(InputError):
        return isinstance(source, str | Path) and bool(formats.load(source))
    return False


_SOURCES = Argument("MODEL", "two or more models, or else one table of results", "+")
QUESTION = Question(compare, [BUDGETS, VARY, COLUMNS], arguments=[_SOURCES], settings=WITHOUT_RELAX)
