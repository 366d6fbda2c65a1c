"""The search for a proof: a slow and a fast chain for each component, grown side by side."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from heapq import nlargest
from itertools import compress
from typing import NamedTuple

from ladderfpp._strips import files
from ladderfpp._strips.certificate import Certificate, enclosure
from ladderfpp._strips.chain import LONG, Chain
from ladderfpp._strips.effort import Bracket, Effort, narrow
from ladderfpp._strips.graph import Component, Edge, Graph, components, parts
from ladderfpp._strips.proof import Rules
from ladderfpp._strips.solver import parallel
from ladderfpp._strips.symmetry import symmetries
from ladderfpp._work.costs import Cost

_SLACK = 64  # the drifts of a chain may spread over the gap divided by this
_WEAK = 16, 4096  # edges this much slower than the best way forward are also tried without
_TELLING = 1000  # states, from which a slow chain that trails the first is given up


class Slow(NamedTuple):
    """A slow chain on a component of the edges whose rates are at least `floor`."""

    floor: Fraction
    part: Component
    chain: Chain


class Pair(Bracket):
    """The fast and the slow chain of one component.

    Weak edges can lead the slow chain to forget its strongest rail, and to wait long for it. So
    further slow chains, which do without such edges, run beside it for as long as they are ahead.
    """

    def __init__(self, edges: Sequence[Edge], part: Component, effort: Effort) -> None:
        super().__init__()
        self.goal = effort.goal
        self.fast = _chain(part, True, effort.cap)
        self.slows = [
            Slow(floor, thinner, _chain(thinner, False, effort.cap))
            for floor, thinner in _thinned([e for e in edges if e.start in part.rows], part)
        ]
        self._settle([c for c in self.chains if c.refine(c.rules.float_unit / _SLACK)])

    @property
    def chains(self) -> list[Chain]:
        return [*(slow.chain for slow in self.slows), self.fast]

    @property
    def slow(self) -> Slow:
        return max(self.slows, key=lambda slow: slow.chain.bound)

    def cost(self, size: float) -> Cost:
        costs = (chain.cost(len(chain.table) if chain.complete else size) for chain in self.chains)
        return reduce(Cost.plus, costs)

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
        if self.size >= _TELLING:
            first = self.slows[0].chain.bound
            self.slows[1:] = [slow for slow in self.slows[1:] if slow.chain.bound > first]

    def _settle(self, live: list[Chain]) -> None:
        """Refine these chains further, if the gap turns out so small that it matters."""
        self.size = max(len(chain.table) for chain in self.chains)
        while True:
            self.lower, self.upper = self.slow.chain.bound, self.fast.bound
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
    # At the lowest rates no path may be left, and then no slow chain.
    best = nlargest(1, (pair.slow for _, pair in lows), key=lambda slow: slow.chain.bound)
    lower = best[0].chain.bound if best else Fraction(0)
    speed = enclosure(lower, max(pair.upper for _, pair in highs), graph.exponent)
    slow = [(floor, (part.rows, chain.proof)) for floor, part, chain in best]
    fast = [(part.rows, pair.fast.proof) for part, pair in highs]
    return files.periodic_certificate(speed, graph, slow, fast)


def _search(
    edges: Sequence[Edge], effort: Effort, show: Callable[[Fraction, Fraction], str]
) -> list[tuple[Component, Pair]]:
    """Each component with its pair, which equal components share."""
    found = components(edges)
    distinct = {part[1:]: part for part in found}
    pairs = {shape: Pair(edges, part, effort) for shape, part in distinct.items()}
    if pairs:
        narrow(list(pairs.values()), effort, show)
    return [(part, pairs[part[1:]]) for part in found]


def _chain(part: Component, fast: bool, cap: int) -> Chain:
    return Chain(Rules(part, symmetries(part.labels()), fast), cap)


def _thinned(edges: Sequence[Edge], whole: Component) -> list[tuple[Fraction, Component]]:
    """The component of these edges, and then those that remain without its weak edges."""
    rates = sorted({edge.rate for edge in edges})
    stuck = bisect_left(rates, True, key=lambda rate: not parts(_above(edges, rate)))
    found = {whole[1:]: (Fraction(0), whole)}
    for ratio in _WEAK:
        if weak := bisect_right(rates, rates[stuck - 1] / ratio):
            for part in components(_above(edges, rates[weak])):
                found.setdefault(part[1:], (rates[weak], part))
    return list(found.values())


def _above(edges: Sequence[Edge], floor: Fraction) -> list[Edge]:
    return [edge for edge in edges if edge.rate >= floor]
