"""Lines of equations, put into a model: a whole file, or what is typed or pasted in the editor."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain

from smolap.formats.equations.achievement_function import parse_achievement
from smolap.formats.equations.declarations import Declaration, declared, parse_declaration
from smolap.formats.equations.deviations import MINUS, PLUS, as_typed, is_signed, sign_of
from smolap.formats.equations.dialects import as_equations
from smolap.formats.equations.doubts import doubts_about
from smolap.formats.equations.goal_sides import with_sides
from smolap.formats.equations.remarks import are_numbered, settle_brackets, without_closing_brackets
from smolap.formats.equations.row_parser import WEIGHTED, Equation, parse_equation
from smolap.formats.equations.scanner import KEYWORDS, QUOTED, EquationError, Vocabulary
from smolap.formats.equations.sign_lines import meant_by
from smolap.formats.equations.statements import BEGINS_AN_OBJECTIVE, RELATION, Statement, statements_of
from smolap.formats.loaded import Loaded, name_of
from smolap.model import InputError, Level, Model, Row, Term, Variable, edits
from smolap.model.errors import MAX_COEFFICIENTS, MAX_LEVELS, MAX_ROWS, MAX_VARIABLES, check_count, message
from smolap.model.wording import counted
from smolap.tables.encoding import lines_of

_MAX_WARNINGS = 12
_NOTE = re.compile(r"^# note:(?: (.*))?$", re.MULTILINE)
_NOT_VARIABLES = {*KEYWORDS, "weight", "min", "max", "integer", "binary", "free", "all"}


def loads(text: str, source: str = "") -> Loaded:
    loaded = with_lines(Model(name=name_of(source)), text, source)
    if not loaded.model.rows:
        raise InputError(message(source, "", "there is no equation"))
    return loaded


def with_lines(model: Model, text: str, source: str = "") -> Loaded:
    """The model with the rows of the text added and its declarations applied. Each message names its line."""
    try:
        reading = _EquationText(model, text)
        model = reading.model()
    except EquationError as error:
        where = f"line {error.line}" + f", column {error.column + 1}" * (error.column > 0)
        raise InputError(message(source, where, error.problem)) from None
    except InputError as error:
        raise InputError(message(source, "", error)) from None
    doubts = reading.doubts()
    if more := doubts[_MAX_WARNINGS:]:
        doubts[_MAX_WARNINGS:] = [(more[0][0], f"{counted(len(more), 'more warning')} from here on")]
    return Loaded(model, tuple(message(source, f"line {line}", doubt) for line, doubt in doubts))


def with_declaration(model: Model, line: str) -> Model | None:
    """The model after a line of marks, bounds, a level's name, a title or a comment; None if it has a row."""
    _refuse_deviations([each for each in statements_of(line) if not each.is_title])
    reading = _EquationText(model, line)
    return None if reading.equations else reading.model() if reading.statements else model


def with_equation(model: Model, text: str, position: int | None = None) -> Loaded:
    """Add a row, or replace the one at `position` with its terms. New names make new variables."""
    position = len(model.rows) if position is None else position
    reading = _EquationText(model, text, is_one_row=True)
    if len(reading.equations) != 1:
        column = reading.statements[1].column if reading.statements[1:] else 0
        raise EquationError(column, "write one row here, such as 2 x + y <= 10")
    (equation,) = reading.equations
    variables = tuple(reading.variables.values())
    with _placed_in(equation.statement):
        (row,) = reading.rows(taken={row.name for i, row in enumerate(model.rows) if i != position})
        model = replace(model, variables=variables) if len(variables) > len(model.variables) else model
        if position < len(model.rows) and model.rows[position].chance and row.target is not None:
            row = replace(row, chance=edits.with_target(model, position, row.target).rows[position].chance)
        model = edits.with_row(model, position, row)
        model = replace(model, levels=_with_ranks(model.levels, [equation], position, reading.depth))
    return Loaded(model, tuple(doubt for _, doubt in reading.doubts()))


class _EquationText:
    """The parsed statements of a text, and the model's variables as they are after them."""

    def __init__(self, start: Model, text: str, is_one_row: bool = False) -> None:
        self._start, self._text = start, "\n".join(lines_of(text))
        rewritten, self._warnings = (text, []) if is_one_row else as_equations(self._text)
        self.statements = statements_of(rewritten)
        body = [each for each in self.statements if not each.is_title]
        if is_one_row:
            _refuse_deviations(body)
        equations, declarations = _parsed(start, body, is_one_row)
        self._typed = equations
        self.depth, self.equations = _with_levels(equations, len(start.levels))
        self._deviations: set[str] = set()
        if any(each.is_level or any(map(sign_of, each.left.coefficients)) for each in equations):
            restricted = _restricted(start, body, declarations)
            self.equations, self._deviations = with_sides(self.equations, restricted)
        self.variables = dict(zip(start.variable_names, start.variables))
        listed = (name for each in declarations if each.kind == "listed" for name, _ in each.names)
        for name in chain(listed, *(each.left.coefficients for each in self.equations)):
            if name not in self.variables:
                self.variables[name] = Variable(name)
        self._declare([each for each in declarations if each.kind != "listed"])

    def _declare(self, declarations: list[Declaration]) -> None:
        """Declarations wait for the rows, so that a name that no row has can be refused."""
        bounds = defaultdict[str, dict[str, float]](dict)
        for before, declaration in zip([None, *declarations], declarations):
            statement = declaration.statement
            with _placed_in(statement):
                for typed, column in declaration.names:
                    for name in self._meant(typed, column, declaration):
                        self.variables[name] = declared(self.variables[name], declaration, bounds[name])
            is_bounded = declaration.kind and declaration.lower is not None
            if is_bounded and before and before.statement.line == statement.line and not before.kind:
                name, kind = before.names[-1][0], declaration.kind
                statement.doubts.append(
                    f"'{kind}' does not reach back to {name}; if it should, add '{kind} {name}'"
                )

    def _meant(self, typed: str, column: int, declaration: Declaration) -> list[str]:
        """The variables that a name in a declaration stands for. A deviation is at least 0 without being told."""
        name, kind, doubts = as_typed(typed), declaration.kind, declaration.statement.doubts
        if found := [name] if name in self.variables else meant_by(name, self.variables):
            return found
        stems = (each.rstrip(MINUS + PLUS) for each in self._deviations)
        if declaration.is_sign_rule and (
            is_signed(typed) or name in self._deviations or meant_by(name, stems)
        ):
            if kind:
                doubts.append(f"'{kind}' is not applied to the deviations, which follow from the rows")
        elif kind or not (declaration.is_sign_rule and self._deviations):
            raise EquationError(column, f"no row has a variable named {name}")
        elif not re.fullmatch(r"d_?[ijk]_?[mnp]", name):
            doubts.append(f"no row has a variable named {name}")
        return []

    def rows(self, taken: set[str]) -> Iterator[Row]:
        """A row with no name takes its remark as one, unless another row has that name."""
        columns = {name: j for j, name in enumerate(self.variables)}
        labels = {each.name for each in self.equations}
        for equation in self.equations:
            name, remark = equation.name, equation.statement.remark
            with _placed_in(equation.statement):
                if name and name in taken:
                    raise InputError(f"two rows are named {name}; rename one")
                if not name and remark not in taken and remark not in labels and remark.isprintable():
                    name = remark
                taken.add(name)
                row = equation.row(name, columns)
            yield row

    def model(self) -> Model:
        start, name = self._start, self._start.name
        levels = list(_with_ranks(start.levels, self.equations, len(start.rows), self.depth))
        for title in (each for each in self.statements if each.is_title):
            if not title.label.startswith("level"):
                name = title.text
                continue
            if not 1 <= (number := int(title.label.split()[1])) <= MAX_LEVELS:
                raise title.error(0, f"a level is a number from 1 to {MAX_LEVELS}")
            word, _, rest = title.text.partition(" ")
            if word.lower()[:3] in ("min", "max") and rest in self.variables:
                advice = f"for a goal, write '{title.text} priority {number}'"
                title.doubts.append(f"'{title.text}' is only the name of the level; {advice}")
            levels += [Level()] * (number - len(levels))
            level = levels[number - 1].of_kinds([*levels[number - 1].kinds, *title.kinds])
            levels[number - 1] = level if title.kinds else replace(level, name=title.text)
        added = tuple(self.rows(taken=set(start.rows.names)))
        rows, variables = start.rows + added if added else start.rows, tuple(self.variables.values())
        notes = "\n".join(_NOTE.findall(self._text)) or start.notes
        return replace(start, name=name, notes=notes, variables=variables, rows=rows, levels=tuple(levels))

    def doubts(self) -> list[tuple[int, str]]:
        """The warnings, each with its line."""
        found = [(each, doubt) for each in self.statements for doubt in each.doubts]
        found += doubts_about(self._typed, self.variables, set(self._start.variable_names))
        placed = [*self._warnings, *((each.line, as_typed(doubt)) for each, doubt in found)]
        return sorted(dict.fromkeys(placed), key=lambda pair: pair[0])


def _parsed(
    start: Model, body: list[Statement], is_one_row: bool
) -> tuple[list[Equation], list[Declaration]]:
    known, is_numbered = _vocabulary(start, body), are_numbered(body)
    in_rows = Vocabulary(start.variable_names)
    if any(re.search(r"[Pp]_?[\d₀-₉]", each.text) for each in body):
        for each in body:
            if RELATION.search(each.text) and not BEGINS_AN_OBJECTIVE.match(each.text):
                in_rows.learn(without_closing_brackets(each.text))
    equations: list[Equation] = []
    declarations: list[Declaration] = []
    for statement in body:
        with _placed_in(statement):
            if not is_one_row and (levels := parse_achievement(statement, known, in_rows)):
                equations += levels
                continue
            settle_brackets(statement, known, is_numbered)
            if not is_one_row and (declaration := parse_declaration(statement, known)):
                declarations.append(declaration)
                continue
            equations.append(parse_equation(statement, known))
            check_count(len(equations), MAX_ROWS, "rows")
    return equations, declarations


def _restricted(start: Model, body: list[Statement], declarations: list[Declaration]) -> set[str]:
    """The names that are surely variables: those of the model, in quotation marks, or with bounds of their own."""
    quoted = {name[1:-1] for each in body for name in re.findall(QUOTED, each.text)}
    bounded = {
        name
        for each in declarations
        for name, _ in each.names
        if not each.is_sign_rule or each.kind == "binary" or (each.kind and not is_signed(name))
    }
    return {*start.variable_names, *quoted, *bounded}


def _refuse_deviations(body: list[Statement]) -> None:
    """One row by itself has no achievement function to say which of its deviations count."""
    for statement in body:
        if found := re.search(rf"[^\W\d]\d*[{MINUS}{PLUS}]", statement.text):
            advice = (
                "paste the whole problem at once, or leave the deviations out: 7 x1 + 6 x2 >= 30 priority 1"
            )
            raise statement.error(found.start(), f"{found[0]} is a deviation; {advice}")


def _vocabulary(model: Model, statements: list[Statement]) -> Vocabulary:
    """Any line may name a variable that decides how another line is read, so the names are found first.

    They are counted too, so that a text that is too large is refused before it is parsed.
    """
    rows = (each.text for each in statements if RELATION.search(each.text))
    sums = (signs + 1 for text in rows if (signs := text.count("+") + text.count(" - ")))
    check_count(sum(sums), MAX_COEFFICIENTS, "coefficients")
    known = Vocabulary(model.variable_names)
    variables: set[str] = set()
    for statement in statements:
        variables |= known.learn(without_closing_brackets(statement.text)) - _NOT_VARIABLES
        check_count(len(variables), MAX_VARIABLES, "variables")
    return known


@contextmanager
def _placed_in(statement: Statement) -> Iterator[None]:
    """Give an error its place in the whole text."""
    try:
        yield
    except EquationError as error:
        raise statement.error(error.column, error.problem) from None
    except InputError as error:
        raise EquationError(0, str(error), statement.line) from None


def _with_levels(equations: list[Equation], known: int) -> tuple[int, list[Equation]]:
    """The number of levels, and the equations with a level in every rank. The model has `known` levels already."""
    given = [
        r.level + 1 for each in equations for r in each.ranks if r.level is not None and r.level != WEIGHTED
    ]
    depth = max([known, *given])
    weighted = 0 if known == 1 and not given else None
    settled = []
    for each in equations:
        ranks = list(each.ranks)
        for n, rank in enumerate(ranks):
            if rank.level == WEIGHTED and weighted is None:
                weighted, depth = depth, depth + 1
                if given or known:
                    each.statement.doubts.append(f"a weight with no priority counts on a new level, {depth}")
            if rank.level == WEIGHTED:
                ranks[n] = rank._replace(level=weighted)
            elif rank.level is None:
                ranks[n], depth = rank._replace(level=depth), depth + 1
        settled.append(each if tuple(ranks) == each.ranks else replace(each, ranks=tuple(ranks)))
    return depth, settled


def _with_ranks(
    levels: Sequence[Level], equations: Sequence[Equation], first: int, depth: int
) -> tuple[Level, ...]:
    """`depth` levels, in which the rows from `first` on count as these equations say."""
    wanted: list[list[Term]] = [[] for _ in range(depth)]
    for i, equation in enumerate(equations, first):
        for side, level, weight in equation.ranks:
            wanted[level or 0].append(Term(side, i, weight))
    changed = [*levels, *[Level()] * (depth - len(levels))]
    for k, (old, terms) in enumerate(zip(changed, wanted)):
        if sorted(terms) != sorted(term for term in old.terms if term.row == first):
            changed[k] = replace(old, terms=(*(term for term in old.terms if term.row != first), *terms))
    return tuple(changed)
