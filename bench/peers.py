"""The other tools' best routes to the same numbers. None of them is slowed down on purpose."""

import shutil
import subprocess

import flint
import gmpy2
import mpmath
import numpy as np
from flint import arb
from scipy import sparse, special
from scipy.sparse.csgraph import dijkstra

GP = shutil.which("gp")


def bits(digits):
    return int(digits * 3.322) + 12


def _flint_order(p, q, digits):
    """ν = 2/λ for λ = p/q. Both may be balls."""
    flint.ctx.prec = bits(digits)
    return arb(2 * q) / p


def flint_bessel(p, q, digits):
    nu = _flint_order(p, q, digits)
    j = nu.bessel_j(nu)
    return 2 * j / (j + nu.bessel_j(nu + 1))


def flint_0f1(p, q, digits):
    nu = _flint_order(p, q, digits)
    z, order = nu * nu / -4, nu + 1
    f = z.hypgeom_0f1(order) * order
    return 4 * f / (2 * f + nu * z.hypgeom_0f1(order + 1))


def mpmath_speed(p, q, digits):
    """Rational parameters, where there are any, take mpmath's fast summation."""
    with mpmath.workprec(bits(digits)):
        nu = mpmath.mpf(2 * q) / p
        orders = [(2 * q + k * p, p) if isinstance(p, int) else nu + k for k in (1, 2)]
        f, g = (mpmath.hyp0f1(order, -nu * nu / 4, maxterms=10**7) for order in orders)
        return 2 / (1 + nu * g / (2 * (nu + 1) * f))


def pari(digits, expression, repeats):
    """Seconds for one evaluation inside gp, and the value that it prints."""
    script = (
        f"default(realprecision, {digits + 5});\nf() = {expression};\nbest = oo;"
        f"for(r = 1, 3, t = getwalltime(); for(i = 1, {repeats}, x = f());"
        'best = min(best, getwalltime() - t)); print(best, " ", x)\n'
    )
    command = [GP, "-q", "-f", "-s", "1000000000"]
    output = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    milliseconds, value = output.stdout.split(" ", 1)
    return int(milliseconds) / 1000 / repeats, value.strip().replace(" E", "e")


def pari_speed(lam, digits, repeats):
    formula = f"my(nu = 2 / ({lam})); 2 / (1 + besselj(nu + 1, nu) / besselj(nu, nu))"
    return pari(digits, formula, repeats)


def scipy_speeds(rates):
    nu = 2 / rates
    return 2 / (1 + special.jv(nu + 1, nu) / special.jv(nu, nu))


def coefficient_loop(number, n):
    """(a_n, b_n) at λ = 1 in the given type, by the three-term recurrence of the tails."""
    a_before, a, b_before, b = number(1), number(-1), number(-1), number(-1)
    for k in range(3, n + 3):
        a_before, a = a, a * k - a_before
        b_before, b = b, b * k - b_before
    return a_before - a, b_before - b


def gmpy2_coefficients(n):
    return coefficient_loop(gmpy2.mpz, n)


def arb_coefficients(n, digits):
    flint.ctx.prec = bits(digits) + 24
    return coefficient_loop(arb, n)


def mpmath_coefficients(n, digits):
    with mpmath.workprec(bits(digits) + 24):
        return coefficient_loop(mpmath.mpf, n)


def mpmath_general(rates, digits):
    """The double series of docs/proofs/general.md, for integer rates with no resonance."""
    bottom, top, vertical, rising, falling = rates
    r = (bottom, rising), (falling, top)
    leaving = bottom + rising, falling + top
    steps = vertical + rising + falling, vertical + bottom + top

    def functionals(start):
        mass, time, terms, generation = [0, 0], [0, 0], {0: mpmath.mpf(1)}, 0
        root, small = vertical + r[0][1 - start] + r[1][1 - start], mpmath.eps
        while terms:
            children = {}
            for j, k in terms.items():
                a, mu = (start + j) % 2, root + (generation - j) * steps[0] + j * steps[1]
                mass[a] += k
                k /= leaving[a] + mu
                time[a] += k
                for c in 0, 1:
                    p, q = r[1 - a][1 - c], r[1 - a][c]
                    child = k * (p * r[a][c]) / (p - q - mu)
                    children[j + (c != a)] = children.get(j + (c != a), 0) + child
            terms = {j: k for j, k in children.items() if abs(k) > small}
            generation += 1
        late = (sum(mass) - leaving[0] * time[0] - leaving[1] * time[1]) / sum(leaving)
        arrivals = sum(r[a][0] * (time[a] + late) for a in (0, 1))
        return mass[0] - arrivals, sum(mass), sum(time) + late

    with mpmath.workprec(bits(digits)):
        (f0, m0, t0), (f1, m1, t1) = functionals(0), functionals(1)
        return (f1 * m0 - f0 * m1) / (f1 * t0 - f0 * t1)


def random_graph(rates, height, seed):
    """The graph with the edge times that `sample_passage_times` draws, for positive rates."""
    times = np.random.default_rng(seed).standard_exponential((height, 5)) * (1 / np.array(rates))
    column = 2 * np.arange(height)[:, None]
    ends = (
        (column + np.array([0, 1, 2, 0, 1])).ravel(),
        (column + np.array([2, 3, 3, 3, 2])).ravel(),
    )
    return sparse.csr_matrix((times.ravel(), ends), shape=(2 * height + 2,) * 2)


def scipy_passage_time(graph):
    return dijkstra(graph, directed=False, indices=[0, 1], min_only=True)[-2:].min()
