"""The functions of H. Renlund, "First-passage percolation on ladder-like graphs with
heterogeneous exponential times". Each gives a proved `Interval` or an exact rational.

Throughout, α = 1 / (2 + λ) and γ̂ = -λ / (2 + λ), for a finite λ >= 0. Arguments are read as rates
are: a float means its exact binary value, and a ball stands for every number in it.
"""

from collections.abc import Callable, Sequence

from flint import fmpq

from ladderfpp._arguments.rates import (
    Number,
    Real,
    Span,
    bounds,
    finite_rate,
    real,
    require_exact,
    to_ball,
)
from ladderfpp._interval import Interval, certified
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._numbers import MAX_INDEX, digit_count, integer, log2
from ladderfpp._paper import bessel, explicit
from ladderfpp._recurrence.recurrence import Recurrence
from ladderfpp._symmetric import closed_forms
from ladderfpp._symmetric.closed_forms import Diagonal
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

__all__ = [
    "delta",
    "diagonal_growth",
    "explicit_terms",
    "f_hat",
    "f_term",
    "integral_i",
    "integral_j",
    "j_hat",
    "ladder_growth",
    "limit_l",
    "r_coefficients",
    "s_lambda",
    "s_series",
    "s_sum",
    "upsilon",
    "y_hat",
]

_MAX_I = 1000
_MANY_STEPS = 1000


def j_hat(n: Number, a: Number, b: Number, digits: int = 15) -> Interval:
    """Ĵ_n(A, B) = J_{n + A/B}(2/B). B may be negative if the order is an integer.

    >>> print(j_hat(-172, 0, -1, digits=5))
    [4.657823e-312, 4.657824e-312]
    """
    return _bessel(bessel.j_hat, _reals(n=n, a=a, b=b), digits)


def y_hat(n: Number, a: Number, b: Number, digits: int = 15) -> Interval:
    """Ŷ_n(A, B) = Y_{n + A/B}(2/B), for B > 0."""
    return _bessel(bessel.y_hat, _reals(n=n, a=a, b=b), digits)


def upsilon(n: Number, m: Number, a: Number, b: Number, digits: int = 15) -> Interval:
    """Υ(n, m, A, B) = π (Ĵ_n Ŷ_m - Ĵ_m Ŷ_n). B may be negative if n - m is an integer.

    >>> print(upsilon(3, 1, 3, 1))
    [5, 5]
    """
    arguments = _reals(n=n, m=m, a=a, b=b)
    if lattice := _on_lattice(arguments):
        steps, a, b = lattice
        if steps < 0:
            steps, b = -steps, -b
        return Recurrence([[a - b, b], [-1]], [0, b]).bounds(steps, digits)
    return _bessel(bessel.upsilon, arguments, digits)


def delta(n: Number, m: Number, a: Number, b: Number, digits: int = 15) -> Interval:
    """Δ(n, m, A, B) = Υ(n, m, A, B) - Υ(n - 1, m, A, B)."""
    arguments = _reals(n=n, m=m, a=a, b=b)
    if lattice := _on_lattice(arguments):
        steps, a, b = lattice
        initial = [b, b, (a + b - 1) * b]
        if steps < 0:
            steps, b, initial = 1 - steps, -b, [b, b, (a - b - 1) * b]
        rule = [[1 + a - b, b], [3 * b - 1 - a, -b], [1]]
        return Recurrence(rule, initial).bounds(steps, digits)
    return _bessel(bessel.delta, arguments, digits)


def s_lambda(lam: Number, digits: int = 15) -> Interval:
    """𝒮_λ = Σ_{j>=0} (-2α)^j (j + 1 + α) Σ_{m>=0} (-2α²)^m / (Γ(m + 1 + γ̂) (m + j)!).

    >>> print(s_lambda(1, digits=10))
    [0.0811319467822, 0.0811319467823]
    """
    return _diagonal("s_lambda", lambda paper: [paper.s_lambda()], lam, digits)[0]


def s_series(k: Number, lam: Number, digits: int = 15) -> Interval:
    """𝒮(k) = Σ_{j>=0} (-2α)^j (j + 1 + k) Σ_{m>=1} (-2α²)^m / (Γ(m + 1 + γ̂) (m + j)!)."""
    weight = real(k, "k")

    def formula(paper: Diagonal) -> list[Ball]:
        return [paper.s_series(to_ball(weight, paper.prec))]

    return _diagonal("s_series", formula, lam, digits, others=[weight], cancelled=1)[0]


def s_sum(i: int, lam: Number, digits: int = 15) -> Interval:
    """S(i) = Σ_{k>=0} Σ_{m=1}^{k+i} (-2α)^k α^m (k + i + 1 - m) / (k! Γ(γ̂ + 1 + m))."""
    i = integer(i, "i", 0, _MAX_I)
    return _diagonal("s_sum", lambda paper: [paper.s_sum(i)], lam, digits, cancelled=1)[0]


def integral_i(n: int, lam: Number, digits: int = 15) -> Interval:
    """I(n) = ∫_0^1 (1 - x)^(γ̂ + n) x e^(αx) dx."""
    n = integer(n, "n")
    return _diagonal("integral_i", lambda paper: [paper.integral_i(n)], lam, digits)[0]


def integral_j(n: int, lam: Number, digits: int = 15) -> Interval:
    """J(n) = ∫_0^1 (1 - x)^(γ̂ + n) e^(αx) dx."""
    n = integer(n, "n")
    return _diagonal("integral_j", lambda paper: [paper.integral_j(n)], lam, digits)[0]


def limit_l(i: int, lam: Number, digits: int = 15) -> Interval:
    """L_i, the limit of F̂_i(M) / (M! M^(γ̂ + 2 + i))."""
    i = integer(i, "i", 0, _MAX_I)
    return _diagonal(
        "limit_l", lambda paper: [paper.limit_l(i)], lam, digits, cancelled=i + 2, series=3
    )[0]


def ladder_growth(lam: Number, digits: int = 15) -> tuple[Interval, Interval]:
    """The limits of a_n and of b_n over λ^n Γ(n + 1 + 2/λ), for λ > 0."""
    rate = finite_rate(lam, "lam")
    least = bounds(rate).low
    if not least:
        raise ValueError("lam must be positive: at 0, a_n = 2 and b_n = 0 do not grow")
    first, second = _enclose(
        "ladder_growth",
        lambda prec: closed_forms.ladder_growth(rate, prec),
        lambda prec: closed_forms.ladder_limits_cost(least, prec),
        [rate],
        digits,
    )
    return first, second


def diagonal_growth(lam: Number, digits: int = 15) -> tuple[Interval, Interval]:
    """The limits of c_{N+1} and of d_{N+1} over (2 + λ)^N N! N^(γ̂ + 2): both are Σ R_i L_i."""
    first, second = _diagonal(
        "diagonal_growth", Diagonal.growth, lam, digits, cancelled=2, series=4
    )
    return first, second


def r_coefficients(lam: Number) -> tuple[explicit.Triple, explicit.Triple]:
    """(R_0, R_1, R_2) for â and for a*, exactly."""
    return explicit.r_coefficients(_exact_rate(lam))


def f_term(i: int, k: int, l: int, m: int, lam: Number) -> fmpq:  # noqa: E741
    """F_i(k, l, m), exactly."""
    rate, i = _exact_rate(lam), integer(i, "i", 0, _MAX_I)
    indices = integer(k, "k"), integer(l, "l"), integer(m, "m")
    # Ctrl-C cannot end a single operation, so none may be long.
    limits.require(explicit.cost(1, sum(indices), rate), "a step for this k + l + m", patience=1)
    limits.require(explicit.f_term_cost(*indices, rate), "this k + l + m")
    return explicit.f_term(i, *indices, rate)


def f_hat(i: int, m: int, lam: Number) -> fmpq:
    """F̂_i(M), the sum of F_i(k, l, m) over 2k + l + m = M, exactly."""
    rate, i, m = _exact_rate(lam), integer(i, "i", 0, _MAX_I), integer(m, "m")
    limits.require(explicit.cost(m * m, m, rate), f"m = {m:,}")
    return explicit.f_hat(i, m, rate)


def explicit_terms(n: int, lam: Number) -> tuple[fmpq, fmpq]:
    """(â_N, a*_N) = (c_{N+1}, d_{N+1}) / (2 + λ)^N, exactly, by the paper's explicit formula.

    >>> explicit_terms(2, 0)
    (113/2, 33/2)
    """
    rate, n = _exact_rate(lam), integer(n, "n")
    limits.require(explicit.cost(6 * n * n, n, rate), f"n = {n:,}")
    return explicit.explicit_terms(n, rate)


def _exact_rate(lam: Number) -> fmpq:
    return require_exact(finite_rate(lam, "lam"), "lam", "an exact formula")


def _reals(**arguments: Number) -> list[Real]:
    return [real(value, name) for name, value in arguments.items()]


def _on_lattice(arguments: list[Real]) -> tuple[int, Number, Number] | None:
    """(n - m, A + B m, B) if n - m is an integer. Then Υ is a polynomial, and may be exactly 0."""
    n, m, a, b = arguments
    if isinstance(n, Span) or isinstance(m, Span) or (n - m).q != 1:
        return None
    low, high = bounds(b)
    if low <= 0 <= high:
        return None
    if low > 0 and abs(n - m) > _MANY_STEPS:
        order = max(abs(n), abs(m)) + max(map(abs, bounds(a))) / low
        if order < 2**60 and order**2 * high < _MANY_STEPS:  # the asymptotic series is shorter
            return None
    slope, offset = (Interval(*x) if isinstance(x, Span) else x for x in (b, a))
    return integer((n - m).p, "n - m", 1 - MAX_INDEX, MAX_INDEX), offset + slope * m, slope


def _enclose(
    name: str,
    evaluate: Callable[[int], Sequence[Ball]],
    cost: Callable[[int], Cost],
    arguments: Sequence[Real],
    digits: int,
    guard: int = 0,
) -> list[Interval]:
    digits = digit_count(digits)
    inexact = any(isinstance(argument, Span) for argument in arguments)
    what = f"{name} at these arguments"
    balls = refine(
        lambda prec: (cost(prec), lambda: evaluate(prec)),
        digits,
        what,
        guard=guard,
        inexact=inexact,
        may_vanish=True,
    )
    return [certified(ball, digits) for ball in balls]


def _bessel(formula: Callable[..., Ball], arguments: list[Real], digits: int) -> Interval:
    *indices, a, b = (x if isinstance(x, Span) else (x,) for x in arguments)
    if b[0] <= 0 <= b[-1]:
        raise ValueError("b must not be 0, where the Bessel functions are undefined")
    orders = [n + top / bottom for index in indices for n in index for top in a for bottom in b]
    whole = min(orders) == max(orders) and orders[0].q == 1
    if b[0] < 0 and not (whole and formula is bessel.j_hat):
        raise ValueError(
            "b must be positive, or the value is complex: j_hat takes a negative b if n + a/b is "
            "an integer, and upsilon and delta take one if n - m is an integer"
        )
    order, z = max(log2(1 + abs(order)) for order in orders), 2 / min(map(abs, b))
    if order > 60:
        raise ValueError("the Bessel order n + a/b is too large: it must be below 2**60")

    def evaluate(prec: int) -> list[Ball]:
        prec = bessel.plan(formula, orders, z, prec)[0]
        return [formula(*(to_ball(x, prec) if isinstance(x, Span) else x for x in arguments), prec)]

    def cost(prec: int) -> Cost:
        return bessel.plan(formula, orders, z, prec)[1]

    guard = int(order + max(log2(z), 0))
    return _enclose(formula.__name__, evaluate, cost, arguments, digits, guard)[0]


def _diagonal(
    name: str,
    formula: Callable[[Diagonal], Sequence[Ball]],
    lam: Number,
    digits: int,
    others: Sequence[Real] = (),
    cancelled: int = 0,
    series: int = 1,
) -> list[Interval]:
    """A formula on diagonals: that many series, which cancel to about α**cancelled / cancelled!."""
    rate = finite_rate(lam, "lam")
    return _enclose(
        name,
        lambda prec: formula(Diagonal(rate, prec)),
        lambda prec: closed_forms.hypergeometric_cost(prec).times(series),
        [rate, *others],
        digits,
        guard=8 + cancelled * (Diagonal.guard(bounds(rate).high) + cancelled.bit_length()),
    )
