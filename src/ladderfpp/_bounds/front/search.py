"""The slow and the fast chain of a strip, grown side by side."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import compress
from typing import NamedTuple

from ladderfpp._bounds.front.chain import Chain
from ladderfpp._bounds.front.proof import Proof, Rules
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import symmetries
from ladderfpp._graphs.tubes import Tube, components
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section, Speed, stride
from ladderfpp._search.effort import Effort, falling_power
from ladderfpp._search.solver import parallel
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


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
        self.effort, self.scale = effort, _bottleneck(strip)
        self.history = list[tuple[int, Speed]]()
        self.needs: dict[bool, float] = {}  # the logarithm of the best size, up to a constant
        slow, self.fast = _chains(strip, effort, False, True)
        self.slows = [Slow((), slow)] + [
            Slow((tube,), *_chains(thinner, effort, False))
            for thinner, tube in _thinned(strip, self.scale).items()
        ]
        self._settle(self.chains)

    @property
    def chains(self) -> list[Chain]:
        return [*(slow.chain for slow in self.slows), self.fast]

    @property
    def slow(self) -> Slow:
        return max(self.slows, key=lambda slow: slow.bound)

    def cost(self, size: float) -> Cost:
        return reduce(Cost.plus, map(Chain.cost, self.chains, self._sizes(size)))

    def grow(self, size: int) -> None:
        gap, leaders = self.fast.bound - self.slow.bound, (self.slow.chain, self.fast)
        before = [(len(chain.table), chain.bound) for chain in leaders]
        self.history.append((self.size, gap))
        shrinking = max((self.size / size) ** falling_power(self.history, self.size, gap), 1e-9)
        tolerance = self._tolerance(gap * Fraction(shrinking))
        sized = zip(self.chains, self._sizes(size), strict=True)
        live = parallel([partial(chain.advance, states, tolerance) for chain, states in sized])
        self._settle(list(compress(self.chains, live)))
        self.exhausted = all(chain.complete and not chain.is_weary for chain in self.chains)
        self._weigh(leaders, before)
        self._drop_trailing()

    def sections(self) -> list[Section]:
        tubes, slow = self.slow
        lower = slow.proof.section(slow.bound)._replace(tubes=tubes)
        return [lower, self.fast.proof.section(self.fast.bound)]

    def resume(self, sections: Sequence[Section]) -> None:
        self.history.append((self.size, self.gap))
        for tubes, chain in [*self.slows, ((), self.fast)]:
            _resume(chain, [section for section in sections if section.tubes == tubes])
        self._settle([])
        self._drop_trailing()

    def _sizes(self, size: float) -> list[int]:
        """The chain that gains less by its states gets fewer, where time is the limit."""
        limited = size >= self.effort.cap or (self.effort.states and not self.effort.digits)
        if limited or len(self.needs) < 2 or self.fast.complete or self.slow.chain.complete:
            return [round(size)] * len(self.chains)
        most = max(self.needs.values())
        shares = (math.exp(self.needs[chain is self.fast] - most) for chain in self.chains)
        return [round(size * max(share, tuning.FRONT_LEAST_SHARE)) for share in shares]

    def _weigh(self, leaders: Sequence[Chain], before: Sequence[tuple[int, Fraction]]) -> None:
        """If each chain errs by its own c / n**power, the best n goes like c**(1 / (power + 1))."""
        power = falling_power(self.history, self.size, self.gap)
        needs = {}
        for chain, (fewer, bound) in zip(leaders, before, strict=True):
            size, gain = len(chain.table), abs(chain.bound - bound)
            if size < 1.2 * fewer:  # too little to tell by
                return
            if gain and power > 0.2 and self.size >= tuning.FRONT_TELLING:
                log = math.log(gain.numerator) - math.log(gain.denominator)
                log -= math.log(-math.expm1(power * math.log(fewer / size)))
                needs[chain is self.fast] = (log + power * math.log(fewer)) / (power + 1)
        self.needs = needs

    def _drop_trailing(self) -> None:
        if self.size >= tuning.FRONT_TELLING:
            self.slows[1:] = [slow for slow in self.slows[1:] if slow.bound > self.slows[0].bound]

    def _settle(self, live: list[Chain]) -> None:
        """Refine these chains further, if the gap turns out so small that it matters."""
        longest = max(len(chain.table) for chain in self.chains)
        short = any(len(c.table) < self.effort.cap and not c.complete for c in self.chains)
        self.size = min(longest, self.effort.cap - 1) if short else longest
        while True:
            self.lower, self.upper = self.slow.bound, self.fast.bound
            tolerance = self._tolerance(self.upper - self.lower)
            rough = [chain for chain in live if chain.spread > 4 * tolerance]
            if not rough or not self.gap:
                return
            improved = parallel([partial(chain.refine, tolerance) for chain in rough])
            live = [chain for chain in live if chain not in rough] + list(compress(rough, improved))

    def _tolerance(self, gap: Fraction) -> Fraction:
        lower = self.slow.bound
        return (
            max(min(gap, max(lower, self.scale)), self.effort.goal * lower / 8) / tuning.FRONT_SLACK
        )


class Lone(Bracket):
    """The slow chain alone, for a tube of a lattice that is known to be no faster than `aim`."""

    def __init__(self, strip: Graph, effort: Effort, aim: Speed) -> None:
        self.scale, self.aim = _bottleneck(strip), aim
        (self.chain,) = _chains(strip, effort._replace(digits=1), False)
        self.lower = self.chain.bound
        # Across weak rungs a vertex matters as far back as the rows drift apart.
        rung = max((e.rate for e in strip.edges if not e.offset[0]), default=self.scale)
        if rung * tuning.FRONT_WEAK_RUNGS < self.scale:
            self.chain.decays = tuning.FRONT_SLOW_DECAYS

    def cost(self, size: float) -> Cost:
        return self.chain.cost(size)

    def grow(self, size: int) -> None:
        chain, scale = self.chain, self.chain.bound or self.scale
        gap = min(self.aim - chain.bound, scale) if isinstance(self.aim, Fraction) else scale
        chain.advance(size, max(gap, scale / 1000) / tuning.FRONT_LONE_SLACK)
        chain.rest()
        self.lower, self.size, self.exhausted = chain.bound, size, chain.complete

    def sections(self) -> list[Section]:
        return [self.chain.proof.section(self.chain.bound)]

    def resume(self, sections: Sequence[Section]) -> None:
        _resume(self.chain, [section for section in sections if not section.tubes])
        self.lower, self.size = self.chain.bound, max(self.size, len(self.chain.table))


def _chains(strip: Graph, effort: Effort, *kinds: bool) -> list[Chain]:
    """The fast chain for True and the slow one for False, each with a first bound."""

    def start() -> list[Chain]:
        scale, found = _bottleneck(strip), symmetries(strip)
        margin, most = tuning.FRONT_CEILING
        ceiling = scale * min(math.ceil(margin / effort.goal), most)
        chains = [Chain(Rules(strip, found, fast, ceiling), effort.cap) for fast in kinds]
        for chain in chains:
            chain.refine(scale / tuning.FRONT_SLACK)
        return chains

    cost = Cost(len(kinds) * (2e-3 + 1e-4 * len(strip.edges)))
    return limits.run(start, cost, "the speed", tuning.PATIENCE)


def _resume(chain: Chain, sections: Sequence[Section]) -> None:
    for lower, upper, proof, *_ in sections:
        if isinstance(proof, Proof) and proof.lemma == chain.rules.lemma:
            chain.resume(proof, Fraction(upper if chain.rules.front.fast else lower))


def _bottleneck(strip: Graph) -> Fraction:
    """The least rate on the best way forward."""
    rates = sorted({edge.rate for edge in strip.edges})
    stuck = bisect_left(rates, True, key=lambda rate: not _above(strip, rate).unbounded_parts())
    return rates[stuck - 1]


def _thinned(strip: Graph, bottleneck: Fraction) -> dict[Graph, Tube]:
    """The strips that remain without the weak edges."""
    rates, found = sorted({edge.rate for edge in strip.edges}), dict[Graph, Tube]()
    for ratio in tuning.FRONT_WEAK:
        if weak := bisect_right(rates, bottleneck / ratio):
            for tube in components(_above(strip, rates[weak])):
                tube = tube._replace(cutoff=rates[weak])
                found.setdefault(tube.cut(strip), tube)
    return found


def _above(strip: Graph, cutoff: Fraction) -> Graph:
    return strip._replace(edges=tuple(edge for edge in strip.edges if edge.rate >= cutoff))
