"""The particles' lines in a certificate, rechecked by the kernels."""

from fractions import Fraction

from ladderfpp import checker
from ladderfpp._bounds.particles.layout import Layout, room
from ladderfpp._bounds.particles.proof import Moves, Weights, clocks, log_below
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.isometries import keeps
from ladderfpp._search.bracket import Section
from ladderfpp._search.lists import read_states
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost, multiplication

CHECKING = "checking this file"


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    compared = clocks(graph)
    if not compared:
        raise ValueError("particles need times that are exponential, or uniform from 0")
    proof, moves = read_moves(reader, graph, compared.graph)
    limit = limits.run(
        lambda: moves.limit(proof.tilt, proof.potentials, compared.excess),
        pass_cost(graph, proof, moves),
        CHECKING,
        PATIENCE,
    )
    return Section(Fraction(0), limit, proof)


def read_moves(
    reader: checker.Reader, graph: Graph, timed: Graph | None = None
) -> tuple[Weights, Moves]:
    """The lines, if they meet the hypotheses. The states learn only if `timed` gives the rates."""
    tilt, normal, heights, symmetries, size, windows, count = checker.read_particles(reader, graph)
    layout = Layout(normal, heights, symmetries, windows)
    checker.require(size <= room(graph.sites), "the window is too large for so many sites")
    vetting = Cost(len(symmetries) * len(graph.edges) * 2e-5)
    kept = limits.run(
        lambda: keeps(graph, symmetries) and layout.keeps_rises(graph), vetting, CHECKING, PATIENCE
    )
    checker.require(kept, "a symmetry does not keep the edges and their rises")
    steepest = layout.steepest(graph) * log_below(tilt)
    checker.require(steepest <= checker.MAX_BITS, "a step's factor is too large")

    table, potentials = read_states(reader, count, size + (graph.sites - 1).bit_length())
    cost = Tables.cost(graph, layout, size).plus(list_cost(graph, layout, count))
    moves = limits.run(
        lambda: Moves(Tables(timed or graph, layout, bool(timed)), table), cost, CHECKING, PATIENCE
    )
    return Weights(tilt, layout, table.states, potentials), moves


def list_cost(graph: Graph, layout: Layout, states: float) -> Cost:
    """Of deriving the moves."""
    degree = 2 * len(graph.edges) / graph.sites
    turns = len(layout.upward(graph.sites - 1))
    return Cost(states * degree * (2e-7 + 3e-8 * turns), states * (40 + 30 * degree))


def pass_cost(graph: Graph, proof: Weights, moves: Moves) -> Cost:
    rates = {edge.rate for edge in graph.edges}
    bits = sum(n.bit_length() for n in {x.denominator for x in rates})
    bits += max(x.numerator.bit_length() for x in rates) + 4 * proof.tilt.numerator.bit_length()
    squarings = proof.layout.steepest(graph).bit_length()  # on fractions, whose gcds are quadratic
    products = int(moves.starts[-1]) + len(moves.codes) * (1 + squarings) * (100 + bits / 100)
    return Cost(products * multiplication(bits), len(moves.codes) * bits)
