"""How long the hard corners take: small rates, and general rates far apart."""

import time

from timing import duration

from ladderfpp import GeneralLadder, Ladder


def general(*rates):
    edges = "bottom", "top", "vertical", "rising", "falling"
    return GeneralLadder(**dict(zip(edges, rates, strict=True)))


CASES = [
    ("ladder 1e-6", Ladder("1e-6"), [100, 1000, 10**4, 10**5]),
    ("ladder 1e-12", Ladder("1e-12"), [100, 1000, 10**4]),
    ("ladder 1e-30", Ladder("1e-30"), [100, 1000, 10**4, 10**6]),
    ("ladder 1e-300", Ladder("1e-300"), [100, 1000, 10**4, 10**7]),
    ("general (1, 2, 3, 4, 5)", general(1, 2, 3, 4, 5), [15, 100, 1000, 5000, 10**6]),
    ("general (1, 1, 1, 4, 1)", general(1, 1, 1, 4, 1), [15, 100, 1000, 5000]),
    ("general (1, 2, 1e-6, 0, 0)", general(1, 2, "1e-6", 0, 0), [15, 1000, 10**4, 10**5]),
    ("general (1000, 999, 1, 1, 1)", general(1000, 999, 1, 1, 1), [15, 100, 1000]),
    ("general (10⁶, 999999, 1, 1, 1)", general(10**6, 999999, 1, 1, 1), [15, 100, 300, 2000]),
    ("general (10¹², 1, 1, 1, 1)", general(10**12, 1, 1, 1, 1), [15, 100, 300, 2000]),
    ("general (1e100, 1e99, 1, 1, 1)", general("1e100", "1e99", 1, 1, 1), [15, 100]),
    ("general (1, 2, 1, 1e12, 3e12)", general(1, 2, 1, "1e12", "3e12"), [15, 100]),
    ("general (1, 2, 1, 1e16, 3e16)", general(1, 2, 1, "1e16", "3e16"), [15]),
    ("general (1, 2, 1, 1e24, 3e24)", general(1, 2, 1, "1e24", "3e24"), [15]),
]


def timed(model, digits):
    start = time.perf_counter()
    try:
        model.speed(digits)
    except ValueError:
        return "refused"
    return duration(time.perf_counter() - start)


def main():
    print("| model and rates | digits: time |")
    print("|---|---|")
    for label, model, sizes in CASES:
        times = "; ".join(f"{digits:,}: {timed(model, digits)}" for digits in sizes)
        print(f"| {label} | {times} |", flush=True)
