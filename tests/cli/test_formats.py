import io
import random
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest
from oracles import bessel_speed, fraction

from ladderfpp import Interval
from ladderfpp._cli import floats


@pytest.mark.parametrize(
    ("grid", "cells"),
    [
        ("--from 0 --to 1 --points 3", ["0", "0.5", "1"]),
        ("--from 0 --to 2/3 --points 5", ["0", "1/6", "1/3", "1/2", "2/3"]),
        ("--from 1e-8 --to 100 --points 3 --log", ["1 E{-8}", "1 E{-3}", "1 E{2}"]),
        ("--from 1e-7 --to 1/3 --points 2", ["1 E{-7}", "(10/3) E{-1}"]),
        ("--from 0 --to 1.5e-7 --points 2", ["0", "1.5 E{-7}"]),
    ],
)
def test_a_latex_column_keeps_one_notation(run, grid, cells):
    rows = run(f"table ladder {grid} --format latex").splitlines()[3:-1]
    expected = [f"${cell}$".replace("E", r"\times 10^") for cell in cells]
    assert [row.split(" & ")[0] for row in rows] == expected


def test_latex_changes_no_bound(run):
    line = "front ladder --count 14 --digits 30 --format"
    latex = run(f"{line} latex").replace(r" \times 10^{", "e").splitlines()[3:-1]
    for row, plain in zip(latex, run(f"{line} csv").splitlines()[1:], strict=True):
        cells = [cell.strip("$}\\ ") for cell in row.split("&")]
        assert ["e" in cell for cell in cells] == [False, True, True]
        assert list(map(Decimal, cells)) == list(map(Decimal, plain.split(",")))


@pytest.mark.parametrize("inverse", [False, True])
def test_pandas_reads_floats_that_enclose_the_speed(run, inverse):
    line = "table diagonal --from 1/3 --to 10 --points 30 --digits 30 --floats"
    table = pd.read_csv(io.StringIO(run(line + " --time-constant" * inverse)))
    assert list(table.dtypes) == [float] * 3
    for k, (rate, lower, upper) in enumerate(table.itertuples(index=False), start=1):
        assert rate == pytest.approx(k / 3, rel=1e-15)
        for at in Fraction(k, 3), Fraction(rate):
            value = fraction(bessel_speed(True, at, 30)) ** (-1 if inverse else 1)
            assert lower <= value <= upper < lower * (1 + 6e-15)


def test_whole_numbers_are_float_columns_too(run):
    line = "table ladder --vertical inf --sweep horizontal --from 1 --to 3 --points 3 --floats"
    assert list(pd.read_csv(io.StringIO(run(line))).dtypes) == [float] * 3


def test_float_bounds_at_every_magnitude():
    rng = random.Random(1)
    powers = [*range(-345, 300), -5000, 5000] * 4
    values = [rng.randint(-(10**17), 10**17) * Fraction(10) ** power for power in powers] + [0]
    text = "\n".join(",".join(floats.bounds(Interval(value))) for value in values)
    table = pd.read_csv(io.StringIO("lower,upper\n" + text))
    for value, (lower, upper) in zip(values, table.itertuples(index=False), strict=True):
        assert lower <= value <= upper
        assert upper - lower <= 6e-15 * abs(upper) or not 1e-306 < abs(value) < 1e307
