"""The certificate of the square lattice, written, and rechecked by the kernels.

This shares its reader with checker.py, and none of the mathematics.
"""

from collections.abc import Iterator
from fractions import Fraction

from ladderfpp import checker
from ladderfpp._interval import Interval
from ladderfpp._kernels.particles.moves import Window
from ladderfpp._plane.proof import Matrix, Rates, Weights, cylinder, run_factor
from ladderfpp._strips.certificate import Certificate, certificate, enclosure
from ladderfpp._strips.effort import PATIENCE
from ladderfpp._strips.files import chain_lines, read_states, recheck_chain, state_lines
from ladderfpp._strips.proof import Proof
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost, multiplication


def plane_certificate(
    speed: Interval,
    exponent: int,
    low: Rates,
    high: Rates,
    slow: tuple[int, Proof] | None,
    weights: Weights,
) -> Certificate:
    header = [f"exponent {exponent}"]
    header += (
        f"{name} {least} {most}" for name, least, most in zip(Rates._fields, low, high, strict=True)
    )

    def body() -> Iterator[str]:
        yield f"cylinder {slow[0] if slow else 0}\n"
        if slow:
            yield from chain_lines(tuple(range(slow[0])), slow[1])
        yield f"tilt {weights.tilt}\nwindow {len(weights.cells)}\n"
        yield from (f"{x} {y}\n" for x, y in weights.cells)
        yield from state_lines(weights.states, weights.potentials)

    return certificate(speed, "plane", header, body)


def recheck(reader: checker.Reader) -> tuple[str, Interval]:
    exponent, *ends = graph = checker.read_plane(reader)
    low, high = (Rates(*rates) for rates in ends)
    lower = low.horizontal * run_factor(low.ratio)
    if width := reader.field("cylinder", 0, checker.MAX_WIDTH):
        lower = max(lower, recheck_chain(reader, width, cylinder(width, low), fast=False)[1])

    tilt, cells, count = checker.old_read_particles(reader)
    window = Window(cells)
    table, potentials = read_states(reader, count, len(cells))

    def exact_pass() -> Fraction:
        return Matrix(window, table).speed_bound(high, tilt, potentials)

    bits = sum((x.numerator * x.denominator).bit_length() for x in (*high, tilt))
    cost = Cost(count * (3e-6 + 20 * multiplication(bits)), 200 * count)
    upper = limits.run(exact_pass, cost, "checking this file", PATIENCE)
    return checker.describe_plane(*graph), enclosure(lower, upper, exponent)
