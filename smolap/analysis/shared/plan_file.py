"""A plan that the user supplies: a list of variables and values, a table of shipments, or a solve's JSON."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from smolap.formats.disk import read_bytes
from smolap.formats.examples import bundled
from smolap.model import InputError, Model, Network
from smolap.model.errors import check_number
from smolap.model.lookup import find
from smolap.tables.encoding import decode
from smolap.tables.headings import TOTALS, key
from smolap.tables.input_table import InputTable, parse_table

_NAME_WORDS = ("variable", "variables", "name", "site", "from")
_VALUE_WORDS = dict.fromkeys(("value", "amount", "quantity", "plan"), "value")


class PlanFile(NamedTuple):
    """`values` are by column, for the variables that the file gives."""

    values: dict[int, float]
    warnings: tuple[str, ...] = ()


def _finder(names: Sequence[str], thing: str) -> Callable[[str], int]:
    """Quick for the exact names, of which a long plan has many."""
    exact = {name: position for position, name in enumerate(names)}
    return lambda text: exact[text] if text in exact else find(text, names, thing)


def _named_in(table: InputTable, cells: list[tuple[int, int]], names: Sequence[str], thing: str) -> list[int]:
    position_of = _finder(names, thing)
    found: dict[int, None] = {}
    for i, j in cells:
        try:
            position = position_of(table.text(i, j))
        except InputError as error:
            raise table.error(i, j, str(error)) from None
        if position in found:
            raise table.error(i, j, f"the {thing} {names[position]} is given twice")
        found[position] = None
    return list(found)


def read_plan(source: str | Path, model: Model) -> PlanFile:
    data = read_bytes(bundled(source) or source)
    if b"{" in data[:8]:
        return PlanFile(_from_json(decode(data, str(source))[0], str(source), model))
    table = parse_table(data, str(source))
    label = table.label_column(_NAME_WORDS) or 0
    headings = {table.text(0, j).casefold() for j in range(table.width) if j != label}
    if model.network and headings & {centre.casefold() for centre in model.network.centres}:
        values = _shipments(table, label, model.network)
    else:
        values = _listed(table, label, model)
    if not values:
        raise InputError(f"{source}: the table holds no values; give a variable and its value on each line")
    return PlanFile(values, table.warnings)


def by_column(values: Mapping[Any, float], model: Model) -> dict[int, float]:
    """Values by the variables' names, or by their numbers from 1."""
    column_of = _finder(model.variable_names, "variable")
    return {column_of(reference): float(value) for reference, value in values.items()}


def _from_json(text: str, source: str, model: Model) -> dict[int, float]:
    try:
        values = by_column({each["name"]: each["value"] for each in json.loads(text)["variables"]}, model)
        for value in values.values():
            check_number(value, "a value")
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        values = {}
    if not values:
        raise InputError(f"{source}: this is not a plan as `smolap solve --format json` writes one")
    return values


def _listed(table: InputTable, label: int, model: Model) -> dict[int, float]:
    """Variables down, under a header or with none; or else across, above one row of values."""
    names = {name.casefold() for name in model.variable_names}
    if table.height == 2 and all(table.text(0, j).casefold() in names for j in range(table.width)):
        table, label = table.turned(0), 0
    others = [j for j in range(table.width) if j != label]
    column = table.columns(_VALUE_WORDS).get("value", others[0] if len(others) == 1 else None)
    if column is None:
        raise table.error(0, 0, "a plan needs a column of variables, and one headed 'value'")
    has_header = not (table.is_number(0, column) or table.text(0, label).casefold() in names)
    rows = [i for i in range(int(has_header), table.height) if table.text(i, column)]
    variables = _named_in(table, [(i, label) for i in rows], model.variable_names, "variable")
    return {j: table.number(i, column) or 0.0 for i, j in zip(rows, variables)}


def _shipments(table: InputTable, label: int, network: Network) -> dict[int, float]:
    """Sites down and centres across. An empty cell is no shipment."""
    if not network.is_plain:
        raise InputError(
            "sites by centres cannot give a plan with tiers, products, sizes, stock, periods or scenarios; "
            "list its variables by name, each with its value"
        )
    rows = table.data_rows(label, totals=TOTALS)
    columns = [j for j in table.data_columns({label}, rows) if key(table.text(0, j)) not in TOTALS]
    site_names = tuple(site.name for site in network.sites)
    sites = _named_in(table, [(i, label) for i in rows], site_names, "site")
    centres = _named_in(table, [(0, j) for j in columns], network.centres, "centre")
    routes = {(route.site, route.centre): route.column for route in network.routes}
    values = {}
    for i, site in zip(rows, sites):
        for j, centre in zip(columns, centres):
            amount = table.number(i, j) or 0.0
            if (site, centre) in routes:
                values[routes[site, centre]] = amount
            elif amount:
                raise table.error(i, j, f"the model has no route from {site_names[site]} to this centre")
    return values
