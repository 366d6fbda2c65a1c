"""All the terms of a recurrence, in batches, between which their growth is looked at."""

import math
from functools import partial

from flint import fmpq

from ladderfpp._kernels.recurrence.listing import next_terms
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.rule import Rule
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

_BATCH_BITS = 2**26  # what the terms of the first batch may gain, at the fastest possible growth
_BATCH_SECONDS = 0.1


def list_terms(rule: Rule, window: list[fmpq], count: int, what: str) -> list[fmpq]:
    """x[first], ..., x[first + count - 1], after the window of k terms."""
    terms, start = list(window), _longest(window)

    def cost(steps: int, bits: float) -> Cost:
        return _listing_cost(rule, steps, (start + bits) / 2, all(term.q == 1 for term in window))

    forecast = Forecast(count, rule.step_bits, cost, what)
    forecast.start(start)
    while (done := len(terms) - rule.order) < count:
        window = terms[done:]
        forecast.observe(done, bits := _longest(window))
        whole = (done > 0 or rule.leading.is_one()) and all(term.q == 1 for term in window)
        batch = min(count - done, math.isqrt((_BATCH_BITS + done * bits) // rule.step_bits) + 1)
        while True:
            worst = _listing_cost(rule, batch, bits + batch * rule.step_bits / 2, whole)
            if batch == 1 or worst.seconds < _BATCH_SECONDS:
                break
            batch //= 2
        work = partial(next_terms, rule.packed, window, rule.first + done, batch)
        terms += limits.run(work, worst, what)
    return terms[rule.order :]


def _listing_cost(rule: Rule, count: int, bits: float, whole: bool) -> Cost:
    """Of terms that have this many bits on average, and are `whole` numbers or fractions."""
    piece = max(rule.step_bits, 1000)
    arithmetic = bits / piece * costs.multiplication(piece) * (0.1 if rule.step_bits < 62 else 1)
    if not whole:  # each sum runs a full gcd
        arithmetic = 4 * arithmetic + (5 * costs.multiplication(bits) if rule.order > 1 else 0)
    seconds = 1e-7 + (rule.order + 1) * (rule.length * 1e-8 + arithmetic)
    return Cost(count * seconds, count * (100 + bits / (8 if whole else 4)))


def _longest(terms: list[fmpq]) -> int:
    return max(term.height_bits() for term in terms)
