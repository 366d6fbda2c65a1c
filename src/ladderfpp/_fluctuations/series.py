"""Ψ from a double series for the minors, for any rates: Lemmas 3 and 7.

A component's term in exp(−μy) is that of its sources, divided by μ + its decay. No divisor can
vanish, so a resonance is no special case.
"""

import math
from itertools import count

from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Sketch
from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.minors import DIMENSIONS, Minors, add_to, to_matrices
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet
from ladderfpp._work.costs import Cost

Term = dict[str, Jet]  # without the components that are 0


class Series:
    def __init__(self, sketch: Sketch) -> None:
        self._kinds = list(zip(sketch.steps, sketch.weights, strict=True))
        self._decay = sum(sketch.steps)
        self.radius = math.floor(math.log2(min(sketch.steps))) - 4
        # The terms rise about as far above 1 as their sum lies below it.
        self._peak = int(
            sum(3 * min(math.sqrt(w), 2 * w / self._decay) / h for h, w in self._kinds)
        )
        self.guard = 2 * self._peak - self.radius

    def cost(self, size: Size, order: int, second: bool) -> Cost:
        lengths = [self._length(h, w, size.prec - self._peak) for h, w in self._kinds]
        operations = 0.6 * math.prod(lengths) * (45 if second else 18)
        seconds, memory = size.cost(order, 1.5 * operations, 40)
        return Cost(seconds, memory * (1 + lengths[KEEP] / 10))

    def _length(self, step: float, weight: float, bits: int) -> float:
        """The number of terms, along one kind of step, that pass 2**-bits or precede the bound."""
        n, size = 1.0, float(bits)
        while size > 0:
            stride = 1 + n / 4
            mu = (n + stride / 2) * step
            n, size = n + stride, size + stride * math.log2(2 * weight / mu / (mu + self._decay))
        return max(n, math.sqrt(20 * sum(w for _, w in self._kinds)) / step)

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        return to_matrices(sums(graph, second, graph.total.ring.prec - self._peak))


def sums(graph: Graph, second: bool, cutoff: int) -> Term:
    """The minors at y = 0. Terms below 2**-cutoff are cut where Lemma 7 allows it."""
    minors, steps = Minors(graph, second), graph.steps
    zero = minors.decays["d"]
    sigma = ((graph.weights[KEEP].norm() + graph.weights[CHANGE].norm()) * 20).sqrt()
    sigma = zero.ring.number(Ball(sigma, 32) * 1).norm()
    units = {name: Ball(sigma, 32) ** DIMENSIONS[name[0]] for name in minors.decays}
    if not (
        sigma.is_positive()
        and all((2 * step.lower_norm() - step.norm()).is_positive() for step in steps)
        and all(decay.lower_norm().is_nonnegative() for decay in minors.decays.values())
    ):
        return dict.fromkeys(minors.decays, 1 / zero)

    factors = {(k, plus): w if plus else -w for k, w in enumerate(graph.weights) for plus in (0, 1)}
    totals, error, small = dict.fromkeys(minors.decays, zero), Ball(0, 32), Ball(1, 32)
    small = small.shifted(-cutoff)
    row: dict[int, Term] = {0: {"d": zero + 1}}  # the sources of term (i, j), by i
    for j in count():
        following: dict[int, Term] = {}
        start = steps[CHANGE] * j
        for i in count():
            if not row:
                break
            if not (term := row.pop(i, None)):
                continue
            mu = start + steps[KEEP] * i
            _divide(term, minors, mu if i or j else None)
            for name, value in term.items():
                totals[name] += value
            if (mu.lower_norm() - sigma).is_nonnegative():
                norm = sum(value.norm() * units[name] for name, value in term.items())
                if not (norm - small).is_positive():
                    error += norm
                    continue
            children = row.setdefault(i + 1, {}), following.setdefault(i, {})
            for name, value in term.items():
                for target, kind, plus in minors.weighted.get(name, ()):
                    add_to(children[kind], target, value * factors[kind, plus])
        if not (row := following):
            break
    return {name: total.widened(error / units[name]) for name, total in totals.items()}


def _divide(term: Term, minors: Minors, mu: Jet | None) -> None:
    """Turn the weighted sources of a term into the term. The first has no μ, and keeps its d."""
    for name, decay in minors.decays.items():
        if name in term:
            if mu is not None or name != "d":
                term[name] /= decay if mu is None else decay + mu
            for target in minors.plain.get(name, ()):
                add_to(term, target, term[name])
