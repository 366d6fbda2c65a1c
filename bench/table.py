"""Each target beside its peer, with the answers checked against each other."""

import math
import os
from fractions import Fraction
from functools import partial

import flint
import mpmath
import numpy as np
import peers
import recurrences
from timing import duration, race, report

from ladderfpp import GeneralLadder, Interval, Ladder


def agree(ours, theirs, digits):
    """Fail unless a peer's number or ball matches our interval in all but its last digits.

    The peers get no guard digits, which favours them, so they lose a few.
    """
    flint.ctx.prec = peers.bits(digits) + 64
    if isinstance(theirs, mpmath.mpf):
        theirs = flint.arb(int(theirs.man)) * flint.arb(2) ** int(theirs.exp)
    error = ours.ball / (theirs if isinstance(theirs, flint.arb) else Interval(theirs).ball) - 1
    if not abs(error) < flint.arb(10) ** (2 + digits // 200 - digits):
        raise SystemExit(f"a peer disagrees at {digits} digits with {ours:.20}")


def speed(label, lam, digits, target):
    if isinstance(lam, flint.arb):
        with mpmath.workprec(peers.bits(digits)):
            p, q, mpmath_p = lam, 1, +mpmath.pi
    else:
        p, q = Fraction(lam).as_integer_ratio()
        mpmath_p = p
    calls = [
        lambda: Ladder(lam).speed(digits),
        partial(peers.flint_bessel, p, q, digits),
        partial(peers.flint_0f1, p, q, digits),
    ]
    modest = digits <= 10_000  # mpmath and PARI take quadratic time
    if modest:
        calls.append(partial(peers.mpmath_speed, mpmath_p, q, digits))
    (ours, bessel, hypergeometric, *rest), (answer, *theirs) = race(calls)
    pari_time = None
    if peers.GP and modest:
        repeats = max(1, int(0.05 / hypergeometric))
        pari_time, value = peers.pari_speed(label.replace("π", "Pi"), digits, repeats)
        theirs.append(value)
    for value in theirs:
        agree(answer, value, digits)
    work = f"speed, λ = {label}, {digits:,} digits"
    peer = faster_form(bessel, hypergeometric)
    report(work, ours, *peer, target, rest[0] if rest else None, pari_time)


def reading():
    """The default call through to its answer. Each side reads its own result."""
    readers = [
        ("`float`", float, float, 5),
        ("`str`", str, str, 4),
        ("both exact ends", lambda x: (x.lower, x.upper), lambda x: (x.lower(), x.upper()), 3),
    ]
    for label, read, read_ball, target in readers:
        calls = [
            lambda read=read: read(Ladder(1).speed(15)),
            lambda read=read_ball: read(peers.flint_bessel(1, 1, 15)),
            lambda read=read_ball: read(peers.flint_0f1(1, 1, 15)),
        ]
        (ours, *theirs), _ = race(calls)
        report(f"speed, λ = 1, 15 digits, with {label}", ours, *faster_form(*theirs), target)


def faster_form(bessel, hypergeometric):
    name, peer = min(("bessel_j", bessel), ("hypgeom_0f1", hypergeometric), key=lambda x: x[1])
    return f"python-flint `{name}`", peer


def arrays():
    uniform = np.random.default_rng(1).uniform(0.05, 20, 100_000)
    logarithmic = np.exp(np.random.default_rng(2).uniform(math.log(0.05), math.log(20), 100_000))
    for label, rates in ("uniform", uniform), ("log-uniform", logarithmic):
        calls = [partial(Ladder.speed_bounds, rates), partial(peers.scipy_speeds, rates)]
        (ours, peer), ((lower, _), theirs) = race(calls)
        np.testing.assert_allclose(lower, theirs, rtol=1e-12)
        report(f"`speed_bounds`, 100,000 unsorted, {label}", ours, "SciPy `jv`", peer, 40)
    rates = 10 ** np.random.default_rng(3).uniform(-300, 300, 10**6)
    (ours,), _ = race([partial(Ladder.speed_bounds, rates)], 0.5)
    print(f"| `speed_bounds`, 10⁶ over 1e-300 to 1e300 | {duration(ours)} | none |" + " – |" * 5)


def coefficients():
    calls = [lambda: Ladder(1).coefficients(10**5), partial(peers.gmpy2_coefficients, 10**5)]
    (ours, peer), (answer, theirs) = race(calls)
    if [int(x.p) for x in answer] != [int(x) for x in theirs]:
        raise SystemExit("gmpy2 disagrees on the coefficients")
    report("`coefficients(10**5)`", ours, "gmpy2 loop", peer, 40)

    calls = [
        lambda: Ladder(1).coefficient_bounds(10**6, 30),
        partial(peers.arb_coefficients, 10**6, 30),
        partial(peers.mpmath_coefficients, 10**6, 30),
    ]
    (ours, peer, mpmath_time), (answer, *theirs) = race(calls)
    for pair in theirs:
        agree(answer[0], pair[0], 30)
        agree(answer[1], pair[1], 30)
    report("`coefficient_bounds(10**6, 30)`", ours, "`arb` loop", peer, 10, mpmath_time)


def general():
    rates = {"bottom": 1, "top": 2, "vertical": 3, "rising": 4, "falling": 5}
    values = list(rates.values())
    calls = [lambda: GeneralLadder(**rates).speed(100), partial(peers.mpmath_general, values, 100)]
    (ours, peer), (answer, theirs) = race(calls)
    agree(answer, theirs, 100)
    report("general speed, 100 digits", ours, "the same series in mpmath", peer, 20, peer)

    height = 200_000
    calls = [
        lambda: GeneralLadder(**rates).sample_passage_times(height, seed=1)[0],
        lambda: peers.scipy_passage_time(peers.random_graph(values, height, 1)),
        partial(peers.scipy_passage_time, peers.random_graph(values, height, 1)),
    ]
    (ours, whole, search), (answer, *theirs) = race(calls)
    if theirs != [answer] * 2:
        raise SystemExit("Dijkstra's algorithm disagrees with the sampler")
    report("sampler, 200,000 columns", ours, "draw, build, SciPy `dijkstra`", whole, 10)
    report("the same", ours, "`dijkstra` alone, graph given", search, 10)


def main():
    flint.ctx.threads = os.cpu_count()  # the peer may use every core, as we do
    print("| work | ladderfpp | peer | its time | ratio | target | mpmath | PARI/GP |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    reading()
    for digits, target in (15, 10), (50, 5), (1000, 4), (10_000, 4), (10**6, 6):
        speed("1", 1, digits, target)
    for digits, target in (15, 5), (50, 5), (1000, 40), (10_000, 150):
        speed("7/10", "7/10", digits, target)
    for digits, target in (50, 5), (1000, None), (10_000, None):
        flint.ctx.prec = peers.bits(digits)
        speed("π", flint.arb.pi(), digits, target)
    arrays()
    coefficients()
    recurrences.rows()
    general()
