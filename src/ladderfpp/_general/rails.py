"""Unequal rails with no diagonals: the three-term recurrence. See docs/proofs/bracket.md, Lemma 8.

All three rates must be positive.
"""

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.symmetric.flux import rails_speed
from ladderfpp._symmetric.step_costs import rails_cost
from ladderfpp._work.precision import refine


def speed(bottom: fmpq, top: fmpq, vertical: fmpq, digits: int, inverse: bool) -> Ball:
    """The speed, or the time constant if `inverse`."""
    rates = (bottom, top, vertical) if bottom > top else (top, bottom, vertical)
    goal = goal_bits(digits)
    if (ball := rails_speed(*rates, goal + 4, inverse, True)) and ball.accuracy() >= goal:
        return ball

    def evaluate(prec: int) -> list[Ball]:
        ball = rails_speed(*rates, prec, inverse, False)
        assert ball
        return [ball]

    what = "the speed with rungs this weak"
    return refine(lambda prec: (rails_cost(*rates, prec), lambda: evaluate(prec)), digits, what)[0]
