"""The certificate of a periodic graph, written, and rechecked by the kernels.

This shares its reader with checker.py, and none of the mathematics.
"""

import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ladderfpp import checker
from ladderfpp._interval import Interval
from ladderfpp._kernels.front import moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._strips.certificate import Certificate, certificate, enclosure
from ladderfpp._strips.effort import PATIENCE
from ladderfpp._strips.graph import Edge, Graph, component, parts
from ladderfpp._strips.proof import Matrix, Proof, Rules, packed
from ladderfpp._strips.symmetry import Permutation
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost, multiplication

Section = tuple[Permutation, Proof]  # a chain, with the rows of its component

_LINES = 2**14  # written or read at once


def periodic_certificate(
    speed: Interval, graph: Graph, slow: Sequence[tuple[Fraction, Section]], fast: Sequence[Section]
) -> Certificate:
    """A slow chain comes with a floor, and does without the edges whose rates are below it."""
    lows = {edge[:3]: edge.rate for edge in graph.low}
    header = [f"width {graph.width}", f"exponent {graph.exponent}", f"edges {len(graph.high)}"]
    header += (_words((*edge[:3], lows.get(edge[:3], 0), edge.rate)) for edge in graph.high)

    def body() -> Iterator[str]:
        yield f"slow {len(slow)}\n"
        for floor, section in slow:
            yield f"floor {floor}\n"
            yield from chain_lines(*section)
        yield f"fast {len(fast)}\n"
        for section in fast:
            yield from chain_lines(*section)

    return certificate(speed, "periodic", header, body)


def chain_lines(rows: Permutation, proof: Proof) -> Iterator[str]:
    yield f"rows {_words(rows)}\nsymmetries {len(proof.symmetries) - 1}\n"
    yield from (f"{_words(symmetry)}\n" for symmetry in proof.symmetries[1:])
    yield f"bits {proof.bits}\n"
    yield from state_lines(proof.states, proof.potentials)


def state_lines(states: NDArray[np.uint64], potentials: Integers) -> Iterator[str]:
    """The number of states, and each with its potential."""
    yield f"states {len(states)}\n"
    for start in range(0, len(states), _LINES):
        batch = enumerate(states[start : start + _LINES].tolist(), start)
        yield "".join([f"{high << 64 | low:x} {potentials[i]:x}\n" for i, (low, high) in batch])


def read_states(reader: checker.Reader, count: int, vertices: int) -> tuple[Table, Integers]:
    """That many distinct states of this many vertices. Memory is taken only as they arrive."""
    table, potentials, lines = Table(), Integers(0), reader.potentials(count)
    while batch := list(islice(lines, _LINES)):
        states, values = zip(*batch, strict=True)
        checker.require(max(states) < 2**vertices, "a state reaches beyond the window")
        length = max(map(abs, values)).bit_length()
        size = len(table) + len(batch)
        limits.require(Cost(size * 2e-6, size * (100 + length / 8)), "reading this file", PATIENCE)
        table.extend(packed(states))
        potentials.extend(values)
        checker.require(len(table) == size, "a state is listed twice")
        progress.report(f"{size:,} of {count:,} states read")
    return table, potentials


def recheck(reader: checker.Reader) -> tuple[str, Interval]:
    width, exponent, *ends = graph = checker.old_read_graph(reader)
    low, high = ([Edge(*edge, rate) for edge, rate in edges.items()] for edges in ends)
    lower = upper = Fraction(0)
    uncovered = parts(high)
    checker.require(uncovered, "no path leads forward")
    for _ in range(reader.field("slow", 0, width)):
        floor = reader.rational(reader.line("floor", 1)[0])
        strong = [edge for edge in low if edge.rate >= floor]
        lower = max(lower, recheck_chain(reader, width, strong, fast=False)[1])
    for _ in range(reader.field("fast", 0, width)):
        rows, bound = recheck_chain(reader, width, high, fast=True)
        upper, uncovered = max(upper, bound), [part for part in uncovered if part != sorted(rows)]
    checker.require(not uncovered, "a component has no fast chain")
    return checker.old_describe(*graph), enclosure(lower, upper, exponent)


def recheck_chain(
    reader: checker.Reader, width: int, edges: Sequence[Edge], fast: bool
) -> tuple[list[int], Fraction]:
    """The rows of the next chain in the file, and the bound that it proves."""
    rows, symmetries, bits, count = checker.old_read_chain(reader, width)
    rules = Rules(component(edges, rows), list(map(tuple, symmetries)), fast)
    table, potentials = read_states(reader, count, checker.WINDOW // len(rows) * len(rows))
    what = "checking this file"
    pilot = Cost(min(count * len(symmetries) * 1e-4, 0.1))
    seconds, degree = limits.run(partial(_pace, rules, table), pilot, what, PATIENCE)
    length = 1000 + bits + rules.front.rates[0].bit_length()
    seconds += degree * (multiplication(length) - multiplication(1000) + 3e-8)
    cost = Cost(count * seconds, count * (100 + 10 * degree))
    exact_pass = partial(_drifts, rules, table, potentials, bits)
    return rows, limits.run(exact_pass, cost, what, PATIENCE)[fast]


def _pace(rules: Rules, table: Table) -> tuple[float, float]:
    """The seconds and the moves for each state, on a few. A list from elsewhere may be far dearer
    than any estimate. The clock decides only whether the file is refused."""
    begun, states, found = time.thread_time(), 0, 0
    for step in range(min(len(table).bit_length(), 11)):
        start = len(table) * (4 * step % 11) // 11
        stop = min(start + 2**step, len(table))
        found += int(moves.rows(rules.front, table, start, stop)[0].sum())
        states += stop - start
        if time.thread_time() - begun > 0.1:
            break
    return (time.thread_time() - begun) / states, found / states


def _drifts(rules: Rules, table: Table, potentials: Integers, bits: int) -> tuple[Fraction, ...]:
    return Matrix(rules, table).drifts(potentials, bits)[:2]


def _words(values: Sequence[object]) -> str:
    return " ".join(map(str, values))
