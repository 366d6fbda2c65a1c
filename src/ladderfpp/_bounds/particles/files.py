"""The particles' lines in a certificate, rechecked by the kernels."""

from fractions import Fraction

from ladderfpp import checker
from ladderfpp._bounds.particles.proof import Matrix, Rates, Weights
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.particles.moves import Window
from ladderfpp._search.bracket import Section
from ladderfpp._search.lists import read_states
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost, multiplication


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    tilt, normal, _, _, _, windows, count = checker.read_particles(reader, graph)
    square = [edge[:3] for edge in graph.edges] == [(0, 0, (0, 1)), (0, 0, (1, 0))]
    reader.expect(square and graph.is_exponential and normal == (1, 0), "the square lattice")
    rates = Rates(*(edge.rate for edge in graph.edges))
    cells = [(x, y) for _, (x, y) in windows[0]]
    window = Window(cells)
    table, potentials = read_states(reader, count, len(cells))

    def exact_pass() -> Fraction:
        return Matrix(window, table).speed_bound(rates, tilt, potentials)

    bits = sum((x.numerator * x.denominator).bit_length() for x in (*rates, tilt))
    cost = Cost(count * (3e-6 + 20 * multiplication(bits)), 200 * count)
    upper = limits.run(exact_pass, cost, "checking this file", PATIENCE)
    return Section(Fraction(0), upper, Weights(tilt, cells, table.states, potentials))
