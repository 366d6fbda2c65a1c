"""The charges, the floors and the conditions of docs/proofs/columns.md, on files of our own."""

import io
from fractions import Fraction

import mpmath
import pytest
from timed_graphs import COIN

from ladderfpp import Strip, checker, verify
from ladderfpp._bounds.columns.files import recheck
from ladderfpp._bounds.comparison import Comparison, Grid, above, below
from ladderfpp.laws import Discrete, Gamma, Uniform


def rechecked(model, lines):
    """Bounds on the time constant, from the lemma's lines with | between them."""
    text = "ladderfpp certificate 2\n" + lines.replace("|", "\n") + "\n"
    reader = checker.Reader(io.BufferedReader(io.BytesIO(text.encode())))
    section = recheck(reader, model._graph())
    return 1 / section.upper, 1 / section.lower if section.lower else None


def one_edge(units, values, bits):
    grid = f"units {units}|grids 1|values {values}|sweep 1|0 0"
    return f"{grid}|symmetries 0|digits 1|roundings 0|bits {bits}|states 1|0 0"


def test_the_floors_are_paid_for():
    assert rechecked(Strip(1, times=COIN), one_edge("1 1", "2|0 1|1 1", 0)) == (0, 1)


def test_a_wrong_grid_is_charged_on_either_side():
    line = Strip(1, times=Uniform(0, 1))
    assert rechecked(line, one_edge("3 1/8", "1|1 1", 20)) == (Fraction(1, 2), Fraction(1, 2))


@pytest.mark.parametrize(
    ("law", "tail"),
    [
        (Uniform(0, 1), lambda t: max(1 - t, 0)),
        (Gamma(2, "1/4"), lambda t: (1 + 4 * t) * mpmath.exp(-4 * t)),
        (Discrete({"1/4": 1, "3/4": 1}), lambda t: ((t < 0.25) + (t < 0.75)) / 2),
    ],
)
def test_the_charges_bound_the_gaps_between_capped_means(law, tail):
    places = [Fraction(k, 16) for k in range(81)]
    means = [0.0]
    for t in places[:-1]:
        piece = mpmath.quad(tail, [float(t), float(t) + 1 / 16], method="gauss-legendre")
        means.append(means[-1] + float(piece))
    unit, knots, graph = Fraction(1, 4), [0, 2, 4, 6, 8, 20], Strip(1, times=law)._graph()
    grids = below(law, unit, knots, 40), above(law, unit, knots, 40), Grid((0, 2, 4), (1, 1, 1))
    for grid, free in zip(grids, ([0], [1], []), strict=True):
        own = [sum(w * min(unit * v, t) for v, w in zip(*grid, strict=True)) for t in places]
        gaps = [m - g / sum(grid.weights) for m, g in zip(means, own, strict=True)]
        slow, fast = Comparison(unit, unit, ((0, grid),)).speeds(graph, Fraction(4), Fraction(4))
        charges = 1 - 1 / fast, 1 / slow - 1
        for charge, gap in zip(charges, (-min(gaps), max(gaps)), strict=True):
            assert gap - 1e-12 <= charge <= gap + 0.13
        assert all(charges[side] < 1e-15 for side in free)


LADDER = (
    "units 1 1|grids 1|values 2|0 1|1 1|sweep 3|0 0|2 0|1 0|symmetries 1|1 0|digits 1|"
    "roundings 0|roundings 0|roundings 0|bits 8|states 2|000 0|011 49"
)


def test_a_file_for_the_ladder():
    low, high = rechecked(Strip(2, times=COIN), LADDER)
    assert low <= Fraction(9, 28) <= high < low + Fraction(1, 40)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("sweep 3|0 0|2 0|1 0", "sweep 2|0 0|2 0", "leaves out an edge"),
        ("2 0|1 0|sym", "2 0|2 0|sym", "only once"),
        (
            "1|values 2|0 1|1 1|sweep 3|0 0",
            "2|values 2|0 1|1 1|values 1|1 1|sweep 3|0 1",
            "symmetry",
        ),
        ("symmetries 1|1 0", "symmetries 1|1 1", "permutation"),
        ("symmetries 1|1 0", "symmetries 0", "not listed"),
        ("roundings 0|bits", "roundings 1|011 000|bits", "not rounded up"),
        ("roundings 0|bits", "roundings 1|000 011|bits", "not rounded down"),
        ("states 2|000 0|", "states 1|", "zeros"),
        ("states 2|000 0|", "states 3|000 0|000 1|", "twice"),
        ("states 2|", "states 3|fff 0|", "no vertex is reached"),
        ("states 2|", "states 3|0ee 0|", "more digits"),
        ("011 49", "01g 6e", "hexadecimal"),
    ],
)
def test_each_condition_is_checked(old, new, complaint):
    assert old in LADDER
    with pytest.raises(ValueError, match=complaint):
        rechecked(Strip(2, times=COIN), LADDER.replace(old, new))


@pytest.mark.parametrize("model", [Strip(4, times=Uniform(0, 1)), Strip(4, times=COIN)])
def test_both_readers_repeat_the_search(model, tmp_path):
    found, path = model.certificate(states=1500), tmp_path / "strip.cert"
    found.save(path)
    again, (_, lower, upper, _) = verify(path), checker.check(str(path))
    assert (again.lower, again.upper) == (found.speed.lower, found.speed.upper)
    assert 0 <= lower - again.lower < 1e-9
    assert 0 <= again.upper - upper < 1e-9
