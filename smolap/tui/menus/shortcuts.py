"""From a solution straight to the sensitivity menu or the editor. One that is open already is returned to."""

from typing import Literal

from smolap.tui.core.host import Host
from smolap.tui.editors.model.editor import edit
from smolap.tui.menus.main import MainMenu
from smolap.tui.menus.sensitivity import show
from smolap.tui.screens.sheet_screen import SheetScreen
from smolap.tui.screens.viewer import Viewer


async def go_to(app: Host, place: Literal["sensitivity", "editor"]) -> None:
    while isinstance(app.screen, Viewer):
        await app.screen.dismiss()
    if place == "sensitivity":
        if isinstance(app.screen, SheetScreen):
            app.screen.leave(False)
        if isinstance(app.screen, MainMenu):
            await show(app)
    elif not isinstance(app.screen, SheetScreen):
        await edit(app)
