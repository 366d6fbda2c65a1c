"""Five free rates: a seeded sample of models, and unequal rails against the symmetric ladder."""

import bisect
import math
import random
import time
from fractions import Fraction
from functools import partial

from reach import general
from timing import duration, race

from ladderfpp import GeneralLadder, Ladder

COUNT = 1000
RAILS = [
    (1, 2, 3),
    (1, 2, "1e-6"),
    (1, "0.999999", "1e-6"),
    ("1e6", "1e-6", "1e-6"),
    (0.3, 0.7, 0.1),
]


def sample(decades, seed=10):
    """Log-uniform floats within so many decades of 1. A fifth are 0; a quarter have close rails."""
    generator = random.Random(seed)
    while True:
        rates = [10 ** generator.uniform(-decades, decades) for _ in range(5)]
        rates = [rate if generator.random() < 0.8 else 0 for rate in rates]
        if generator.random() < 0.25:
            rates[1] = rates[0] * (1 - 10 ** generator.uniform(-15, -2))
        if any(rates[:2]) or sum(map(bool, rates)) >= 2:
            yield rates


def seconds(rates, digits):
    start = time.process_time()
    try:
        str(general(*rates).speed(digits))
    except ValueError:
        return None
    return time.process_time() - start


def spread():
    print(f"| {COUNT:,} models in | digits | refused | within 0.1 s | median | 99% | slowest |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for decades, digits in (6, 15), (6, 50), (9, 15):
        models = sample(decades)
        results = [seconds(next(models), digits) for _ in range(COUNT)]
        times = sorted(x for x in results if x is not None)
        quick = sum(x <= 0.1 for x in times) / COUNT
        quantiles = (duration(times[round(q * (len(times) - 1))]) for q in (0.5, 0.99, 1))
        cells = f"[1e-{decades}, 1e{decades}]", digits, COUNT - len(times), f"{quick:.1%}"
        print("|", " | ".join(map(str, [*cells, *quantiles])), "|", flush=True)


def depth(bottom, top, vertical, digits=1000):
    """The steps of the continued fraction. Each gains the ratio of its two fixed points."""
    n, missing = 0, digits * math.log(10)
    while missing > 0:
        n += 1
        missing -= 2 * math.acosh((bottom + top + n * vertical) / 2 / math.sqrt(bottom * top))
    return n


def ladder_of_depth(steps):
    """A short vertical rate at which the symmetric ladder needs no more steps."""
    rates = [k * Fraction(10) ** e for e in range(-7, 12) for k in range(1, 10)]
    return rates[bisect.bisect_left(rates, -steps, key=lambda rate: -depth(1, 1, float(rate)))]


def rails():
    print("| no diagonals, 1,000 digits | steps | time | ladder at λ | steps | time | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for rates in RAILS:
        bottom, top, vertical = map(Fraction, rates)
        steps = depth(float(bottom), float(top), float(vertical))
        lam = ladder_of_depth(steps)
        if isinstance(rates[0], float):  # a float is a 53-bit rate, for both
            lam = float(lam)
        model = partial(GeneralLadder, bottom=bottom, top=top, vertical=vertical)
        calls = [lambda new=new: float(new().speed(1000)) for new in (model, partial(Ladder, lam))]
        (ours, theirs), _ = race(calls, budget=1)
        cells = f"({', '.join(map(str, rates))})", f"{steps:,}", duration(ours), f"{float(lam):g}"
        cells += f"{depth(1, 1, float(lam)):,}", duration(theirs), f"{ours / theirs:.2f}"
        print("|", " | ".join(cells), "|", flush=True)


def main():
    spread()
    print()
    rails()
