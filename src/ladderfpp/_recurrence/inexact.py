"""One term of a recurrence that has balls or intervals in its definition."""

import math
from functools import partial

from flint import fmpq

from ladderfpp._arguments.rates import Real
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._recurrence.powering import BallPowering, has_powers
from ladderfpp._recurrence.reading import Polynomial, height
from ladderfpp._recurrence.rule import Rule
from ladderfpp._recurrence.stretch import Stretch
from ladderfpp._work import limits

_LONG_SHOT = 0.5  # seconds worth spending on a term that still may be exactly 0


@limits.one_call()
def enclose(
    polynomials: list[Polynomial],
    rule: Rule,
    window: list[Real],
    steps: int,
    digits: int,
    what: str,
) -> list[Ball]:
    """The least and the greatest value of the last of so many terms.

    Both have the digits, unless more bits no longer halve their radius, or one lies at 0.
    """
    route: BallPowering | Stretch
    if has_powers(rule, steps):
        if rule.exact:  # a common factor may have left the rule
            polynomials = [list(map(fmpq, row.coeffs())) for row in rule.polynomials]
        route = BallPowering(polynomials, window, rule.first, steps - 1)
    else:
        route = Stretch(rule, window, steps)
    goal, what = goal_bits(digits), f"{what} to {digits:,} digits"
    longest = max(height(number) for row in (*polynomials, window) for number in row)
    prec = first_try = goal + 16 + 4 * steps.bit_length()
    previous = math.inf
    while True:
        centre, *swings = limits.run(partial(route.parts, prec), route.cost(prec), what)
        spread = sum(map(abs, swings), Ball(0, prec))
        ends, ball = [centre - spread, centre + spread], abs(centre) + spread
        if min(end.accuracy() for end in ends) >= goal:
            return ends
        if ball.accuracy() >= goal and prec > first_try + 2 * longest:
            return ends
        if ball.is_finite():
            mantissa, exponent = ball.to_arb().rad().man_exp()
            radius_bits = int(exponent + mantissa.bit_length())
            if radius_bits >= previous - 1:
                return ends
            previous = radius_bits
        elif prec > first_try + longest:
            raise ValueError(
                f"leading may vanish at some n from {rule.first:,} to {rule.first + steps - 1:,}: "
                "its balls or intervals include 0 there, or come very near it"
            )
        if prec > 16 * first_try + longest and route.cost(2 * prec).seconds > _LONG_SHOT:
            return ends
        prec = 2 * prec + (0 if ball.is_finite() else longest)
