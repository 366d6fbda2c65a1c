import ctypes
import ctypes.util
import math
import platform
import sys
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from oracles import EFFORT

from ladderfpp import DiagonalLadder, Ladder
from ladderfpp._kernels.symmetric.doubles import available_paths
from ladderfpp._symmetric import arrays

both = pytest.mark.parametrize("model", [Ladder, DiagonalLadder])


def ulps(lower, upper):
    return upper.view(np.int64) - lower.view(np.int64)


@cache
def cases(model):
    """Doubles of every size, and both sides of each switch, with the exact kernel's answers."""
    generator = np.random.default_rng(10)
    powers = 2.0 ** np.array([*range(-12, 64), -180, -1022, -1074, 1023])
    rates = np.concatenate(
        [
            generator.integers(0, 0x7FF0 << 48, 1000 * EFFORT).view(np.float64),
            2.0 ** generator.uniform(-190, 65, 1000 * EFFORT),
            2.0 ** generator.uniform(-10, 6, 4000 * EFFORT),
            powers,
            np.nextafter(powers, 0),
            np.nextafter(powers, np.inf),
            [0.0, -0.0, sys.float_info.max, np.inf],
        ]
    )
    speeds = [model(rate).speed(25) for rate in rates]
    return rates, [(speed.lower, speed.upper) for speed in speeds]


@both
@pytest.mark.parametrize("path", ["avx512", "avx2", "portable"])
@pytest.mark.parametrize("order", ["shuffled", "sorted", "alone"])
def test_each_path_against_the_exact_kernel(model, path, order):
    """A lane runs to the depth of its block, so only sorted or lone rates test their own."""
    if path not in available_paths():
        pytest.skip(f"this processor has no {path}")
    rates, speeds = cases(model)
    everything = np.arange(len(rates))
    index = {
        "shuffled": np.random.default_rng(0).permutation(everything),
        "sorted": np.argsort(rates),
        "alone": np.repeat(everything, 32),
    }[order]
    lower, upper = arrays.speed_bounds(model._FAMILY, rates[index], None, path)
    assert ulps(lower, upper).max() <= 6
    slack = Fraction(1, 10**24)  # the speed can be closer to 1, 2 or 4 than the reference's width
    for i, low, high in set(zip(index.tolist(), lower.tolist(), upper.tolist(), strict=True)):
        assert low <= speeds[i][0] + slack, rates[i]
        assert speeds[i][1] - slack <= high, rates[i]
        assert low < high or rates[i] in (0, np.inf)


def test_the_ends_are_exact():
    assert np.array(Ladder.speed_bounds([0, math.inf])).tolist() == [[1, 2], [1, 2]]
    assert np.array(DiagonalLadder.speed_bounds(math.inf)).tolist() == [4, 4]


@pytest.mark.parametrize(
    "given",
    [
        np.arange(24.0).reshape(2, 3, 4).T[::-1, :, ::2],
        np.broadcast_to(np.float32(0.1), (3, 2)),
        np.arange(5, dtype=">f8"),
        np.frombuffer(bytes(41), dtype=np.float64, offset=1),
        np.arange(5, dtype=np.uint8),
        np.array([0.1], dtype=np.float16),
        np.array([2**53 + 1, 2**63 - 1, 3]),
        np.array([1, 3], dtype=np.longdouble) / 3,
        np.empty((0, 3)),
        np.array(["0.1", "inf"]),
        [],
        0.5,
        range(3),
        [[1, 0.5], ["1/3", Fraction(1, 10**400)]],
        [10**400, np.int64(2), np.float32(3)],
    ],
    ids=range(15),
)
def test_kinds_of_array(given):
    lower, upper = Ladder.speed_bounds(given)
    entries = np.asarray(given, dtype=object)
    assert lower.shape == upper.shape == entries.shape
    assert lower.dtype == upper.dtype == np.float64
    assert (ulps(lower, upper) <= 8).all()
    for entry, low, high in zip(entries.flat, lower.flat, upper.flat, strict=True):
        assert low <= Ladder(entry).speed(500) <= high


def test_only_exact_doubles_reach_the_kernel():
    for given in [0.5, 2**53 + 1], np.array([1, 2**53 + 1]), [1, Fraction(1, 3)]:
        assert np.isnan(arrays._as_doubles(arrays._as_array(given))).tolist() == [False, True]


@both
@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([1, math.nan], ValueError, r"vertical\[1\] must be non-negative, not NaN"),
        (np.array([[1, 2], [-5e-324, -1]]), ValueError, r"vertical\[1, 0\] must be non-negative"),
        (np.array([3, -1]), ValueError, r"vertical\[1\]"),
        (-math.inf, ValueError, "vertical must be non-negative"),
        ([1, None], TypeError, r"vertical\[1\]"),
        ([[1, 2], [3]], TypeError, r"vertical\[0\]"),
        (np.array([1j]), TypeError, "complex128"),
        (np.broadcast_to(1.0, 10**13), ValueError, "too large"),
    ],
    ids=range(8),
)
def test_bad_entries(model, given, error, message):
    with pytest.raises(error, match=message):
        model.speed_bounds(given)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="uses x86's rounding constants")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_the_rounding_mode_is_ignored_and_kept(mode):
    libm, rates = ctypes.CDLL(ctypes.util.find_library("m")), cases(Ladder)[0]
    expected = Ladder.speed_bounds(rates)
    libm.fesetround(mode)
    try:
        libm.feclearexcept(0x3D)
        bounds = Ladder.speed_bounds(rates)
        state = libm.fegetround(), libm.fetestexcept(0x3D)
    finally:
        libm.fesetround(0)
    assert state == (mode, 0)
    assert np.array_equal(bounds, expected)


def test_a_list_longer_than_a_slice():
    rates = range(2**20 + 5)
    np.testing.assert_array_equal(Ladder.speed_bounds(rates), Ladder.speed_bounds(np.array(rates)))
    with pytest.raises(ValueError, match=rf"vertical\[{len(rates)}\]"):
        Ladder.speed_bounds([*rates, -1])


@pytest.mark.parametrize("path", available_paths())
def test_one_small_rate_is_seen_in_every_lane(path):
    for position in range(45):
        rates = np.where(np.arange(45) == position, 1e-9, 1.0)
        lower, upper = arrays.speed_bounds(Ladder._FAMILY, rates, None, path)
        assert lower[position] <= Ladder(1e-9).speed(25) <= upper[position]
        assert ulps(lower, upper).max() <= 6
