"""A chain's lines in a certificate, rechecked by the kernels."""

from fractions import Fraction
from functools import partial

from ladderfpp import checker
from ladderfpp._bounds.front.proof import Moves, Proof, Rules
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.search.table import Table
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Section
from ladderfpp._search.lists import in_slices, read_states
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost

_WHAT = "checking this file"


def recheck(reader: checker.Reader, strip: Graph, fast: bool) -> Section:
    symmetries, bits, count = checker.read_chain(reader, strip.sites)
    setting_up = Cost(len(symmetries) * (strip.sites**2 + len(symmetries)) * 2e-7)
    rules = limits.run(
        partial(Rules, strip, list(map(tuple, symmetries)), fast),
        setting_up,
        _WHAT,
        tuning.PATIENCE,
    )
    table, potentials = read_states(reader, count, checker.WINDOW // strip.sites * strip.sites)
    proof = Proof(rules.lemma, rules.symmetries, table.states, potentials, bits)

    # A list from elsewhere may be far dearer than any estimate. So it is checked in stages, and the
    # work that was counted in one sets the length and the cost of the next.
    bounds, start, length, each, debt = [], 0, 4, 0.0, 0.0
    while start < count:
        limits.require(Cost((count - start) * each), _WHAT, tuning.PATIENCE)
        stop = min(start + length, count)
        stage = partial(_stage, rules, table, proof, start, stop)
        estimate = (stop - start) * each
        bound, seconds = limits.run(stage, Cost(estimate + debt), _WHAT, tuning.PATIENCE)
        bounds.append(bound)
        each, debt = seconds / (stop - start), max(seconds - estimate, 0)
        start, length = stop, min(4 * length, int(0.5 / each) + 1)
        progress.detail(f"{stop:,} of {count:,} states checked")
    return proof.section(max(bounds) if fast else min(bounds))


def _stage(
    rules: Rules, table: Table, proof: Proof, first: int, last: int
) -> tuple[Fraction, float]:
    """The worst drift of these states, and the seconds that their work counts for."""
    fast = rules.front.fast

    def check(start: int, stop: int) -> tuple[Fraction, float]:
        found = Moves(rules, table, first + start, first + stop)
        swept = found.sweeps_per_pass(proof.bits) * (found.degree + 4) * tuning.FRONT_SWEPT
        extremes = found.drifts(proof.potentials, proof.bits)
        return extremes[1] if fast else extremes[0], (stop - start) * (found.seconds + swept)

    bounds, seconds = zip(*in_slices(check, last - first), strict=True)
    return max(bounds) if fast else min(bounds), sum(seconds)
