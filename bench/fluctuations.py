"""The variance against numerical differentiation in mpmath, and the reach of each quantity."""

import math
import time
from functools import partial
from itertools import islice

import mpmath
from general import sample
from reach import general
from timing import duration, race

from ladderfpp import DiagonalLadder, Ladder

COUNT = 200
MODELS = {
    "Ladder(1)": Ladder(1),
    "Ladder(1e-6)": Ladder("1e-6"),
    "(1, 2, 1e-6, 0, 0)": general(1, 2, "1e-6", 0, 0),
    "(1, 2, 3, 4, 5)": general(1, 2, 3, 4, 5),
}
CALLS = {
    "variance": lambda model, digits: model.variance(digits),
    "cumulant(4)": lambda model, digits: model.cumulant(4, digits),
    "residual_time": lambda model, digits: model.residual_time(digits),
    "speed_gradient": lambda model, digits: model.speed_gradient(digits),
}


def differentiated(u, b, digits):
    """The second derivative of log z(θ), from the continued fraction. It proves nothing."""

    def log_growth(theta):
        depth, left = 0, mpmath.mp.prec * math.log(2)
        while left > 0:
            depth += 1
            left -= 2 * math.acosh((2 + depth * b) / (2 * math.sqrt(u)))

        def defect(z):
            weight, base, ratio = u / z, 2 - theta, 0
            for n in range(depth, 1, -1):
                ratio = weight / (base + n * b - ratio)
            return z - u * (2 + theta / (base + b - ratio)) / (2 * u - theta)

        start = mpmath.mpf(1), 1 + theta
        return mpmath.log(mpmath.findroot(defect, start, verify=False)) if theta else 0

    with mpmath.workdps(digits):
        return mpmath.diff(log_growth, 0, 2)


def against_mpmath():
    print("| variance | digits | ladderfpp | mpmath | ratio |")
    print("|---|--:|--:|--:|--:|")
    for model, u, b in (Ladder, 1, 1), (DiagonalLadder, 2, 3):
        for digits in 15, 1000:
            calls = [
                lambda: str(model(1).variance(digits)),  # noqa: B023
                lambda: mpmath.nstr(differentiated(u, b, digits), digits),  # noqa: B023
            ]
            (ours, theirs), (interval, estimate) = race(calls)
            assert interval[1:digits] == estimate[: digits - 1]
            times = f"{duration(ours)} | {duration(theirs)} | {theirs / ours:.0f}×"
            print(f"| {model.__name__}(1) | {digits:,} | {times} |")


def seconds(call):
    start = time.process_time()
    try:
        str(call())
    except ValueError:
        return None
    return time.process_time() - start


def by_model():
    print(f"| model | digits | {' | '.join(CALLS)} |")
    print("|---|--:|" + "--:|" * len(CALLS))
    for name, model in MODELS.items():
        for digits in 15, 1000:
            calls = [partial(call, model, digits) for call in CALLS.values()]
            times = [min(seconds(call) for _ in range(5 if digits < 100 else 1)) for call in calls]
            print(f"| {name} | {digits:,} | {' | '.join(map(duration, times))} |")


def spread():
    print(f"| {COUNT} models in [1e-6, 1e6], 15 digits | refused | median | 90% | slowest |")
    print("|---|--:|--:|--:|--:|")
    models = [general(*rates) for rates in islice(sample(6), COUNT)]
    for name, call in CALLS.items():
        attempts = [seconds(partial(call, model, 15)) for model in models]
        times = sorted(x for x in attempts if x is not None)
        marks = times[len(times) // 2], times[len(times) * 9 // 10], times[-1]
        print(f"| {name} | {attempts.count(None)} | {' | '.join(map(duration, marks))} |")


def main():
    against_mpmath()
    print()
    by_model()
    print()
    spread()


if __name__ == "__main__":
    main()
