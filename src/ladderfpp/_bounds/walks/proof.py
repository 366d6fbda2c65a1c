"""What proves the walks' wall, and the exact pass over it: docs/proofs/walks.md."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ladderfpp import checker
from ladderfpp._bounds.particles.files import CHECKING, pass_cost, read_moves
from ladderfpp._bounds.particles.proof import Moves, Weights, log_below, powers_above, short_above
from ladderfpp._graphs.graph import Graph, Vector
from ladderfpp._laws import LogNormal, Weibull
from ladderfpp._search.bracket import Section
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


class Discounted(NamedTuple):
    """A walk that takes the time t weighs exp(-discount * t) times what a particle would."""

    discount: Fraction
    weights: Weights

    @property
    def lemma(self) -> str:
        return "walks"

    @property
    def normal(self) -> Vector:
        return self.weights.normal

    @property
    def limit(self) -> Fraction:
        """Of the wall, if `growth` is at most 1."""
        return self.discount / log_below(self.weights.tilt)

    def lines(self) -> Iterator[str]:
        yield f"discount {self.discount}\n"
        yield from self.weights.lines()

    def growth(self, moves: Moves) -> Fraction:
        """The greatest ratio of the two sides of (W)."""
        codes = moves.codes
        kinds = {(code.law, code.rate) for code in codes}
        transforms = {(law, rate): law.laplace(self.discount / rate) for law, rate in kinds}
        factors = powers_above(self.weights.tilt, [code.rise for code in codes])
        gains = [short_above(transforms[c.law, c.rate] * factors[c.rise], 60) for c in codes]
        return moves.growth(gains, [Fraction(0)] * len(codes), self.weights.potentials)


def transform_cost(graph: Graph) -> Cost:
    """Of the Laplace transforms for one discount."""
    laws = (law for law, _ in {(edge.law, edge.rate) for edge in graph.edges})
    slow = Weibull | LogNormal
    return Cost(sum(0.05 if isinstance(x, slow) else 3e-5 * len(x.atoms or "..") for x in laws))


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    discount = reader.rational(reader.line("discount", 1)[0])
    reader.expect(discount, "a positive discount")
    weights, moves = read_moves(reader, graph)
    proof = Discounted(discount, weights)
    cost = pass_cost(graph, weights, moves).plus(transform_cost(graph))
    growth = limits.run(lambda: proof.growth(moves), cost, CHECKING, PATIENCE)
    checker.require(growth <= 1, "the weight of the walks grows")
    return Section(Fraction(0), proof.limit, proof)
