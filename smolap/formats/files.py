"""Files as bytes: read within the size limit, decoded whatever wrote them, and written atomically."""

import codecs
import contextlib
import os
import re
import stat
from pathlib import Path

from smolap.formats.loaded import message, quoted
from smolap.model.errors import MAX_FILE_BYTES, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(Path(path).expanduser(), "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            pieces: list[bytes] = []
            while not too_large and (piece := file.read(1_000_000)):  # A pipe does not tell its size.
                pieces.append(piece)
                too_large = len(pieces) > MAX_FILE_BYTES // 1_000_000
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be read: {_reason(error)}") from None
    if too_large:
        raise InputError(f"{path}: the file is too large; the limit is {MAX_FILE_BYTES // 10**6} MB")
    return b"".join(pieces)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decode(data: bytes, source: str) -> tuple[str, tuple[str, ...]]:
    """The text, and a warning if its encoding had to be guessed."""
    encoding = _encoding(data)
    if encoding != "utf-8":
        data = data.removesuffix(b"\x1a") if len(data) % 2 else data
    guessed = False
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{source}: this {encoding.upper()} text is broken or cut off") from None
        text, guessed = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    text = text.replace("\ufeff", "").rstrip("\x00\x1a").replace("\x1a", " ")
    if "\x00" in text:
        raise InputError(f"{source}: this is not a text file, nor an XLSX workbook")
    if not text.strip():
        raise InputError(f"{source}: the file is empty")
    return text, (_guess_warning(text, source),) if guessed else ()


def lines_of(text: str) -> list[str]:
    """The lines as an editor counts them, whatever ends them."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def write_atomically(path: str | Path, data: bytes) -> None:
    """Write the file whole or not at all. A link is followed, and an old file's permissions are kept."""
    try:
        target = Path(path).expanduser()
        if target.exists() and not target.is_file():  # A device or a pipe cannot be replaced.
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written: its folder does not exist") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be written: {_reason(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = target.with_name(f".smolap-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            with contextlib.suppress(OSError):
                os.chmod(draft, stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: Exception) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    return str(getattr(error, "strerror", None) or error).lower()


def _encoding(data: bytes) -> str:
    """By the byte-order mark; with none, wide encodings show in where their zero bytes stand."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400].rstrip(b"\x00")
    zeros = tuple(head[k::4].count(0) * 8 > len(head) for k in range(4))
    wide = {(0, 1, 0, 1): "16-le", (1, 0, 1, 0): "16-be", (0, 1, 1, 1): "32-le", (1, 1, 1, 0): "32-be"}
    return "utf-" + next((name for pattern, name in wide.items() if pattern == zeros), "8")


def _guess_warning(text: str, source: str) -> str:
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    return message(
        source,
        "",
        f"the text is not UTF-8 and was read as Windows-1252; if {quoted(word[0] if word else '')} "
        "is misspelt, save the file as UTF-8",
    )
