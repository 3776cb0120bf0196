"""Let one level fall short by a given amount, and see what the later ones gain."""

from typing import Unpack

from smolap.engine import Relaxation
from smolap.library import values
from smolap.library.models import ModelSource
from smolap.library.option_kinds import Option, PartOption
from smolap.library.question import MenuEntry, Question, Subject
from smolap.library.results import Report, Solution, status_of
from smolap.library.solve_settings import SolveSettings
from smolap.model.lookup import Reference

LEVEL = PartOption("level", "the level to relax", "LEVEL", suggest=lambda _, unmet: unmet[:1])
BY = Option[Relaxation](
    "by",
    "an amount, or a share of the level's best such as 5%",
    "AMOUNT",
    parse=values.amount,
    label="Relax by",
)


def relax(model: ModelSource, level: Reference, by: float | str, **settings: Unpack[SolveSettings]) -> Report:
    """The best plan, beside the best one in which `level` may fall short of its optimum `by` an amount."""
    from smolap.analysis import relax as analysis
    from smolap.report.analyses.improve import relax_report

    subject = Subject(model, settings)
    position, allowance = LEVEL.read(level, subject.model), BY.read(by)
    if not subject.found.plan:
        return Solution(subject.found)
    after = analysis.relax(subject.found, position, allowance, **subject.control)
    return subject.report(relax_report(subject.found, after, position, allowance), status_of(after))


_ENTRY = MenuEntry("G", "TRUE TRADE-OFFS", "Relax a Level", of_plan=True, needs="two levels")
QUESTION = Question(relax, [LEVEL, BY], [_ENTRY])
