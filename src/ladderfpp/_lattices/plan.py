"""Which walls and tubes to try, for a direction or for the whole shape. This needs no trust."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, permutations, takewhile

import numpy as np
from flint import fmpq

from ladderfpp._bounds.runs import Runs
from ladderfpp._certificates.shape import cheapest_mixture
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs import quotients
from ladderfpp._graphs.frame import Floats, Frame
from ladderfpp._graphs.graph import Vector, rank, scaled
from ladderfpp._graphs.isometries import applied, summed, with_negatives
from ladderfpp._graphs.tubes import Tube
from ladderfpp._lattices import race
from ladderfpp._lattices.parts import Part
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section
from ladderfpp._search.effort import Effort
from ladderfpp.checker import MAX_WIDTH


class Planner:
    """For one unbounded part of the graph at its low or high rates."""

    def __init__(self, subject: Subject, at: str, frame: Frame) -> None:
        self.subject, self.at, self.frame = subject, at, frame
        self.matrices = with_negatives(symmetry.matrix for symmetry in subject.symmetries)
        self.is_plane = frame.rank == subject.graph.dimension == 2

    def runs(self) -> list[Section]:
        """For each edge, with the fastest edge that can run beside it."""
        graph = self.frame.graph
        loops = [i for i, e in enumerate(graph.edges) if self.is_plane and e.source == e.target]
        sites = (list(group) for _, group in groupby(loops, lambda i: graph.edges[i].source))
        pairs = (Runs(*pair) for group in sites for pair in permutations(group, 2))
        usable = [pair for pair in pairs if pair.applies(graph)]
        best = {p.forward: p for p in sorted(usable, key=lambda p: graph.edges[p.along].rate)}
        return [pair.section(graph)._replace(at=self.at) for pair in best.values()]

    def needs_fan(self, direction: Vector) -> bool:
        return self.is_plane and self._mirrored(direction) is None

    def toward(self, direction: Vector, states: int) -> list[Part]:
        """Tubes for points of the shape whose hull reaches far in this direction."""
        if self._mirrored(direction) is not None:
            return self._point(self.frame.period_along(direction), states) or self._spares()
        candidates = self.frame.short_periods(2 if self.frame.rank < 4 else 1)
        own = self.frame.period_along(direction)
        if sum(map(abs, own)) < 2**64 and self.frame.length(own) < MAX_WIDTH:
            candidates.append(own)
        guesses = {
            tuple(sign * x * self._reach(period) for x in period): period
            for period in candidates
            for sign in (1, -1)
        }
        chosen = {self._form(guesses[p]) for p in cheapest_mixture(list(guesses), direction)}
        points = [self._point(period, states) for period in sorted(chosen)]
        return [part for point in points for part in point or self._spares()]

    def fan(self, plan: Iterable[tuple[float, float, float]], states: int) -> list[Part]:
        """Quotients of the plane: for each angle, the best within half the spacing of it."""
        frame, girth = self.frame, self._girth(states)
        lengths = sorted(map(frame.length, frame.periods))
        reach = min(math.ceil(tuning.GIRTH_RANGE * girth / lengths[0]), MAX_WIDTH)

        def best_girth(t: Vector) -> float:
            """With few symmetries a list sees less."""
            lacking = math.log10(tuning.USUAL_SYMMETRIES / math.gcd(*t))
            return max(girth - tuning.GIRTH[1] * lacking * frame.graph.is_exponential, girth / 2)

        loops = {t: self._girth_of(t) / best_girth(t) for t in frame.short_periods(reach)}
        loops = {
            t: x for t, x in loops.items() if x <= max(tuning.GIRTH_RANGE, min(loops.values()))
        }
        angles = {t: _angle(quotients.across(frame, [t])) for t in loops}
        parts: dict[Vector, Part] = {}

        def merit(t: Vector) -> float:
            return tuning.SYMMETRY_MERIT * math.log(math.gcd(*t)) - abs(math.log(loops[t]))

        for angle, spacing, share in plan:
            near = [t for t in loops if _apart(angles[t], angle) <= spacing / 2]
            if not any(self._form(t) in parts for t in near):
                for t in map(self._form, sorted(near, key=merit, reverse=True)):
                    if tube := quotients.quotient(frame, [t]):
                        parts[t] = Part(tube, self.at, share)
                        break
        return [*parts.values(), *self._spares()]

    def walls(self, spacing: float, share: float) -> list[Part]:
        """Normals all around the plane, but for images of each other."""
        sides: dict[Vector, None] = {}
        periods = self.frame.short_periods(math.ceil(120 / spacing))
        axes = np.array(list(map(self.frame.vector, self.frame.periods)))
        angles = {t: _angle(self.frame.vector(t)) for t in periods}
        for angle in self._start() + np.arange(0, 180, spacing):
            near = [t for t in periods if _apart(angles[t], angle) <= spacing / 4]
            if not near:  # the periods differ greatly in length
                counts = np.linalg.solve(axes.T, [math.cos(x := math.radians(angle)), math.sin(x)])
                counts *= min(10 / max(abs(counts).min(), 1e-300), 2000 / abs(counts).max())
                near = [self.frame.period(tuple(map(round, counts)))]
            if not any(self._form(t) in sides for t in near):
                sides[self._form(near[0])] = None
        return [Part((y // math.gcd(x, y), -x // math.gcd(x, y)), self.at, share) for x, y in sides]

    def all_around(self, spacing: float) -> list[tuple[float, float, float]]:
        return [(self._start() + 90 + away, spacing, 1) for away in np.arange(0, 180, spacing)]

    def angle_of(self, normal: Vector) -> float:
        return _angle(quotients.across(self.frame, [(normal[1], -normal[0])]))

    def _spares(self) -> list[Part]:
        tubes = (quotients.around(self.frame, x, MAX_WIDTH // 4) for x in self.frame.cycles())
        return [Part(tube, self.at, tuning.SPARE_SHARE) for tube in tubes if tube]

    def _start(self) -> float:
        return _angle(self.frame.vector(self.frame.periods[0]))

    def _point(self, period: Vector, states: int) -> list[Part]:
        """A quotient if symmetry brings its flat to this line, and else a tube around it."""
        frame, flat = self.frame, self._mirrored(period)
        tube, share = None, 1.0
        if flat is not None and len(flat) == 1 and frame.graph.is_exponential:
            times = max(round(self._girth(states) / self._girth_of(flat[0])), 2)
            widths = range(min(times, MAX_WIDTH), 0, -1)
            tube = next(filter(None, self._cylinders(flat[0], widths)), None)
            least, most = tuning.ROW_DISTANCES
            share = float(least <= self._row_distance(flat[0]) <= most or not self.runs())
        elif flat is not None:
            indices = range(1, MAX_WIDTH + 1 if flat else 2)
            tube = self._race((self._roundest(flat, index) for index in indices), states)
        if not tube:
            tubes = (quotients.around(frame, period, size) for size in tuning.TUBE_SIZES)
            tube = self._race(takewhile(bool, tubes), states)
        return [Part(tube, self.at, share)] if tube else []

    def _mirrored(self, direction: Vector) -> list[Vector] | None:
        """The periods that the direction's symmetries average to 0, if only its line is left."""
        total = summed([g for g in self.matrices if applied(g, direction) == direction])
        found: list[Vector] = []
        for period in self.frame.short_periods(2):
            if not any(applied(total, period)) and rank([*found, period]) > len(found):
                found.append(period)
        return found if len(found) == self.frame.rank - 1 else None

    def _reach(self, period: Vector) -> fmpq:
        """The speed expected of its tube, in periods."""
        length = self.frame.length(period)
        loss = (
            1 if self._mirrored(period) is not None else tuning.TUBE_LOSS ** max(length, 1) ** 0.5
        )
        return fmpq(*(loss / length).as_integer_ratio())

    def _roundest(self, flat: Sequence[Vector], index: int) -> Tube | None:
        """Of the quotients of this size, the one with the longest shortest loop."""
        options = quotients.sublattices(flat, index)
        glued = max(options, key=lambda glued: round(quotients.shortest(self.frame, glued), 6))
        return quotients.quotient(self.frame, glued)

    def _race(self, tubes: Iterable[Tube | None], states: int) -> Tube | None:
        def start(tube: Tube) -> Bracket:
            return Part(tube, self.at).bracket(self.subject, Effort(None, states))

        return race.fastest(self.frame, tubes, start, states)

    def _cylinders(self, side: Vector, widths: Iterable[int]) -> Iterator[Tube | None]:
        return (quotients.quotient(self.frame, [scaled(side, width)]) for width in widths)

    def _girth(self, states: int) -> float:
        """A wider quotient is faster, but the same number of states sees less deep into it."""
        if self.frame.graph.is_exponential:
            return tuning.GIRTH[0] + tuning.GIRTH[1] * math.log10(states)
        side = self.frame.periods[0]
        tube = self._race(self._cylinders(side, range(1, MAX_WIDTH + 1)), states)
        return self._girth_of(tube.glued[0] if tube else side)

    def _girth_of(self, t: Vector) -> float:
        return self.frame.length(t) / math.pow(max(self._row_distance(t), 1), tuning.GIRTH_POWER)

    def _row_distance(self, t: Vector) -> float:
        """How far an edge goes around the quotient, at most."""
        return float(abs(self.frame.arrows @ self.frame.vector(t)).max()) / self.frame.length(t)

    def _form(self, period: Vector) -> Vector:
        """One name for all its images."""
        return max(image for g in self.matrices if self.frame.spans(image := applied(g, period)))


def _angle(vector: Floats) -> float:
    return math.degrees(math.atan2(vector[1], vector[0]))


def _apart(angle: float, other: float) -> float:
    """Of two lines."""
    return abs((angle - other + 90) % 180 - 90)
