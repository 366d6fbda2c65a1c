"""Every argument of every public function, with bad values, under caps on memory and time."""

import math
import resource
import signal
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpz
from oracles import run_python

from ladderfpp import (
    Cylinder,
    DiagonalLadder,
    GeneralLadder,
    Interval,
    Ladder,
    PeriodicGraph,
    Recurrence,
    SquareLattice,
    Strip,
    special,
)

WRONG = [None, object(), 1j, "x", "", math.nan, arb("nan"), arb(1, math.inf), Decimal("sNaN")]
WRONG += ["1e999999999999", "1e-999999999999", np.timedelta64(1, "s"), arb(2) ** 2**200]
EXTREME = [0, -1, -0.5, math.inf, -math.inf, arb(0, 1), Interval(0, "1e50"), True, b"1", [], [[]]]
EXTREME += [10**12, 2**60, 2**63, -(2**63), fmpz(10) ** 30, 10**5000, "1e-100000", 5e-324]
EXTREME += [1 << 2**25, arb(2) ** 10**12, arb(2) ** -(10**12), Fraction(1, 2**64), np.arange(3)]


def symmetric_calls(model):
    def method(name):
        return lambda v, h, *rest: getattr(model(v, h), name)(*rest)

    for name in "speed", "time_constant":
        for route in (
            "auto",
            "recurrence",
            "bessel",
            "series" if model is DiagonalLadder else "auto",
        ):
            yield method(name), (1, 1, 15, route)
    for name in "front_probability", "front_tail", "front_distribution", "coefficient_bounds":
        yield method(name), (1, 1, 3, 15)
    yield method("generator"), (1, 1, 3)
    yield method("coefficients"), (1, 1, 3)
    yield method("sample_passage_times"), (1, 1, 3, 3)
    for name in "variance", "residual_time", "speed_gradient":
        yield method(name), (1, 1, 15)
    yield method("cumulant"), (1, 1, 3, 15)
    yield method("rate_for"), (1, 1, 3 if model is DiagonalLadder else "3/2", "vertical", 15)
    yield method("speed_bounds"), (1, 2, 1)
    yield model.coefficient_polynomials, (3,)
    yield model.speed_bounds, (1,)


def general(name):
    def call(bottom, top, vertical, rising, falling, *rest):
        rates = {"bottom": bottom, "top": top, "vertical": vertical, "rising": rising}
        return getattr(GeneralLadder(**rates, falling=falling), name)(*rest)

    return call


def cylinder(*effort):
    digits, states = ("" if dial is None else dial for dial in effort)  # None is their default
    return Cylinder(3).time_constant(digits, states=states)


def periodic(within, across):
    return PeriodicGraph([[0, within], [within, 0]], [[across, 0], [2, 1]]).certificate(states=20)


def recurrence(name):
    def call(coefficient, initial, start, leading, extra, *rest):
        definition = Recurrence([[coefficient, 1], [1]], [initial, 1], start, [leading, 2], extra)
        return getattr(definition, name)(*rest)

    return call


CALLS = [
    *symmetric_calls(Ladder),
    *symmetric_calls(DiagonalLadder),
    (general("speed"), (1, 2, 3, 4, 5, 15)),
    (general("speed"), (1, 2, 3, 0, 0, 15)),
    (lambda top, vertical: general("variance")(1, top, vertical, 4, 5), (2, 3)),
    (lambda *shape: Strip(*shape).speed(states=20), (3, 1, 1, 0, 0)),
    (cylinder, (2, 500)),
    (lambda *size: Strip(3).sample_passage_times(*size), (3, 3)),
    (periodic, (1, 1)),
    (PeriodicGraph, ([[0]], [[1]])),
    (lambda *rates: SquareLattice(*rates).speed(states=20), (1, 1)),
    (lambda other: (other + Interval(1, 2)) / Interval(2) * other, (1,)),
    (lambda exponent: Interval(1, 2) ** exponent, (1,)),
    (Interval, (0,)),
    (Recurrence, ([[1]], [1], 0, [1])),
    (recurrence("term"), (1, 1, 0, 1, 0, 9)),
    (recurrence("terms"), (1, 1, 0, 1, 0, 9)),
    (recurrence("bounds"), (1, 1, 0, 1, 0, 9, 15)),
    *((f, ("1/2", 1, 3, 1, 15)) for f in (special.upsilon, special.delta)),
    *((f, (2, 1, 3, 1, 15)) for f in (special.upsilon, special.delta)),
    *((f, (1, 3, 1, 15)) for f in (special.j_hat, special.y_hat)),
    *((f, (1, 15)) for f in (special.s_lambda, special.ladder_growth, special.diagonal_growth)),
    *((f, (1, 1, 15)) for f in (special.s_series, special.s_sum, special.limit_l)),
    *((f, (1, 1, 15)) for f in (special.integral_i, special.integral_j)),
    (special.r_coefficients, (1,)),
    (special.f_term, (1, 1, 1, 1, 1)),
    (special.f_hat, (1, 3, 1)),
    (special.explicit_terms, (3, 1)),
]


def refusal(function, *arguments):
    try:
        function(*arguments)
    except (TypeError, ValueError) as error:
        return str(error)
    return None


def try_everything():
    """A wrong value must raise. An extreme one may raise or be answered."""
    resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30,) * 2)
    tried = 0
    for number, (function, good) in enumerate(CALLS):
        function(*good)
        for position in range(len(good)):
            for index, value in enumerate(WRONG + EXTREME):
                print("call", number, "argument", position, "value", index, file=sys.stderr)
                signal.alarm(20)  # its default action ends the process
                message = refusal(function, *good[:position], value, *good[position + 1 :])
                assert 10 < len(message) < 500 if message else index >= len(WRONG)
                tried += 1
    print(tried)


@pytest.mark.memory
def test_no_input_aborts_or_hangs(request):
    script = f"""
    import sys
    sys.path.append({str(request.path.parent)!r})
    import test_bad_input
    test_bad_input.try_everything()
    """
    tried = run_python(script, timeout=400, LADDERFPP_MAX_SECONDS="3")
    assert int(tried) == sum(len(good) for _, good in CALLS) * len(WRONG + EXTREME)


def test_every_special_function_is_tried():
    assert {getattr(special, name) for name in special.__all__} <= {f for f, _ in CALLS}


@pytest.mark.parametrize(
    "call",
    [
        lambda: Ladder().coefficients(10**10),
        lambda: Ladder().coefficient_bounds(10**14, 10**7),
        lambda: Ladder.coefficient_polynomials(10**6),
        lambda: Ladder().generator(10**6),
        lambda: Ladder().front_distribution(10**10),
        lambda: Ladder().front_probability(10**14, 10**7),
        lambda: Ladder().sample_passage_times(1, 10**12),
        lambda: Recurrence([[1], [1]], [0, 1]).term(10**13),
        lambda: Recurrence([[1], [1]], [0, 1]).terms(10**7),
        lambda: special.s_lambda(1, 10**8),
    ],
)
def test_absurd_sizes_are_refused_by_default(call):
    with pytest.raises(ValueError, match=r"too large|out of reach"):
        call()


@pytest.mark.memory
@pytest.mark.parametrize(
    "call",
    [
        "Ladder(1).coefficients(10**7)",
        "print(Recurrence([[1]], ['1/3']).bounds(0, 10**9))",
        "Recurrence([[1 << 3_000_000] * 201] * 20, [1] * 20)",
        "Recurrence([[1]], [1 << 3_000_000] * 10_000)",
        "Recurrence([[1] * 201] * 2000, [1] * 2000, 2**59).term(2**59 + 10**6)",
        "Recurrence([[0, 1]], [1]).terms(10**5)",
    ],
)
def test_a_memory_cap_is_respected(call):
    script = f"""
    import resource
    from ladderfpp import Ladder, Recurrence
    resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20,) * 2)
    assert Ladder(1).coefficients(200_000)[0] > 0
    try:
        {call}
    except ValueError as error:
        print(error)
    """
    assert "GB of memory" in run_python(script)
