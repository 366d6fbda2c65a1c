"""The speed of the two symmetric models at exact rates, by each method."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from flint import fmpq

from ladderfpp._arguments.lazy import Lazy
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.symmetric.flux import symmetric_speed
from ladderfpp._numbers import describe
from ladderfpp._symmetric.family import LADDER, Family
from ladderfpp._symmetric.step_costs import bracket_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.precision import Route, refine

if TYPE_CHECKING:
    from ladderfpp._symmetric import closed_forms, small_rates
else:
    closed_forms = Lazy("ladderfpp._symmetric.closed_forms")
    small_rates = Lazy("ladderfpp._symmetric.small_rates")

# The recurrence is the only route for most of this range, so there it may take its time.
_PROMISED_RATE, _PROMISED_DIGITS, _PROMISED_PATIENCE = fmpq(1, 2**40), 10**7, 86_400.0
_OPTIONAL_PATIENCE = 60.0


def speed(
    family: Family,
    vertical: fmpq | float,
    horizontal: fmpq,
    digits: int,
    method: str,
    inverse: bool,
) -> Ball:
    """The speed, or the time constant if `inverse`."""
    u = family.u
    if isinstance(vertical, float) or (family is LADDER and not vertical):
        return exact_speed(horizontal * (2 * u if vertical else 1), digits, inverse)
    lam = vertical / horizontal

    def by_recurrence(prec: int) -> list[Ball]:
        return [symmetric_speed(u, vertical, horizontal, prec, inverse)]

    def from_pi0(pi0: Callable[[fmpq, int], Ball], prec: int) -> list[Ball]:
        value = u * (1 + pi0(lam, prec)) * horizontal
        return [1 / value if inverse else value]

    def routes(prec: int) -> Iterator[Route]:
        if method in ("auto", "recurrence"):
            yield bracket_cost(family.offset + lam, 1, prec), partial(by_recurrence, prec)
        else:
            form = closed_forms.FORMS[family, method]
            yield form.cost(lam, prec), partial(from_pi0, form.pi0, prec)
        if method == "auto" and family is LADDER:
            yield small_rates.cost(lam, prec), partial(from_pi0, small_rates.pi0, prec)

    if method in ("auto", "recurrence") and lam >= _PROMISED_RATE and digits <= _PROMISED_DIGITS:
        patience = _PROMISED_PATIENCE
    else:
        patience = limits.PATIENCE if method == "auto" else _OPTIONAL_PATIENCE
    return refine(
        lambda prec: costs.cheapest(routes(prec)),
        digits,
        "the speed at this vertical rate" + ("" if method == "auto" else f" by {method!r}"),
        patience=patience,
        advice="; ask for fewer digits" if method == "auto" else '; use method="auto"',
    )[0]


def exact_speed(value: fmpq, digits: int, inverse: bool) -> Ball:
    """A speed that is known to be rational."""
    prec = goal_bits(digits) + 16
    cost = costs.arithmetic(prec, 1)
    return limits.run(lambda: Ball(1 / value if inverse else value, prec), cost, "so many digits")


def known_method(family: Family, method: str) -> str:
    methods = [
        "auto",
        "recurrence",
        *(name for kind, name in closed_forms.FORMS if kind is family),
    ]
    if not isinstance(method, str) or method not in methods:
        error = ValueError if isinstance(method, str) else TypeError
        raise error(
            f"method must be one of {', '.join(map(repr, methods))}, not {describe(method)}"
        )
    return method
