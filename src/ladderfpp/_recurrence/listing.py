"""All the terms of a recurrence, in batches, between which their growth is looked at."""

import math
from functools import partial

from flint import fmpq, fmpz

from ladderfpp._kernels.recurrence.listing import extend_terms
from ladderfpp._numbers import common_denominator
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.rule import Rule
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

_BATCH_BITS = 2**26  # what the terms of the first batch may gain, at the fastest possible growth
_BATCH_SECONDS = 0.1
_SHORT_BASE = 2000  # bits
# Bits of all the products, below which a list takes a few milliseconds at most, and needs no plan.
_BRIEF, _BRIEF_WHOLE = 2**17, 2**27


def list_terms(rule: Rule, initial: list[fmpq], count: int, what: str) -> list[fmpq]:
    """The initial terms, and then x[first], ..., x[first + count - 1]."""
    terms, window = list(initial), initial[-rule.order :]
    start, step_bits = _longest(window), rule.step_bits(count)
    extend = partial(extend_terms, terms, rule.packed)
    whole = step_bits < 64 and _whole(window)
    most_bits = rule.order * count * (start + count * step_bits)
    if most_bits < (_BRIEF_WHOLE if whole else _BRIEF):
        limits.run(partial(extend, None, rule.first, count, whole), Cost(most_bits * 3e-11), what)
        if len(terms) == len(initial) + count:
            return terms
    base = _base(rule, window)

    def cost(steps: int, bits: float, whole: bool) -> Cost:
        """Of terms that have this many bits on average, and are `whole` numbers or fractions."""
        piece = max(step_bits, 1000)
        arithmetic = bits / piece * costs.multiplication(piece) * min(1, (step_bits + 64) / 1000)
        if not whole:
            full_gcd = rule.order > 1 and base is None
            arithmetic = 8 * arithmetic + 3e-7 + 5 * full_gcd * costs.multiplication(bits)
        seconds = 1e-7 + (rule.order + 1) * (rule.length * 1e-8 + arithmetic)
        return Cost(steps * seconds, steps * (100 + bits / (8 if whole else 4)))

    forecast = Forecast(
        count, step_bits, lambda steps, bits: cost(steps, (start + bits) / 2, _whole(window)), what
    )
    forecast.start(start)
    while (done := len(terms) - len(initial)) < count:
        window = terms[-rule.order :]
        forecast.observe(done, bits := _longest(window))
        whole = _whole(window)
        batch = min(count - done, math.isqrt((_BATCH_BITS + done * bits) // step_bits) + 1)
        while True:
            worst = cost(batch, bits + batch * step_bits / 2, whole)
            if batch == 1 or worst.seconds < _BATCH_SECONDS:
                break
            batch //= 2
        work = partial(extend, base, rule.first + done, batch, whole)
        limits.run(work, worst, what)
    return terms


def _base(rule: Rule, window: list[fmpq]) -> fmpz | None:
    """A short multiple of each prime of any denominator, if that saves gcds of whole terms."""
    if rule.order == 1 or rule.leading.degree():
        return None
    factors = {rule.leading[0]} | {term.q for term in window}
    if sum(factor.bit_length() for factor in factors) > _SHORT_BASE:
        return None
    return common_denominator(factors)


def _whole(terms: list[fmpq]) -> bool:
    return all(term.q == 1 for term in terms)


def _longest(terms: list[fmpq]) -> int:
    return max(term.height_bits() for term in terms)
