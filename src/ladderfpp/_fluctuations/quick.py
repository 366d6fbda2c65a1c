"""The variance of the two symmetric models, where planning would cost more than the arithmetic."""

import math

from flint import fmpq

from ladderfpp._fluctuations.box import BOTTOM, RISING, TOP, VERTICAL, Box
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.core.fpu import DefaultRounding

_MOST_DIGITS, _MOST_BITS = 300, 256


def variance(box: Box, digits: int) -> Ball | None:
    """To the digits, or None if the rates are not of this kind."""
    parameters, wiring, merged = box
    vertical, rail = parameters[wiring[VERTICAL]], parameters[wiring[BOTTOM]]
    if merged or digits > _MOST_DIGITS or wiring[BOTTOM] != wiring[TOP]:
        return None
    if not (isinstance(vertical, fmpq) and isinstance(rail, fmpq)):
        return None
    if max(vertical.height_bits(), rail.height_bits()) > _MOST_BITS:
        return None
    u = 2 if wiring[RISING] == wiring[TOP] else 1
    b = vertical / rail + 2 * (u - 1)
    step = int(b.p) / int(b.q)
    if step < 1e-3:
        return None

    goal = goal_bits(digits)
    guard = 12 + 2 * max(0, -math.frexp(step)[1])
    depth, left, root = 0, (goal + guard) * math.log(2) / 2, 2 * math.sqrt(u)
    while left > 0:
        depth += 1
        left -= math.acosh((2 + depth * step) / root)
    with DefaultRounding():
        ball = Ball(b, goal + guard + 16)
        psi, slope = fraction(u, ball, depth)
        # Formula (8).
        tau = (1 + psi) / (2 * u)
        by_x = (1 + psi * (psi - 2 - ball) / u) / ball
        value = ((slope + tau) / u - tau * (tau + by_x)) / (rail * rail)
    return value if value.accuracy() >= goal else None


def fraction(u: int, b: Ball, depth: int) -> tuple[Ball, Ball]:
    """u ψ_0 and its derivative by θ, from a depth of at least 1."""
    one, zero = Ball(1, b.prec), Ball(0, b.prec)
    weight = one * u
    psi, slope, decay = zero.widened(weight), zero.widened(weight / b), b * (depth + 1) + 2
    for _ in range(depth):
        decay -= b
        inverse = one / (decay - psi)
        psi = weight * inverse
        slope = psi * inverse * (one + slope)
    return psi, slope
