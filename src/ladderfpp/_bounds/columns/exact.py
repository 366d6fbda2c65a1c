"""The time constant as a fraction, for finite laws: docs/proofs/columns.md, Lemma 6."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from ladderfpp._bounds.columns import costs, grids
from ladderfpp._bounds.columns.chain import Chain
from ladderfpp._bounds.columns.model import Model
from ladderfpp._bounds.columns.proof import column_values
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.columns.drift import reconstruct
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search import tuning
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost, multiplication

_WHAT = "the exact time constant"
_ADVICE = "; time_constant() gives an interval"
_PRIME_BITS = 61  # at least


def exact_time_constant(graph: Graph) -> Fraction:
    """Of a connected strip, in units of 10**-exponent."""
    if endless := [edge.law for edge in graph.edges if not edge.law.atoms]:
        raise ValueError(
            f"{_WHAT} needs laws with finitely many values, and {endless[0]} is not one{_ADVICE}"
        )
    with limits.one_call():
        model = limits.run(partial(Model, graph), costs.of_beginning(graph), _WHAT, advice=_ADVICE)
        if not model.scale:
            return Fraction(0)
        times = grids.exact_grids(model.kinds)
        system = _System(_closed_chain(model, times))
        assert times
        return times.low * limits.run(system.mean_gain, system.cost(), _WHAT, advice=_ADVICE)


def _closed_chain(model: Model, times: grids.Grids | None) -> Chain:
    if times:
        chain = model.complete_chain(model.sweep(), times)
        most = tuning.COLUMNS_EXACT_MOVES / times.most_values / max(chain.sweep.entries / 30, 1)
        cost = costs.of_complete(chain.sweep, most, times.most_values, Fraction(1)).times(0.3)
        if limits.run(partial(chain.grow, 0, most), cost, _WHAT, advice=_ADVICE):
            return chain
    near = grids.near_grids(model.kinds)
    floats = near and near.longest < 2**20 and near.low != near.high
    raise ValueError(
        f"{_WHAT} is out of reach: the distances across a column take too many values"
        + ("; write a time such as 0.1 as '0.1', since the float is not 1/10" if floats else "")
        + _ADVICE
    )


class _System:
    """The Poisson equation on a closed class, in whole numbers, with the mean gain in the place of
    the first potential. It is solved by Dixon's lifting, with the exact pass for its matrix."""

    def __init__(self, chain: Chain) -> None:
        self.moves, self.images = chain.moves, [layer.images for layer in chain.layers]
        self.size = len(chain.layers[-1].listed)
        self.whole = math.prod(sum(rows.step.weights) for rows in chain.moves)
        self.longest = sum(int(rows.step.times[-1]) for rows in chain.moves)

    def cost(self) -> Cost:
        n, bits = self.size, self.whole.bit_length()
        digits, primes = self._lifting(n)
        count = sum(rows.targets.size for rows in self.moves)
        one_pass = 1e-4 + n * 1e-6 + count * (2e-8 + multiplication(bits + 64 * primes) / 4)
        seconds = n * one_pass / 2 + primes * n**3 * 1e-9 + digits * (one_pass / primes)
        seconds += digits * (n * 1e-6 + n**2 * 1e-9) + 100 * multiplication(64 * digits)
        return Cost(seconds, n**2 * (30 + 8 * primes + bits / 30) + count * (20 + bits / 8))

    def mean_gain(self) -> Fraction:
        columns = [self._column(j) for j in range(self.size)]
        states = _closed_class(columns)
        digits, count = self._lifting(len(states))
        inverses = list(islice(self._inverses(columns, states), count))
        modulus = math.prod(inverse.modulus() for inverse in inverses)
        # Each share is 1 modulo its own prime, and 0 modulo the others.
        others = [(modulus // inverse.modulus(), inverse.modulus()) for inverse in inverses]
        shares = [rest * pow(rest, -1, prime) for rest, prime in others]

        def vector(entries: list[int]) -> fmpz_mat:
            return fmpz_mat(len(states), 1, entries)

        gains = column_values(self.moves, self.images, Integers(self.size), self.whole)
        residual, found, rounds = vector([gains[i] for i in states]), [], -(-digits // count)
        for done in range(rounds):
            step = vector([0] * len(states))
            for share, inverse in zip(shares, inverses, strict=True):
                residues = inverse * nmod_mat(residual, inverse.modulus())
                step += vector(list(map(int, residues.entries()))) * share
            gain, *rest = map(int, step.entries())
            potentials = dict(zip(states[1:], rest, strict=True))
            scaled = Integers(0).extend(
                [self.whole * potentials.get(i, 0) for i in range(self.size)]
            )
            later = column_values(self.moves, self.images, scaled, 0)
            residual -= vector([self.whole * gain + scaled[i] - later[i] for i in states])
            residual /= modulus
            found.append(fmpz(gain))
            progress.detail(f"{done + 1:,} of {rounds:,} steps toward the fraction")
        power = fmpz(modulus) ** rounds
        return fraction(reconstruct(_positional(found, fmpz(modulus)) % power, power))

    def _lifting(self, size: int) -> tuple[int, int]:
        """How many primes' worth of digits decide the fraction, and how many are lifted at once."""
        bits = 2 * (size * (2 * self.whole).bit_length() + self.longest.bit_length()) + 2
        digits = bits // _PRIME_BITS + 1
        return digits, min(math.isqrt(digits // size // 2) * 2 + 1, 9)

    def _column(self, j: int) -> dict[int, int]:
        """The chances, times `whole`, of going to the state j in one column, where not 0."""
        unit = Integers(0).extend([0] * j + [self.whole] + [0] * (self.size - j - 1))
        values = column_values(self.moves, self.images, unit, 0)
        return {i: value for i in range(self.size) if (value := values[i])}

    def _inverses(self, columns: list[dict[int, int]], states: list[int]) -> Iterator[nmod_mat]:
        places = {state: place for place, state in enumerate(states)}
        for prime in (p for p in range(2**62 - 1, 2**_PRIME_BITS, -2) if fmpz(p).is_prime()):
            matrix = nmod_mat(len(states), len(states), prime)
            for j, state in enumerate(states):
                matrix[j, 0] = matrix[j, j] = self.whole % prime
                for i in columns[state].keys() & places.keys() if j else ():
                    matrix[places[i], j] -= columns[state][i] % prime
            with suppress(ZeroDivisionError):
                yield matrix.inv()


def _closed_class(columns: list[dict[int, int]]) -> list[int]:
    """States that all lead to each other, and to no other."""
    leads = np.zeros((len(columns), len(columns)), bool)
    for j, column in enumerate(columns):
        leads[list(column), j] = True

    def reach(table: NDArray[np.bool_], start: int) -> list[int]:
        found, left = [start], np.arange(len(table)) != start
        for state in found:
            found += np.flatnonzero(table[state] & left).tolist()
            left &= ~table[state]
        return found

    start = 0
    while True:
        ahead, behind = reach(leads, start), set(reach(leads.T, start))
        if behind.issuperset(ahead):
            return ahead
        start = [state for state in ahead if state not in behind][-1]


def _positional(digits: list[fmpz], base: fmpz) -> fmpz:
    if len(digits) == 1:
        return digits[0]
    half = len(digits) // 2
    return _positional(digits[:half], base) + base**half * _positional(digits[half:], base)
