"""Which bounds a lattice asks for: a wall from particles, and a flat from a quotient."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce

from ladderfpp._bounds.front.search import Lone
from ladderfpp._bounds.particles.search import Wall
from ladderfpp._bounds.runs import Runs
from ladderfpp._certificates.rounds import Round
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.tubes import Tube
from ladderfpp._search.bracket import Bracket, Section, Within
from ladderfpp._search.effort import Effort, narrow
from ladderfpp._search.solver import parallel
from ladderfpp._work.costs import Cost


class Plane(Bracket):
    def __init__(self, subject: Subject, effort: Effort) -> None:
        low, high = subject.at("low"), subject.at("high")
        wall = Within(Wall(high, (1, 0), subject.symmetries, effort), at="high")
        ratio = low.edges[0].rate / low.edges[1].rate if len(low.edges) > 1 else 0
        self.parts, self.runs = [wall], [Runs(1, 0).section(low)] if ratio else []
        if not ratio or Fraction(1, 10**8) <= ratio <= 500:
            width = (2.75 + 1.47 * math.log10(effort.states or effort.planned)) * float(ratio) ** (
                0.25 if ratio > 1 else 0.16
            )
            width = min(max(round(width), 2), 32) if ratio else 1
            tube = Tube((1, 0), ((0, width),), tuple((0, (0, y)) for y in range(width)))
            self.parts.append(Within(Lone(tube.cut(low), effort, wall.upper), tube))
        self._follow()

    def cost(self, size: float) -> Cost:
        return reduce(Cost.plus, (part.cost(size) for part in self.parts))

    def grow(self, size: int) -> None:
        parallel([partial(part.grow, size) for part in self.parts if not part.exhausted])
        self.size = size
        self._follow()

    def sections(self) -> list[Section]:
        return self.runs + [section for part in self.parts for section in part.sections()]

    def _follow(self) -> None:
        self.lower, self.upper = max(s.lower for s in self.sections()), self.parts[0].upper
        self.exhausted = all(part.exhausted for part in self.parts)


def search(subject: Subject, effort: Effort, saved: Sequence[Section]) -> Iterator[Round]:
    effort = effort._replace(seconds=math.inf, planned=200_000)
    plane = Plane(subject, effort)
    yield Round(1, plane.sections())
    for size in narrow([plane], effort):
        yield Round(size, plane.sections())
