import ctypes
import ctypes.util
import math
import pickle
import platform
import sys
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from oracles import EFFORT

from ladderfpp import DiagonalLadder, Interval, Ladder
from ladderfpp._kernels.symmetric.doubles import available_paths, scale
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
    lower, upper = arrays.speed_bounds(model._FAMILY, rates[index], (1, 1), None, path)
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
    assert (ulps(lower, upper) <= 6).all()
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
        lower, upper = arrays.speed_bounds(Ladder._FAMILY, rates, (1, 1), None, path)
        assert lower[position] <= Ladder(1e-9).speed(25) <= upper[position]
        assert ulps(lower, upper).max() <= 6


def test_an_instance_has_its_own_horizontal_rate():
    lower, upper = Ladder(horizontal=2).speed_bounds([1.0, 0, math.inf])
    assert Interval("2.7213782116058986", "2.7213782116058987") in Interval(lower[0], upper[0])
    assert lower[1:].tolist() == upper[1:].tolist() == [2, 4]
    assert np.array_equal(Ladder(5).speed_bounds([1, 2]), Ladder.speed_bounds(vertical=[1, 2]))


@pytest.mark.parametrize("owner", [Ladder, DiagonalLadder(horizontal="1/3")], ids=repr)
def test_the_method_pickles(owner):
    method = pickle.loads(pickle.dumps(owner.speed_bounds))
    assert np.array_equal(method([1, 2]), owner.speed_bounds([1, 2]))


@both
@pytest.mark.parametrize(
    "horizontal",
    [2, 0.7, "1/3", "1e-300", "1e300", 5e-324, "1e-310", "1e-400", 1e308, "1e400"],
)
def test_horizontal_rates_of_every_size(model, horizontal):
    h = model(1, horizontal).horizontal
    with np.errstate(all="ignore"):
        near = float(Interval(h)) * 2.0 ** np.random.default_rng(11).uniform(-12, 8, 200 * EFFORT)
    rates = [*near.tolist(), *cases(model)[0][:40].tolist(), 0, 5e-324, math.inf, "1/3", h]
    lower, upper = model(horizontal=horizontal).speed_bounds(rates)
    for rate, low, high in zip(rates, lower.tolist(), upper.tolist(), strict=True):
        speed = model(rate, h).speed(25)
        slack = speed.upper - speed.lower  # the speed can be closer than this to a double
        assert low <= speed.lower + slack, rate
        assert speed.upper - slack <= high, rate
        if high < math.inf:
            assert Fraction(high) - Fraction(low) <= max(speed.lower * 4 / 10**15, 2.0**-1069)
        else:
            assert speed > 1e308 * 1.79


@both
def test_intervals_give_their_range(model):
    rates = [0.0, 1e-9, 0.3, 7.0, math.inf, "1/3", Interval(1, 2)]
    for horizontal in Interval("0.9", "1.1"), Interval("1e-400", 1), 1:
        lower, upper = model(horizontal=horizontal).speed_bounds(rates)
        for rate, low, high in zip(rates, lower, upper, strict=True):
            least, most = model(rate, horizontal).speed(25)._floats()
            # Each of these two may be an ulp outside the range.
            assert least * (1 - 3e-15) <= low <= math.nextafter(least, math.inf)
            assert math.nextafter(most, 0) <= high <= most * (1 + 3e-15)


def test_scaling_rounds_outward():
    values, out = np.random.default_rng(12).uniform(0, 4, 101), np.empty(101)
    for divides, factor in (True, 3.0), (False, 0.1), (False, 1e308), (True, 1e308):
        exact = [Interval(x) / factor if divides else Interval(x) * factor for x in values]
        for up in False, True:
            scale(out, values, factor, divides, up)
            assert out.tolist() == [x._floats()[up] for x in exact]


@pytest.mark.parametrize("horizontal", ["1e-400", 3, 1e300, "1e400"])
@pytest.mark.parametrize("entry", [-5e-324, -1.0, -math.inf, math.nan])
def test_scaling_hides_no_bad_entry(horizontal, entry):
    with pytest.raises(ValueError, match=r"vertical\[1\] must be non-negative"):
        Ladder(horizontal=horizontal).speed_bounds(np.array([1, entry]))


ROW = np.ma.array([1.0, -1.0, 3.0], mask=[0, 1, 0])


class Variable:
    def __array__(self, dtype=None, copy=None):
        return ROW


@pytest.mark.parametrize("owner", [Ladder, DiagonalLadder(horizontal=3)], ids=repr)
@pytest.mark.parametrize(
    ("given", "entries"),
    [
        (ROW, [1, None, 3]),
        (ROW.astype(int), [1, None, 3]),
        (Variable(), [1, None, 3]),
        (list(ROW), [1, None, 3]),
        (np.ma.masked_invalid([[1, np.nan], [2, 3]]).T, [[1, 2], [None, 3]]),
        (np.ma.array(["1/3", "none"], mask=[0, 1]), ["1/3", None]),
        (np.ma.array([Fraction(1, 3), None], mask=[0, 1]), ["1/3", None]),
        (np.ma.array([1, 2]), [1, 2]),
        (np.ma.masked, None),
        ([ROW, (4, "1/3", np.ma.masked)], [[1, None, 3], [4, "1/3", None]]),
        ([[ROW], [np.ones(3)]], [[[1, None, 3]], [[1, 1, 1]]]),
        ([np.ma.array(2.0), np.ma.array(-2.0, mask=True)], [2, None]),
    ],
    ids=range(12),
)
def test_a_mask_is_kept(owner, given, entries):
    entries = np.array(entries, dtype=object)
    mask = np.equal(entries, None)
    found = owner.speed_bounds(given)
    for bounds, expected in zip(found, owner.speed_bounds(np.where(mask, 1, entries)), strict=True):
        assert np.array_equal(bounds.mask, mask)
        np.testing.assert_allclose(bounds.data, np.where(mask, np.nan, expected), rtol=4e-15)
    assert not np.shares_memory(found[0].mask, found[1].mask)
    assert (ROW.data.tolist(), ROW.mask.tolist()) == ([1, -1, 3], [False, True, False])


def test_entries_beside_a_mask_are_still_judged():
    with pytest.raises(ValueError, match=r"vertical\[1, 2\]"):
        Ladder.speed_bounds([ROW, [1, 2, -3]])
    with pytest.raises(TypeError, match=r"vertical\[0\]"):
        Ladder.speed_bounds([ROW, [1, 2]])
    assert type(Ladder.speed_bounds([np.ones(2)])[0]) is np.ndarray


@pytest.mark.parametrize(
    ("vertical", "message"),
    [
        ([np.array([5], "m8[ns]")], "not the dtype timedelta64"),
        ([[np.array(["2020-01-01"], "M8[ns]")]], "not the dtype datetime64"),
        (bytearray(b"1"), "not bytes"),
        (memoryview(b"1"), "not bytes"),
        (range(10**30), "too large"),
    ],
)
def test_things_that_numpy_would_turn_into_integers(vertical, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Ladder.speed_bounds(vertical)


def test_a_horizontal_rate_rounds_outward_at_each_step():
    class Identity:
        def fill(self, lower, upper, rates, path):
            lower[:] = upper[:] = rates
            return 0

    rates = np.random.default_rng(1).uniform(1, 2, 200)
    lower, upper = np.empty((2, 200))
    arrays._fill(Identity(), lower, upper, rates, (0.3, 0.3), "")
    assert (lower <= rates).all()
    assert (rates <= upper).all()
    assert (upper - lower <= 8 * np.spacing(rates)).all()
