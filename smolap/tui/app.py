"""The application: it holds the session, and implements `Host` for the screens and flows."""

import asyncio
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from textual.actions import ActionParseResult
from textual.app import App
from textual.dom import DOMNode
from textual.events import Event, Key, Paste
from textual.screen import Screen
from textual.worker import Worker

from smolap.model import InputError, Model
from smolap.tui.core.host import Flow
from smolap.tui.core.job import Job
from smolap.tui.core.keys import key
from smolap.tui.core.recovery import Autosave
from smolap.tui.core.refusals import message_of
from smolap.tui.core.session import Session
from smolap.tui.core.theme import THEME
from smolap.tui.core.typeahead import Typeahead
from smolap.tui.flows.opening import offer_recovery, open_loaded
from smolap.tui.menus.main import MainMenu
from smolap.tui.screens.base import BaseScreen
from smolap.tui.screens.notes import show_warnings

if TYPE_CHECKING:
    from smolap.formats import Loaded
    from smolap.report.document import Tone

T = TypeVar("T")


_QUICK_SECONDS = 0.15  # Work that ends within this time gets no progress screen.
_DOUBLE_PRESS_SECONDS = 0.7  # For so long after a run is stopped, the key that stopped it is ignored.


class Smolap(App[None]):
    TITLE = "SMOLAP"
    CSS_PATH = Path(__file__).with_name("smolap.tcss")
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (110, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (30, "-tall")]
    BINDINGS = [key("ctrl+q,ctrl+c", "quit", "Exit", "Stop a run; otherwise leave SMOLAP", show=False)]

    def __init__(self, session: Session, loaded: "Loaded | None" = None) -> None:
        super().__init__()
        self.session, self.autosave = session, Autosave()
        self._loaded = loaded
        self._leaving: Worker[None] | None = None
        self.key_is_repeated, self._last_key, self._stopped_at = False, "", 0.0
        self._remembered = dict(session.tables)
        self.jobs: set[Job[Any]] = set()
        self.typeahead = Typeahead(self, self._deliver)
        self.animation_level = "none"
        self.register_theme(THEME)
        self.set_reactive(App.theme, THEME.name)  # An assignment would parse the stylesheet a second time.
        self.stylesheet.set_variables(self.get_css_variables())

    def get_default_screen(self) -> Screen[Any]:
        return MainMenu()

    def on_mount(self) -> None:
        self.run_worker(self.typeahead.run(), group="keys")
        self.run_worker(self._keep_work(), group="recovery")
        self.start(lambda _: self._begin())

    def on_unmount(self) -> None:
        """This runs after a crash too."""
        for job in self.jobs:
            job.cancel.set()
        self.autosave.close(self.session.unsaved, self.session.path)

    async def _begin(self) -> None:
        if self._loaded:
            await open_loaded(self, self._loaded)
        await offer_recovery(self, self.autosave)

    def action_help(self) -> None:
        from smolap.tui.screens.help import HelpScreen

        self.push_screen(HelpScreen(cast(BaseScreen[Any], self.screen)))

    def action_go_to(self, place: Literal["sensitivity", "editor"]) -> None:
        from smolap.tui.menus.shortcuts import go_to

        self.start(lambda app: go_to(app, place))

    async def action_quit(self) -> None:
        from smolap.tui.flows.model_files import leave

        if running := [job for job in self.jobs if job.solves and not job.cancel.is_set()]:
            for job in running:
                job.cancel.set()
        elif not self._leaving or self._leaving.is_finished:
            is_typing = any(isinstance(each, BaseScreen) and each.is_typing for each in self.screen_stack)
            ask = self.key_is_repeated or is_typing
            self._leaving = self.start(lambda app: leave(app, ask=ask))

    def start(self, flow: Flow) -> Worker[None]:
        async def guarded() -> None:
            try:
                await flow(self)
            except Exception as error:
                self.report(error)
            self._session_changed()

        return self.run_worker(guarded(), group="flows")

    async def ask(self, screen: Screen[T | None]) -> T | None:
        return await self.push_screen_wait(screen)

    async def wait(self, doing: str, work: Callable[[], T]) -> T:
        return await self._finish(doing, Job(work, solves=False))

    async def work(self, doing: str, work: Callable[..., T], model: Model | None = None) -> T:
        return await self._finish(doing, Job(work, solves=True), model)

    async def _finish(self, doing: str, job: Job[T], model: Model | None = None) -> T:
        """Quick work ends before any screen is drawn for it. The library's warnings are always shown."""
        self.jobs.add(job)
        self.typeahead.hold(job.future)
        try:
            await asyncio.wait([job.future], timeout=_QUICK_SECONDS)
            if not job.future.done():
                from smolap.tui.screens.running import Running

                await self.ask(Running(doing, job, model))
            if job.cancel.is_set():
                self._stopped_at = time.monotonic()
        finally:
            job.cancel.set()
            self.jobs.remove(job)
        if job.warnings:
            await show_warnings(self, f"{doing}:", job.warnings)
        return await job.future

    def say(self, message: str, tone: "Tone" = "plain") -> None:
        if self.screen_stack and isinstance(self.screen, BaseScreen):
            self.screen.say(message, tone)
            self._session_changed()

    def report(self, error: Exception) -> None:
        """An error of the program's own ends the current flow, and not the session."""
        self.say(message_of(error), "bad")

    async def run_action(
        self,
        action: "str | ActionParseResult",
        default_namespace: DOMNode | None = None,
        namespaces: Mapping[str, DOMNode] | None = None,
    ) -> bool:
        """Any key's action may refuse with an InputError."""
        try:
            return await super().run_action(action, default_namespace, namespaces)
        except Exception as error:
            self.report(error)
            return True
        finally:
            self._session_changed()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key | Paste) and not event.is_forwarded:
            self.typeahead.add(event)
        else:
            await super().on_event(event)

    async def _deliver(self, event: Event) -> None:
        name = event.key.lower() if isinstance(event, Key) else ""
        self.key_is_repeated, self._last_key = name == self._last_key, name
        if self.key_is_repeated and time.monotonic() < self._stopped_at + _DOUBLE_PRESS_SECONDS:
            return
        if isinstance(self.screen, BaseScreen):
            self.screen.say("")
        await super().on_event(event)

    def _session_changed(self) -> None:
        if self.screen_stack and isinstance(self.screen, BaseScreen):
            self.screen.session_changed()
        for kind, table in self.session.tables.items():
            if table is not self._remembered.get(kind):
                self._remembered[kind] = table
                try:
                    table.remember(kind)
                except InputError as error:
                    self.say(str(error), "warning")

    async def _keep_work(self) -> None:
        while True:
            await asyncio.sleep(0.2)
            if (unsaved := self.session.unsaved) is not self.autosave.kept:
                try:
                    await asyncio.to_thread(self.autosave.keep, unsaved, self.session.path)
                except InputError as error:
                    self.say(str(error), "warning")
                    return
