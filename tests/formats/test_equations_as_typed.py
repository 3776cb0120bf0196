"""Text that a person would read one way is read that way, or gets a warning or a refusal with its place."""

import math
import re
from dataclasses import replace

import pytest

from smolap.engine import solve
from smolap.formats.dispatch import parse
from smolap.formats.equations import equation_of, loads, with_declaration, with_equation, with_lines
from smolap.model import InputError, Model, Row, Variable

PLAIN = "max 3x + 2y\nx + y <= 4\nx + 3y <= 6"


def meaning(model):
    """All but the names of the rows."""
    return model.variables, [replace(row, name="") for row in model.rows], model.levels


@pytest.mark.parametrize(
    "text",
    [
        "Maximize Z = 3x + 2y\ns.t. x + y <= 4\nx + 3y <= 6\nx >= 0, y >= 0",
        "Max. Z = 3x + 2y,\nsubject to x + y ≤ 4,\nx + 3y ≤ 6,\nand x, y ≥ 0.",
        "max 3x + 2y s.t. x + y <= 4; x + 3y <= 6; x >= 0 and y >= 0",
        "max 3x + 2y, subject to: x + y <= 4, x + 3y <= 6, x,y>=0",
        "Maximize\n  Z = 3x + 2y\nSubject to the constraints:\nx + y <= 4\nx + 3y <= 6\nwhere x, y >= 0",
        "Maximize\n  3x + 2y\nSubject to\nx + y <= 4\nx + 3y <= 6",
        "Maximize\n  3x + 2y\nSubject to\na: x + y <= 4\nb: x + 3y <= 6\nx, y >= 0",
        "Maximise total profit P = 3x + 2y\nST x + y <= 4\nx + 3y <= 6\nx and y are non-negative",
        "Maximize profit: Z = 3x + 2y\nx + y <= 4\nx + 3y <= 6\nNon-negativity: x, y >= 0",
        "max profit: 3x + 2y\nx + y <= 4 // labour\nx + 3y <= 6 # clay",
        "Objective function:\nmax f(x, y) = 3x + 2y\nx + y <= 4\nx + 3y <= 6",
        "max 3x + 2y\n1. x + y <= 4\n2. x + 3y <= 6\n3. x >= 0, y >= 0",
        "1. Maximize z = 3x + 2y\nx + y <= 4\nx + 3y <= 6",
        "bin: max 3x + 2y\nfree: x + y <= 4\nx + 3y <= 6",
        "max 3x + 2y\n(1) x + y <= 4\n(2) x + 3y <= 6",
        "max 3x + 2y\na) x + y <= 4\n(ii) x + 3y <= 6",
        "max 3x + 2y\nx + y <= 4 (1)\nx + 3y <= 6 (2)",
        "max 3x + 2y (2.1)\nx + y <= 4 (2.2)\nx + 3y <= 6 (2.3)",
        "max 3x + 2y\nx + y <= 4 ......(7)\nx + 3y <= 6 --- (ii)",
        "max 3x + 2y\nx + y <= 4,\t(3a)\nx + 3y <= 6 [2]",
        "max 3x + 2y (Total Profit)\nx + y <= 4 (labour)\nx + 3y <= 6 (man-hours)\nx, y >= 0 (non-negativity)",
        "max 3x + 2y\nx + y <= 4 (hours/week)\nx + 3y <= 6 [clay, in kg]",
        "max 3x + 2y\nx + y <= 4 (hours) (1)\nx + 3y <= 6 (hours) (2)",
        "- Maximize: 3x + 2y\n- Subject to:\n  - x + y ≤ 4\n  - x + 3y ≤ 6\n  - x, y ≥ 0",
        "max 3x + 2y\n• x + y ≦ 4\n* x + 3y < = 6",
        "max 3x + 2y\n𝑥 ＋ ｙ ＜＝ ４\nx\u200b + 3\u2062y <= 6",
        "max 3 (x) + 2 (y)\nwith tax: x + y <= 4\nmin wage, or more: x + 3y <= 6",
        "max 3(x) + 2(y)\nx + y <= 2 * (2)\n(1) x + (3) y <= 6",
    ],
)
def test_the_layout_makes_no_difference(text):
    loaded = parse(text.encode(), "homework.txt")
    assert (meaning(loaded.model), loaded.warnings) == (meaning(loads(PLAIN).model), ())


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("min 2E1 + 3E2\nE1 + E2 >= 4", "min 2 E1 + 3 E2\nE1 + E2 >= 4"),
        ("min 2E1 + 3E2\n5E1 + E2 >= 4", "min 2 E1 + 3 E2\n5 E1 + E2 >= 4"),
        ("min 2e1 x\nx + e1 >= 1e6\ne + x >= 1e-6", "min 20 x\nx + e1 >= 1000000\ne + x >= 0.000001"),
        ("½x + 1¼ y <= 2⅛\n1⁄2 x <= 1", "0.5 x + 1.25 y <= 2.125\n0.5 x <= 1"),
        ("x1 + x2 <= 4\nx₁ <= 3 (P₁)\ninteger x₂", "x1 + x2 <= 4\nx1 <= 3 @1\ninteger x2"),
        ("a + b >= 40 (P1)\na <= 0.25(a + b) (P2)", "a + b >= 40 @1\na <= 0.25 a + 0.25 b @2"),
        ("x >= 4 (priority 2, weight 3)\nx <= 1 (P1, weight 2)", "x >= 4 @2 weight 3\nx <= 1 @1 weight 2"),
        ("x >= 4 (orders) priority 1.\nx <= 1 @2 (clay)", "x >= 4 @1\nx <= 1 @2"),
        ("x = 4 under 1, over 2, y <= 3", "x = 4 under 1, over 2\ny <= 3"),
        ("x <= 100 (1-y)\nx <= 5 (a + b)\na + b + y <= 1", "x <= 100 - 100y\nx <= 5a + 5b\na + b + y <= 1"),
        ("2,5 x + y <= 4,5, y <= 3", "2.5 x + y <= 4.5\ny <= 3"),
    ],
)
def test_is_read_as_a_person_reads_it(text, same):
    loaded = loads(text)
    assert (meaning(loaded.model), loaded.warnings) == (meaning(loads(same).model), ())


@pytest.mark.parametrize(
    ("lines", "x"),
    [
        ("2 <= x <= 5\nx, y >= 0", Variable("x", lower=2, upper=5)),
        ("2 <= x <= 5\n0 <= x, y <= 10", Variable("x", lower=2, upper=5)),
        ("x, y >= 3\nx >= 0", Variable("x", lower=3)),
        ("5 >= x >= 1/2", Variable("x", lower=0.5, upper=5)),
        ("x, y unrestricted (urs)", Variable("x", lower=-math.inf)),
        ("-5 <= x", Variable("x", lower=-5)),
        ("x, y <= 7", Variable("x", upper=7)),
        ("x, y <= 0", Variable("x", lower=-math.inf, upper=0)),
        ("y >= 0, x unrestricted in sign", Variable("x", lower=-math.inf)),
        ("free x\n-3 <= x <= 3", Variable("x", lower=-3, upper=3)),
        ("x, y >= 0 and integer", Variable("x", "integer")),
        ("x, y >= 0, integers", Variable("x", "integer")),
        ("x, y >= 0; x integer", Variable("x", "integer")),
        ("x >= 0 integer", Variable("x", "integer")),
        ("x, y >= 0 (integer)", Variable("x", "integer")),
        ("x, y >= 0 and integer  (4)", Variable("x", "integer")),
        ("x and y are non-negative integers", Variable("x", "integer")),
        ("int x, y;", Variable("x", "integer")),
        ("Integer: all", Variable("x", "integer")),
        ("x, y ∈ {0, 1}", Variable("x", "binary")),
        ("x = 0 or 1", Variable("x", "binary")),
    ],
)
def test_bounds_and_kinds(lines, x):
    loaded = loads(f"{PLAIN}\n{lines}")
    assert (loaded.model.variables[0], len(loaded.model.rows), loaded.warnings) == (x, 3, ())


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("x <= 1 (2)", "(2) is taken as a remark"),
        ("x <= 1(2)", "(2) multiplies what is before it"),
        ("x <= 0.5 (300)", "(300) multiplies"),
        ("x <= 4 (y)", "(y) multiplies"),
        ("min 3 (x) + 2 (stools)", "(stools) multiplies"),
        ("x <= 4 clay: y <= 3", "'x <= 4 clay' before the colon is taken as a name"),
        ("x <= 4 (z)", "(z) is taken as a remark"),
        ("x <= 4 (in thousands)", "changes nothing"),
        ("x >= 1 (first priority)", "changes nothing"),
        ("2. x + y <= 3", "'2.' is taken as the number of the row"),
        ("x <= 4(labour)", "labour is read as a variable"),
        ("x <= 4 - labour", "labour is read as a variable"),
        ("x <= capacity", "capacity is read as a variable"),
        ("x <= 2.500", "2.500 is read as 2.5"),
        ("x <= 100 + 10%", "10% is read as a plain number"),
        ("x <= 10k", "k is read as a variable"),
        ("x <= 20.000", "20.000 is read as 20"),
        ("x + 3E1 <= 50", "3E1 is read as one number"),
        ("2D+3E+1F <= 12", "3E+1 is read with the variable E"),
        ("2e-3x <= 12", "2e-3 is read as one number"),
        ("part-time <= 3", 'for one name, write "part-time"'),
        ("x(1) + x(2) <= 3", "for a name, write x[1]"),
        ("х + y <= 3", "x and х look alike"),
        ("z1 + z_1 <= 3", "z1 and z_1 look alike"),
        ("END\nINT x", "as in LINDO"),
        ("xy <= 3", "not x times y"),
        ("x <= 0", "add the line 'free x'"),
        ("low: x >= -5", "add the line 'free x'"),
        ("x:y = 2", "write a ratio"),
        ("free x; x, y >= 0", "its lower bound is 0"),
        ("x >= 0, y >= 0 and integer", "'integer' does not reach back to x"),
        ("Priority 1: x >= 3", "only a name"),
        ("x >= 3 (profit goal)", "is hard"),
        ("min z = x; z <= 2", "z only names this row"),
        ("max profit: z = x + y", "only the name of this row"),
        ("P2: min x; P1: min y", "P1 is only a name"),
        ("level 1: max y", "only the name of the level"),
        ("Goals:\nx >= 3", "is hard"),
    ],
)
def test_a_doubt_gets_a_warning_with_its_line(line, warning):
    (found,) = loads(f"{PLAIN}\n{line}", "f").warnings
    assert found.startswith(f"f, line {4 + line.count(chr(10))}: ")
    assert warning in found


def test_routes_that_are_named_by_two_numbers_do_not_look_alike():
    assert not loads("min x1_17 + x11_7 priority 1\nx1_17 + x11_7 >= 3").warnings


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("2 <= x + y <= 8", "line 4, column 12: a row has one sign"),
        ("s.t. x <= 3, y < 2, y >= 0", "line 4, column 16: write <="),
        ("min x = 5", "line 4: a 'min' row has no target"),
        ("x⁴ <= 3", "line 4, column 2: an equation must be linear"),
        ("x \\leq 3", "line 4, column 3: LaTeX"),
        ("x >= 0, z >= 0", "line 4, column 9: no row has a variable named z"),
        ("3 <= x <= 5\n6 <= x <= 9", "line 5: the lower bound, 6, is above the upper bound, 5"),
        ("Minimize", "line 4, column 9: expected a number or a variable"),
    ],
)
def test_a_refusal_names_the_place(line, problem):
    with pytest.raises(InputError, match=re.escape(f"f, {problem}")):
        loads(f"{PLAIN}\n{line}", "f")


def test_a_roman_row_number_is_no_name():
    assert [row.name for row in loads("x <= 4 (iii)\nx <= 5 (mix)").model.rows] == ["", "mix"]


def test_lettered_variables_reach_e():
    assert loads("max 5D+8E+3F").model.rows[0].coefficients == {0: 5, 1: 8, 2: 3}


def test_an_objective_with_no_min_or_max():
    (warning,) = loads("x + y <= 4\nMaximizar: Z = 3x + 2y").warnings
    assert warning.startswith("line 2: this is a hard row")


@pytest.mark.parametrize(
    ("limit", "text", "problem"),
    [
        ("statements.MAX_ROWS", "x <= 1\nc: x >= 0\n2x = 1\nx + y >= 0", "4 rows"),
        ("equation_file.MAX_VARIABLES", "a + b + c + d <= 1 priority 1", "4 variables"),
        ("equation_file.MAX_COEFFICIENTS", "a + b <= 1\na - b <= 1", "4 coefficients"),
    ],
)
def test_limits_are_counted_before_any_row_is_parsed(limit, text, problem, monkeypatch):
    monkeypatch.setattr(f"smolap.formats.equations.{limit}", 3)
    with pytest.raises(InputError, match=f"f: {problem} are too many"):
        loads(f"?\n{text}", "f")
    monkeypatch.setattr(f"smolap.formats.equations.{limit}", 4)
    assert loads(f"{text}\n# x + y <= 4\ninteger all").model.rows


def test_dashes_that_may_be_bullets():
    loaded = loads("max x\n- x + y <= 4\n- 2x + y <= 6")
    assert loaded.model.rows[1].coefficients == {0: -1, 1: 1}
    assert loaded.warnings[0].startswith("line 2: the dashes")


def test_a_name_keeps_its_first_spelling():
    model = loads("x₁ + x2 <= 4\nx1 + x₂ <= 3").model
    assert model.variable_names == ("x₁", "x2")
    assert with_equation(model, "x1 <= 1").model.variables == model.variables


def test_a_remark_names_a_row_that_has_no_name():
    model = loads("x <= 1 (clay)\nx <= 2 (clay)\nx <= 3 (oak)\noak: x <= 4 (wood)").model
    assert [row.name for row in model.rows] == ["clay", "", "", "oak"]


@pytest.mark.parametrize(
    "name",
    ["s.t. a", "a, b <= c", "and", "st", "Maximize", "max use", "1. a", "- a", "a // b", "a # b", "integer", "title",
     "level 1", "x₁", "½", "E1", "e", "a (b)", "free", "where", "with", "all", "inf", "a; b", "P1", "• a", "Max."],
)  # fmt: skip
@pytest.mark.parametrize(("sense", "target"), [("<=", 1e-7), (">=", 0), ("=", 2), ("min", None)])
def test_any_name_reads_back(name, sense, target):
    variables = (Variable(name), Variable("x1"))
    for coefficients in {0: 1}, {0: 1e20, 1: -3e-9}, {1: 1}:
        model = Model(variables, (Row(name, coefficients, sense, target),))
        assert with_equation(model, equation_of(model, 0), 0).model == model


def test_the_editor_reads_as_a_file_does():
    model = loads("max x + y\n2 <= x <= 5").model
    assert with_declaration(model, "x >= 0, y >= 0") == model
    assert with_declaration(model, "0 <= x <= 9").variables[0] == Variable("x", upper=9)
    assert with_equation(model, "s.t. x <= 4   (labour)").model.rows[1] == Row("labour", {0: 1}, "<=", 4)
    assert "hours is read as a variable" in with_equation(model, "x <= 4 hours").warnings[0]
    assert (
        with_lines(model, "x <= 4, y <= 3 @1").model
        == loads("max x + y @1\n2 <= x <= 5\nx <= 4\ny <= 3 @1").model
    )


def test_many_warnings_are_cut_short():
    warnings = loads("\n".join(f"x <= 5 unit{n}" for n in range(30))).warnings
    assert (len(warnings), warnings[-1]) == (13, "line 13: 18 more warnings from here on")


@pytest.mark.parametrize(
    ("posted", "advice", "followed"),
    [
        ("Min $Z = P_1 d_1^-$\n$7x + d_1^- - d_1^+ = 30$\nx <= 4", "leave out the dollar signs", ("$", "")),
        ("Min Z = P1 d1-\n7x + d1- - d1+ = T*\nx <= 4", r"T\* has no value here; put a number", ("T*", "30")),
    ],
)
def test_following_the_advice_of_a_refusal_gives_the_right_model(posted, advice, followed):
    with pytest.raises(InputError, match=advice):
        loads(posted)
    assert solve(loads(posted.replace(*followed)).model).plan.achievement == (2,)


def test_the_warnings_of_one_line_follow_its_variables():
    warnings = loads("x <= 4\nmax x + h + g + f + d + c + b + a").warnings
    assert [warning.split()[2] for warning in warnings] == list("hgfdcba")
