"""Nothing depends on the rounding mode or on flush-to-zero, which any library may switch."""

import ctypes
import math
import platform
import random
import struct
import sys
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest
from oracles import EFFORT

from ladderfpp import (
    DiagonalLadder,
    GeneralLadder,
    Interval,
    Ladder,
    Recurrence,
    SquareLattice,
    Strip,
    TriangularLattice,
    special,
)

# For each mode, the bits to set in the 32-bit words of glibc's fenv_t.
NAMES = "default", "down", "up", "toward zero", "flush to zero"
SETTINGS = {
    # The x87 control word, and MXCSR.
    "x86_64": [
        {},
        {0: 0x400, 7: 0x2000},
        {0: 0x800, 7: 0x4000},
        {0: 0xC00, 7: 0x6000},
        {7: 0x8040},
    ],
    # FPCR, whose flush to zero has a second bit for half precision.
    "aarch64": [{}, {0: 0x800000}, {0: 0x400000}, {0: 0xC00000}, {0: 0x1080000}],
}
MODES = dict(zip(NAMES, SETTINGS.get(platform.machine(), [{}] * 5), strict=True))
pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or platform.machine() not in SETTINGS, reason="sets the control words"
)
SMALLEST = 5e-324


def probe():
    return struct.pack("4d", 1 + SMALLEST, 1 - SMALLEST, SMALLEST - 1, SMALLEST * 3)


@contextmanager
def switched(mode):
    library, usual = ctypes.CDLL(None), probe()
    saved = (ctypes.c_uint32 * 8)()
    library.fegetenv(saved)
    changed = type(saved)(*saved)
    for word, bits in MODES[mode].items():
        changed[word] |= bits
    library.fesetenv(changed)
    try:
        assert (probe() == usual) == (mode == "default")
        yield
    finally:
        library.fesetenv(saved)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", [float, np.float16, np.float32, np.float64, np.longdouble])
def test_floats_are_read_exactly(kind, mode):
    info = np.finfo(kind)
    numbers = [kind(info.smallest_subnormal) * k for k in (1, 3, 1000)]
    numbers += [kind(info.smallest_normal), kind(1) / 3, kind(1000), kind(info.max)]
    for number in numbers:
        value, negative = Fraction(*number.as_integer_ratio()), -number
        with switched(mode):
            read = [Ladder(number).vertical, GeneralLadder(top=number).top]
            read += [-Interval(negative).lower, (number * Interval(1)).upper]
            read += [(Interval(0) - negative).lower]
            assert number not in Interval(0)
            assert number > Interval(0)
            with pytest.raises(ValueError, match="non-negative"):
                Ladder(negative)
        assert read == [value] * 5


def nearest(number):
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


@pytest.mark.parametrize("mode", MODES)
def test_floats_are_written_correctly(mode):
    generator = random.Random(14)
    for _ in range(1500 * EFFORT):
        size = generator.choice([0, -1022, -1050, -1074, -1200, 1024]) + generator.randint(-2, 2)
        mantissa = generator.choice([2**54 - generator.randrange(5), generator.getrandbits(54)])
        nudge = generator.choice([0, 0, 1, -1]) * Fraction(1, generator.choice([3, 3**70, 2**99]))
        value = generator.choice([1, -1]) * (mantissa + nudge) * Fraction(2) ** (size - 54)
        radius = abs(value) * generator.choice([0, Fraction(1, 7), 2**80])
        point, interval = Interval(value), Interval(value - radius, value + radius)
        with switched(mode):
            middle, (lower, upper) = float(interval), point._floats()
        assert middle == nearest(value)
        assert lower <= value <= upper
        assert math.nextafter(lower, math.inf) > value > math.nextafter(upper, -math.inf)


def answers():
    rates = SMALLEST, 1e-310, 0.1, "7/3", 1e300
    speeds = [model(rate).speed(25) for model in (Ladder, DiagonalLadder) for rate in rates]
    return [
        *speeds,
        Ladder(0.3).front_probability(4),
        Ladder(1, SMALLEST).time_constant(),
        GeneralLadder(bottom=1, top=0.3, vertical=2, rising=0.1).speed(),
        Recurrence([[0.1, 1], [SMALLEST]], [1, 2]).bounds(50),
        Strip(3, 0.3).speed(states=200),
        special.j_hat(1, 0.3, 2),
    ]


@pytest.mark.parametrize("mode", list(MODES)[1:])
def test_answers_are_the_same(mode):
    with switched(mode):
        found = [(x, str(x), struct.pack("d", float(x))) for x in answers()]
    assert found == [(x, str(x), struct.pack("d", float(x))) for x in answers()]


def searches():
    shape = TriangularLattice().limit_shape(states=5)
    return [
        Strip(2, times="uniform(0, 1)").time_constant(2),
        Strip(3, times="discrete(0.1: 1, 0.3: 2)").time_constant(states=50),
        SquareLattice(0.3).time_constant(states=50),
        shape.inner.tobytes(),
        shape.outer.tobytes(),
    ]


def test_searches_end_the_same():
    usual = searches()
    for mode in "down", "flush to zero":
        with switched(mode):
            found = searches()
        assert found == usual


@pytest.mark.parametrize("mode", list(MODES)[1:])
@pytest.mark.parametrize("horizontal", [1, "1/3", 1e-310])
def test_speed_bounds_sets_the_state_and_restores_it(mode, horizontal):
    model = Ladder(horizontal=horizontal)
    for rates in np.array([1e-44, 0.3], np.float32), [SMALLEST, 3e-310, 1e-3, 0.7, "1/3"]:
        with switched(mode):
            before, found, after = probe(), model.speed_bounds(rates), probe()
        assert before == after
        assert np.array_equal(found, model.speed_bounds(rates))


@pytest.mark.parametrize("mode", list(MODES)[1:])
def test_a_seed_gives_the_same_samples(mode):
    for model in Ladder("1/3", "1e299"), Strip(3, "0.7"):
        with switched(mode):
            found = model.sample_passage_times(20, 5, seed=1)
        assert np.array_equal(found, model.sample_passage_times(20, 5, seed=1))
