"""The one place where precision is raised until the digits are met."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

Route: TypeAlias = tuple[Cost, Callable[[], Sequence[Ball]]]  # a way to some balls, and its cost


@limits.one_call()
def refine(
    route: Callable[[int], Route],
    digits: int,
    what: str,
    *,
    guard: int = 0,
    inexact: bool = False,
    may_vanish: bool = False,
    may_cancel: int = 0,
    patience: float = limits.PATIENCE,
    advice: str = "",
) -> Sequence[Ball]:
    """The balls of route(prec), at the first precision where each is exact or has the digits.

    The loop ends because the precision grows geometrically and all attempts share one limit on
    time. With `inexact` input it also ends once precision stops helping. A value that `may_vanish`
    without ever becoming an exact ball is given up on sooner, though not before the bits that it
    `may_cancel` are tried.
    """
    goal = goal_bits(digits)
    prec = goal + 16 + guard
    ceiling = 16 * prec + 10_000 + may_cancel
    what = f"{what} to {digits:,} digits"
    previous = None
    while True:
        cost, evaluate = route(prec)
        balls = limits.run(evaluate, cost, what, patience, advice)
        accuracy = min((ball.accuracy() for ball in balls), default=goal)
        if accuracy >= goal:
            return balls
        if inexact and all(ball.is_finite() for ball in balls):
            if previous is not None and accuracy <= previous:
                return balls
            previous = accuracy
        if (inexact or may_vanish) and prec > ceiling:
            cause = (
                "give an exact or narrower argument" if inexact else "the value may be exactly 0"
            )
            raise ValueError(f"{what} cannot be certified with {prec:,} bits: {cause}")
        # A ball with some correct bits tells how many were lost.
        prec += max(goal - accuracy + 32, prec // 8) if accuracy > 0 else prec
