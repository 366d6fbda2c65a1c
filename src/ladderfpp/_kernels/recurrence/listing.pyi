from flint import fmpq, fmpz

from ladderfpp._kernels.recurrence.integers import Integers

def extend_terms(
    terms: list[fmpq], polynomials: Integers, base: fmpz | None, first: int, count: int, whole: bool
) -> None: ...
