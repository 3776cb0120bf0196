"""Linear expressions as people type them: `2.5 chairs + 6 * tables`, `3 (x - y) / 2`, `"oak chairs"`.

A recursive descent parser: an expression is a sum of products, and a product is made of factors.
"""

import re
from dataclasses import dataclass, field

from smolap.formats.equations.deviations import MINUS, PLUS, is_signed
from smolap.formats.equations.scanner import EquationError, Scanner

_MAX_DEPTH = 50


@dataclass(slots=True)
class WrittenSum:
    coefficients: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0

    def add(self, other: "WrittenSum", factor: float) -> "WrittenSum":
        for name, value in other.coefficients.items():
            self.coefficients[name] = self.coefficients.get(name, 0.0) + factor * value
        self.constant += factor * other.constant
        return self


def expression(scanner: Scanner, depth: int = 0) -> WrittenSum:
    total, sign = WrittenSum(), scanner.accept("+", "-") or "+"
    while sign:
        is_negative = (sign == "-") != (scanner.accept("+", "-") == "-")
        total.add(_product(scanner, depth), -1.0 if is_negative else 1.0)
        sign = scanner.accept("+", "-")
    return total


def _product(scanner: Scanner, depth: int) -> WrittenSum:
    product = _factor(scanner, depth)
    while (operator := scanner.accept("*", "/")) or scanner.at_name() or scanner.peek().text == "(":
        column, factor = scanner.peek().column, _factor(scanner, depth)
        if operator == "/":
            if factor.coefficients:
                advice = "multiply a ratio out: for x / (x + y) >= 0.3, write x >= 0.3 (x + y)"
                raise EquationError(column, f"only a number can divide; {advice}")
            if not factor.constant:
                raise EquationError(column, "only a number other than 0 can divide")
            coefficients = {name: value / factor.constant for name, value in product.coefficients.items()}
            product = WrittenSum(coefficients, product.constant / factor.constant)
        elif product.coefficients and factor.coefficients:
            advice = "" if operator else ", quote a name with spaces, or put # before a remark"
            if re.fullmatch(r"[wW]_?[\d₀-₉]*|M", first := next(iter(product.coefficients))):
                advice = f", or put a number in place of {first}"
            elif re.fullmatch(r"P_?[\d₀-₉]+", first):
                advice = f", or if {first} is a priority, write the line as Min Z = P1 d1- + P2 d2+"
            elif re.match(r"m(in|ax)im", first, re.IGNORECASE):
                advice = f", or write {first[:3]} in place of {first}"
            advice = f"put + or - between them{advice}"
            if is_signed(first) and factor.coefficients.keys() <= {first[:-1] + MINUS, first[:-1] + PLUS}:
                advice = "leave this row out, as no plan is both under and over a target"
            raise EquationError(column, f"two variables cannot be multiplied; {advice}")
        elif factor.coefficients:
            product = WrittenSum().add(factor, product.constant)
        else:
            product = WrittenSum().add(product, factor.constant)
    return product


def _factor(scanner: Scanner, depth: int) -> WrittenSum:
    if scanner.at_name():
        return WrittenSum({scanner.name(): 1.0})
    if not scanner.accept("("):
        return WrittenSum(constant=scanner.number("a number or a variable"))
    if depth > _MAX_DEPTH:
        raise scanner.error("there are too many brackets")
    inside = expression(scanner, depth + 1)
    if not scanner.accept(")"):
        raise scanner.expected("+, - or a closing bracket")
    return inside
