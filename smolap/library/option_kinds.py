"""The kinds of option. One declaration gives a function's keyword, a command's flag and a form's field.

The commands and the menus pass on the text that was typed, and the question's function calls `read`. So a
value is parsed and checked by the same code in all three.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar, overload

from smolap.library import values
from smolap.library.option_error import OptionError
from smolap.model import Factor, InputError, Model
from smolap.model.lookup import Reference, find, find_all, find_chosen, find_side

T = TypeVar("T")

References = str | Iterable[Reference]
# What an option's names refer to: a model, or the headings of a table's columns.
Scope = Model | Sequence[str]
# Given the number of parts and the positions of the unmet levels, the parts that a form starts on.
Suggestion = Callable[[int, Sequence[int]], Iterable[int]]


@dataclass(eq=False, repr=False)
class Option(Generic[T]):
    """An option with one typed value, such as a number. The other kinds are its subclasses.

    name       the keyword of the function; with dashes it is the flag, unless `flag` is given
    help       a phrase with no capital or full stop, for `--help` and for the form
    metavar    what stands for the value in `--help`
    label      the words before the form's field, if they are not the name
    default    the value when the option is left out, which a form starts with
    otherwise  with no default: what leaving it out means. Without these words, a form insists on a value
    parse      from one text or number to the checked value; see `values`
    part       what its names refer to: "level", "row" or "variable", or a table's "column"
    suggest    the parts that a form starts on
    asked_from with fewer parts than this, the menus leave the option out
    """

    name: str
    help: str
    metavar: str = "VALUE"
    _: KW_ONLY
    label: str = ""
    default: Any = None
    otherwise: str = ""
    parse: Callable[[Any], Any] = values.figure
    part: str = "level"
    suggest: Suggestion | None = None
    asked_from: int = 0
    flag: str = ""

    def __post_init__(self) -> None:
        self.flag = self.flag or f"--{self.name.replace('_', '-')}"
        self.label = self.label or self.name.replace("_", " ").capitalize()

    @overload
    def read(self, given: None, scope: Scope = ()) -> None: ...
    @overload
    def read(self, given: str | float | Factor | Iterable[Any], scope: Scope = ()) -> T: ...
    def read(self, given: Any, scope: Scope = ()) -> T | None:
        """The checked value, from a text or a Python value. Parts become positions from 0."""
        try:
            return None if given is None else self._convert(given, scope)
        except InputError as error:
            raise self.error(str(error)) from None

    def error(self, problem: str) -> OptionError:
        return OptionError(f"{self.name}: {problem}", self.flag, self.label.split("|")[0], problem)

    def names(self, scope: Scope) -> Sequence[str]:
        return getattr(scope, f"{self.part}_names") if isinstance(scope, Model) else scope

    def _convert(self, given: Any, scope: Scope) -> Any:
        return self.parse(given)


class SwitchOption(Option[bool]):
    """Yes or no. Its flag takes no value, and gives the opposite of the default."""

    def _convert(self, given: Any, scope: Scope) -> bool:
        if given not in (True, False):
            raise InputError(f"this is True or False; not {given!r}")
        return bool(given)


class ChoiceOption(Option[Any]):
    """One of a few words. The first is the default."""

    def __init__(self, name: str, help: str, choices: Sequence[str]) -> None:
        super().__init__(name, help, "|".join(choices), default=choices[0])
        self.choices = choices

    def _convert(self, given: str, scope: Scope) -> str:
        if given not in self.choices:
            raise InputError(f"this is one of {', '.join(self.choices)}; not {given!r}")
        return given


class PartOption(Option[int]):
    """One part, by name or by number from 1."""

    def _convert(self, given: Reference, scope: Scope) -> int:
        return find(given, self.names(scope), self.part)


class PartsOption(Option[list[int]]):
    """Any number of parts, such as "3,budget,7-9". The menus show a list to tick."""

    def _convert(self, given: References, scope: Scope) -> list[int]:
        return find_all(given, self.names(scope), self.part)


class SubsetOption(PartsOption):
    """One part or more. Left out, it stands for all of them."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.otherwise = "all"


class ChosenOption(Option[Sequence[int]]):
    """Any number of parts, or "all" or "none"."""

    def _convert(self, given: References | int, scope: Scope) -> Sequence[int]:
        return find_chosen([given] if isinstance(given, int) else given, self.names(scope), self.part)


class PairOption(Option[tuple[int, int]]):
    """Two different parts. The label has the words for both fields, with "|" between them."""

    def _convert(self, given: References, scope: Scope) -> tuple[int, int]:
        names = self.names(scope)
        if len(found := find_all(given, names, self.part)) != 2:
            raise InputError(f"name two {self.part}s, such as 1,2; not {len(found)}")
        if found[0] == found[1]:
            raise InputError(f"name two different {self.part}s, not {names[found[0]]} twice")
        return found[0], found[1]


class WeightsOption(Option[list[float]]):
    """A weight for every part, in order. Semicolons between them leave the comma free as a decimal mark."""

    def __init__(self, name: str, help: str, metavar: str, part: str) -> None:
        super().__init__(name, help, metavar, otherwise="equal", parse=values.not_negative, part=part)

    def _convert(self, given: str | Iterable[float | str], scope: Scope) -> list[float]:
        figures = given.split(";" if ";" in given else ",") if isinstance(given, str) else given
        return [self.parse(each) for each in figures]


class RepeatedOption(Option[T]):
    """Values by name: a mapping, or texts NAME=VALUE. Its flag is given once for each."""

    def pairs(self, given: Mapping[Any, Any] | Iterable[Any]) -> list[tuple[Any, Any]]:
        entries = (
            given.items() if isinstance(given, Mapping) else [given] if isinstance(given, str) else given
        )
        return [self._split(entry) if isinstance(entry, str) else entry for entry in entries]

    def _split(self, text: str) -> tuple[str, str]:
        name, _, value = text.rpartition("=")  # A name may itself hold '='.
        if not (name.strip() and value.strip()):
            raise InputError(f"'{text}' needs a name or number, then '=', then a value: {self.metavar}")
        return name, value


class ByPartOption(RepeatedOption[dict[int, T]]):
    """Values for some of the parts. A form has a field for each part."""

    def _convert(self, given: Any, scope: Scope) -> dict[int, T]:
        names = self.names(scope)
        return {find(name, names, self.part): self.parse(value) for name, value in self.pairs(given)}


class BySideOption(RepeatedOption[dict[tuple[int, str], Any]]):
    """Values for some of the rows, or for one side of a row, as in "labour:over"."""

    def _convert(self, given: Any, scope: Scope) -> dict[tuple[int, str], Any]:
        return {find_side(name, self.names(scope)): self.parse(value) for name, value in self.pairs(given)}
