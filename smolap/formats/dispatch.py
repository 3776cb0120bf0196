"""The choice of format: by its content for a file that is read, by its extension for one that is written."""

import difflib
import os
from pathlib import Path

from smolap.formats import classic
from smolap.formats.examples import bundled, examples
from smolap.formats.files import decode, read_bytes, write_atomically
from smolap.formats.loaded import Loaded
from smolap.model import InputError, Model


def load(source: str | Path) -> Loaded:
    """The model in a file of any format, or else the bundled example of that name."""
    example = bundled(source)
    if not example and not os.path.exists(os.path.expanduser(source)):
        close = difflib.get_close_matches(str(source), [example.name for example in examples()], n=1)
        advice = f"did you mean {close[0]}?" if close else "'smolap examples' lists the examples"
        raise InputError(f"{source}: there is no such file or example; {advice}")
    loaded = _read(read_bytes(example or source), str(source))
    return Loaded(loaded.model, loaded.warnings, None if example else Path(source).expanduser())


def save(model: Model, path: str | Path) -> tuple[str, ...]:
    """Write the model in the format that the extension names, else in the 1989 layout. Returns warnings."""
    write_atomically(path, classic.dumps(model).encode())
    return classic.caveats(model)


def _read(data: bytes, source: str) -> Loaded:
    text, warnings = decode(data, source)
    loaded = classic.loads(text, source)
    return Loaded(loaded.model, warnings + loaded.warnings)
