"""The slow and the fast chain of a strip, grown side by side."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import compress
from typing import NamedTuple

from ladderfpp._bounds.front.chain import LONG, Chain
from ladderfpp._bounds.front.proof import Rules
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import symmetries
from ladderfpp._graphs.tubes import Tube, components
from ladderfpp._search.bracket import Bracket, Section, Speed, stride
from ladderfpp._search.effort import Effort, falling_power
from ladderfpp._search.solver import parallel
from ladderfpp._work.costs import Cost

_SLACK = 64  # the drifts of a chain may spread over the gap divided by this
_LONE_SLACK = 16000  # likewise, without a fast chain
_WEAK = 16, 4096  # edges this much slower than the best way forward are also tried without
_TELLING = 1000  # states, from which a slow chain that trails the first is given up


class Slow(NamedTuple):
    """A slow chain on the whole strip, or on what a tube leaves of it."""

    tubes: tuple[Tube, ...]
    chain: Chain

    @property
    def bound(self) -> Fraction:
        return self.chain.bound * stride(self.tubes)


class Pair(Bracket):
    """The fast and the slow chain of a connected strip.

    Weak edges can lead the slow chain to forget its strongest row, and to wait long for it. So
    further slow chains, which do without such edges, run beside it for as long as they are ahead.
    """

    def __init__(self, strip: Graph, effort: Effort) -> None:
        self.goal, self.history = effort.goal, list[tuple[int, Speed]]()
        self.fast = _chain(strip, True, effort.cap)
        self.slows = [
            Slow(tubes, _chain(thinner, False, effort.cap))
            for thinner, tubes in _thinned(strip).items()
        ]
        self._settle([c for c in self.chains if c.refine(c.rules.float_unit / _SLACK)])

    @property
    def chains(self) -> list[Chain]:
        return [*(slow.chain for slow in self.slows), self.fast]

    @property
    def slow(self) -> Slow:
        return max(self.slows, key=lambda slow: slow.bound)

    def cost(self, size: float) -> Cost:
        costs = (chain.cost(len(chain.table) if chain.complete else size) for chain in self.chains)
        return reduce(Cost.plus, costs)

    def grow(self, size: int) -> None:
        gap = self.fast.bound - self.slow.bound
        self.history.append((self.size, gap))
        shrinking = max((self.size / size) ** falling_power(self.history, self.size, gap), 1e-9)
        tolerance = self._tolerance(gap * Fraction(shrinking))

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
            self.slows[1:] = [slow for slow in self.slows[1:] if slow.bound > self.slows[0].bound]

    def sections(self) -> list[Section]:
        tubes, slow = self.slow
        lower = slow.proof.section(slow.bound)._replace(tubes=tubes)
        return [lower, self.fast.proof.section(self.fast.bound)]

    def resume(self, sections: Sequence[Section]) -> None:
        """The lists start anew."""

    def _settle(self, live: list[Chain]) -> None:
        """Refine these chains further, if the gap turns out so small that it matters."""
        self.size = max(len(chain.table) for chain in self.chains)
        while True:
            self.lower, self.upper = self.slow.bound, self.fast.bound
            tolerance = self._tolerance(self.upper - self.lower)
            rough = [chain for chain in live if chain.spread > 4 * tolerance]
            if not rough or not self.gap:
                return
            improved = parallel([partial(chain.refine, tolerance) for chain in rough])
            live = [chain for chain in live if chain not in rough] + list(compress(rough, improved))

    def _tolerance(self, gap: Fraction) -> Fraction:
        return max(gap, self.goal * self.slow.bound / 8) / _SLACK


class Lone(Bracket):
    """The slow chain alone, for a tube of a lattice that is known to be no faster than `aim`."""

    def __init__(self, strip: Graph, effort: Effort, aim: Speed) -> None:
        self.chain, self.aim = _chain(strip, False, effort.cap), aim
        self.chain.refine(self.chain.rules.float_unit / _SLACK)
        self.lower = self.chain.bound

    def cost(self, size: float) -> Cost:
        return self.chain.cost(size)

    def grow(self, size: int) -> None:
        chain = self.chain
        while 4 * len(chain.table) < size and chain.grow(3 * len(chain.table)):
            pass
        self.exhausted, self.size = not chain.grow(size), size
        gap = self.aim - chain.bound if isinstance(self.aim, Fraction) else chain.rules.float_unit
        chain.solve(min(gap, chain.bound or gap) / _LONE_SLACK)
        chain.rest()
        self.lower = chain.bound

    def sections(self) -> list[Section]:
        return [self.chain.proof.section(self.chain.bound)]

    def resume(self, sections: Sequence[Section]) -> None:
        """The list starts anew."""


def _chain(strip: Graph, fast: bool, cap: int) -> Chain:
    return Chain(Rules(strip, symmetries(strip), fast), cap)


def _thinned(strip: Graph) -> dict[Graph, tuple[Tube, ...]]:
    """The strip itself, and then the strips that remain without its weak edges."""
    rates = sorted({edge.rate for edge in strip.edges})
    stuck = bisect_left(rates, True, key=lambda rate: not _above(strip, rate).unbounded_parts())
    found: dict[Graph, tuple[Tube, ...]] = {strip: ()}
    for ratio in _WEAK:
        if weak := bisect_right(rates, rates[stuck - 1] / ratio):
            for tube in components(_above(strip, rates[weak])):
                tube = tube._replace(cutoff=rates[weak])
                found.setdefault(tube.cut(strip), (tube,))
    return found


def _above(strip: Graph, cutoff: Fraction) -> Graph:
    return strip._replace(edges=tuple(edge for edge in strip.edges if edge.rate >= cutoff))
