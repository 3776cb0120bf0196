"""Any question of the library in the menus: ask for its options, run it, and show its report."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from smolap.library.option_kinds import Option, PartsOption, Scope, SubsetOption
from smolap.library.question import menu_entries
from smolap.library.results import Report, Solution
from smolap.library.solve_settings import RELAX
from smolap.model import InputError
from smolap.tui.core.host import Host
from smolap.tui.core.refusals import message_of
from smolap.tui.flows import demands, solutions
from smolap.tui.screens.base import BaseScreen
from smolap.tui.screens.form import Field, Form
from smolap.tui.screens.option_fields import keywords_of, option_fields, suggested
from smolap.tui.screens.search import Tick
from smolap.tui.screens.viewer import Viewer

T = TypeVar("T")
# Runs a question with the user's answer. It gives None if the user went back.
Attempt = Callable[[T], Awaitable[Report | None]]


async def ask_question(app: Host, key: str) -> None:
    """The item of the sensitivity menu that has this key."""
    (question, entry), session = menu_entries()[key], app.session
    if entry.needs == "uncertain demand":
        before = session.result
        if not await demands.complete(app):
            return
        if before and not session.result:
            await solutions.solve(app, before.label, continuous=before.is_continuous)
    model = session.subject
    if not entry.of_plan:
        settings = session.settings_for(model if RELAX in question.settings else None)
        function = partial(question.function, model, **settings)
    elif found := await solutions.planned(app):
        function = partial(question.function, Solution(found))
    else:
        return
    options = question.options if entry.options is None else entry.options
    options = [option for option in options if len(option.names(model)) >= option.asked_from]
    await show(app, await ask_options(app, entry.title, options, model, function))


async def ask_options(
    app: Host, title: str, options: Sequence[Option[Any]], scope: Scope, function: Callable[..., Report]
) -> Report | None:
    """Ask for the options, and run the library's `function` with them.

    Each list of parts is ticked on a screen of its own, and the other options share one form.
    """

    def run(texts: dict[str, str]) -> Awaitable[Report]:
        return app.work(title, partial(function, **keywords_of(options, texts)))

    achievement = app.session.achievement
    listing = next((option for option in options if isinstance(option, PartsOption)), None)
    if listing is None:
        fields = option_fields(options, scope, achievement)
        return await (ask_form(app, title, fields, run) if options else run({}))
    names, others = listing.names(scope), [option for option in options if option is not listing]
    is_subset = isinstance(listing, SubsetOption)

    def ticks(before: list[int] | None) -> Tick:
        start = suggested(listing, len(names), achievement) if before is None else before
        return Tick(title, listing.part, names, start, f"Tick {listing.help}.", least=int(is_subset))

    def go_on(ticked: list[int]) -> Awaitable[Report | None]:
        is_default = is_subset and len(ticked) == len(names)
        chosen = {} if is_default else {listing.name: [k + 1 for k in ticked]}
        return ask_options(app, title, others, scope, partial(function, **chosen))

    return await _until_accepted(app, ticks, go_on)


async def ask_form(
    app: Host, title: str, fields: Sequence[Field], attempt: Attempt[dict[str, str]]
) -> Report | None:
    """For fields whose answers are their texts."""
    return await _until_accepted(app, lambda texts: Form(title, fields, dict, typed=texts), attempt)


async def _until_accepted(
    app: Host, screen_for: Callable[[T | None], BaseScreen[T]], attempt: Attempt[T]
) -> Report | None:
    """If the library refuses an answer, the screen comes back with that answer and the reason."""
    screen = screen_for(None)
    while (answer := await app.ask(screen)) is not None:
        try:
            return await attempt(answer)
        except InputError as error:
            screen = screen_for(answer)
            screen.say(message_of(error), "bad")
    return None


async def show(app: Host, report: Report | None) -> None:
    """Show the report, and adopt the plan that the user takes from it."""
    if report and (offer := await app.ask(Viewer(report.document))):
        await solutions.adopt(app, offer)
