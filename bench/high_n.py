"""The front and the coefficients at high n, and over intervals of rates."""

from fractions import Fraction

from flint import fmpz_poly
from timing import duration, race

from ladderfpp import DiagonalLadder, Interval, Ladder


def polynomial_loop(u, offset, n):
    """The recurrence, step by step in python-flint."""
    total, gap = fmpz_poly([1]), fmpz_poly([])
    for step in range(n, 0, -1):
        gap += total.left_shift(1) * step
        if offset:
            gap += (step * offset + 1 - u) * total
            total *= u
        total += gap
    return 2 * total - gap, gap


def polynomials(n=2000):
    print(f"| `coefficient_polynomials({n})` | ladderfpp | `fmpz_poly` loop | ratio |")
    print("|---|---|---|---|")
    for model, u, offset in (Ladder, 1, 0), (DiagonalLadder, 2, 2):
        (ours, peer), answers = race(
            [
                lambda model=model: model.coefficient_polynomials(n),
                lambda u=u, offset=offset: polynomial_loop(u, offset, n),
            ]
        )
        assert answers[0] == answers[1]
        print(f"| `{model.__name__}` | {duration(ours)} | {duration(peer)} | {peer / ours:.1f}× |")


def any_n(digits=30, powers=(3, 6, 9, 12, 17)):
    heads = " | ".join(f"n = 1e{power}" for power in powers)
    print(f"| `front_tail` / `coefficient_bounds`, {digits} digits | {heads} |")
    print("|---" * (len(powers) + 1) + "|")
    for model, rate in (Ladder, "1"), (Ladder, "1e-6"), (Ladder, "1e-30"), (DiagonalLadder, "1"):
        cells = []
        for power in powers:
            calls = [
                lambda method=method, n=10**power, model=model, rate=rate: str(
                    method(model(rate), n, digits)
                )
                for method in (model.front_tail, model.coefficient_bounds)
            ]
            cells.append(" / ".join(map(duration, race(calls, 0.2)[0])))
        print(f'| `{model.__name__}("{rate}")` | {" | ".join(cells)} |', flush=True)


def interval_rates():
    print("| `front_probability` | time | width / range on a grid |")
    print("|---|---|---|")
    for model, ends, n in [
        (Ladder, ("0.6", "0.7"), 1),
        (Ladder, ("1e-6", "1e6"), 10),
        (DiagonalLadder, ("0", "1"), 1),
    ]:
        rate = Interval(*ends)
        (seconds,), (answer,) = race([lambda x=rate, m=model, n=n: m(x).front_probability(n)], 0.2)
        grid = [rate.lower + (rate.upper - rate.lower) * Fraction(0.98**k) for k in range(1500)]
        values = [float(model(point).front_probability(n)) for point in grid]
        ratio = float(answer.upper - answer.lower) / (max(values) - min(values))
        label = f"`{model.__name__}`, rate in [{', '.join(ends)}], n = {n}"
        print(f"| {label} | {duration(seconds)} | {ratio:.2f} |")


def main():
    for table in any_n, interval_rates, polynomials:
        table()
        print()
