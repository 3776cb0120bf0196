"""What a gain at one level costs the more important ones: the rates for small moves, the true cost of
one improvement, or the whole curve between two levels."""

import argparse

from smolap.cli.output import emit
from smolap.cli.sensitivity import analyse_plan, control_of, run_status
from smolap.cli.solving import declare_model, declare_solving, exit_status, figure, prepare
from smolap.cli.watch import Watch
from smolap.engine import Options, Solution, solve
from smolap.model import InputError, Model
from smolap.model.lookup import find, find_all
from smolap.report.document import Document


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    add = parser.add_argument_group("true trade-offs, by solving again (default: the rates)").add_argument
    add("--improve", metavar="LEVEL", help="the level to improve; needs --by")
    add("--by", metavar="AMOUNT", type=figure, help="how much lower its achievement is to be")
    add("--curve", metavar="LEVEL,LEVEL", help="every nondominated pair of achievements of two levels")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    if (args.improve is None) != (args.by is None):
        raise InputError("--improve LEVEL and --by AMOUNT go together, such as --improve 6 --by 1")
    if args.improve is not None and args.curve is not None:
        raise InputError("give either --improve or --curve, not both")
    action = _improve if args.improve is not None else _curve if args.curve is not None else _rates
    return action(*prepare(args), args)


def _rates(model: Model, options: Options, args: argparse.Namespace) -> int:
    from smolap.engine.rates import tradeoff_rates
    from smolap.report.rates import rates_report

    with Watch() as watch:
        solution = solve(model, options, progress=watch.progress, cancel=watch.cancel)
    emit(rates_report(solution, tradeoff_rates(solution) if solution.plan else []), args)
    return exit_status(solution)


def _improve(model: Model, options: Options, args: argparse.Namespace) -> int:
    from smolap.analysis.improve import check_amount, improve
    from smolap.analysis.runner import Control
    from smolap.report.improve import improve_report

    level = find(args.improve, model.level_names, "level")
    check_amount(args.by)

    def analysis(solution: Solution, control: Control) -> tuple[Document, int]:
        result = improve(solution, level, args.by, **control)
        return improve_report(result), exit_status(result.after)

    return analyse_plan(model, options, args, analysis)


def _curve(model: Model, options: Options, args: argparse.Namespace) -> int:
    from smolap.analysis.curve import curve
    from smolap.report.curve import curve_report

    levels = find_all(args.curve, model.level_names, "level")
    if len(levels) != 2:
        raise InputError(f"--curve takes two levels, such as 3,4; '{args.curve}' names {len(levels)}")
    with Watch() as watch:
        result = curve(model, levels[0], levels[1], options, **control_of(watch))
    emit(curve_report(result), args)
    return exit_status(result.stop) if result.stop else run_status(point.solution for point in result.points)
