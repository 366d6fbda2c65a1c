"""The search for a proof: a slow and a fast chain for each component, grown side by side."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ladderfpp._strips import files
from ladderfpp._strips.certificate import Certificate, enclosure
from ladderfpp._strips.chain import Chain
from ladderfpp._strips.effort import Bracket, Effort, narrow
from ladderfpp._strips.graph import Component, Edge, Graph, components
from ladderfpp._strips.proof import Rules
from ladderfpp._strips.solver import parallel
from ladderfpp._strips.symmetry import symmetries
from ladderfpp._work.costs import Cost

_SLACK = 64  # the drifts of a chain may spread over the gap divided by this


class Pair(Bracket):
    """The two chains of one component."""

    def __init__(self, part: Component, effort: Effort) -> None:
        super().__init__()
        group = symmetries(part.labels())
        self.chains = [Chain(Rules(part, group, fast), effort.cap) for fast in (False, True)]
        self.slow, self.fast = self.chains
        self.goal = effort.goal
        self.size = max(len(chain.table) for chain in self.chains)
        self._solve(self.slow.rules.float_unit)

    def cost(self, size: float) -> Cost:
        return self.slow.cost(size).plus(self.fast.cost(size))

    def grow(self, size: int) -> None:
        self.exhausted = not any(parallel([partial(chain.grow, size) for chain in self.chains]))
        shrinking = max((self.size / size) ** self.power(), 1e-9)
        self.size = max(len(chain.table) for chain in self.chains)
        self._solve(self.gap * Fraction(shrinking))

    def _solve(self, expected_gap: Fraction) -> None:
        """Refine the potentials until their error is a small part of the gap."""
        live, unsolved, tolerance = list(self.chains), self.chains, expected_gap / _SLACK
        while unsolved:
            improved = parallel([partial(chain.refine, tolerance) for chain in unsolved])
            for chain, better in zip(unsolved, improved, strict=True):
                if not better:
                    live.remove(chain)
            self.lower, self.upper = self.slow.bound, self.fast.bound
            tolerance = max(self.gap, self.goal * self.lower / 8) / _SLACK
            unsolved = [chain for chain in live if chain.spread > 2 * tolerance]


def certify(graph: Graph, effort: Effort) -> Certificate:
    """Rates that are intervals need only their ends: docs/proofs/strips.md, Lemma 2."""

    def show(lower: Fraction, upper: Fraction, note: str = "") -> str:
        return f"{enclosure(lower, upper, graph.exponent)}{note}"

    if graph.low == graph.high:
        lows = highs = _search(graph.low, effort, show)
    else:
        lows = _search(graph.low, effort, partial(show, note=" at the lowest rates"))
        highs = _search(graph.high, effort, partial(show, note=" at the highest rates"))
    best = sorted(lows, key=lambda found: found[1].lower)[-1:]
    lower = best[0][1].lower if best else Fraction(0)
    return files.periodic_certificate(
        enclosure(lower, max(pair.upper for _, pair in highs), graph.exponent),
        graph,
        [(part.rows, pair.slow.proof) for part, pair in best],
        [(part.rows, pair.fast.proof) for part, pair in highs],
    )


def _search(
    edges: Sequence[Edge], effort: Effort, show: Callable[[Fraction, Fraction], str]
) -> list[tuple[Component, Pair]]:
    parts = components(edges)
    distinct = {part[1:]: part for part in parts}
    pairs = {shape: Pair(part, effort) for shape, part in distinct.items()}
    narrow(list(pairs.values()), effort, show)
    return [(part, pairs[part[1:]]) for part in parts]
