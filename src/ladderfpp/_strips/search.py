"""The search for a proof: a slow and a fast chain for each component, grown side by side."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import compress

from ladderfpp._strips import files
from ladderfpp._strips.certificate import Certificate, enclosure
from ladderfpp._strips.chain import LONG, Chain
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
        self._settle([c for c in self.chains if c.refine(c.rules.float_unit / _SLACK)])

    def cost(self, size: float) -> Cost:
        return self.slow.cost(size).plus(self.fast.cost(size))

    def grow(self, size: int) -> None:
        shrinking = max((self.size / size) ** self.power(), 1e-9)
        tolerance = self._tolerance(self.gap * Fraction(shrinking))

        def advance(chain: Chain) -> tuple[bool, bool]:
            grown, improving = chain.grow(size), chain.solve(tolerance)
            if len(chain.table) > LONG:
                chain.rest()
            return grown, improving and len(chain.table) <= LONG

        grown, live = zip(
            *parallel([partial(advance, chain) for chain in self.chains]), strict=True
        )
        self.exhausted = not any(grown)
        self._settle(list(compress(self.chains, live)))

    def _settle(self, live: list[Chain]) -> None:
        """Refine these chains further, if the gap turns out so small that it matters."""
        self.size = max(len(chain.table) for chain in self.chains)
        while True:
            self.lower, self.upper = self.slow.bound, self.fast.bound
            tolerance = self._tolerance(self.gap)
            rough = [chain for chain in live if chain.spread > 4 * tolerance]
            if not rough or not self.gap:
                return
            improved = parallel([partial(chain.refine, tolerance) for chain in rough])
            live = [chain for chain in live if chain not in rough] + list(compress(rough, improved))

    def _tolerance(self, gap: Fraction) -> Fraction:
        return max(gap, self.goal * self.lower / 8) / _SLACK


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
