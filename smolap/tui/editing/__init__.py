"""The data-entry screens. Each is imported when it is first opened, so that the first menu is quick."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from smolap.tui.app import Smolap


async def create(app: "Smolap") -> None:
    from smolap.tui.editing import editor

    await editor.create(app)


async def edit(app: "Smolap") -> None:
    from smolap.tui.editing import editor

    await editor.edit(app)


async def locate(app: "Smolap") -> None:
    from smolap.tui.editing import location

    await location.locate(app)


async def transship(app: "Smolap") -> None:
    from smolap.tui.editing import transshipment

    await transshipment.transship(app)
