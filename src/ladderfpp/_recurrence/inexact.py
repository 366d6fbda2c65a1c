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
) -> Ball:
    """The last of so many terms, to the digits, or once more bits no longer halve the radius."""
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
        ball = limits.run(partial(route.enclose, prec), route.cost(prec), what)
        if ball.accuracy() >= goal:
            return ball
        if ball.is_finite():
            mantissa, exponent = ball.to_arb().rad().man_exp()
            radius_bits = int(exponent + mantissa.bit_length())
            if radius_bits >= previous - 1:
                return ball
            previous = radius_bits
        elif prec > first_try + longest:
            raise ValueError(
                f"leading may vanish at some n from {rule.first:,} to {rule.first + steps - 1:,}: "
                "its balls or intervals include 0 there, or come very near it"
            )
        if prec > 16 * first_try + longest and route.cost(2 * prec).seconds > _LONG_SHOT:
            return ball
        prec = 2 * prec + (0 if ball.is_finite() else longest)
