"""Small models for the tests of the menus."""

from smolap.model import Chance, Level, Model, Row, Term, Variable

ODD_NAMES = Model(
    (Variable("flow[/h]"), Variable("<b>Köln", "integer")),
    (
        Row("[bold]time", {0: 1, 1: 2}, "<=", 10),
        Row("[/]output", {0: 1}, "goal", 8),
        Row("=1+1", {1: 1}, "goal", 3),
    ),
    (Level("[red]first", (Term("under", 1),)), Level("x[/i]", (Term("under", 2),))),
    name="[/b]<i>Köln",
)

INFEASIBLE = Model(
    (Variable("x"),),
    (Row("floor", {0: 1}, ">=", 5), Row("ceiling", {0: 1}, "<=", 3), Row("aim", {0: 1}, "goal", 6)),
    (Level("reach", (Term("under", 2),)), Level("stay", (Term("over", 2),))),
    name="clash",
)

# As a 1989 file gives it: the row is known to be normal, and no more.
BARE_CHANCE = Model(
    (Variable("stock"),),
    (Row("demand", {0: 1}, "goal", 113, chance=Chance("normal")), Row("cost", {0: 2}, "goal", 0)),
    (Level("serve", (Term("under", 0),)), Level("save", (Term("over", 1),))),
    name="bare",
    type="C",
)
