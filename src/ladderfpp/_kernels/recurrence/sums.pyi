from flint import fmpz

AVAILABLE: bool
PRIMES: list[int]

def sum_of_products(factors: list[fmpz], pairs: list[tuple[int, int]]) -> fmpz: ...
