"""What a format other than our own cannot hold."""

from collections.abc import Iterable

from smolap.model import InputError, Model
from smolap.model.wording import listed


def refuse_unfit(model: Model, form: str) -> None:
    """Refuse a model whose answer would not survive."""
    if model.penalty:
        raise InputError(
            f"{form} cannot hold a stochastic model: the expected penalty, the demands and the rule that a "
            "closed site ships nothing would be lost; save it as .smo"
        )
    if not model.variables or not model.rows:
        raise InputError(f"{form} cannot hold a model with no variables or no rows; save it as .smo")


def losses(model: Model, form: str, more: Iterable[str] = ()) -> tuple[str, ...]:
    """A warning that lists the parts that are left out, if there are any."""
    found = {
        "the notes": model.notes,
        "the demands behind the chance rows (their targets are kept)": any(row.chance for row in model.rows),
        "which variables are sites and routes": model.network,
    }
    lost = [*more, *(part for part, is_there in found.items() if is_there)]
    return (f"{form} does not hold {listed(lost)}; save as .smo to keep everything",) if lost else ()
