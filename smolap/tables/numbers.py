"""Numbers as people write them: with either decimal mark, thousands marks, currency signs or a percent."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from smolap.model.errors import MAX_MAGNITUDE, InputError, check_number
from smolap.model.wording import exact, quoted

_SAME_MARK = str.maketrans(
    dict.fromkeys("\u2212\u2012\u2013\u2010\u2011\uff0d", "-")
    | dict.fromkeys("\xa0\u202f\u2009\u2007\u2019'", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060", "")
    | {"\uff0e": ".", "\uff0c": ",", "\u066b": ".", "\u066c": ","}
)
_TO_SHAPE = str.maketrans("23456789", "11111111")
_LONG_DECIMALS = re.compile(r"\.[01]{4,}(?=[01])")  # Of these, only the last digit can matter.
_CODES = "usd eur gbp chf jpy cny rmb inr cad aud nzd sek nok dkk pln czk huf brl mxn zar rub try krw sgd hkd"
_CURRENCIES = {*_CODES.split(), "kr", "zł", "kč", "rs", "lei", "руб", "円", "元"}
_PARTS = re.compile(r"(\D*?)([.,]?\d(?:[\d., ]*[\d.,])?(?:e[+-]?\d+)?)(\D*)")
_PLAIN = re.compile(r"[0-9]+\.([0-9]{1,2}|[0-9]{4,})")  # The common case, which needs no more thought.
_FRACTION = re.compile(r"([+-]?\d{1,15}) ?[/⁄] ?([1-9]\d{0,14})")
_MIXED_NUMBER = re.compile(r"([+-]?)(\d{0,15}) ?([¼-¾⅐-⅞])")


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{groups}])(?:\d{{3}}(?P=mark))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?:{grouped})(?:[{decimal}]\d*)?|\d*(?:[{decimal}]\d*)?(?:e[+-]?\d+)?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ", "), _pattern(",", ". ")


class Readings(NamedTuple):
    """What a text is worth if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    point: float | None = None
    comma: float | None = None
    currency: str = ""

    @property
    def is_number(self) -> bool:
        return self.point is not None or self.comma is not None

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def readings(text: str) -> Readings:
    if text.isascii() and text.isdigit():
        return Readings(float(text), float(text))
    if _PLAIN.fullmatch(text):
        return Readings(float(text))
    if mixed := _MIXED_NUMBER.fullmatch(text.strip()):
        value = (int(mixed[2] or 0) + unicodedata.numeric(mixed[3])) * (-1 if mixed[1] == "-" else 1)
        return Readings(value, value)
    parts = _PARTS.fullmatch(text.translate(_SAME_MARK).strip().lower()) if len(text) < 400 else None
    if not parts:
        return Readings()
    before, digits, after = parts.groups()
    after = after.removeprefix("-") if digits[-1] in ".," else after  # 650,- is a round sum.
    marks = re.sub(r"[^-+()%]", "", before) + "n" + re.sub(r"[^-+()%]", "", after)
    currency = re.sub(r"[-+()%. ]", "", before + after)
    if marks.replace("%", "", 1) not in ("n", "+n", "-n", "n-", "(n)") or not _is_currency(currency):
        return Readings()
    if digits[0] == "." and before[-1:].isalpha():  # The stop of "Rs.500".
        digits = digits[1:]
    point = digits.replace(",", "") if _WITH_POINT.fullmatch(digits) else None
    is_comma = _WITH_COMMA.fullmatch(digits) and digits.count(",") < 2
    comma = digits.replace(".", "").replace(",", ".") if is_comma else None
    return Readings(_value(point, marks), _value(comma, marks), currency)


def shapes(cells: Sequence[str | float]) -> list[str]:
    """Each cell with its digits above 0 made 1, and long decimals cut short. Texts of one shape are read alike.

    A figure that a spreadsheet holds as such has a tab for its shape, which no cleaned text has.
    """
    if (text := joined(cells, "\n")) is None:
        text = "\n".join(
            [c if isinstance(c, str) else "\t" if 0 <= c <= MAX_MAGNITUDE else "?" for c in cells]
        )
    return _LONG_DECIMALS.sub(".1111", text.translate(_TO_SHAPE)).split("\n")


def joined(cells: Sequence[Any], separator: str) -> str | None:
    """None unless all are texts."""
    try:
        return separator.join(cells)
    except TypeError:
        return None


def is_plain(shape: str) -> bool:
    """Whether this is the shape of a figure with no sign, unit or thousands mark."""
    return bool(re.fullmatch(r"(0|1[01]{0,20})(\.[01]+)?|\t", shape))


def parse_number(text: str) -> float:
    """One typed number. A point is a decimal mark; so is a comma, unless it could be a thousands mark."""
    if fraction := _FRACTION.fullmatch(text.strip()):
        return int(fraction[1]) / int(fraction[2])
    found = readings(text)
    if found.is_ambiguous and "," in text:
        raise InputError(ambiguity(text, found))
    value = found.comma if found.point is None else found.point
    if value is None:
        raise InputError(f"{quoted(text)} is not a number" if text.strip() else "a number is needed")
    check_number(value, quoted(text))
    return value


def ambiguity(text: str, found: Readings) -> str:
    small, large = sorted((found.point or 0.0, found.comma or 0.0), key=abs)
    fraction = exact(small) + ("0" if "." in text and "." in exact(small) else "")
    return f"{quoted(text)} could mean {exact(large)} or {exact(small)}; write {exact(large)} or {fraction}"


def _is_currency(sign: str) -> bool:
    if not sign or sign in _CURRENCIES:
        return True
    return unicodedata.category(sign[-1]) == "Sc" and (len(sign) == 1 or (sign[-1] == "$" and len(sign) < 4))


def _value(digits: str | None, marks: str) -> float | None:
    if digits is None:
        return None
    digits = digits.replace(" ", "")
    if "%" in marks:  # Moving the exponent keeps 7.1% exactly 0.071.
        mantissa, _, exponent = digits.partition("e")
        digits = f"{mantissa}e{int(exponent or 0) - 2}"
    return -float(digits) if "-" in marks or "(" in marks else float(digits)
