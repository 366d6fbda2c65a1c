"""Ψ when one step h is far smaller than the other: Lemmas 8 and 9.

Beyond some lag the fast kind of step is negligible, and Ψ is a continued fraction. From there to
the lag 0 the minors are carried by Taylor steps. Only midpoints travel: what is dropped on the way
is counted as a share of the ceiling, and added at the end.
"""

import math
from collections.abc import Sequence

from flint import fmpq

from ladderfpp._fluctuations.ceiling import ceilings, newton_steps
from ladderfpp._fluctuations.fraction import ContinuedFraction
from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Sketch
from ladderfpp._fluctuations.matrix import ENTRIES, Matrix
from ladderfpp._fluctuations.minors import Minors, from_matrices, to_matrices
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet, dot
from ladderfpp._work.costs import Cost

_LN2 = math.log(2)


class Layer:
    def __init__(self, sketch: Sketch) -> None:
        self.slow = int(sketch.steps[1] < sketch.steps[0])
        self.far = ContinuedFraction(sketch, self.slow)
        _, _, vertical, rising, falling = sketch.rates
        margin = vertical + min(rising, falling) if self.slow == KEEP else sketch.steps[self.slow]
        self.radius = math.floor(math.log2(margin)) - 4
        self.guard = -2 * self.radius
        self.length = fmpq(round(16 / sketch.steps[1 - self.slow]), 8)

    def steps(self, prec: int) -> tuple[int, int]:
        """How many steps cross the layer, and the most terms that one may take."""
        bits = max(prec + self.radius * 0.7, 1) * _LN2
        return math.ceil(bits / 2), int(40 + 2 * bits / math.log(2 + bits / 8))

    def cost(self, size: Size, order: int, second: bool) -> Cost:
        count, most = self.steps(size.prec)
        terms = most / 3.2
        products = terms**2 * (3 if size.dimensions else 0.3 + size.prec / 1000)
        step = size.cost(order, 30 * terms + products, 20 + 10 * terms * bool(size.dimensions))
        far = self.far.cost(size, order, second).plus(Cost(3e-4 * newton_steps(self.radius)))
        return far.plus(step.times(count * (2 if second else 1)))

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        return self.enclose(graph, *self.steps(graph.total.ring.prec), second)

    def enclose(self, graph: Graph, count: int, most: int, second: bool) -> list[Matrix]:
        """Ψ and perhaps Ξ, after any number of steps with at most so many terms."""
        minors, slow, ring = Minors(graph, second), self.slow, graph.total.ring
        # A ceiling for a weak change of row would leave no room off the diagonal.
        ample = graph.weights[KEEP], graph.weights[CHANGE] + fmpq(2) ** (self.radius - 4)
        bounds = ceilings(graph.leaving, graph.roots, ample, self.radius)[: 1 + second]
        if not (
            bounds[0][0].is_finite() and all(h.lower_norm().is_positive() for h in graph.steps)
        ):
            return [Matrix([graph.total / 0] * 4) for _ in bounds]

        exponents = [step * self.length for step in graph.steps]
        expansions, growths = zip(*(_exponential(x, most) for x in exponents), strict=True)
        weights = [w / g**count for w, g in zip(graph.weights, growths, strict=True)]
        matrices = self.far.enclose(graph, weights[slow], self.far.stages(ring.prec), second)
        share = (exponents[1 - slow].lower_norm() * -count).exp()
        tolerance = Ball(-2 * count, 64).exp().shifted(-32)  # less what Lemma 9 loses
        for _ in range(count):
            matrices, dropped = _centres(matrices, bounds)
            share += dropped
            step = _Step(minors, from_matrices(matrices), weights, expansions, self.length)
            matrices = to_matrices(step.sums(tolerance, most))
            weights = [w * g for w, g in zip(weights, growths, strict=True)]
        return [
            matrix.widened(2 * share * x for x in bound)
            for matrix, bound in zip(matrices, bounds, strict=True)
        ]


class _Step:
    """The Taylor series that carries the minors one step nearer to the lag 0: Lemma 9."""

    def __init__(
        self,
        minors: Minors,
        values: dict[str, Jet],
        weights: list[Jet],
        expansions: Sequence[list[Jet]],
        length: fmpq,
    ) -> None:
        """expansions[kind] is the series of the factor by which that kind's weight grows."""
        self.minors, self.weights, self.expansions = minors, weights, expansions
        self.length = values["d"] * length
        # All minors share the fall of d. Without it, the series is as short as Ψ is steady.
        fall = dot([weights[a ^ c] for a, c in ENTRIES], [values[f"N{a}{c}"] for a, c in ENTRIES])
        shift = fall.centre().balls()[0]
        self.decays = {name: decay - shift for name, decay in minors.decays.items()}
        self.terms = {name: [value] for name, value in values.items()}
        self.sizes = [sum(value.norm() for value in values.values())]

    def sums(self, tolerance: Ball, most: int) -> dict[str, Jet]:
        """With their remainder, once two terms are below the tolerance or there are `most`."""
        small = self.sizes[0] * tolerance
        while len(self.sizes) < most and (sum(self.sizes[-2:]) - small).is_positive():
            self._extend()
        error = self._remainder()
        return {name: sum(x[1:], x[0]).widened(error) for name, x in self.terms.items()}

    def _extend(self) -> None:
        terms, n = self.terms, len(self.sizes)
        slopes = {name: -(terms[name][0] * decay) for name, decay in self.decays.items()}
        for name, targets in self.minors.plain.items():
            for target in targets:
                slopes[target] += terms[name][0]
        for name, links in self.minors.weighted.items():
            products = {
                kind: dot(terms[name], self.expansions[kind][:n]) * self.weights[kind]
                for kind in {kind for _, kind, _ in links}
            }
            for target, kind, plus in links:
                slopes[target] += products[kind] if plus else -products[kind]
        factor = self.length / n
        for name, slope in slopes.items():
            terms[name].insert(0, slope * factor)  # the newest first
        self.sizes.append(sum(x[0].norm() for x in terms.values()))

    def _remainder(self) -> Ball:
        linear = _greatest([decay.norm() for decay in self.decays.values()]) + 2
        defect, rate = linear * self.sizes[-1], linear
        for weight, expansion in zip(self.weights, self.expansions, strict=True):
            greatest = 2 * weight.norm() * expansion[1].norm().exp()
            pairs = zip(reversed(self.sizes), expansion, strict=False)
            defect += greatest * sum(size * term.norm() for size, term in pairs)
            rate += greatest
        length = self.length.norm()
        return length * defect * (length * rate).exp()


def _exponential(x: Jet, length: int) -> tuple[list[Jet], Jet]:
    """At least so many terms of the series of exp(x), and exp(x)."""
    terms, norm = [x**0], x.norm()
    tail, small = norm.exp(), Ball(1, 64).shifted(-x.ring.prec)
    while len(terms) < length or (tail * norm / len(terms) - small).is_positive():
        tail *= norm / len(terms)
        terms.append(terms[-1] * x / len(terms))
    return terms, sum(terms[1:], terms[0]).widened(tail * norm / len(terms))


def _centres(matrices: list[Matrix], bounds: list[list[Ball]]) -> tuple[list[Matrix], Ball]:
    """The midpoints, and the share η of Lemma 8 that the radii take of the room above them."""
    centres, share = [Matrix(x.centre() for x in matrix) for matrix in matrices], Ball(0, 64)
    for matrix, middle, bound in zip(matrices, centres, bounds, strict=True):
        for x, centre, ceiling in zip(matrix, middle, bound, strict=True):
            room = ceiling - centre.norm()
            share += (x - centre).norm() / (room if room.is_positive() else 0)
    return centres, share


def _greatest(balls: list[Ball]) -> Ball:
    """Of exact balls."""
    result = balls[0]
    for ball in balls[1:]:
        result = ball if (ball - result).is_positive() else result
    return result
