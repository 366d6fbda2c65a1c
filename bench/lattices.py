"""Lattices: the default calls beside their targets, and the tables of docs/lattices.md."""

import math
import time

from timing import duration

from ladderfpp import (
    CubicLattice,
    Cylinder,
    HexagonalLattice,
    Interval,
    SquareLattice,
    Strip,
    TriangularLattice,
    plot,
)

# The time constant must lie inside the target, or its ends within that factor of each other.
CASES = [
    ("square", SquareLattice(), (1, 0), Interval("0.373", "0.442")),
    ("square", SquareLattice(), (1, 1), Interval("0.375", "0.455")),
    ("square", SquareLattice(), (2, 1), Interval("0.368", "0.485")),
    ("triangular", TriangularLattice(), (1, 0), Interval("0.235", "0.293")),
    ("triangular", TriangularLattice(), (1, 1), None),
    ("hexagonal", HexagonalLattice(), (1, 0), 1.2),
    ("hexagonal", HexagonalLattice(), (1, 1), 1.2),
    ("cubic", CubicLattice(), (1, 0, 0), Interval("0.232", "0.334")),
    ("cubic", CubicLattice(), (1, 1, 1), Interval("0.243", "0.345")),
    ("square", SquareLattice(times="uniform(0, 1)"), (1, 0), Interval("0.242", "0.37")),
    ("square", SquareLattice(times="discrete(1: 1, 2: 1)"), (1, 0), None),
    ("square", SquareLattice(times="discrete(0: 1, 1: 3)"), (1, 0), None),
    ("triangular", TriangularLattice(times="uniform(0, 1)"), (1, 0), None),
]
RATIOS = "1e-9", "1e-4", "0.01", "0.1", "10", "100", "1e4", "1e9"
WIDE_STRIPS, SHAPE = 2.8, 1.28  # the greatest speed, and the greatest outer over inner


def timed(call, **keywords):
    start = time.perf_counter()
    answer = call(**keywords)
    return answer, duration(time.perf_counter() - start)


def verdict(target, met):
    return "–" if target is None else f"{target}{'' if met else ' MISSED'}"


def directions():
    print(
        "| lattice | law | direction | time constant | time | target |\n|---|---|---|---|--:|---|"
    )
    for name, lattice, direction, target in CASES:
        mu, seconds = timed(lattice.time_constant, direction=direction)
        met = (
            mu in target
            if isinstance(target, Interval)
            else target and mu.upper <= target * mu.lower
        )
        cells = name, lattice.times, direction, f"{mu:.4f}", seconds, verdict(target, met)
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def wide_strips():
    print("| graph | speed | time | target |\n|---|---|--:|---|")
    for kind in Strip, Cylinder:
        speed, seconds = timed(kind(32).speed)
        met = verdict(WIDE_STRIPS, speed.upper <= WIDE_STRIPS)
        print(f"| {kind.__name__}(32) | {speed:.3f} | {seconds} | {met} |", flush=True)


def unequal_rates():
    print("| vertical / horizontal | speed / horizontal |\n|---|---|")
    for ratio in RATIOS:
        print(f"| {ratio} | {SquareLattice(ratio).speed():.5} |", flush=True)


def shape(picture=None):
    found, seconds = timed(SquareLattice().limit_shape)
    # The ratio is greatest at a corner of the outer polygon.
    ends = (found.time_constant(corner) for corner in found.outer)
    ratio = math.ceil(1000 * max(mu.upper / mu.lower for mu in ends)) / 1000
    print(f"The square lattice's shape, in {seconds}: outer over inner is at most {ratio}.")
    print(f"Target: {verdict(SHAPE, ratio <= SHAPE)}")
    if picture:
        axes = plot.growth(SquareLattice(), time=120, seed=1)
        plot.limit_shape(found, axes).figure.savefig(picture, dpi=110)


def main(picture=None):
    for table in directions, wide_strips, unequal_rates:
        table()
        print()
    shape(picture)
