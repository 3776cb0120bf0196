"""Retrieving and saving models, with the questions that keep work from being lost."""

from pathlib import Path

from smolap import formats
from smolap.formats import registry
from smolap.formats.examples import examples, sample_tables
from smolap.library import models
from smolap.library.input_warnings import with_warnings
from smolap.library.samples import copy_example
from smolap.tui.core.host import Host
from smolap.tui.flows.opening import open_loaded
from smolap.tui.screens.browser import MODELS, Browser
from smolap.tui.screens.dialogs import Choose, confirm
from smolap.tui.screens.file_name_form import ask_path, file_name, shown
from smolap.tui.screens.notes import tell
from smolap.tui.screens.search import Pick

_NOT_WRITTEN_BACK = ".ltx", ".lng", ".lp", ".smo"  # These endings promise another format.
_FORMATS = f"The ending chooses the format: {registry.formats_written()}."


async def may_replace(app: Host) -> bool:
    """Whether the current model may be replaced: it is saved, or the user saves or discards it now."""
    if app.session.is_saved:
        return True
    answers = {"S": "Save it first", "D": "Discard the changes", "K": "Keep working on it"}
    question = f"{app.session.title} has changes that are not saved."
    answer = await app.ask(Choose("Unsaved Work", question, answers, destroys="D"))
    if answer == "S":
        await save(app)
        return app.session.is_saved or await may_replace(app)
    return answer == "D"


async def leave(app: Host, *, ask: bool = False) -> None:
    """`ask` even if the model is saved: for a key that is easily pressed once too often."""
    if ask and app.session.is_saved and not await confirm(app, "Exit", "Leave SMOLAP?"):
        return
    if await may_replace(app):
        app.session.discard_changes()
        app.exit()


async def retrieve(app: Host) -> None:
    """A file that is refused leaves the current model as it was."""
    session = app.session
    path = await app.ask(
        Browser("Retrieve an Existing Model", MODELS, examples(), session.path and session.path.parent)
    )
    if path is None:
        return
    loaded = await app.wait(f"Reading {path.name}", lambda: formats.load(shown(path)))
    if await may_replace(app):
        is_bundled = any(path == example.path for example in examples())
        await open_loaded(app, loaded._replace(path=None if is_bundled else path))


async def copy_sample(app: Host) -> None:
    title, samples = "Copy a Sample Table", sample_tables()
    about = "Copy one, put your own figures in with a spreadsheet, and open it here."
    pick = Pick(title, "table", [s.name for s in samples], lambda i: samples[i].summary, about)
    if (chosen := await app.ask(pick)) is None:
        return
    sample = samples[chosen]
    if path := await ask_path(app, title, Path(sample.name), sample.summary, sample.path.suffix):
        copy_example(sample.path, path)
        app.say(f"Copied to {shown(path)}.", "good")


async def save(app: Host) -> None:
    """An export that could not hold all of the model leaves it unsaved. Equations are saved back as such."""
    session, model = app.session, app.session.current
    usual = session.path.with_suffix(".smo") if session.path else Path(file_name(session.name, ".smo"))
    opened = session.path if session.path and formats.holds_equations(session.path) else None
    if opened and not model.penalty:
        usual = opened.with_suffix(".gp") if opened.suffix.lower() in _NOT_WRITTEN_BACK else opened
    path = await ask_path(app, "Save Current Model", usual, _FORMATS, default_suffix=".smo")
    if path is None:
        return
    extension = ".gp" if path == opened == usual else path.suffix.lower()

    def write() -> None:
        for_1989 = bool(session.path and formats.is_from_1989(session.path))
        models.save(model, path, for_1989=for_1989, extension=extension)

    _, warnings = await app.wait(f"Saving {path.name}", lambda: with_warnings(write))
    if not (warnings and registry.format_to_write(extension).loses):
        session.mark_saved(model, path)
    await tell(app, f"Saved as {shown(path)}.", warnings)
