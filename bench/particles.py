"""The square lattice's wall: beside an earlier release, and its growth with the states.

python bench/particles.py [--before PYTHON] [--small]
"""

import argparse

from strips import figures, heading, measured, row, verdict

# Each gives the lower end of the time constant, in the rounds that a search takes.
ROUNDS = """
for k in range(int(math.log({states} / 30, 3)), -1, -1):
    limits.run(lambda: found.grow({states} // 3**k), costs.Cost(1), "")
reports.append("{states:,}")
"""
NOW = """
from ladderfpp._bounds.particles.search import Effort, Wall
from ladderfpp._graphs.isometries import isometries
graph = SquareLattice()._graph()
found = Wall(graph, (1, 0), isometries(graph), Effort(None, {states}))
"""
BEFORE = """
from ladderfpp._plane.search import Particles, Rates, four_neighbours
rates = Rates(Fraction(1), Fraction(1))
found = Particles(rates, *four_neighbours(rates, {states}))
"""


def wall(states, python=None):
    code = ((BEFORE if python else NOW) + ROUNDS).format(states=states)
    end = "bound" if python else "upper"
    run = measured(f"exec({code!r}) or format(float(1 / found.{end}), '.5f')", python)
    row("before" if python else "now", run.answer, *figures(run))
    return run


def main(before=None, small=False):
    """The targets: 0.376 twice as fast in 30% less memory, and a growth of at most 12."""
    unit = 10**3 if small else 10**5
    heading("release", "time constant from", "states", "time", "processor time", "peak memory")
    few, many = wall(unit), wall(10 * unit)
    growth = many.cpu / few.cpu
    row("growth", "", "", "", verdict(f"{growth:.1f}×", growth <= 12), "")
    if before:  # each gets the states with which it passes 0.376
        now, then = wall(6 * unit), wall(25 * unit // 2, before)
        pairs = zip(then[:2], now[:2], strict=True)
        ratios = (verdict(f"{t / n:.2f}×", t >= 2 * n) for t, n in pairs)
        share = now.memory / then.memory
        row("ratio", "", "", *ratios, verdict(f"{share - 1:+.0%}", share <= 0.7))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--before", metavar="PYTHON", help="one with an earlier release installed")
    parser.add_argument("--small", action="store_true", help="only try the script")
    main(**vars(parser.parse_args()))
