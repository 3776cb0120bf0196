"""Sequences that are stored compactly and read like tuples. Their items are made when they are asked for."""

from abc import abstractmethod
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from operator import eq, index
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

T = TypeVar("T")
BULK = 20_000  # From so many items on, numpy saves more time than importing it takes.

if TYPE_CHECKING:
    V = TypeVar("V")
    Integers = array[int]
    Reals = array[float]

    class Converted(Generic[V, T]):
        """The type of a field that takes any sequence of T, and then holds it as the view V."""

        def __get__(self, instance: object, owner: object) -> V: ...
        def __set__(self, instance: object, value: Sequence[T]) -> None: ...
else:  # Before Python 3.12, `array` takes no subscript at run time.
    Integers = Reals = array


def integers(values: Iterable[int] = ()) -> Integers:
    return array("i", values)


def reals(values: Iterable[float] = ()) -> Reals:
    return array("d", values)


def consecutive(numbers: range) -> Integers:
    if len(numbers) < BULK:
        return integers(numbers)
    import numpy as np

    return array("i", np.arange(numbers.start, numbers.stop, dtype=np.intc).tobytes())


def extremes(values: "array[Any]") -> tuple[Any, Any]:
    """The least and the greatest; 0 and -1 if there are none."""
    if len(values) < BULK:
        return min(values, default=0), max(values, default=-1)
    import numpy as np

    return np.min(np.asarray(values)).item(), np.max(np.asarray(values)).item()


@dataclass(frozen=True, eq=False, repr=False)
class View(Sequence[T]):
    """Equal to the tuple of its items. Models share the arrays in its fields, so nothing may write to them."""

    @abstractmethod
    def _item(self, position: int) -> T: ...

    @overload
    def __getitem__(self, position: int) -> T: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[T, ...]: ...
    def __getitem__(self, position: int | slice) -> T | tuple[T, ...]:
        if isinstance(position, slice):
            return tuple(map(self._item, range(len(self))[position]))
        return self._item(range(len(self))[index(position)])

    def __iter__(self) -> Iterator[T]:
        return map(self._item, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, View | tuple):
            return NotImplemented
        if isinstance(other, type(self)) and self._stored == other._stored:
            return True
        return len(self) == len(other) and all(map(eq, self, other))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Iterable[T]) -> tuple[T, ...]:
        return (*self, *other)

    def __radd__(self, other: Iterable[T]) -> tuple[T, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._stored

    @property
    def _stored(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))
