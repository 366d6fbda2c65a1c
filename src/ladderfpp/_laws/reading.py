"""A law from whatever the user has, and from its line in a certificate. Text is never evaluated."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import fmpq

from ladderfpp._laws.bounded import Discrete, Uniform, normalized
from ladderfpp._laws.law import Law
from ladderfpp._laws.scipy_laws import from_scipy, is_scipy
from ladderfpp._laws.unbounded import Exponential, Gamma, LogNormal, Weibull
from ladderfpp._numbers import describe
from ladderfpp.checker import MAX_LAW_TEXT

_FAMILIES: dict[str, Callable[..., Law]] = {
    family.__name__.lower(): family
    for family in (Discrete, Exponential, Gamma, LogNormal, Uniform, Weibull)
}
_OURS = (
    "exponential(scale), uniform(low, high), gamma(shape, scale), weibull(shape, scale), "
    "lognormal(sigma, scale) and discrete(time: weight, ...)"
)
_LONGEST = fmpq(10) ** 400
_NAME = re.compile(r"(?<![\w.])[a-z_][\w.]*", re.ASCII)
_CALL = re.compile(r"\s*(?:\(([^()]*)\))?")
_PLUS = re.compile(r"(?<![\d.]e)\+")  # not that of 1e+5


def is_law(value: object) -> bool:
    """Whether the value is meant as a law and cannot be a number: for errors that name a mix-up."""
    if isinstance(value, str):
        return any(name in _FAMILIES for name in _NAME.findall(value.lower()))
    return isinstance(value, Law) or is_scipy(value)


def read_law(value: Any, name: str) -> Law:
    """A law, its text, a SciPy distribution, or a number for a constant time.

    It must fit in a certificate.
    """
    law = _read(value, name)
    times = law._exact[::2] if isinstance(law, Discrete) else law._exact[:2]
    if any(time and not 1 / _LONGEST <= time <= _LONGEST for time in times):
        raise ValueError(f"{name} has a time or a scale beyond 1e±400; change the unit of time")
    if len(law.words()) >= MAX_LAW_TEXT:
        raise ValueError(f"{name} has too many digits in all; round its times and its weights")
    return law


def _read(value: Any, name: str) -> Law:
    if isinstance(value, Law):
        return value
    if isinstance(value, type) and issubclass(value, Law):
        raise TypeError(f"{name} is a family of laws; call it, as in {value.__name__}(...)")
    if isinstance(value, Mapping):
        raise TypeError(
            f"{name} must be a law; for times and weights, use Discrete({{time: weight}})"
        )
    if isinstance(value, list | tuple | range | set) or getattr(value, "shape", None):
        raise TypeError(
            f"{name} must be a law, not a list of samples; for their empirical law, use "
            "ladderfpp.laws.Discrete(collections.Counter(samples))"
        )
    try:
        if isinstance(value, str):
            return _parse(value)
        if is_scipy(value):
            return from_scipy(value)
        if hasattr(value, "__float__") and not isinstance(value, bool):
            return _constant(value)
    except (TypeError, ValueError) as error:
        shown = f" = {describe(value)}" if isinstance(value, str) else ""
        raise type(error)(f"{name}{shown}: {error}") from None
    raise TypeError(
        f"{name} must be a law from ladderfpp.laws, text such as 'uniform(0, 1)', or a SciPy "
        f"distribution, not {describe(value)}"
    )


def from_words(words: str | Sequence[str]) -> Law:
    """The law whose `words()` are these. Any other spelling is a ValueError."""
    parts = words.split() if isinstance(words, str) else list(words)
    family, *numbers = parts or [""]
    law: Law | None = None
    if family == "discrete" and len(numbers) % 2 == 0:
        law = Discrete._from_numbers(normalized(zip(numbers[::2], numbers[1::2], strict=True)))
    elif family == "uniform" and len(numbers) == 2:
        law = Uniform(*numbers)
    elif len(numbers) == {"exponential": 2, "gamma": 3, "lognormal": 3, "weibull": 3}.get(family):
        law = _FAMILIES[family](*numbers[2:], numbers[1]) + numbers[0]
    if law is None or law.words().split() != parts:
        raise ValueError(f"{describe(' '.join(parts))} is not the line of a law")
    return law


def _constant(time: Any) -> Law:
    return Discrete._from_numbers(normalized([(time, 1)]))


def _parse(text: str) -> Law:
    """[shift +] [factor *] family[(arguments)] [* factor] [/ divisor] [+ shift], or a number."""
    text = text.strip().lower()
    found = _NAME.search(text)
    if not found or found.group() in ("inf", "infinity", "nan"):
        if not text or re.search(r"[,:()\[\]{}]", text):
            raise ValueError(f"that is not a law; the laws are {_OURS}")
        return _constant(text)
    family = found.group()
    if family not in _FAMILIES:
        raise ValueError(f"there is no family {describe(family)}; the laws are {_OURS}")
    call = _CALL.match(text, found.end())
    assert call
    *shifts, before = _PLUS.split(text[: found.start()])
    after, *later = _PLUS.split(text[call.end() :])
    *factors, rest_before = before.split("*")
    rest_after, *operations = re.split(r"([*/])", after)
    outside = text[: found.start()] + " " + text[call.end() :]
    too_many = len(shifts) + len(later) + len(factors) + len(operations) > 8
    if rest_before.strip() or rest_after.strip() or too_many or re.search("[()]", outside):
        raise ValueError("write one law, with an optional shift and factor, as in '1 + 2*gamma(3)'")
    law = _call(family, call.group(1) or "")
    for factor in factors:
        law *= factor
    for operator, number in zip(operations[::2], operations[1::2], strict=True):
        law = law * number if operator == "*" else law / number
    for shift in shifts + later:
        law += shift
    return law


def _call(family: str, arguments: str) -> Law:
    arguments = arguments.strip()
    if family == "discrete" and arguments.startswith("{") and arguments.endswith("}"):
        arguments = arguments[1:-1]
    parts = arguments.strip().removesuffix(",").split(",") if arguments.strip() else []
    if family == "discrete":
        pairs = [[_bare(word) for word in part.split(":")] for part in parts]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError("discrete takes pairs time: weight, as in 'discrete(0: 1/2, 1: 1/2)'")
        return Discrete._from_numbers(normalized((time, weight) for time, weight in pairs))
    signature = inspect.signature(_FAMILIES[family])
    names, given = list(signature.parameters), {}
    for place, part in enumerate(parts):
        key, equals, number = part.rpartition("=")
        key = key.strip() if equals or place >= len(names) else names[place]
        if key not in names or key in given:
            raise ValueError(f"{family} takes {' and '.join(names)}, each at most once")
        given[key] = _bare(number)
    if names[0] not in given and family not in ("exponential", "uniform"):
        raise ValueError(f"{family} needs its {names[0]}, as in '{family}(2)'")
    return _FAMILIES[family](**given)


def _bare(number: str) -> str:
    """Without the quotes that a repr puts around a fraction."""
    return number.strip().strip("'\"")
