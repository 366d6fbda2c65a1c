"""Rough costs of the chain, in seconds on one core and in bytes."""

import math
from fractions import Fraction

from ladderfpp._bounds.columns.sweep import Sweep
from ladderfpp._bounds.comparison import SECONDS_PER_VALUE
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.columns.states import States
from ladderfpp._work.costs import Cost


def state_bytes(states: States) -> float:
    return 16 + states.entries * 8 / (16 // states.digits)


def of_sweep(edges: float, rows: int) -> Cost:
    """Of finding the frontiers and the routes."""
    return Cost(edges * (1e-4 + rows**2 * 1e-7), edges * rows**2 * 50)


def of_moves(count: float, entries: float) -> Cost:
    return Cost(count * (2e-8 + entries * 2e-9), 4 * count)


def of_beginning(graph: Graph) -> Cost:
    laws = len({edge[3:] for edge in graph.edges})
    first = of_sweep(len(graph.edges), graph.sites).times(40)
    return first.plus(Cost(0.02 + laws * 100 * SECONDS_PER_VALUE))


def of_rounded(sweep: Sweep, size: float, values: float, known: float) -> Cost:
    """Of choosing so many states with so many moves each, and of the potentials.

    For each listed state, `known` are met.
    """
    each = 5e-7 + sweep.entries * 8e-8 + values * (5e-8 + sweep.entries * 8e-9)
    trips = len(sweep.order) * math.log(size + 1) * 4e-4
    memory = 4 * values + 40 + known * (30 + 1.5 * sweep.entries)
    return Cost(trips + size * each * _caches(size), size * memory)


def of_complete(sweep: Sweep, size: float, values: float, goal: Fraction) -> Cost:
    passes = 1 + (goal.denominator.bit_length() - goal.numerator.bit_length()) / 35
    each = values * (3e-8 + sweep.entries * 4e-9 + passes * 2e-7)
    return Cost(size * each * _caches(size), size * (4 * values + 50 + sweep.entries))


def _caches(size: float) -> float:
    return math.pow(max(size / 1e5, 1), 0.05)
