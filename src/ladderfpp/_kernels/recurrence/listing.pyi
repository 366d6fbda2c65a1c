from flint import fmpq

from ladderfpp._kernels.recurrence.integers import Integers

def next_terms(polynomials: Integers, window: list[fmpq], first: int, count: int) -> list[fmpq]: ...
