"""The sensitivity menu. Most of its items come from the declarations in `library/questions`."""

from rich.text import Text

from smolap.library.question import MenuGroup, menu_entries
from smolap.model import InputError
from smolap.model.wording import number
from smolap.tui.core.host import Host
from smolap.tui.core.session import Session
from smolap.tui.core.theme import GREY
from smolap.tui.menus.menu import MORE, OPTIONS, Item, Menu, a_model


def _two_levels(session: Session) -> None:
    if len(session.current.levels) < 2:
        raise InputError("This needs two levels or more; [J] in the main menu adds levels.")


def _demands(session: Session) -> None:
    if not (session.current.penalty or session.current.rows.chances):
        raise InputError("This needs an uncertain demand, and the model has none.")


def _scenarios(session: Session) -> None:
    network = session.current.network
    if not (network and "scenario" in network.sets):
        raise InputError("This needs a study with scenarios, and the model has none.")


def _two_plans(session: Session) -> None:
    if len(session.kept) < 2:
        raise InputError("This needs two plans. Each one that you solve or adopt is kept until you exit.")


_NEEDS = {None: a_model, "two levels": _two_levels, "uncertain demand": _demands, "scenarios": _scenarios}
# The questions whose dialogs are not made from their options alone.
_OWN_FLOWS = {"sweep": "sweeps:ask_sweep", "evaluate": "plans:ask_evaluate", "fuzzy": "fuzzy:ask_fuzzy"}

_SWAP = "Swap two levels, and see the new result beside the one before."
_RHS = "Change a target, a service level or a demand, and see the new result beside the one before."
_MORE = "Better plans, plans compared, a plan of your own, the payoff table and fuzzy goals."
_PLANS = "Set any of the plans of this session side by side."
# The items that work on the session, and so are not questions of the library.
_SESSION_ITEMS = {
    "GOALS AND PRIORITIES": [
        Item("C", "Change Priority Structure", _SWAP, "flows.changes:swap", _two_levels),
        Item("D", "Change RHS of Goal/Real Constraints", _RHS, "flows.changes:change_rhs"),
        Item("E", "Return to Main Menu", "The model and its plans stay as they are."),
    ],
    "OTHER PLANS": [Item("N", "Compare Plans", _PLANS, "flows.plans:compare_plans", _two_plans)],
}


def _group(heading: MenuGroup) -> list[Item | str]:
    items = [*_SESSION_ITEMS.get(heading, ())]
    for key, (question, entry) in menu_entries().items():
        if entry.group == heading:
            flow = _OWN_FLOWS.get(question.function.__name__, f"analyses:ask_question:{key}")
            items.append(
                Item(key, entry.title, entry.about or question.summary, f"flows.{flow}", _NEEDS[entry.needs])
            )
    return [heading, *sorted(items, key=lambda item: item.letter)]


class SensitivityMenu(Menu):
    HEADING = "Sensitivity Analysis"
    HELP = (
        "Each item answers a question about the current model and its plan. Every result can be printed, and "
        "a plan that an analysis finds can be adopted as the current one.\n\n"
        "[C] and [D] change the model and solve it again at once. Ctrl+Z takes a change back, and the "
        "earlier solution returns."
    )
    COLUMNS = (
        (*_group("GOALS AND PRIORITIES"), "", *_group("TRUE TRADE-OFFS")),
        (*_group("WHAT IF"), "", Item(MORE, "More Analyses", _MORE), OPTIONS),
    )
    RARE = [
        item for item in (*_group("OTHER PLANS"), *_group("LEVELS AS OBJECTIVES")) if isinstance(item, Item)
    ]

    def banner(self) -> Text:
        values = " · ".join(map(number, self.session.achievement))
        figures = values and f"Achievement: {values}"
        return Text.assemble(f" {self.session.standing}. ", (figures, GREY))


async def show(app: Host) -> None:
    await app.ask(SensitivityMenu())
