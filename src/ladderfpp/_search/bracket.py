"""What a lemma offers to the search: bounds that improve as its lists grow, and their proofs."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

from ladderfpp._graphs.tubes import Tube
from ladderfpp._work.costs import Cost
from ladderfpp.checker import Symmetry

Speed: TypeAlias = Fraction | float  # the only float is math.inf


class Proof(Protocol):
    @property
    def lemma(self) -> str:
        """Its name in a certificate."""

    def lines(self) -> Iterator[str]:
        """Its lines in a certificate, with their line ends."""


def line(*words: object) -> str:
    return " ".join(map(str, words)) + "\n"


def symmetry_lines(symmetries: Sequence[Symmetry]) -> Iterator[str]:
    yield line("symmetries", len(symmetries) - 1)
    for matrix, images, shifts in symmetries[1:]:
        sites = (x for image, shift in zip(images, shifts, strict=True) for x in (image, *shift))
        yield line(*(x for row in matrix for x in row), *sites)


class Section(NamedTuple):
    """Bounds on the speed of what the tubes cut in turn from a graph, at its low or high rates.

    A lower bound of 0 and an infinite upper bound say nothing.
    """

    lower: Speed
    upper: Speed
    proof: Proof
    tubes: tuple[Tube, ...] = ()
    at: str = "low"


class Bracket:
    """Bounds on a speed from lists of at most `size` states, which grow until `exhausted`."""

    lower: Speed = Fraction(0)
    upper: Speed = math.inf
    size = 1
    exhausted = False

    def cost(self, size: float) -> Cost:
        """Of one round that ends with that many states."""
        raise NotImplementedError

    def grow(self, size: int) -> None:
        raise NotImplementedError

    def sections(self) -> list[Section]:
        """What proves the bounds. Later rounds must leave these proofs as they are."""
        raise NotImplementedError

    def resume(self, sections: Sequence[Section]) -> None:
        """Go on from the lists of those of these rechecked sections that are of its own kind."""
        raise NotImplementedError

    @property
    def enough(self) -> float:
        """A size at which the gap is expected to close at once."""
        return math.inf

    @property
    def gap(self) -> Speed:
        return Fraction(0) if self.lower == self.upper else plus(self.upper, -self.lower)


def plus(x: Speed, y: Speed) -> Speed:
    """x + y, without the conversion to a float that could overflow beside an infinity."""
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def times(speed: Speed, factor: int | Fraction) -> Speed:
    return speed if isinstance(speed, float) else speed * factor


class Within(Bracket):
    """A bracket on the strip of a tube, in the units of the graph that the tube is cut from.

    On a lattice that unit is the tube's step. With no tubes, it only says which rates are meant.
    """

    def __init__(self, bracket: Bracket, *tubes: Tube, at: str = "low") -> None:
        self.bracket, self.tubes, self.at = bracket, tubes, at
        self._follow()

    def cost(self, size: float) -> Cost:
        return self.bracket.cost(size)

    def grow(self, size: int) -> None:
        self.bracket.grow(size)
        self._follow()

    def sections(self) -> list[Section]:
        found = self.bracket.sections()
        return [s._replace(tubes=self.tubes + s.tubes, at=self.at) for s in found]

    def resume(self, sections: Sequence[Section]) -> None:
        depth = len(self.tubes)
        ours = (s for s in sections if (s.at, s.tubes[:depth]) == (self.at, self.tubes))
        if inside := [s._replace(tubes=s.tubes[depth:], at="low") for s in ours]:
            self.bracket.resume(inside)
            self._follow()

    @property
    def enough(self) -> float:
        return self.bracket.enough

    def _follow(self) -> None:
        inner, length = self.bracket, stride(self.tubes)
        self.lower, self.upper = times(inner.lower, length), times(inner.upper, length)
        self.size, self.exhausted = inner.size, inner.exhausted


def stride(tubes: Sequence[Tube]) -> int:
    """The columns of the first graph of dimension 1 that one column of the last strip spans."""
    return math.prod(abs(tube.step[0]) for tube in tubes if len(tube.step) == 1)
