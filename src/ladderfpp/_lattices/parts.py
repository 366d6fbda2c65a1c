"""The single searches that a lattice's bounds are made of, each with the lemma for its laws."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ladderfpp._bounds.columns.search import Columns
from ladderfpp._bounds.front.search import Lone
from ladderfpp._bounds.walks.search import wall
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.graph import Vector, inner, rank
from ladderfpp._graphs.tubes import Tube
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section, Speed, Within, times
from ladderfpp._search.effort import Effort, next_size
from ladderfpp._work import limits


class Part(NamedTuple):
    """A wall for a normal, or a flat for a tube, with its share of the states."""

    target: Tube | Vector
    at: str
    share: float = 1.0

    def states(self, size: float) -> int:
        return max(round(size * self.share), 1)

    def own(self, sections: Sequence[Section]) -> list[Section]:
        """Those that it may be able to go on from."""
        tubes = (self.target,) if isinstance(self.target, Tube) else ()
        return [s for s in sections if s.tubes[:1] == tubes and (tubes or _faces(s, self.target))]

    def bracket(self, subject: Subject, effort: Effort, facing: Bracket | None = None) -> Within:
        graph, target = subject.at(self.at), self.target
        effort = Effort(None, self.states(effort.cap))
        if isinstance(target, Tube):
            strip = target.cut(graph)
            if strip.is_exponential:
                return Within(Lone(strip, effort, _aim(target, facing)), target, at=self.at)
            return Within(Columns(strip, effort, lower_only=True), target, at=self.at)
        return Within(wall(graph, target, subject.symmetries, effort), at=self.at)


def grow_to(bracket: Bracket, size: int) -> None:
    reached = bracket.size
    while reached < size and not bracket.exhausted:
        reached = next_size(reached, size, size)
        what = f"a list of {size:,} states"
        limits.run(partial(bracket.grow, reached), bracket.cost(reached), what, tuning.PATIENCE)


def _faces(section: Section, normal: Any) -> bool:
    return hasattr(section.proof, "normal") and rank([normal, section.proof.normal]) == 1


def _aim(tube: Tube, wall: Bracket | None) -> Speed:
    """A speed that the tube cannot pass, which tells how finely its chain is worth solving."""
    aims: list[Speed] = [math.inf]
    for section in wall.sections() if wall else ():
        normal = section.proof.normal  # type: ignore[attr-defined]
        if (rise := inner(normal, tube.step)) and not any(inner(normal, t) for t in tube.glued):
            aims.append(times(section.upper, Fraction(1, abs(rise))))
    return min(aims)
