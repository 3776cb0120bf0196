"""A user's weights, checked and scaled to sum to 1."""

import math
from collections.abc import Sequence

from smolap.model import InputError
from smolap.model.errors import check_number
from smolap.model.wording import listed


def shares(values: Sequence[float] | None, names: Sequence[str], what: str, thing: str) -> tuple[float, ...]:
    """There must be one `what` (a weight) for each `thing` (a level) in `names`. With none, the shares are equal."""
    values = [1.0] * len(names) if values is None else values
    if len(values) != len(names):
        raise InputError(
            f"give one {what} for each {thing} ({listed(names)}): {len(names):,} in all, not {len(values):,}"
        )
    for name, value in zip(names, values):
        check_number(value, f"the {what} of {name}")
        if value < 0:
            raise InputError(f"the {what} of {name} must not be negative, and is {value:g}")
    total = math.fsum(values)
    if not total:
        raise InputError(f"at least one {what} must be above 0")
    return tuple(float(value) / total for value in values)
