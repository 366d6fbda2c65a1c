"""What the search knows of a strip, and the chains that it can set up on it."""

from collections.abc import Collection
from fractions import Fraction
from functools import cache

from ladderfpp._bounds.columns import grids, layout
from ladderfpp._bounds.columns.chain import Chain
from ladderfpp._bounds.columns.grids import Grids
from ladderfpp._bounds.columns.rules import rules
from ladderfpp._bounds.columns.sweep import Sweep
from ladderfpp._bounds.comparison import Comparison, Grid, time_law
from ladderfpp._graphs.graph import Graph

_INSTANT = Grid((0,), (1,))
_USELESS = 2**30  # times the cycle's longest mean: an upper bound does without such an edge


class Model:
    """`cycle` is the quickest way forward, and `scale` the typical time of its slowest edge."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.laws = list(map(time_law, graph.edges))
        self.kinds = list(dict.fromkeys(self.laws))
        self._means = list(map(cache(lambda law: law.capped_mean(None)[1]), self.laws))
        typical = list(map(cache(grids.typical_time), self.laws))
        self.cycle = layout.quickest_cycle(graph, self._means)
        self.scale = max(typical[index] for index in self.cycle)
        self.fewest_rows = len({row for index in self.cycle for row in graph.edges[index][:2]})
        self._rows = layout.rows_around(graph, self.cycle, typical)
        self._sweeps: dict[frozenset[int], Sweep] = {}
        self._contractions = layout.contractions(graph, self.sweep().order, typical)
        self._plain = Sweep(graph, self.sweep().order)  # with no symmetries
        self.fewest_groups = graph.sites - len(self._contractions)

    def sweep(self, rows: int | None = None) -> Sweep:
        """Of all edges, or of the useful ones among so many rows around the cycle."""
        edges = frozenset(range(len(self.graph.edges)))
        if rows is not None:
            near, most = set(self._rows[:rows]), _USELESS * max(self._means[i] for i in self.cycle)
            useful = (i for i in edges if self._means[i] <= most)
            edges = frozenset(i for i in useful if near.issuperset(self.graph.edges[i][:2]))
        if edges not in self._sweeps:
            self._sweeps[edges] = layout.sweep_of(self.graph, edges)
        return self._sweeps[edges]

    def complete_chain(self, sweep: Sweep, times: Grids) -> Chain:
        return Chain(sweep, self._comparison(sweep, times))

    def rounded_chain(self, rows: int, times: Grids, up: bool) -> Chain:
        """Upward it follows only so many rows. Downward, times of 0 merge all into so many."""
        times = times._replace(low=Fraction(0)) if up else times._replace(high=Fraction(0))
        sweep = self.sweep(rows if up else None)
        if instant := [] if up else self._contractions[: self.graph.sites - rows]:
            sweep = self._plain
        scale = float(min(self.scale / (times.low or times.high), Fraction(2**56)))
        comparison = self._comparison(sweep, times, instant)
        return Chain(sweep, comparison, rules(sweep, up, scale, times.longest))

    def _comparison(self, sweep: Sweep, times: Grids, instant: Collection[int] = ()) -> Comparison:
        chosen = (_INSTANT if i in instant else times.of[self.laws[i]] for i in sweep.order)
        return Comparison(times.low, times.high, tuple(zip(sweep.order, chosen, strict=True)))
