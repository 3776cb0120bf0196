"""The decimal mark of a table: what 1,250 and 1.250 mean among its other numbers."""

from collections.abc import Iterable

from smolap.formats.loaded import quoted
from smolap.formats.numbers import Readings, ambiguity, readings
from smolap.model import InputError
from smolap.model.wording import exact


class DecimalMark:
    """`separator` is that of a text file, 'sheet' for a workbook, or '' for cells that were typed."""

    def __init__(self, texts: Iterable[str], separator: str) -> None:
        found = {text: readings(text) for text in set(texts) if "." in text or "," in text}
        sure = (reading for reading in found.values() if (reading.point is None) != (reading.comma is None))
        self._marks = {"," if reading.point is None else "." for reading in sure}
        self._has_round_thousands = any(
            reading.is_ambiguous and (reading.currency or "000" in text) for text, reading in found.items()
        )
        self._separator = separator

    def settle(self, text: str, found: Readings) -> tuple[float, str]:
        """The value of an ambiguous text, and a warning if that is only the likelier one."""
        assert found.point is not None and found.comma is not None
        if len(self._marks) == 1 and (self._separator or "," in self._marks):
            return found.comma if "," in self._marks else found.point, ""
        mark, value = (",", found.comma) if self._separator == ";" else (".", found.point)
        is_fraction = mark in text and not text.rstrip().endswith("0")
        if (
            mark in text
            and (not self._separator or (self._separator == "," and is_fraction))
            and not self._marks - {"."}
        ):
            return value, ""
        is_likely = is_fraction or self._separator == "," or (mark not in text and self._has_round_thousands)
        if self._marks or not self._separator or not is_likely:
            raise InputError(ambiguity(text, found))
        other = found.point if mark == "," else found.comma
        return (
            value,
            f"{quoted(text)} is read as {exact(value)}, not {exact(other)}, and others like it likewise",
        )
