"""Which bounds a graph of one dimension asks for: some for each component, at each end."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ladderfpp._bounds.columns import exact
from ladderfpp._bounds.columns.search import Columns
from ladderfpp._bounds.front.search import Pair
from ladderfpp._bounds.lag.ladder import applies
from ladderfpp._bounds.lag.search import Lag
from ladderfpp._bounds.walks.search import wall
from ladderfpp._certificates.rounds import Round
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.isometries import isometries
from ladderfpp._graphs.tubes import Tube, components
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section, Within, times
from ladderfpp._search.effort import Effort, narrow
from ladderfpp._work import limits


class Twins(Within):
    """One bracket for equal components."""

    def __init__(self, bracket: Bracket, strip: Graph, tubes: Sequence[Tube], at: str) -> None:
        super().__init__(bracket, tubes[0], at=at)
        self.strip, self.all = strip, tubes

    def sections(self) -> list[Section]:
        return [s for tube in self.all for s in Within(self.bracket, tube, at=self.at).sections()]


def search(subject: Subject, effort: Effort, saved: Sequence[Section]) -> Iterator[Round]:
    """Rates that are intervals need only their ends: docs/proofs/strips.md, Lemma 2."""
    started: list[Twins] = []

    def start(bracket: Bracket, strip: Graph, tubes: Sequence[Tube], at: str) -> Twins:
        started.append(Twins(bracket, strip, tubes, at))
        started[-1].resume(saved)
        return started[-1]

    def so_far(size: int) -> Round:
        return Round(size, [section for twins in started for section in twins.sections()])

    groups = [
        [
            start(_bracket(strip, effort), strip, tubes, at)
            for strip, tubes in _strips(subject.at(at))
        ]
        for at in (["low"] if subject.graph.is_exact else ["low", "high"])
    ]
    yield so_far(max(twins.size for twins in started))
    for group in groups:
        yield from map(so_far, narrow(group, effort))

    # On wide strips a wall is the better upper bound. It gets whatever the limits leave.
    seconds = math.inf if effort.states else tuning.STRIP_WALL_SECONDS
    spare = Effort(None, None, seconds, effort.states or tuning.STRIP_WALL_STATES)
    lower = max(twins.lower for twins in groups[-1])
    for twins in groups[-1]:
        strip, wide = twins.strip, twins.upper > times(lower, tuning.STRIP_WALL_GAP)
        if wide and not effort.digits and strip.sites >= tuning.STRIP_WALL_ROWS:
            found = start(wall(strip, (1,), isometries(strip), spare), strip, twins.all, twins.at)
            for size in narrow([found], spare):
                yield so_far(size)
                if size > tuning.STRIP_WALL_PILOT and found.upper > times(
                    twins.upper, tuning.STRIP_WALL_GAP
                ):
                    break
            yield so_far(max(twins.size, found.size))


def exact_time_constant(graph: Graph) -> Fraction:
    """That of the fastest component."""
    with limits.one_call(), DefaultRounding():
        return min(exact.exact_time_constant(s) / tubes[0].step[0] for s, tubes in _strips(graph))


def _strips(graph: Graph) -> list[tuple[Graph, list[Tube]]]:
    """Each different component, with all the tubes that give it."""
    found: dict[tuple[Graph, object], list[Tube]] = {}
    for tube in components(graph):
        found.setdefault((tube.cut(graph), tube.step), []).append(tube)
    return [(strip, tubes) for (strip, _), tubes in found.items()]


def _bracket(strip: Graph, effort: Effort) -> Bracket:
    if strip.is_exponential:
        return Pair(strip, effort)
    values = max(len(edge.law.atoms or ()) or math.inf for edge in strip.edges)
    if applies(strip) and values > tuning.STRIP_LAG_VALUES:
        return Lag(strip)
    return Columns(strip, effort)
