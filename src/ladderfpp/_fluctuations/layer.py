"""Ψ when one step h is far smaller than the other: Lemmas 8 and 9.

Beyond some lag the fast kind of step is negligible, and Ψ is a continued fraction. From there to
the lag 0 the minors are carried by Taylor steps. Only midpoints travel: what is dropped on the way
is counted as a share of the ceiling, and added at the end.
"""

import math

from flint import fmpq

from ladderfpp._fluctuations.ceiling import ceilings
from ladderfpp._fluctuations.fraction import ContinuedFraction
from ladderfpp._fluctuations.graph import KEEP, Graph, Sketch
from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.minors import Minors, add_to, from_matrices, to_matrices
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet, dot
from ladderfpp._work.costs import Cost

_LN2 = math.log(2)

Step = tuple[int, int]  # the number of terms, and the radius of the disc in lengths of the step


class Layer:
    def __init__(self, sketch: Sketch) -> None:
        self.slow = int(sketch.steps[1] < sketch.steps[0])
        self.far = ContinuedFraction(sketch, self.slow)
        _, _, vertical, rising, falling = sketch.rates
        margin = vertical + min(rising, falling) if self.slow == KEEP else sketch.steps[self.slow]
        self.radius = math.floor(math.log2(margin)) - 4
        self.guard = -2 * self.radius
        self._sketch = sketch
        self.length = fmpq(round(16 / sketch.steps[1 - self.slow]), 8)

    def steps(self, prec: int) -> list[Step]:
        """From the lag 0 upward. A disc ends before the fast weight grows large."""
        sketch, length = self._sketch, int(self.length.p) / int(self.length.q)
        fast, weight = sketch.steps[1 - self.slow], sketch.weights[1 - self.slow]
        growth = length * (3 * sum(sketch.steps) + 2 + 2 * sum(sketch.weights))
        bits = (prec + self.radius * 0.7) * _LN2
        room = min(-math.log(weight) / fast, 0.5 / sketch.steps[self.slow]) / length
        steps = []
        for k in range(math.ceil(bits / (fast * length))):
            reach = max(2, int(min(room + k, 1 + bits / growth / 1.5)))
            steps.append((math.ceil((bits + growth * reach) / math.log(reach)), reach))
        return steps

    def cost(self, size: Size, order: int, second: bool) -> Cost:
        cost = self.far.cost(size, order, second).plus(Cost(5e-3))
        if size.prec > 10**5:  # too many steps to list
            return Cost(size.prec**3 * 1e-6)
        terms = [count for count, _ in self.steps(size.prec)]
        products = 3 * sum(count**2 for count in terms)
        if size.dimensions:
            steps = size.cost(order, 20 * sum(terms), 10 * sum(terms) + products / 2)
        else:
            steps = size.cost(order, 30 * sum(terms) + products * (0.1 + size.prec / 2000), 0)
        return cost.plus(steps.times(3 if second else 1))

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        return self.enclose(graph, self.steps(graph.total.ring.prec), second)

    def enclose(self, graph: Graph, steps: list[Step], second: bool) -> list[Matrix]:
        """Ψ and perhaps Ξ, after any steps."""
        minors, slow, ring = Minors(graph, second), self.slow, graph.total.ring
        bounds = ceilings(graph.leaving, graph.roots, graph.weights, self.radius)[: 1 + second]
        if not (bounds[0][0].is_finite() and all(h.floor().is_positive() for h in graph.steps)):
            return [Matrix([graph.total / 0] * 4) for _ in bounds]

        exponents = [step * self.length for step in graph.steps]
        length = max((count for count, _ in steps), default=0)
        expansions, growths = zip(*(_exponential(x, length) for x in exponents), strict=True)
        weights = [w / g ** len(steps) for w, g in zip(graph.weights, growths, strict=True)]
        matrices = self.far.enclose(graph, weights[slow], self.far.stages(ring.prec), second)
        share = (exponents[1 - slow].floor() * -len(steps)).exp()
        for count, reach in reversed(steps):
            matrices, dropped = _centres(matrices, bounds)
            share += dropped
            couplings = [
                [w * x for x in e[:count]] for w, e in zip(weights, expansions, strict=True)
            ]
            values = from_matrices(matrices)
            error = self._remainder(minors, values, weights, exponents, count, reach)
            values = self._taylor_sum(minors, values, couplings)
            matrices = to_matrices({name: x.widened(error) for name, x in values.items()})
            weights = [w * g for w, g in zip(weights, growths, strict=True)]
        return [
            matrix.widened(2 * share * x for x in bound)
            for matrix, bound in zip(matrices, bounds, strict=True)
        ]

    def _taylor_sum(
        self, minors: Minors, values: dict[str, Jet], couplings: list[list[Jet]]
    ) -> dict[str, Jet]:
        """The minors one step nearer to 0. couplings[kind] is the series of that kind's weight."""
        history: dict[str, list[Jet]] = {name: [] for name in minors.weighted}
        term, totals = values, dict(values)
        for n in range(1, len(couplings[0])):
            slopes = {name: -(term[name] * decay) for name, decay in minors.decays.items()}
            for name, targets in minors.plain.items():
                for target in targets:
                    slopes[target] += term[name]
            for name, links in minors.weighted.items():
                history[name].insert(0, term[name])
                kinds = {kind for _, kind, _ in links}
                products = {kind: dot(history[name], couplings[kind][:n]) for kind in kinds}
                for target, kind, plus in links:
                    slopes[target] += products[kind] if plus else -products[kind]
            factor = values["d"] * (self.length / n)
            term = {name: slope * factor for name, slope in slopes.items()}
            for name, value in term.items():
                add_to(totals, name, value)
        return totals

    def _remainder(
        self,
        minors: Minors,
        values: dict[str, Jet],
        weights: list[Jet],
        exponents: list[Jet],
        count: int,
        reach: int,
    ) -> Ball:
        """Lemma 9."""
        decay = _greatest([decay.norm() for decay in minors.decays.values()])
        coupling = sum(
            w.norm() * (x.norm() * reach).exp() for w, x in zip(weights, exponents, strict=True)
        )
        growth = ((decay + 2 + 2 * coupling) * self.length * reach).exp()
        return growth * 2 * sum(x.norm() for x in values.values()) / Ball(reach, 64) ** count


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
