"""Lines of text as statements, without the comments, bullets, row numbers and 'subject to' around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from smolap.formats.equations.deviations import as_typed, with_deviations_as_names
from smolap.formats.equations.scanner import QUOTED, EquationError, unquoted
from smolap.formats.equations.sign_lines import plain_sign_line
from smolap.formats.recognisers import MIN_OR_MAX
from smolap.model.errors import MAX_ROWS, check_count
from smolap.model.wording import quoted
from smolap.tables.encoding import lines_of

SENSE = rf"{MIN_OR_MAX}\b\.?"
KIND = r"integers?|int|binary|bin|free|unrestricted|urs|non-?negative"
_SIGNS = "=＝≤≥≦≧⩽⩾∈"
RELATION = re.compile(f"[{_SIGNS}]")


def _pattern(verbose: str) -> re.Pattern[str]:
    return re.compile(verbose, re.IGNORECASE | re.VERBOSE)


_SUBJECT_TO = r"subject(?:ed)?\ to(?:\ the)?(?:\ following)?(?:\ constraints?)?\b | such\ that\b"
_SUBJECT_TO += r"| s\.\ ?t\b\.? | s\.[ac]\.(?!\w)"
_HEADINGS = r"st\.? | s\.?a\.? | goals | (?:(?:goal|hard|system)\ )?constraints | achievement\ function"
_HEADINGS += r"| non-?negativity | objective(?:\ function)? | and | where | with | end"
_HEADING = _pattern(rf"\s* (?: ({_SUBJECT_TO} | {_HEADINGS}) \s*:? | ```\w* ) \s*")
_SENSE_ALONE = _pattern(rf"\s* (?:lexico\w*\s*)? {SENSE} (?:\s*lexico\w*)? \s*:?\s*")
_TITLE = _pattern(rf"\s* (title | level\s+[0-9]{{1,3}} (?!\s*:\s*{SENSE}\s.*[\d+])) \s*: ([^{_SIGNS}]*)")
_QUOTED_TITLE = _pattern(rf"\s* (title | level\s+[0-9]{{1,3}}) \s+ ({QUOTED}) \s*")
_LEVEL_KIND = r"min-?max | percent(?:age)?"
_KINDS_OF_LEVEL = _pattern(
    rf"\s* (level\s+[0-9]{{1,3}}) \s+is\s+ ((?:{_LEVEL_KIND}) (?:[\s,]+(?:and\s+)?(?:{_LEVEL_KIND}))?) [\s.]*"
)
_COMMENT = _pattern(r'("[^"]*" | \[[^\[\]]*\]) | (?:^|\s) (?: \#(?:\s.*|$) | //.* ) | ^\s*\#.*')
_INVISIBLE = _pattern(rf"({QUOTED}) | [\u200b\u200e\u200f\u2060-\u2064]")
_LEAD_IN = _pattern(
    rf"""\s* (?: [•◦▪●·*]\s+ )?
    (?: (?:{_SUBJECT_TO}) \s*[:,]? | (?:st|and|where|with) \s+ (?=[\w(]|-\w) (?![^:]*:) )? \s*"""
)
_LABEL = _pattern(r'\s*+ (?: (?P<quoted>"(?:[^"]|"")*+")\s* | (?P<plain>[^":]*+) ) :')
_ROW_NUMBER = _pattern(
    r"""(?: (?:\d{1,4}|[a-z]|[ivx]+)\) | \[\d{1,4}\] | \((?:[a-h]|[ivx]+)\)(?=\s+\w)
    | (?P<like_a_coefficient> \d{1,4}\. | \(\d{1,4}\) ) (?=\s) (?!.*[-+]\s*(?:\(\d+\)|\d+\.\s)) ) \s*"""
)
_LIKE_A_ROW = _pattern(rf"[{_SIGNS}] | ^{SENSE}(?:.*\+|\s*\d.*,)")
_DASH = _pattern(r"\s* [-–] \s+")
_CANNOT_BE_NEGATED = _pattern(rf'{SENSE} | {_SUBJECT_TO} | [^\W\d]\w*\s*, | [^{_SIGNS}"\[]*:')
_SURELY_A_ROW = re.compile(
    rf"[^#{_SIGNS}]*?(?:[\w)] ?[-+*]|:|\d ?[a-df-z])[^#,{_SIGNS}]*[{_SIGNS}]| *[a-z]\w* *(?:<?= *\d|>= *[1-9])"
)

# For joining the lines of one statement.
_OPEN_END = _pattern(rf"[-−–+*({{\[{_SIGNS}]\s*$")
_POSITIVE_NUMBERS = re.compile(r"(?:∈|\bin)\s*[ℤZℕN]\+$")
_OPEN_START = _pattern(rf"\s* (?: [<>]?[{_SIGNS}] | (?:priority|weight)\s+\d )")
_NEXT_TERM = _pattern(r"\s*[-−–+]")
_NEXT_LEVEL = _pattern(r"\s* (?:[\d./]+\s*\*?\s*)? P_?[\d₀-₉]")
BEGINS_AN_OBJECTIVE = _pattern(rf"\s* (?:lex\w*\s*)? {SENSE}")
_HAS_A_KIND = _pattern(rf"\b(?:{KIND})\b | \sin\s")

# For cutting a line into several statements.
_MAY_HAVE_SEVERAL = _pattern(r"[,;，；] | \s(?:and\s|s[.u])")
_BOUNDS_OF_SEVERAL = _pattern(r"[-\s\d.,]+ (<=|≤) [\w\s,]+ (<=|≤) [^=≤]*")
_SIGN_OF_A_STATEMENT = _pattern(
    rf"[{_SIGNS}] | \w\s+(?<!\band\ )(?:{KIND})\b | [,;]\s*(?:{KIND})\s+(?!in\b)\w | [,;:]\s*{SENSE}"
)
_REST_OF_A_LABEL = rf'(?: (?!{_SUBJECT_TO}) [^{_SIGNS}"\[;+] ){{0,60}} : [^{_SIGNS};]* [{_SIGNS}]'
_PART = _pattern(
    rf"""{QUOTED} | \([^()]*\) | \[[^\[\]]*\] | \{{[^{{}}]*\}} | (?<![^\W\d])\d+(?:,\d+)+   # Never cut.
    | (?P<claim> [{_SIGNS}] | \b(?:(?:{KIND})\b|{SENSE}) (?!{_REST_OF_A_LABEL}) )
    | (?P<separator> (?:[,;，；]|\sand\s) (?!\s*(?:(?:priority|under|over|weight|and)\b|@)) | \s(?={_SUBJECT_TO}) )"""
)


@dataclass(slots=True)
class Statement:
    """One row or declaration. `text` begins at `column` of its line, after the `label` and its colon.

    `heading` is the last one above it. `doubts` are warnings about how it was read.
    """

    text: str
    line: int
    column: int = 0
    label: str = ""
    number: str = ""  # The number of the row, if it has the form of a coefficient: '2.' or '(2)'.
    heading: str = ""
    remark: str = ""
    is_title: bool = False
    kinds: Sequence[str] = ()  # Of the level, for a line such as `level 1 is min-max`.
    doubts: list[str] = field(default_factory=list)
    continued: list[tuple[int, "Statement"]] = field(default_factory=list)  # Each with its column here.

    def error(self, position: int, problem: str) -> EquationError:
        """A mistake at this position of the text, with its line and column in the whole."""
        column = self.column + position
        for start, part in reversed(self.continued):
            if column >= start:
                return part.error(column - start, problem)
        return EquationError(max(0, column), as_typed(problem), self.line)

    def put_last(self, part: "Statement", between: str) -> None:
        self.continued.append((self.column + len(self.text) + len(between), part))
        self.text += between + part.text

    def put_first(self, word: str) -> None:
        """The rest of the text keeps its columns."""
        self.text, self.column = f"{word} {self.text}", self.column - len(word) - 1


def statements_of(text: str) -> list[Statement]:
    lines = lines_of(text)
    if len(lines) > MAX_ROWS:  # Counting is far quicker than reading.
        check_count(sum(1 for line in lines if _SURELY_A_ROW.match(line)), MAX_ROWS, "rows")
    typed = list(map(_uncommented, lines))
    lines = list(map(plain_sign_line, with_deviations_as_names(typed)))
    dashes = {n: dash.end() for n, line in enumerate(lines, 1) if (dash := _DASH.match(line))}
    are_bullets = any(_CANNOT_BE_NEGATED.match(lines[n - 1], end) for n, end in dashes.items())
    found: list[Statement] = []
    heading = ""
    for n, line in enumerate(lines, 1):
        start = dashes.get(n, 0) if are_bullets else 0
        if words := _HEADING.fullmatch(line, start):
            heading = (words[1] or heading).lower()
        elif title := _KINDS_OF_LEVEL.fullmatch(line, start):
            kinds = [kind for kind in ("min-max", "percent") if kind[:3] in title[2].lower()]
            found.append(Statement("", n, title.start(1), title[1].lower(), is_title=True, kinds=kinds))
        elif title := _QUOTED_TITLE.fullmatch(line, start):
            name = unquoted(title[2])
            found.append(Statement(name, n, title.start(1), title[1].lower(), is_title=True))
        elif title := _TITLE.fullmatch(typed[n - 1], start):
            found.append(Statement(title[2].strip(), n, title.start(1), title[1].lower(), is_title=True))
        elif line.strip():
            for first, last in _spans(line, start):
                statement = _statement(line, n, first, last, heading)
                if found and not found[-1].label and _SENSE_ALONE.fullmatch(found[-1].text):
                    statement.put_first(found.pop().text)
                if found and (between := _joint(found[-1], statement)):
                    found[-1].put_last(statement, between)
                    dashes.pop(n, None)
                else:
                    found.append(statement)
    _doubt_row_numbers([each for each in found if each.number])
    if dashes:
        _doubt_dashes(found, set(dashes), are_bullets)
    return found


def _joint(before: Statement, part: Statement) -> str:
    """What stands between them, if `part` goes on with the statement before it; otherwise nothing."""
    if before.is_title or part.label or part.heading != before.heading or not part.text.strip():
        return ""
    if RELATION.search(before.text) and RELATION.search(part.text) and before.text.endswith("*"):
        return ""  # Two rows, of which the first has a target such as T*.
    if _OPEN_START.match(part.text) or _OPEN_END.search(before.text[-9:]):
        return "" if _POSITIVE_NUMBERS.search(before.text[-9:]) else " "
    is_objective = BEGINS_AN_OBJECTIVE.match(before.text)
    if before.label.lower() == "variables" and not is_objective:
        return ""
    is_row = RELATION.search(part.text) or _HAS_A_KIND.search(part.text)
    if not _NEXT_TERM.match(part.text):
        return ", " if is_objective and not is_row and _NEXT_LEVEL.match(part.text) else ""
    is_begun = not (is_objective or RELATION.search(before.text) or _HAS_A_KIND.search(before.text))
    return " " if is_begun or (is_objective and not is_row) else ""


def _uncommented(line: str) -> str:
    if not line.isascii():
        line = _INVISIBLE.sub(lambda found: found[1] or " ", line)
    return _COMMENT.sub(r"\1", line) if "#" in line or "//" in line else line


def _spans(line: str, start: int) -> Iterator[tuple[int, int]]:
    """Where each statement of `x + y <= 4, x >= 0 and y >= 0` begins and ends."""
    if _MAY_HAVE_SEVERAL.search(line, start) and not _BOUNDS_OF_SEVERAL.fullmatch(line, start):
        masked = re.sub(QUOTED, lambda name: "x" * len(name[0]), line)
        last = max((sign.start() for sign in _SIGN_OF_A_STATEMENT.finditer(masked, start)), default=0)
        is_complete = False
        for part in _PART.finditer(line, start):
            is_complete |= bool(part["claim"])
            if part["separator"] and is_complete and part.start() <= last:
                yield start, part.start()
                start, is_complete = part.end(), False
    yield start, len(line)


def _statement(line: str, n: int, start: int, end: int, heading: str) -> Statement:
    start = lead_in.end() if (lead_in := _LEAD_IN.match(line, start, end)) else start
    name = number = ""
    if (label := _LABEL.match(line, start, end)) and label["quoted"]:
        name, start = unquoted(label["quoted"]), label.end()
    elif label and _is_label(label["plain"]):
        name, start = label["plain"].strip(), label.end()
    elif row_number := _ROW_NUMBER.match(line, start, end):
        number, start = row_number["like_a_coefficient"] or "", row_number.end()
    text = line[start:end].rstrip().rstrip(",;，；。")
    text = text if text.endswith("..") else text.removesuffix(".")
    statement = Statement(text, n, start, as_typed(name), number, heading)
    if label and label["plain"] and _LIKE_A_ROW.search(name):
        advice = "if it holds a row, give that a line of its own"
        statement.doubts.append(f"{quoted(name)} before the colon is taken as a name; {advice}")
    return statement


def _is_label(before_colon: str) -> bool:
    """Not in `max: 3 x`, nor inside brackets, as in `x[1:2] <= 4`."""
    is_inside = any(before_colon.count(left) > before_colon.count(right) for left, right in zip("[(", "])"))
    return not is_inside and not _SENSE_ALONE.fullmatch(before_colon)


def _doubt_row_numbers(numbered: list[Statement]) -> None:
    """`2. x + y <= 4` is surely row 2 only if the rows are numbered in order."""
    numbers = [int(each.number.strip("().")) for each in numbered]
    if len(numbers) > 1 and all(after in (before + 1, 1) for before, after in pairwise(numbers)):
        return
    for statement, number in zip(numbered, numbers):
        if not re.match(SENSE, statement.text, re.IGNORECASE):
            advice = f"if it is a coefficient, write {number} alone"
            statement.doubts.append(f"'{statement.number}' is taken as the number of the row; {advice}")


def _doubt_dashes(statements: list[Statement], dashed_lines: set[int], are_bullets: bool) -> None:
    """Dashes may be bullets if nearly all rows have one, and minus signs if some rows have none."""
    rows = [
        each for each in statements if RELATION.search(each.text) and not re.match(SENSE, each.text.lower())
    ]
    dashed = [each for each in rows if each.line in dashed_lines and not each.label]
    if are_bullets and dashed and any(each.line not in dashed_lines for each in rows):
        dashed[0].doubts.append(
            "the dash is taken as a bullet; for a minus sign, leave out the space after it"
        )
    elif not are_bullets and len(dashed) >= max(2, len(rows) - 1):
        advice = "if they are the bullets of a list, take them out"
        dashed[0].doubts.append(f"the dashes that begin the rows are read as minus signs; {advice}")
