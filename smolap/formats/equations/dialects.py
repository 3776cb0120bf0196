"""The linear, scalar forms of LINDO and LINGO, rewritten as equations. Every line keeps its number."""

import re
from functools import partial

from smolap.formats.equations.scanner import NAME, EquationError
from smolap.formats.recognisers import MIN_OR_MAX

_FLAGS = re.IGNORECASE | re.MULTILINE
_sub = partial(re.sub, flags=_FLAGS)
_SUBJECT_TO = r"(?:st|s\.t\.|subject\s+to|such\s+that)"
_LINGO = re.compile(
    r"^\s*model\s*:\s*(?:$|!|m(?:in|ax)\s*=.*;)|^\s*(?:sets|data)\s*:\s*$|@[a-z]{3,}\s*\(.*;", _FLAGS
)
_LINGO_OBJECTIVE = re.compile(r"(?:^|;)\s*(?:\[\w+\]\s*)?(m(?:in|ax))\s*=[^=;<>]*;", _FLAGS)
_LINGO_SECTION = re.compile(r"^\s*(?:(sets|data|init|calc)\s*:|(submodel|procedure)\s)", _FLAGS)
_LINGO_KINDS = {"gin": "integer", "bin": "binary", "free": "free"}
_LINDO = re.compile(rf"\A\s*(?:title\b.*\s*)?{MIN_OR_MAX}\s[^=:]*?\s{_SUBJECT_TO}\s", _FLAGS)
_LINDO_END = re.compile(r"(?<!\S)end\s*$", _FLAGS)
_ONLY_IN_LINDO = re.compile(
    r"!|[<>](?! ?=)(?<!=[<>])|^\s*(?:gin|int|inte|sub|slb|title)\s+\w|^\s*[a-z]\w{4,}\)", _FLAGS
)
_LINDO_KINDS = {"gin": "integer", "int": "binary", "inte": "binary", "integer": "binary", "free": "free"}
_LINDO_LIMIT = r"=\s*[-+]?\s*[\d.]+(?:[eE][-+]?\d+)?(?=\s|$)(?![ \t]*[-+*/][^=]*$)"
_NUMBER_OR_NAME = re.compile(rf"[\d.]+(?:[eE][-+]?\d+)?|({NAME})")

Notes = list[tuple[int, str]]  # Warnings, each with its line.


def as_equations(text: str) -> tuple[str, Notes]:
    """A text in neither form comes back as it is. Its lines must end in line feeds."""
    typed, text = text, _sub(r"(?:^|[ \t])(?:#[ \t]|//).*|^[ \t]*#.*", "", text)
    if '"' not in (bare := re.sub(r"!.*", "", text)) and not re.search(r"\bpriority\b|@\s*\d", bare):
        objective = _LINGO_OBJECTIVE.search(bare)
        if _LINGO.search(text) or (objective and len(re.findall(rf"\b{objective[1]}\b", bare)) == 1):
            return _from_lingo(text), []
        if _LINDO.match(bare) and _ONLY_IN_LINDO.search(text) and (bare != text or _LINDO_END.search(bare)):
            return _from_lindo(bare)
    return typed, []


def _from_lingo(text: str) -> str:
    """A comment or a statement runs to its semicolon, over any number of lines."""
    text = _sub(r"![^;]*;?|(?:^|(?<=;))\s*(?:model\s*:|end\s*;?\s*$)", _blank, text.replace("；", ";"))
    text = _sub(r"^\s*title\b[^;]*;", _blank, text)
    if section := _LINGO_SECTION.search(text):
        raise _unread(text, section.end() - 1, f"{(section[1] or section[2]).upper()} section")
    for call in re.finditer(r"@\s*(\w+)", text):
        if call[1].lower() not in (*_LINGO_KINDS, "bnd"):
            raise _unread(text, call.start(), f"@{call[1].upper()}", ", with only @GIN, @BIN, @FREE and @BND")
    text = _in_one_case(_with_plain_signs(text))
    text = _sub(r"@(gin|bin|free)\s*\(([^()]*)\)", lambda m: f"{_LINGO_KINDS[m[1].lower()]} {m[2]}", text)
    text = _sub(r"@bnd\s*\(([^(),]*),([^(),]*),([^(),]*)\)", r"\1 <= \2 <= \3", text)
    text = _sub(r"\[\s*(\w+)\s*\]", r"\1: ", text)
    return _unwrapped(_sub(r"\b(m(?:in|ax)\s*)=", r"\1 ", text))


def _from_lindo(text: str) -> tuple[str, Notes]:
    """A row ends with the number after its sign, and the statements after END are about single variables."""
    end = _LINDO_END.search(text := _in_one_case(_sub(r"^\s*title\b.*", _blank, text)))
    rows, rest = (text[: end.start()], text[end.end() :]) if end else (text, "")
    rows = _sub(rf"(?<!\S){_SUBJECT_TO}(?!\S)", lambda m: ";" + _blank(m)[1:], rows)
    rows = _sub(r"(?<![^\s;])([^\W\d]\w*)\)", r"\1:", _with_plain_signs(rows))
    rows = _sub(_LINDO_LIMIT, r"\g<0>;", rows)
    names = [name for name in dict.fromkeys(_NUMBER_OR_NAME.findall(re.sub(r"\w+:", "", rows))) if name][1:]
    lines, notes = _unwrapped(rows).split("\n"), []
    for number, line in enumerate(rest.split("\n")[1:], len(lines) + 1):
        word, *more = line.split() or [""]
        if kind := _LINDO_KINDS.get(word.lower()):
            line = f"{kind} {' '.join(names[: int(more[0])] if more and more[0].isdecimal() else more)}"
            if kind == "binary":
                notes.append((number, f"{word} means 0 or 1, as in LINDO; for any whole number, write GIN"))
        elif word.lower() in ("sub", "slb") and len(more) == 2:
            line = f"{more[0]}, {more[0]} {'<=' if word.lower() == 'sub' else '>='} {more[1]}"
        elif word.lower() in ("go", "leave", "quit"):
            line = ""
        elif word.lower() == "qcp":
            raise EquationError(0, "LINDO's QCP is not read, because a model must be linear", number)
        lines.append(line)
    return "\n".join(lines), notes


def _blank(found: re.Match[str]) -> str:
    return re.sub(r".", " ", found[0])


def _unwrapped(text: str) -> str:
    """Each statement, up to its semicolon, on the line where it begins."""
    return re.sub(r"[^;\s][^;]*;", lambda m: m[0].replace("\n", " ") + "\n" * m[0].count("\n"), text)


def _with_plain_signs(text: str) -> str:
    """Both programs read < as <=."""
    return re.sub(r"(?<!=)([<>])(?! ?=)", r"\1=", text)


def _in_one_case(text: str) -> str:
    """Both programs take x1 and X1 for one name."""
    spellings: dict[str, str] = {}
    return _NUMBER_OR_NAME.sub(lambda m: spellings.setdefault(m[1].upper(), m[1]) if m[1] else m[0], text)


def _unread(text: str, position: int, feature: str, more_advice: str = "") -> EquationError:
    problem = f"LINGO's {feature} is not read; write each row out in full{more_advice}"
    return EquationError(0, problem, text.count("\n", 0, position) + 1)
