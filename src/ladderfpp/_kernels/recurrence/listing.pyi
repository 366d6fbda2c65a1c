from flint import fmpq, fmpz

from ladderfpp._kernels.recurrence.integers import Integers

def next_terms(
    polynomials: Integers, window: list[fmpq], base: fmpz | None, first: int, count: int
) -> list[fmpq]: ...
