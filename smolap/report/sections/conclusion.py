"""What the reports of many solves share: the closing statement, the offers, and what the plans choose."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from smolap.analysis.shared.steps import same
from smolap.engine import SolveResult
from smolap.model import Model
from smolap.model.achievement import as_stated
from smolap.model.structure import has_choice, network_of
from smolap.model.wording import counted, listed, number
from smolap.report.document import Block, Column, Heading, Offer, Paragraph
from smolap.report.sections.verdict import verdict

_FEW = 4  # Of more choices, a table leaves out those that every plan takes.


def conclusion(*sentences: str | Paragraph) -> list[Block]:
    paragraphs = [Paragraph(each) if isinstance(each, str) else each for each in sentences if each]
    return [Heading("WHAT IT MEANS"), *paragraphs]


def offered(offers: Iterable[Offer]) -> list[Offer]:
    return [offer for offer in offers if offer.solution.plan]


def caveat(solution: SolveResult) -> list[Block]:
    """For an analysis of a plan that is not proved best, or is so only under caps or allowances."""
    plain = solution.status == "optimal" and not (solution.options.caps or solution.options.relax)
    return [] if plain else [verdict(solution)]


def plan_columns(taken: "Choices", solutions: Sequence[SolveResult]) -> list[Column]:
    """For a table with a plan in each row: its choices, and its status unless all are optimal."""
    columns = taken.columns()
    if any(solution.status != "optimal" for solution in solutions):
        columns.append(("Status", [outcome(solution) for solution in solutions]))
    return columns


def figure(solution: SolveResult, level: int) -> float | None:
    return as_stated(solution.model, level, solution.plan.achievement[level]) if solution.plan else None


def status_data(solution: SolveResult) -> dict[str, Any]:
    return {"status": solution.status, "reason": solution.reason}


def outcome(solution: SolveResult) -> str:
    """A solution's status in a word or two, for a table."""
    if solution.status == "stopped":
        return "not run" if solution.reason == "cancelled" else "no plan yet"
    return "not proved" if solution.status == "feasible" else solution.status


class Choices:
    """The yes-or-no decisions of some plans: the sites, or else the integer variables that stay at 0 or 1.

    There are no `names` where the model makes no such decisions, or a continuous solution opens sites in part.
    `chosen` has the positions in `names` that each plan takes, or None where there is no plan.
    """

    def __init__(self, model: Model, solutions: Sequence[SolveResult]) -> None:
        network, plans = network_of(model), [solution.plan for solution in solutions]
        sites = {site.name: site.column for site in network.sites} if network and has_choice(network) else {}
        columns = sites or {model.variable_names[j]: j for j in model.integers}
        kept = {
            name: j
            for name, j in columns.items()
            if j is None or all(plan.values[j] in (0, 1) for plan in plans if plan)
        }
        if not any(plans) or len(kept) < len(sites):
            kept = {}
        self.are_sites, self.names = bool(sites), list(kept)
        self.heading = "Open sites" if sites else "Set to 1"
        self.chosen = [
            frozenset(p for p, j in enumerate(kept.values()) if j is None or plan.values[j]) if plan else None
            for plan in plans
        ]
        every, taken = frozenset(range(len(kept))), [each for each in self.chosen if each is not None]
        self.always, self.never = every.intersection(*taken), every.difference(*taken)
        self._hidden = self.always if len(kept) > _FEW else frozenset()

    def columns(self) -> list[Column]:
        return [(self.heading, self.cells())] if self.names else []

    def named(self, positions: Iterable[int]) -> list[str]:
        return [self.names[position] for position in sorted(positions)]

    def cells(self) -> list[str | None]:
        """Each plan's choices by name, to be read with the `legend`."""
        nothing = "no other" if self._hidden else "none"
        others = (None if each is None else self.named(each - self._hidden) for each in self.chosen)
        return [None if names is None else ", ".join(names) or nothing for names in others]

    def legend(self) -> list[Block]:
        hidden = self.named(self._hidden)
        return [Paragraph(f"Left out, since every plan has them: {listed(hidden, 20)}.")] if hidden else []

    def statement(self, case: str) -> str:
        """Which are taken in every `case` that has a plan, and which in none."""
        if not self.names:
            return ""
        state, thing = ("open", "site") if self.are_sites else ("1", "0-1 variable")
        every = f"every {case}" + (" that has a plan" if None in self.chosen else "")
        if len(set(self.chosen) - {None}) == 1:
            taken = listed(self.named(self.always), 20) or "none"
            return f"The same {thing}s are {state} in {every}: {taken}."
        text = f"{_subject(self.named(self.always), thing)} {state} in {every}."
        return text + (f" {_subject(self.named(self.never), thing)} never {state}." if self.never else "")


def _subject(names: Sequence[str], thing: str) -> str:
    return f"{listed(names, 20) or f'No {thing}'} {'are' if len(names) > 1 else 'is'}"


def moving_levels(model: Model, achievements: Iterable[Sequence[float]]) -> dict[int, tuple[float, float]]:
    """The lowest and highest achievement of each level that is not the same in every plan."""
    ends = {level: (min(column), max(column)) for level, column in enumerate(zip(*achievements))}
    return {level: (low, high) for level, (low, high) in ends.items() if not same(low, high, model)}


def steady_levels(model: Model, achievement: Sequence[float], moving: Collection[int]) -> str:
    pairs = enumerate(zip(model.level_names, achievement))
    steady = [
        f"{name} ({number(as_stated(model, k, value))})" for k, (name, value) in pairs if k not in moving
    ]
    return f"The same throughout: {listed(steady, 20)}." if steady and moving else ""


def status_counts(solutions: Sequence[SolveResult], thing: str) -> list[Paragraph]:
    """How many of the solutions are not optimal, by kind."""
    kinds = [outcome(solution) for solution in solutions]
    parts = [f"{kinds.count(kind):,} {kind}" for kind in dict.fromkeys(kinds) if kind != "optimal"]
    reasons = sorted({solution.reason for solution in solutions if solution.reason})
    why = f" ({listed(reasons)})" if reasons else ""
    return [Paragraph(f"Of {counted(len(kinds), thing)}: {listed(parts)}{why}.", "warning")] if parts else []
