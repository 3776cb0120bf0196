"""Edits for a model that is being typed in: its sizes follow from the data. Positions count from 0."""

from collections.abc import Mapping
from dataclasses import replace

from smolap.model.demand import Normal, PenaltyCurve
from smolap.model.errors import MAX_LEVELS, MAX_ROWS, MAX_VARIABLES, InputError, check_count
from smolap.model.model import Model, ModelType
from smolap.model.network import Network, Penalty
from smolap.model.parts import Level, Row, Term, Variable


def grown(model: Model, rows: int = 0, variables: int = 0, levels: int = 0) -> Model:
    """The model with blank parts added until it has at least so many of each."""
    if rows <= len(model.rows) and variables <= len(model.variables) and levels <= len(model.levels):
        return model
    check_count(rows, MAX_ROWS, "rows")
    check_count(variables, MAX_VARIABLES, "variables")
    check_count(levels, MAX_LEVELS, "levels")
    return replace(
        model,
        rows=model.rows + (Row(),) * (rows - len(model.rows)),
        variables=model.variables + (Variable(),) * (variables - len(model.variables)),
        levels=model.levels + (Level(),) * (levels - len(model.levels)),
    )


def trimmed(model: Model) -> Model:
    """The model without the blank, unused parts at its end, such as a mistyped row number leaves."""
    rows = {term.row for level in model.levels for term in level.terms}
    columns = {row.width - 1 for row in model.rows}
    if model.penalty:
        rows.add(model.penalty.row)
    if model.network:
        rows.update(site.capacity_row or 0 for site in model.network.sites)
        columns.update(site.column or 0 for site in model.network.sites)
        columns.update(route.column for route in model.network.routes)
    return replace(
        without_spare_levels(model),
        rows=model.rows[: _needed(model.rows, Row(), rows)],
        variables=model.variables[: _needed(model.variables, Variable(), columns)],
    )


def without_spare_levels(model: Model) -> Model:
    """The model without the levels at its end that have neither goals nor a name."""
    return replace(model, levels=model.levels[: _needed(model.levels, Level(), set())])


def with_coefficients(model: Model, changes: Mapping[int, Mapping[int, float | None]]) -> Model:
    """Set coefficients, given by row and column; None takes one away.

    As in a 1989 file, an expected penalty with no name is the first row that has no coefficients.
    """
    width = 1 + max((j for values in changes.values() for j in values), default=-1)
    model = grown(model, rows=1 + max(changes, default=-1), variables=width)
    rows, penalty = list(model.rows), model.penalty
    for i, values in changes.items():
        merged = {**rows[i].coefficients, **values}
        rows[i] = replace(rows[i], coefficients={j: a for j, a in sorted(merged.items()) if a is not None})
    if penalty and not rows[penalty.row].name:
        free = (i for i, row in enumerate(rows) if not row.coefficients and row.sense == "goal")
        penalty = replace(penalty, row=next(free, len(rows)))
        rows += [Row()] * (penalty.row + 1 - len(rows))
    return replace(model, rows=tuple(rows), penalty=penalty)


def with_term(model: Model, level: int, term: Term) -> Model:
    model = grown(model, rows=term.row + 1, levels=level + 1)
    return _with_terms(model, level, (*model.levels[level].terms, term))


def without_term(model: Model, level: int, term: Term) -> Model:
    terms = list(model.levels[level].terms)
    terms.remove(term)
    return _with_terms(model, level, tuple(terms))


def with_type(model: Model, kind: ModelType) -> Model:
    """Targets stay; what only the old type can hold goes. A new stochastic model has one site and centre."""
    if kind == model.type:
        return model
    rows = model.rows if kind == "C" else tuple(replace(row, chance=None) for row in model.rows)
    if kind != "S":
        return replace(model, type=kind, rows=rows, penalty=None)
    network = model.network or Network.grid(["Site 1"], ["Centre 1"])
    if not network.is_grid or (model.coefficient_count and not model.network):
        raise InputError(
            "a stochastic model has a column for every route, in a fixed order, and this model has not; "
            "create a new model of type S"
        )
    model = grown(model, variables=len(network.routes) + len(network.sites))
    free = next((i for i, row in enumerate(rows) if not row.coefficients and row.sense == "goal"), len(rows))
    penalty = Penalty(free, (PenaltyCurve(Normal(0, 0), 0, 0),) * len(network.centres))
    rows += (Row(),) * (free + 1 - len(rows))
    return replace(model, type="S", rows=rows, network=network, penalty=penalty)


def with_grid(model: Model, sites: int, centres: int) -> Model:
    """A stochastic model with so many sites and centres. Those that stay keep all that was said of them."""
    old, penalty = model.network, model.penalty
    assert old and penalty
    check_count(sites * centres + sites, MAX_VARIABLES, "variables")
    new = Network.grid(
        _resized([site.name for site in old.sites], sites, "Site"),
        _resized([*old.centres], centres, "Centre"),
    )
    m, n, width = len(old.sites), len(old.centres), sites * centres + sites
    moved = {j * m + i: j * sites + i for i in range(min(m, sites)) for j in range(min(n, centres))}
    moved |= {m * n + i: sites * centres + i for i in range(min(m, sites))}
    others = range(m * n + m, len(model.variables))
    moved |= {j: width + k for k, j in enumerate(others)}
    origins = {to: j for j, to in moved.items()}

    blank = PenaltyCurve(penalty.curves[0].demand.moved(0, 0), 0, 0)
    penalty = replace(penalty, curves=(*penalty.curves[:centres], *[blank] * (centres - n)))
    if penalty.start:
        start = tuple(penalty.start[origins[j]] if j in origins else 0.0 for j in range(width))
        varies = tuple(j in origins and penalty.varies[origins[j]] for j in range(width))
        penalty = replace(penalty, start=start, varies=varies)
    kept = tuple(replace(site, capacity_row=was.capacity_row) for site, was in zip(new.sites, old.sites))
    return replace(
        model,
        variables=tuple(
            model.variables[origins[j]] if j in origins else Variable() for j in range(width + len(others))
        ),
        rows=tuple(
            replace(row, coefficients={moved[j]: a for j, a in row.coefficients.items() if j in moved})
            for row in model.rows
        ),
        network=replace(new, sites=kept + new.sites[m:]),
        penalty=penalty,
    )


def _needed(parts: tuple[object, ...], blank: object, used: set[int]) -> int:
    return 1 + max(used | {i for i, part in enumerate(parts) if part != blank}, default=-1)


def _resized(names: list[str], count: int, thing: str) -> list[str]:
    """The first `count` names, with numbered ones added that are not yet taken."""
    taken = set(names)
    spare = (f"{thing} {k}" for k in range(len(names) + 1, len(names) + count + 1))
    return [*names, *(name for name in spare if name not in taken)][:count]


def _with_terms(model: Model, level: int, terms: tuple[Term, ...]) -> Model:
    levels = list(model.levels)
    levels[level] = replace(levels[level], terms=terms)
    return replace(model, levels=tuple(levels))
