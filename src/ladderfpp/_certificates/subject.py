"""What a certificate is about, and what its sections prove about that."""

import math
import zlib
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ladderfpp._certificates.answer import Answer, answer
from ladderfpp._certificates.shape import Flat, Shape
from ladderfpp._graphs.graph import Graph, Vector, rational
from ladderfpp._search.bracket import Section, Speed, line, stride, symmetry_lines, times
from ladderfpp.checker import Symmetry

Basis: TypeAlias = tuple[tuple[tuple[Fraction, Fraction], ...], ...]  # each coordinate's two ends

_INSTANT = Fraction(2**64)  # stands for an infinite speed through a tube of a lattice
_LENGTH_BITS = 200


class Subject(NamedTuple):
    """A graph and, beyond one dimension, its geometry. The symmetries begin with the identity."""

    graph: Graph
    basis: Basis = (((Fraction(1), Fraction(1)),),)
    direction: Vector = (1,)
    symmetries: tuple[Symmetry, ...] = ()

    def at(self, rates: str) -> Graph:
        return self.graph.lowest() if rates == "low" else self.graph.highest()

    def lines(self, sections: Sequence[Section]) -> Iterator[str]:
        """The whole certificate."""
        sealed = "".join(self._sealed_lines())
        yield f"ladderfpp certificate 2\n{sealed}seal {zlib.crc32(sealed.encode()):08x}\n"
        if self.graph.dimension > 1:
            yield from symmetry_lines(self.symmetries)
        yield line("bounds", len(sections))
        for section in sections:
            yield line("bound", section.proof.lemma, section.at) + line("tubes", len(section.tubes))
            for step, glued, rows, cutoff in section.tubes:
                yield line("step", *step) + line("glued", len(glued))
                yield from (line(*translation) for translation in glued)
                yield line("rows", len(rows))
                yield from (line(site, *cell) for site, cell in rows)
                yield line("cutoff", cutoff)
            yield from section.proof.lines()
        yield "end\n"

    def answer(self, sections: Sequence[Section]) -> Answer:
        return answer(*self.speeds(sections), self.graph.exponent)

    def speeds(self, sections: Sequence[Section]) -> tuple[Speed, Speed]:
        if self.graph.dimension == 1:
            return self._along_the_line(sections)
        return per_length(self.basis, self.direction, *self.shape(sections).speeds(self.direction))

    def shape(self, sections: Sequence[Section]) -> Shape:
        walls, flats = [], []
        for section in self._valid(sections, "high"):
            if not section.tubes and isinstance(section.upper, Fraction) and section.upper:
                normal = section.proof.normal  # type: ignore[attr-defined]
                walls.append(tuple(n / rational(section.upper) for n in normal))
        for section in self._valid(sections, "low"):
            if section.lower:
                flats.append(self._flat(section))
        return Shape((symmetry.matrix for symmetry in self.symmetries), walls, flats)

    def _flat(self, section: Section) -> Flat:
        """Lemmas 2 and 3 of docs/proofs/lattices.md."""
        if section.tubes:
            step, span = section.tubes[0][:2]
        else:
            edges = self.at(section.at).edges
            step, along = (edges[index].offset for index in section.proof)  # type: ignore[attr-defined]
            span = (along,)
        speed = section.lower if isinstance(section.lower, Fraction) else _INSTANT
        return Flat(tuple(x * rational(speed * stride(section.tubes)) for x in step), span)

    def _along_the_line(self, sections: Sequence[Section]) -> tuple[Speed, Speed]:
        """The fastest component gives the speed: docs/proofs/strips.md, Lemma 1."""
        lowers = (times(s.lower, stride(s.tubes)) for s in self._valid(sections, "low"))
        graph = self.graph.highest()
        uppers: dict[int, Speed] = {min(part.cells): math.inf for part in graph.unbounded_parts()}
        for _, upper, proof, tubes, _ in self._valid(sections, "high"):
            if upper < math.inf and len(tubes) < 2 and all(t.is_closed(graph) for t in tubes):
                (normal,) = getattr(proof, "normal", (1,))
                bound = times(upper, Fraction(stride(tubes), abs(normal)))
                for site in uppers.keys() & (dict(tubes[0].rows) if tubes else uppers):
                    uppers[site] = min(uppers[site], bound)
        return max(lowers, default=Fraction(0)), max(uppers.values())

    def _valid(self, sections: Sequence[Section], rates: str) -> list[Section]:
        """The speed rises with every rate: docs/proofs/strips.md, Lemma 2."""
        exact = self.graph.is_exact
        return [section for section in sections if exact or section.at == rates]

    def _sealed_lines(self) -> Iterator[str]:
        dimension, sites, edges, exponent = self.graph
        laws = {law: index for index, law in enumerate(sorted({edge.law for edge in edges}))}
        yield line("dimension", dimension) + line("sites", sites) + line("exponent", exponent)
        yield line("laws", len(laws))
        yield from (line(law.words()) for law in laws)
        yield line("edges", len(edges))
        yield from (line(*e[:2], *e.offset, e.low, e.high, laws[e.law]) for e in edges)
        if dimension > 1:
            yield line("basis")
            yield from (line(*(end for ends in side for end in ends)) for side in self.basis)
            yield line("direction", *self.direction)


def cartesian(basis: Basis, point: Sequence[Fraction | int]) -> list[tuple[Fraction, Fraction]]:
    """The two ends of each coordinate."""
    found = []
    for column in zip(*basis, strict=True):
        terms = [(x * low, x * high) for x, (low, high) in zip(point, column, strict=True)]
        found.append((sum(map(min, terms), Fraction(0)), sum(map(max, terms), Fraction(0))))
    return found


def per_length(basis: Basis, vector: Vector, lower: Speed, upper: Speed) -> tuple[Speed, Speed]:
    """From bounds on a speed in multiples of the vector, to bounds in Euclidean length."""
    ends = cartesian(basis, vector)
    least = sum((max(low, -high, Fraction(0)) ** 2 for low, high in ends), Fraction(0))
    most = sum((max(-low, high) ** 2 for low, high in ends), Fraction(0))
    if not most:
        raise ValueError("the basis is singular")
    return times(lower, _square_root(least)[0]), times(upper, _square_root(most)[1])


def _square_root(number: Fraction) -> tuple[Fraction, Fraction]:
    """Two bounds, which are equal if it is rational."""
    square = number.numerator * number.denominator << 2 * _LENGTH_BITS
    root, unit = math.isqrt(square), number.denominator << _LENGTH_BITS
    return Fraction(root, unit), Fraction(root + (root * root < square), unit)
