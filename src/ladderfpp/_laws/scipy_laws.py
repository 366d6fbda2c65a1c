"""SciPy's distributions, read by name and parameters. None of SciPy's floats enters a law."""

import math
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ladderfpp._arguments.rates import real
from ladderfpp._laws.bounded import MAX_ATOMS, Discrete, Uniform, normalized
from ladderfpp._laws.law import MAX_BITS, Law, parameter
from ladderfpp._laws.unbounded import Exponential, Gamma, LogNormal, Weibull

Weights = Iterable[tuple[Any, Any]]

_MAX_TRIALS = 2000

_CONTINUOUS: dict[str, Callable[..., Law]] = {
    "chi2": lambda df: Gamma(parameter(df, "df", positive=True) / 2, 2),
    "erlang": Gamma,
    "expon": Exponential,
    "gamma": Gamma,
    "gibrat": lambda: LogNormal(1),
    "lognorm": LogNormal,
    "uniform": Uniform,
    "weibull_min": Weibull,
}


def is_scipy(value: object) -> bool:
    return any(str(kind.__module__).startswith("scipy.stats") for kind in type(value).__mro__)


def from_scipy(value: Any) -> Law:
    stats = sys.modules["scipy.stats"]
    if type(value) is getattr(stats, "Uniform", None):
        return Uniform(value.a, value.b)
    if type(value) is getattr(stats, "Binomial", None):
        return _finite(_binomial(value.n, value.p), 0)
    family: Any = getattr(value, "dist", value)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise _unknown(f"SciPy's {type(value).__name__}")
    names = family.shapes.replace(",", " ").split() if family.shapes else []
    if family is value and names:
        raise TypeError(
            f"SciPy's {family.name} needs its parameters: {family.name}({family.shapes})"
        )
    frozen = value() if family is value else value
    given = dict(zip([*names, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    shapes, loc = [given[name] for name in names], given.get("loc", 0)
    if type(family).__name__ == "rv_sample":
        return _finite(zip(family.xk.tolist(), family.pk.tolist(), strict=True), loc)
    # A user's own subclass may have any name.
    is_theirs = type(family) is type(getattr(stats, str(family.name), None))
    name = family.name if is_theirs else None
    if name in _FINITE:
        return _finite(_FINITE[name](*shapes), loc)
    if name in _CONTINUOUS:
        scale = parameter(given.get("scale", 1), "scale", positive=True)
        return parameter(loc, "loc, the least time,") + scale * _CONTINUOUS[name](*shapes)
    raise _unknown(f"SciPy's {family.name}{_fault(frozen) if name else ''}")


def _fault(frozen: Any) -> str:
    """Why no law of ours could stand for it, if that is so."""
    if (frozen.support()[0] < 0).any():
        return ", which takes negative times,"
    return "" if (frozen.mean() < math.inf).all() else ", whose mean is infinite,"


def _unknown(what: str) -> ValueError:
    return ValueError(
        f"{what} is not among the laws with proved bounds; from SciPy these are "
        f"{', '.join(sorted(_CONTINUOUS | _FINITE))} and rv_discrete(values=...)"
    )


def _finite(weights: Weights, loc: Any) -> Law:
    shift = _signed(loc, "loc")
    pairs = ((_signed(time, "a time") + shift, weight) for time, weight in weights if weight)
    return Discrete._from_numbers(normalized(pairs))


def _signed(value: Any, name: str) -> Fraction:
    if not getattr(value, "shape", None) and not isinstance(value, list | tuple):
        number = real(value, name)
        if not isinstance(number, tuple):
            return Fraction(int(number.p), int(number.q))
    return parameter(value, name)


def _whole(value: Any, name: str, least: float = 0, most: float = math.inf) -> int:
    number = _signed(value, name)
    if number.denominator != 1 or not least <= number <= most:
        raise ValueError(f"{name} must be a whole number from {least:,} to {most:,}, not {value}")
    return int(number)


def _binomial(n: Any, p: Any) -> Weights:
    trials, chance = _whole(n, "n", 0, _MAX_TRIALS), parameter(p, "p")
    if chance > 1:
        raise ValueError(f"p must be from 0 to 1, not {p}")
    if trials * chance.denominator.bit_length() > MAX_BITS:
        raise ValueError("p has too many digits for this n; round it to a multiple of 2**-20")
    yes, no = chance.numerator, chance.denominator - chance.numerator
    return ((k, math.comb(trials, k) * yes**k * no ** (trials - k)) for k in range(trials + 1))


def _integers(low: Any, high: Any) -> Weights:
    first = _whole(low, "low", -math.inf)
    return ((k, 1) for k in range(first, _whole(high, "high", first + 1, first + MAX_ATOMS)))


def _hypergeometric(size: Any, good: Any, drawn: Any) -> Weights:
    size = _whole(size, "M", 1, 10**9)
    good, drawn = _whole(good, "n", 0, size), _whole(drawn, "N", 0, min(size, _MAX_TRIALS))
    return ((k, math.comb(good, k) * math.comb(size - good, drawn - k)) for k in range(drawn + 1))


def _beta_binomial(n: Any, a: Any, b: Any) -> Weights:
    trials, weight = _whole(n, "n", 0, _MAX_TRIALS), Fraction(1)
    a, b = parameter(a, "a", positive=True), parameter(b, "b", positive=True)
    for k in range(trials):
        yield k, weight
        weight *= (trials - k) * (a + k) / ((k + 1) * (b + trials - k - 1))
    yield trials, weight


_FINITE: dict[str, Callable[..., Weights]] = {
    "bernoulli": lambda p: _binomial(1, p),
    "betabinom": _beta_binomial,
    "binom": _binomial,
    "hypergeom": _hypergeometric,
    "randint": _integers,
}
