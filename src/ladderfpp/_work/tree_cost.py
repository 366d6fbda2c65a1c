"""What the product tree costs."""

import math

from ladderfpp._kernels.recurrence.product import EXACT, leaf_bits, stepping_pays
from ladderfpp._kernels.recurrence.sums import AVAILABLE
from ladderfpp._work.costs import Cost, multiplication

_LONGEST_TRANSFORMED = 88 * 2**21  # bits, times the terms of a sum
_MOST_MEMORY = 2**31


def sums_cost(factors: int, sums: int, width: int, bits: float) -> Cost:
    """The kernel `sums`: so many sums of `width` products each, of factors with these bits."""
    plain = sums * width * multiplication(bits)
    if not AVAILABLE or bits < 2000:
        return Cost(plain)
    longest = min(bits, _LONGEST_TRANSFORMED / width, _MOST_MEMORY / (factors + 2))
    transform = 3.7e-10 * bits * math.pow(bits / 1e6, 0.09) + 1e-6
    seconds = (factors + sums) * transform + sums * width * bits * 4e-11
    return Cost(min(seconds, plain) if bits == longest else plain, (factors + 2) * longest)


def _long_by_short(long: float, short: float) -> float:
    return long * min(short * 4e-13, multiplication(short) / short / 2)


def tree_cost(order: int, length: int, steps: int, step_bits: float, prec: float) -> Cost:
    """The kernel `product`, for polynomials with `length` coefficients."""
    bits, kept = steps * step_bits, int(min(prec, EXACT))
    operation = 2e-9 if order <= 4 and step_bits < 60 else 2e-8 + step_bits * 1.5e-11
    if stepping_pays(order, min(steps, 2**62), step_bits, 0, kept):
        step = order * (length * operation + _long_by_short(bits / 2, step_bits + 64))
        return Cost(steps * step, order * bits / 4)

    leaf = size = max(leaf_bits(kept), 2 * order * step_bits)
    nodes = bits / leaf
    step = order * (length + order) * operation + order**2 * _long_by_short(leaf / 2, step_bits)
    seconds = nodes * leaf / step_bits * step
    workspace = 0.0
    while size < bits:
        nodes /= 2
        product = sums_cost(2 * order**2, order**2, order, min(size, prec))
        seconds += nodes * product.seconds
        workspace = product.memory
        size *= 2
    entry = min(bits, prec) + 400
    levels = 2 + math.log2(max(1, bits / entry))
    memory = entry / 8 * (16 + 2 * levels * order**2) + order**2 * leaf / 2
    return Cost(seconds, memory + workspace)
