"""The main menu."""

from rich.text import Text

from smolap.model import InputError
from smolap.tui.core.keys import key
from smolap.tui.core.session import Session
from smolap.tui.core.theme import GREY, YELLOW
from smolap.tui.menus.menu import MORE, OPTIONS, Item, Menu, a_model

_LOGO = ("╔═╗ ╔╦╗ ╔═╗ ╦   ╔═╗ ╔═╗", "╚═╗ ║║║ ║ ║ ║   ╠═╣ ╠═╝", "╚═╝ ╩ ╩ ╚═╝ ╩═╝ ╩ ╩ ╩  ")


def _linear(session: Session) -> None:
    if session.current.penalty:
        raise InputError("This model is stochastic, so it is not linear: [G] solves it.")


def _stochastic(session: Session) -> None:
    if not session.current.penalty:
        raise InputError("This model is linear: [E] or [F] solves it. [G] is for stochastic models.")


class MainMenu(Menu):
    HEADING = "SMOLAP - Decision Support System"
    HELP = (
        "SMOLAP finds the plan that comes closest to your goals, taken in order of priority. It was made for "
        "choosing plant sites under uncertain demand, and solves any linear goal program.\n\n"
        "To try it: [B] retrieves a bundled example, [V] solves it, and [H] asks what would happen "
        "if things were otherwise. A letter acts at once; the arrows, Enter and the mouse work too."
    )
    BINDINGS = [key("escape", "back", "Exit", "Leave SMOLAP, after a question")]
    COLUMNS = (
        (
            "DATA BASE UTILITIES",
            Item(
                "A",
                "Create a New Model",
                "Type in a model: in the three sets of 1989, as equations, or in a grid.",
                "editors.model.editor:create",
            ),
            Item(
                "B",
                "Retrieve an Existing Model",
                "Open a saved model, a goal table (CSV or XLSX), an LP or MPS file, or a bundled example.",
                "flows.model_files:retrieve",
            ),
            Item(
                "C",
                "Save Current Model",
                "Save in the 1989 layout, as equations, as a goal table (CSV or XLSX), or as LP or MPS.",
                "flows.model_files:save",
                a_model,
            ),
            Item(
                "D",
                "Display Current Model",
                "List the model's priorities, coefficients and right-hand sides, ready to print.",
                "flows.solutions:display",
                a_model,
            ),
            "",
            "SYSTEM ANALYSIS",
            Item(
                "E",
                "Continuous Solution",
                "Solve with fractions allowed in every variable.",
                "flows.solutions:continuous",
                _linear,
            ),
            Item(
                "F",
                "Integer Solution",
                "Solve with whole numbers in the variables that you choose, such as sites to open.",
                "flows.solutions:integer",
                _linear,
            ),
            Item(
                "G",
                "Nonlinear Solution",
                "Solve a stochastic model, in which missing an uncertain demand has a cost.",
                "flows.solutions:nonlinear",
                _stochastic,
            ),
            Item(
                "H",
                "Sensitivity Analysis",
                "Ask what if: other priorities, targets and demands; trade-offs, prices and simulation.",
                "menus.sensitivity:show",
                a_model,
            ),
            Item("I", "EXIT", "Leave SMOLAP. Unsaved work is asked about first.", "flows.model_files:leave"),
        ),
        (
            "MODEL BUILDING",
            Item(
                "J",
                "Edit Current Model",
                "Change the model in its three sets, in a grid, or as equations.",
                "editors.model.editor:edit",
                a_model,
            ),
            Item(
                "K",
                "Build a Location Model",
                "From tables of sites and centres, and the goals that you tick and order.",
                "editors.network.location_editor:locate",
            ),
            Item(
                "L",
                "Build a Transshipment Model",
                "From a table of supplies, demands and costs, where goods may pass through any node.",
                "editors.network.transshipment_editor:transship",
            ),
            "",
            "SOLVING",
            Item(
                "V",
                "Solve Current Model",
                "Solve any kind of model as it stands, with no questions.",
                "flows.solutions:solve_now",
                a_model,
            ),
            Item(
                "S",
                "See the Method",
                "Go through the graph, the simplex tableaux or the search tree of a small model, step by step.",
                "flows.steps:see_method",
                a_model,
            ),
            OPTIONS,
            "",
            Item(MORE, "More Tools", "Copy a sample table, rank candidates, or compare models or columns."),
        ),
    )
    RARE = (
        Item(
            "M",
            "Copy a Sample Table",
            "Get a table to fill with your own figures in a spreadsheet.",
            "flows.model_files:copy_sample",
        ),
        Item(
            "N",
            "Rank Candidates",
            "Score a table of candidates on several criteria, by entropy weights and TOPSIS.",
            "flows.candidates:rank",
        ),
        Item(
            "R",
            "Compare Models",
            "Solve the models of several candidates, and set them side by side against their budgets.",
            "flows.candidates:compare_models",
        ),
        Item(
            "T",
            "Compare Two Columns",
            "Test whether two columns of results really differ, by Wilcoxon's signed ranks.",
            "flows.candidates:compare_columns",
        ),
    )

    def banner(self) -> Text:
        model = self.session.model
        beside = (
            Text("Goal programming and plant location"),
            Text(model.size if model else "No model yet: [B] has examples to try", GREY),
            Text(self.session.standing if model else "", GREY),
        )
        return Text("\n").join(
            Text.assemble(" ", (logo, YELLOW), "     ", text) for logo, text in zip(_LOGO, beside)
        )

    def action_back(self) -> None:
        from smolap.tui.flows.model_files import leave

        self.host.start(lambda app: leave(app, ask=True))
