"""What the product tree costs."""

import math

from ladderfpp._kernels.recurrence.product import LEAF_BITS
from ladderfpp._work.costs import Cost, multiplication


def tree_cost(order: int, length: int, steps: int, step_bits: float, prec: float) -> Cost:
    """The kernel `product`, for polynomials with `length` coefficients."""
    bits = steps * step_bits
    step_words = 1 + step_bits / 64
    operation = 2e-9 if order <= 4 and step_bits < 60 else 3e-8 * step_words
    if steps <= order**2 or bits <= LEAF_BITS * order:
        return Cost(
            steps * order * (length * operation + step_words * bits * 2e-11), order * bits / 4
        )

    # With constant coefficients a level has a few products, however many steps it spans.
    leaf = size = max(LEAF_BITS * (length > 1), 2 * order * step_bits)
    nodes = bits / leaf if length > 1 else math.log2(steps)
    step = order * (length + order) * operation + order**2 * step_bits * leaf * 4e-13
    seconds = nodes * leaf / step_bits * step
    while size < bits:
        nodes = nodes / 2 if length > 1 else 2
        seconds += nodes * order**3 * multiplication(min(size, prec))
        size *= 2
    entry = min(bits, prec) + 400
    levels = 2 + math.log2(max(1, bits / entry))
    return Cost(seconds, entry / 8 * (16 + 2 * levels * order**2) + order**2 * leaf / 2)
