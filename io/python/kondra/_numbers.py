"""Numbers with their errors, and the collections of them that a result has."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

from ._convert import label

T = TypeVar("T")


class Estimate(NamedTuple):
    """A limit under refinement, and how far off it may be. `float` gives the value.

    Where there is no limit, `value` is that of the finest level and `error` is infinite. Sums, products and
    quotients with numbers and with other estimates are estimates, whose error is that of the worst case.
    """

    value: float
    error: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, form: str) -> str:
        return format(self.value, form) if form else repr(self)

    def __neg__(self) -> Estimate:
        return Estimate(-self.value, self.error)

    def __add__(self, other: float | Estimate) -> Estimate:  # type: ignore[override]
        value, error = _operand(other)
        return Estimate(self.value + value, self.error + error)

    def __sub__(self, other: float | Estimate) -> Estimate:
        return self + -_operand(other)

    def __mul__(self, other: float | Estimate) -> Estimate:  # type: ignore[override]
        value, error = _operand(other)
        pairs = (abs(self.value), error), (abs(value), self.error), (self.error, error)
        return Estimate(self.value * value, math.fsum(one * other for one, other in pairs if one and other))

    def __truediv__(self, other: float | Estimate) -> Estimate:
        value, error = _operand(other)
        quotient, least = self.value / value, abs(value) - error
        return Estimate(quotient, (self.error + abs(quotient) * error) / least if least > 0 else math.inf)

    def __radd__(self, other: float) -> Estimate:
        return self + other

    def __rsub__(self, other: float) -> Estimate:
        return -self + other

    def __rmul__(self, other: float) -> Estimate:  # type: ignore[override]
        return self * other

    def __rtruediv__(self, other: float) -> Estimate:
        return _operand(other) / self


def _operand(other: object) -> Estimate:
    if isinstance(other, Estimate):
        return other
    if isinstance(other, Real):
        return Estimate(float(other), 0.0)
    raise TypeError(f"an Estimate goes with a number or an Estimate, not with a {type(other).__name__}; use its `value`")


class Interval(NamedTuple):
    """The true value lies between these two."""

    lower: float
    upper: float

    def __mul__(self, other: object) -> NoReturn:
        raise TypeError("an Interval has no arithmetic, since rounding could break its guarantee; use its ends")

    def __rmul__(self, other: object) -> NoReturn:
        self.__mul__(other)


class Probe(NamedTuple):
    """u and its gradient at a point."""

    u: Estimate
    gradient: tuple[Estimate, Estimate]


class ByGroup(dict[str, T]):
    """Its keys are text. A group that was given by a number can also be looked up by that number."""

    def __getitem__(self, group: str | int) -> T:
        return super().__getitem__(label(group)[0])

    def __contains__(self, group: object) -> bool:
        return super().__contains__(label(group)[0])

    def get(self, group: str | int, default: Any = None) -> Any:
        return super().get(label(group)[0], default)


@dataclass(frozen=True)
class Line(Generic[T]):
    """A transmission line's constants: matrices in F/m and H/m, and impedances in ohms.

    One terminal has `impedance` and the effective `permittivity`, and two have `differential` and `common`.
    The others are `None`.
    """

    capacitance: list[list[T]]
    inductance: list[list[T]]
    impedance: T | None = None
    permittivity: T | None = None
    differential: T | None = None
    common: T | None = None

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]


class Numbers(Generic[T]):
    """What both a result and its bounds have. `pick` gives the entry at a path of the JSON."""

    def __init__(self, data: dict[str, Any], pick: Callable[..., T]) -> None:
        def square(*path: str) -> list[list[T]]:
            terminals = range(len(data["terminals"]))
            return [[pick(*path, row, column) for column in terminals] for row in terminals]

        self.energy, self.integral, self.matrix = pick("energy"), pick("integral"), square("matrix")
        self.flux, self.floating, self.mean = (ByGroup({group: pick(kind, group) for group in data[kind]})
                                               for kind in ("flux", "floating", "mean"))
        self.line: Line[T] | None = None
        if data["line"]:
            single = {name: pick("line", name) for name, entry in data["line"].items() if not isinstance(entry, list)}
            self.line = Line(square("line", "capacitance"), square("line", "inductance"), **single)
