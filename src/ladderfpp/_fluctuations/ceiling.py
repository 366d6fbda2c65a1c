"""Constant matrices that bound the norms of Ψ and Ξ: Lemma 5."""

from collections.abc import Sequence

from ladderfpp._fluctuations.matrix import ENTRIES, Matrix, by_kind
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet, Ring


def newton_steps(radius: int) -> int:
    """The most that `ceilings` takes. Near a double root each gains one bit of the square root."""
    return 10 - radius * 2 // 3


def scalar_ceilings(decay: Jet, weight: Jet) -> tuple[Ball, Ball]:
    """S and S′ for a single row. They are not finite if the lemma does not apply."""
    least = decay.lower_norm()
    if not (least.is_positive() and (least * least - 4 * weight.norm()).is_positive()):
        least *= 0
    bound = 2 / least
    return bound, bound * bound


def ceilings(
    leaving: Sequence[Jet], roots: Sequence[Jet], weights: Sequence[Jet], radius: int
) -> list[list[Ball]]:
    """The entries of S and S′, likewise. S solves the equation with decays 2**radius smaller."""
    ring = Ring(128 - 4 * radius)
    decays = [ring.number((leaving[a] + roots[c]).lower_norm()) for a, c in ENTRIES]
    lesser = [decay - ring.number(1).shifted(radius) for decay in decays]
    coupling = by_kind(*(ring.number(weight.norm()) for weight in weights))
    guess = Matrix([ring.number(0)] * 4)
    for _ in range(newton_steps(radius)):
        guess = _newton_step(guess, lesser, coupling)
        if not all(x.lower_norm().is_positive() for x in (guess[0, 0], guess[1, 1])):
            break
        slack = [c * x - y for c, x, y in zip(decays, guess, guess * coupling * guess, strict=True)]
        spare = [(x - int(a == c)).lower_norm() for x, (a, c) in zip(slack, ENTRIES, strict=True)]
        bounds = [x.lower_norm() for x in guess]
        # Half of the intended slack is asked for, so that Ψ stays well below S.
        if all(
            bound.is_positive() and (x - bound.shifted(radius - 1)).is_positive()
            for x, bound in zip(spare, bounds, strict=True)
        ):
            return [bounds, [bound.shifted(1 - radius) for bound in bounds]]
    return [[1 / Ball(0, 64)] * 4] * 2


def _newton_step(guess: Matrix, decays: Sequence[Jet], coupling: Matrix) -> Matrix:
    """Toward the least solution of decays ∘ S = I + S V S. No bound rests on it."""
    left, right = guess * coupling, coupling * guess
    square = left * guess
    rows = [
        [
            decay * int((a, c) == (i, j)) - left[a, i] * int(c == j) - right[j, c] * int(a == i)
            for i, j in ENTRIES
        ]
        + [int(a == c) - square[a, c]]
        for decay, (a, c) in zip(decays, ENTRIES, strict=True)
    ]
    for k in range(4):
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return Matrix(row[4].centre() for row in rows)
