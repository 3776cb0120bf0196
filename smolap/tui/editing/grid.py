"""The whole model as one table: rows down, variables across, then each row's sign, target and priorities."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from smolap.model import InputError, Model, Side, Term, edits, growth
from smolap.model.errors import MAX_LEVELS
from smolap.model.wording import exact, listed
from smolap.tui.editing import fields
from smolap.tui.editing.sheet import Block, Cell, Column, Place, Sheet, misplaced, pasted
from smolap.tui.fields import text_of

_TAIL = ("sign", "target", "under priority", "under weight", "over priority", "over weight")
_FOOT = ("kind", "lower", "upper")
_SIGN_WORDS = fields.SIGNS.keys() - {"b", "l", "g", "e"}
_HINTS = {
    "sign": "goal, or <=, >=, = for a hard row, or min, max for a goal with no target.",
    "target": "A goal's target, or a hard row's limit.",
    "under priority": "The priority of not falling under the target; empty if you do not mind.",
    "over priority": "The priority of not going over the target; empty if you do not mind.",
    "under weight": "What a unit under the target counts within its priority.",
    "over weight": "What a unit over the target counts within its priority.",
}


class GridSheet(Sheet[Model]):
    """Across: name, the variables, an open column, `_TAIL`. Down: titles, the rows, an open line, `_FOOT`.

    A side that counts on several levels shows them all, as "1; 3", and its weights likewise.
    """

    tab = "Grid"
    title = "Grid"
    wide = True
    heading_row = True
    named = True
    help = (
        "Add\ttype at a +, or paste cells from a spreadsheet anywhere\n"
        "Change\ttype over a cell or a name; Ctrl+K deletes a variable"
    )

    def layout(self) -> Sequence[Column]:
        model = self.value
        self.terms: dict[tuple[int, Side], list[tuple[int, float]]] = defaultdict(list)
        for k, level in enumerate(model.levels):
            for term in level.terms:
                self.terms[term.row, _side_shown(model, term)].append((k, term.weight))
        names = [fields.variable_name(model, j) for j in range(len(model.variables))]
        return [
            Column("name", fields.width_for(model.row_names, 6, 18)),
            *(
                Column(name, fields.width_for([name], 6, 16), str(j + 1), True)
                for j, name in enumerate(names)
            ),
            Column("", 1, "+"),
            Column("sign", 4),
            Column("target", 6, numeric=True),
            *(
                Column(title, len(title), side, numeric=True)
                for side in ("under", "over")
                for title in ("priority", "weight")
            ),
        ]

    @property
    def height(self) -> int:
        return len(self.value.rows) + 2 + len(_FOOT)

    @property
    def start(self) -> Place:
        return Place(1, 1 if self.value.rows else 0) if self.value.variables else Place(0, 1)

    def label(self, row: int) -> str:
        rows = len(self.value.rows)
        return str(row) if 0 < row <= rows else "+" if row == rows + 1 else ""

    def _down(self, row: int) -> str:
        """What a line holds: "name", "row" (the open line too), or one of `_FOOT`."""
        foot = row - len(self.value.rows) - 2
        return "name" if row == 0 else "row" if foot < 0 else _FOOT[foot]

    def _across(self, column: int) -> str:
        """What a column holds: "name", "variable" (the open column too), or one of `_TAIL`."""
        tail = column - len(self.value.variables) - 2
        return "name" if column == 0 else "variable" if tail < 0 else _TAIL[tail]

    def cell(self, row: int, column: int) -> Cell:
        model, down, across = self.value, self._down(row), self._across(column)
        i, j = row - 1, column - 1
        if down != "row" and across != "variable":
            return Cell(self.columns[column].title if row == 0 else "" if column else down, "fixed")
        if across == "variable" and j == len(model.variables):
            return Cell(role="optional" if row else "field")
        if down == "name":
            return Cell(model.variables[j].name, placeholder=self.columns[column].title)
        if down != "row":
            text = fields.variable_field(model.variables[j], down)
            return Cell("cont." if text == "continuous" else text, "optional", "none")
        if i == len(model.rows):
            return Cell(role="optional" if column else "field")
        return self._row_cell(i, j, across)

    def _row_cell(self, i: int, j: int, field: str) -> Cell:
        row = self.value.rows[i]
        if field == "name":
            return Cell(row.name, placeholder=fields.row_name(self.value, i))
        if field == "variable":
            return Cell(text_of(row.coefficients.get(j)), placeholder="·")
        if field == "sign":
            return Cell(row.sense)
        if field == "target":
            return Cell(text_of(row.target), "optional" if row.is_objective else "field")
        side, is_priority = _side_of(field), field.endswith("priority")
        terms = self.terms.get((i, side), [])
        text = "; ".join(str(k + 1) if is_priority else exact(weight) for k, weight in terms)
        asked = row.sense in ("goal", "max" if side == "under" else "min") if is_priority else bool(terms)
        return Cell(text, "field" if asked else "optional")

    def hint(self, row: int, column: int) -> str:
        model, down, across = self.value, self._down(row), self._across(column)
        if self.cell(row, column).role == "fixed":
            return ""
        if across == "variable" and column > len(model.variables):
            return (
                "Type a name to add a variable. Enter alone moves on to the rows."
                if row == 0
                else ("Type here to add a variable.")
            )
        if down != "row":
            return fields.VARIABLE_HINTS.get(down, "Type to rename this variable; Ctrl+K deletes it.")
        if row > len(model.rows):
            return "Type here to add a row. Enter alone ends the grid."
        if across == "variable":
            return f"The coefficient of {self.columns[column].title} in {model.row_names[row - 1]}."
        return _HINTS.get(across, "Type to rename this row; Ctrl+D deletes it.")

    def enter(self, row: int, column: int) -> Place | None:
        return None if row == len(self.value.rows) + 1 else self.after(row, column)

    def after(self, row: int, column: int) -> Place | None:
        if row > len(self.value.rows) + 1:
            return Place(row, min(column + 1, len(self.value.variables) + 1))
        return super().after(row, column)

    def put(self, row: int, column: int, text: str) -> str:
        model, down, across = self.value, self._down(row), self._across(column)
        i, j, said = row - 1, column - 1, ""
        if down != "row":
            self.value = fields.with_variable_field(
                model, j, down, text.removesuffix("cont.") if row else text
            )
        elif across == "variable":
            self.value = growth.with_coefficients(model, {i: {j: _coefficient(text)}})
        elif across in ("name", "sign", "target"):
            self.value = fields.with_row_field(model, i, across, text)
        else:
            said = self._put_terms(i, across, text)
        return said or self._news(model)

    def _news(self, before: Model) -> str:
        new = self.value.variable_names[len(before.variables) :]
        return f"New variable{'s' * (len(new) > 1)}: {listed(new)}." if new else ""

    def _put_terms(self, row: int, field: str, text: str) -> str:
        model, side = growth.grown(self.value, rows=row + 1), _side_of(field)
        old = self.terms.get((row, side), [])
        parts = [part.strip() for part in text.split(";")] if text else []
        if field.endswith("weight"):
            new = _reweighted(old, parts)
        else:
            if re.fullmatch(r"[0-9 ,]+", text):
                parts = text.replace(",", " ").split()
            new = _moved(
                old, [fields.position(part, model.level_names, "level", MAX_LEVELS) for part in parts]
            )
        self.value = _with_side(model, row, side, new)
        if old:
            self.value = growth.without_spare_levels(self.value)
        self.terms[row, side] = new
        if len(old) > 1 and len(new) < len(old):
            levels = listed([str(k + 1) for k, _ in old])
            return f"This side counted on levels {levels}, and no longer on them all. Ctrl+Z undoes that."
        return ""

    def delete_row(self, row: int) -> str:
        if not 0 < row <= len(self.value.rows):
            raise InputError("move to a row to delete it; Ctrl+K deletes a variable")
        name = self.value.row_names[row - 1]
        self.value = edits.without_row(self.value, row - 1)
        return f"Deleted the row {name}."

    def delete_column(self, column: int) -> str:
        if not 0 < column <= len(self.value.variables):
            raise InputError("move to a variable's column to delete it; Ctrl+D deletes a row")
        self.value = edits.without_variable(self.value, column - 1)
        return f"Deleted the variable {self.columns[column].title}."

    def paste(self, row: int, column: int, block: Block) -> str:
        """A block adds the rows and variables that it needs; a column of signs in it goes under "sign"."""
        before, width = self.value, max(map(len, block))
        in_tail = self._across(column) in _TAIL
        signs = 0 if in_tail else next((j for j in range(width) if column + j and _is_signs(block, j)), width)
        variables = 0 if in_tail else column + signs - 1
        rows = row + len(block) - 1 if self._down(row) not in _FOOT else 0
        self.load(growth.grown(before, rows=rows, variables=variables))
        tail = len(self.value.variables) + 2 + (column - len(before.variables) - 2 if in_tail else 0)
        columns = [column + j if j < signs else tail + j - signs for j in range(width)]
        self._fill(row, columns, block)
        return f"{pasted(block)} {self._news(before)}".strip()

    def _fill(self, row: int, columns: Sequence[int], block: Block) -> None:
        """Coefficients and names go in at one go: a new model for each would take minutes."""
        coefficients: dict[int, dict[int, float | None]] = defaultdict(dict)
        variables = list(self.value.variables)
        for i, texts in enumerate(block, row):
            down = self._down(i) if i < self.height else ""
            for k, (j, text) in enumerate(zip(columns, texts)):
                try:
                    if down == "row" and 0 < j <= len(variables):
                        coefficients[i - 1][j - 1] = _coefficient(text)
                    elif down and 0 < j <= len(variables):
                        variables[j - 1] = fields.changed_variable(variables[j - 1], down, text)
                    elif down == "row" or not down:
                        self._land(i, j, text)
                except InputError as error:
                    raise misplaced(error, i - row, k) from None
        self.value = growth.with_coefficients(replace(self.value, variables=tuple(variables)), coefficients)


def _coefficient(text: str) -> float | None:
    return (fields.figure(text, "a coefficient") or None) if text else None


def _is_signs(block: Block, column: int) -> bool:
    words = {texts[column].casefold() for texts in block if column < len(texts)} - {"", "sign"}
    return bool(words) and words <= (fields.SIGNS.keys() if len(block) > 1 else _SIGN_WORDS)


def _side_of(field: str) -> Side:
    return "under" if field.startswith("under") else "over"


def _side_shown(model: Model, term: Term) -> Side:
    """To be as high as possible is to mind being under; as low as possible, over."""
    if term.side != "value":
        return term.side
    return "under" if model.rows[term.row].sense == "max" else "over"


def _moved(old: list[tuple[int, float]], levels: list[int]) -> list[tuple[int, float]]:
    """A level that stays keeps its weight; a new one takes the weight of one that goes."""
    if levels == [k for k, _ in old]:
        return old
    weights = dict(old)
    spare = iter(weight for k, weight in old if k not in levels)
    return [(k, weights[k] if k in weights else next(spare, 1.0)) for k in sorted(set(levels))]


def _reweighted(old: list[tuple[int, float]], parts: list[str]) -> list[tuple[int, float]]:
    if parts and not old:
        raise InputError("give this side a priority first, in the cell to the left")
    if len(old) > 1 and len(parts) != len(old):
        example = "; ".join(exact(weight) for _, weight in old)
        raise InputError(f"this side counts on {len(old)} levels; give a weight for each, as in {example}")
    if len(parts) > len(old):
        raise InputError("this side counts on one level, and so has one weight")
    return [(k, fields.amount(part, "a weight")) for (k, _), part in zip(old, parts or ["1"])]


def _with_side(model: Model, row: int, side: Side, terms: list[tuple[int, float]]) -> Model:
    counted = Term("value" if model.rows[row].is_objective else side, row)
    if _side_shown(model, counted) != side:
        if not terms:
            return model
        raise InputError(
            f"a '{model.rows[row].sense}' goal has its priority under '{_side_shown(model, counted)}'"
        )
    model = growth.grown(model, levels=1 + max((k for k, _ in terms), default=-1))
    levels = tuple(
        replace(
            level,
            terms=(
                *(term for term in level.terms if term[:2] != counted[:2]),
                *(counted._replace(weight=weight) for at, weight in terms if at == k),
            ),
        )
        for k, level in enumerate(model.levels)
    )
    return replace(model, levels=levels)
