"""Rough costs of the kernels, fitted to one machine. They choose routes and refuse absurd sizes."""

import math

from flint import fmpq

from ladderfpp._budget import Cost
from ladderfpp._kernels.long_rate import block_length
from ladderfpp._kernels.product import LEAF_BITS
from ladderfpp._kernels.three_term import is_short
from ladderfpp._numbers import log2

PYTHON_STEP = 1e-6


def power_of_two(exponent: float) -> float:
    """2**exponent, clamped so that products of a few such estimates stay finite."""
    return math.pow(2, max(-200, min(exponent, 200)))


def multiplication(bits: float) -> float:
    """Seconds for a product of two numbers of this length."""
    return 5e-8 + min(1e-5 * math.pow(bits / 1e4, 1.45), 3.5e-3 * math.pow(bits / 1e6, 1.15))


def arithmetic(bits: float, products: float) -> Cost:
    """A few operations on long numbers, worth this many multiplications."""
    return Cost(products * multiplication(bits), 4 * bits)


def product_tree(order: int, length: int, steps: int, step_bits: float, prec: float) -> Cost:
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


def three_term(b: fmpq, top: float, steps: float, prec: float) -> Cost:
    """Steps of the kernel `three_term`; exact ones if prec is infinite."""
    if prec == math.inf or is_short(b.height_bits(), int(prec)):
        step_bits = max(log2(b) + math.log2(top + 1), 1) + b.q.bit_length()
        return product_tree(2, 2, int(steps), step_bits, prec)
    block = block_length(int(prec))
    return Cost(steps * (2e-7 + multiplication(prec) * min(1, 8 / block)), prec * (4 + block / 8))


def bracket(b: fmpq, first: int, prec: int) -> Cost:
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
    return three_term(b, first + depth, depth + 1, prec).plus(arithmetic(prec, 2))


def hypergeometric(prec: float, extra_terms: float = 0, integers: bool = False) -> Cost:
    """One of FLINT's Bessel or confluent functions; faster if its parameters are integers."""
    terms = prec / math.log2(prec) + extra_terms
    if integers:
        return product_tree(2, 2, int(terms), 2 * math.log2(terms), prec).plus(arithmetic(prec, 9))
    # The memory is the Bernoulli numbers of the gamma function.
    return Cost(terms * (1e-6 + 2 * multiplication(prec)), 4 * prec + prec**2 / 400)
