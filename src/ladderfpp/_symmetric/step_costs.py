"""What the three-term recurrence costs."""

import math

from flint import fmpq

from ladderfpp._kernels.symmetric.long_rate import block_length
from ladderfpp._kernels.symmetric.three_term import is_short
from ladderfpp._numbers import log2
from ladderfpp._recurrence.tree_cost import tree_cost
from ladderfpp._work.costs import Cost, arithmetic, multiplication, power_of_two


def steps_cost(b: fmpq, top: float, steps: float, prec: float) -> Cost:
    """Steps of the kernel `three_term`; exact ones if prec is infinite."""
    if prec == math.inf or is_short(b.height_bits(), int(prec)):
        step_bits = max(log2(b) + math.log2(top + 1), 1) + b.q.bit_length()
        return tree_cost(2, 2, int(steps), step_bits, prec)
    block = block_length(int(prec))
    return Cost(steps * (2e-7 + multiplication(prec) * min(1, 8 / block)), prec * (4 + block / 8))


def bracket_cost(b: fmpq, first: int, prec: int) -> Cost:
    """The bracket on s[first], with its division."""
    size = log2(b)
    # Step n gains about 2 log2(2 + n b) bits, or 2.9 sqrt(n b) bits while n b is small.
    depth = max(
        prec / (2 * max(1, size + math.log2(first + prec / 40))),
        min(
            math.pow(prec / 2, 2 / 3) * power_of_two(-size / 3),
            prec / 2 / math.sqrt(first) * power_of_two(-size / 2),
        ),
    )
    return steps_cost(b, first + depth, depth + 1, prec).plus(arithmetic(prec, 2))
