"""Particles that know only their parent. Their weights have a closed form, for any rates."""

import math
from fractions import Fraction

from ladderfpp._bounds.particles.proof import Matrix, Rates, Weights
from ladderfpp._kernels.particles.moves import Window
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.lists import packed

NEIGHBOURS = (-1, 0), (0, -1), (0, 1), (1, 0)


def four_neighbours(rates: Rates, cap: int) -> tuple[Fraction, Weights]:
    """An upper bound on the speed, and its proof. With fewer than 4 states they know nothing."""
    ratio = rates.ratio
    # A fit to the best tilt, which is 1 + 2 ratio^(1/3) for small ratios and 7.9 for large ones.
    halvings = max(-_log2(ratio), 0) // 3
    root = float(min(ratio * 8**halvings, Fraction(10**9))) ** (1 / 3)
    t = math.ldexp(root, -halvings)
    rise = 2 * root * (1 + 2 * t) / (1 + 1.07 * t + 0.58 * t * t)
    tilt = 1 + Fraction(round(1000 * rise), 1000 * 2**halvings)
    weights = _parent_weights(ratio, tilt) if cap >= 4 else {0: Fraction(1)}
    least = min(weights.values())
    scale = 2**40 * math.ceil(1 / least) * math.ceil(1 / (tilt - 1))
    potentials = Integers(0).extend([math.ceil(scale * weight) for weight in weights.values()])
    proof = Weights(tilt, NEIGHBOURS, packed(list(weights)), potentials)
    matrix = Matrix(Window(proof.cells), Table(proof.states))
    return matrix.speed_bound(rates, tilt, potentials), proof


def _parent_weights(ratio: Fraction, z: Fraction) -> dict[int, Fraction]:
    """Weights for a parent behind, beside and ahead, and for none, that grow at z - 1 + d."""

    def weights(d: Fraction) -> tuple[Fraction, Fraction]:
        return 2 * ratio / d, 2 * ratio / (d + z - 1 / z)

    def enough(d: Fraction) -> bool:
        behind, ahead = weights(d)
        return z * behind + ahead / z <= z - 1 + d

    d = Fraction(2) ** (5 + min(_log2(ratio) // 2, 2 * _log2(ratio) // 3))
    while enough(d / 2):
        d /= 2
    for step in [d / 2**k for k in range(2, 30)]:
        d -= step * enough(d - step)
    behind, ahead = weights(d)
    return {0b0001: behind, 0b0100: Fraction(1), 0b1000: ahead, 0: 1 + 2 * ratio / (z - 1 + d)}


def _log2(number: Fraction) -> int:
    return number.numerator.bit_length() - number.denominator.bit_length()
