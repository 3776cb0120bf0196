"""The distinct plans of all priority orders, and which orders lead to each."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from math import factorial
from typing import Any

from smolap.analysis.orders import Order, OrderOutcome, Orders
from smolap.model.achievement import as_stated
from smolap.model.wording import counted, spans
from smolap.report.document import Document, Heading, Offer, Paragraph, Table
from smolap.report.sections.conclusion import (
    Choices,
    conclusion,
    moving_levels,
    outcome,
    plan_columns,
    status_counts,
    status_data,
    steady_levels,
)
from smolap.report.sections.verdict import conflict_blocks, titled, verdict


def orders_report(result: Orders) -> Document:
    model, title = result.model, titled("All Priority Orders", result.model)
    plans = [each for each in result.outcomes if each.solution.plan]
    taken = Choices(model, [each.solution for each in plans])
    labelled = [(f"Plan {n}", each) for n, each in enumerate(plans, 1)]
    labelled += [(outcome(o.solution).capitalize(), o) for o in result.outcomes if not o.solution.plan]
    moving = moving_levels(model, (each.achievement for each in plans))
    blocks = [_plan_table(result, plans, taken, moving), *taken.legend()] if plans else []
    if len(labelled) > 1:
        rows = [(label, "  ".join(_prefixes(result, each))) for label, each in labelled]
        blocks += [
            Heading("WHICH ORDERS LEAD TO EACH"),
            Paragraph("Levels go by their present numbers; ... stands for the rest in any order."),
            Table(("Result", "Orders"), rows),
        ]
    if result.outcomes and not plans:
        blocks += conflict_blocks(result.outcomes[0].solution)
    blocks += conclusion(*_statement(result, plans, taken, moving))
    offers = [Offer(f"{label}: order {_written(o.order)}", o.solution) for label, o in labelled]
    return Document(title, blocks, _data(result, taken), offers[: len(plans)])


def _plan_table(
    result: Orders, plans: Sequence[OrderOutcome], taken: Choices, moving: Collection[int]
) -> Table:
    names = result.model.level_names
    return Table.by_column(
        ("Plan", range(1, len(plans) + 1)),
        ("Orders", [len(each.orders) for each in plans]),
        *plan_columns(taken, [each.solution for each in plans]),
        *(
            (f"{k + 1} {names[k]}", [as_stated(result.model, k, each.achievement[k]) for each in plans])
            for k in moving or range(len(names))
        ),
    )


def _written(order: Order) -> str:
    return ",".join(str(level + 1) for level in order)


def _prefixes(result: Orders, each: OrderOutcome) -> list[str]:
    """The shortest prefixes all of whose orders lead to this outcome."""
    counts = Counter(order[:size] for order in each.orders for size in range(1, len(order) + 1))

    def prefix(order: Order) -> str:
        for size in range(1, len(order) - 1):
            free = sum(place >= size for place in result.levels)
            if free > 1 and counts[order[:size]] == factorial(free):
                return _written(order[:size]) + "..."
        return _written(order)

    return list(dict.fromkeys(map(prefix, each.orders)))


def _statement(
    result: Orders, plans: Sequence[OrderOutcome], taken: Choices, moving: Collection[int]
) -> Iterator[str | Paragraph]:
    ended = [each.solution for each in result.outcomes for _ in each.orders]
    if not result.complete:
        cut = f"Cancelled after {len(ended):,} of {result.total:,} orders; the rest may give other plans."
        yield Paragraph(cut, "warning")
    if not plans:
        yield from (verdict(each.solution) for each in result.outcomes)
        return
    text = f"{counted(len(ended), 'order')} of levels {spans(result.levels)}: {counted(len(plans), 'plan')}."
    if len(result.outcomes) == 1 and result.complete:
        text += " Their order does not matter."
    elif plans[0].orders[0] == tuple(range(len(result.model.levels))):
        text += " The present order gives plan 1."
    yield from (text, steady_levels(result.model, plans[0].achievement, moving), taken.statement("plan"))
    yield from status_counts(ended, "order")


def _data(result: Orders, taken: Choices) -> dict[str, Any]:
    def entry(each: OrderOutcome) -> dict[str, Any]:
        numbered = [[level + 1 for level in order] for order in each.orders]
        return {"orders": numbered} | status_data(each.solution)

    plans = [entry(e) | {"achievement": list(e.achievement)} for e in result.outcomes if e.solution.plan]
    if taken.names and taken.are_sites:
        plans = [plan | {"open": taken.named(chosen or ())} for plan, chosen in zip(plans, taken.chosen)]
    return {
        "plans": plans,
        "without_plan": [entry(each) for each in result.outcomes if not each.solution.plan],
        "levels": list(result.model.level_names),
        "complete": result.complete,
        "solves": result.solves,
    }
