"""What the three-term recurrence costs."""

import math

from flint import fmpq

from ladderfpp._kernels.symmetric.long_rate import block_length
from ladderfpp._kernels.symmetric.three_term import is_short
from ladderfpp._numbers import log2
from ladderfpp._work.costs import Cost, arithmetic, multiplication, power_of_two
from ladderfpp._work.tree_cost import tree_cost


def steps_cost(b: fmpq, top: float, steps: float, prec: float) -> Cost:
    """Steps of the kernel `three_term`; exact ones if prec is infinite."""
    if prec == math.inf or is_short(b.height_bits(), int(prec)):
        step_bits = max(log2(b) + math.log2(top + 1), 1) + b.q.bit_length()
        return tree_cost(2, 2, int(steps), step_bits, prec)
    block = block_length(int(prec))
    return Cost(steps * (2e-7 + multiplication(prec) * min(1, 8 / block)), prec * (4 + block / 8))


def depth(size: float, first: int, prec: int) -> float:
    """About how many steps bracket s[first], for b = 2**size."""
    # Step n gains about 2 log2(2 + n b) bits, or 2.9 sqrt(n b) bits while n b is small.
    return 1 + max(
        prec / (2 * max(1, size + math.log2(first + prec / 40))),
        min(
            math.pow(prec / 2, 2 / 3) * power_of_two(-size / 3),
            prec / 2 / math.sqrt(first) * power_of_two(-size / 2),
        ),
    )


def bracket_cost(b: fmpq, first: int, prec: int) -> Cost:
    """The bracket on s[first], with its division."""
    steps = depth(log2(b), first, prec)
    return steps_cost(b, first + steps, steps, prec).plus(arithmetic(prec, 2))


def rails_depth(u: fmpq, b: fmpq, prec: int) -> float:
    """Rails in the ratio u gain at least log2(u) bits a step, however weak the rungs."""
    gain = log2(u) if u > 2 else power_of_two(log2(u - 1)) if u > 1 else 0.0
    steps = depth(log2(b) - gain / 2, 1, prec)
    return 1 + prec / gain if gain * steps > prec else steps


def rails_cost(fast: fmpq, slow: fmpq, vertical: fmpq, prec: int) -> Cost:
    u, b = fast / slow, vertical / slow
    steps = rails_depth(u, b, prec)
    bits = max(log2(u), log2(b), 0) + u.q.lcm(b.q).bit_length()
    if is_short(int(bits), prec):
        cost = tree_cost(2, 2, int(steps), bits + math.log2(steps), prec)
    else:
        product = multiplication(min(bits, prec)) * max(1, prec / bits)
        cost = Cost(steps * (3e-7 + 3 * product), 4 * prec)
    return cost.plus(arithmetic(prec, 4))
