"""A chain's lines in a certificate, rechecked by the kernels."""

import time
from fractions import Fraction
from functools import partial

from ladderfpp import checker
from ladderfpp._bounds.front.proof import Moves, Proof, Rules
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.front import moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.bracket import Section
from ladderfpp._search.lists import read_states
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost, multiplication


def recheck(reader: checker.Reader, strip: Graph, fast: bool) -> Section:
    symmetries, bits, count = checker.read_chain(reader, strip.sites)
    rules = Rules(strip, list(map(tuple, symmetries)), fast)
    table, potentials = read_states(reader, count, checker.WINDOW // strip.sites * strip.sites)
    what = "checking this file"
    pilot = Cost(min(count * len(symmetries) * 1e-4, 0.1))
    seconds, degree = limits.run(partial(_pace, rules, table), pilot, what, PATIENCE)
    length = 1000 + bits + rules.front.rates[0].bit_length()
    seconds += degree * (multiplication(length) - multiplication(1000) + 3e-8)
    cost = Cost(count * seconds, count * (100 + 10 * degree))
    exact_pass = partial(_drifts, rules, table, potentials, bits)
    proof = Proof("fast" if fast else "slow", rules.symmetries, table.states, potentials, bits)
    return proof.section(limits.run(exact_pass, cost, what, PATIENCE)[fast])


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
    return Moves(rules, table).drifts(potentials, bits)[:2]
