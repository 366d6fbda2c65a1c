"""Every lemma: both readers prove the search's bounds, and an altered file is refused or true."""

import random
import re
from fractions import Fraction

import pytest
from oracles import EFFORT
from verdicts import allows, both, by_the_kernels, close, ends, readings

from ladderfpp import (
    CubicLattice,
    Cylinder,
    HexagonalLattice,
    Interval,
    Lattice,
    PeriodicGraph,
    SquareLattice,
    Strip,
    TriangularLattice,
    checker,
)

DIGITS = 15  # each reader bounds logarithms, roots and the means of laws in its own way
COIN = "discrete(0: 1, 1: 1)"
SKEW = [(0, 0, (1, 0)), (0, 1, (0, 0), 2), (1, 0, (0, 1), 3), (1, 1, (1, 1), "1/2")]
LONG = [(0, 0, 2, 1, "uniform(1, 2)"), (0, 1, 1, 3), (1, 0, 0, 2, "gamma(2)"), (0, 1, 0, 1, COIN)]

CASES = {
    "one state": (SquareLattice(), 1),
    "square": (SquareLattice(0.1, 0.3), 300),
    "weak": (SquareLattice("1e-5"), 100),
    "strong": (SquareLattice(5000), 100),
    "weaker": (SquareLattice("1e-300"), 4),
    "stronger": (SquareLattice(1, "1e-1000"), 4),
    "fast": (SquareLattice("3e500", "2e500"), 50),
    "long rate": (SquareLattice(Fraction(3**5000 + 1, 3**5000)), 50),
    "intervals": (SquareLattice(Interval(0, 2), Interval(1, "1.5")), 50),
    "hexagonal": (HexagonalLattice(), 40, (1, 1)),
    "cubic": (CubicLattice(), 40, (1, 1, 1)),
    "no mirror": (Lattice(SKEW, basis=[(1, 0), ("1/2", 2)]), 30, (1, -1)),
    "uniform lattice": (SquareLattice(times="uniform(0, 1)"), 40),
    "Weibull lattice": (TriangularLattice(times="1 + weibull(2)"), 20),
    "zeros on a lattice": (SquareLattice(times="discrete(0: 1, 1: 3)"), 40),
    "wide": (Strip(20), 200),
    "gamma": (Strip(3, Interval(1, 2), times="gamma(1/2)"), 100),
    "log-normal": (Cylinder(4, rising=2, times="lognormal(1)"), 100),
    "floats": (Strip(3, times="discrete(0.1: 1, 0.3: 2)"), 100),
    "mixed": (PeriodicGraph.from_edges(LONG), 100),
    "ladder": (Strip(2, times={"horizontal": "weibull(3/2)", "vertical": "1 + exponential"}), 200),
}


def proof(model, states, direction=None):
    return model.certificate(states=states, **({"direction": direction} if direction else {}))


@pytest.mark.parametrize("name", CASES)
def test_both_readers_prove_the_bounds_of_the_search(name, file):
    (certificate := proof(*CASES[name])).save(file)
    assert both(file, DIGITS) == ends(certificate.speed)
    assert max(map(int, re.findall(r"states (\d+)", file.read_text())), default=0) <= CASES[name][1]


def test_the_checker_finds_the_polygons_of_the_search(file):
    (shape := SquareLattice(2, 1).limit_shape(states=20)).save(file)
    verdict = checker.examine(str(file), checker.Workers())
    for ours, theirs in (verdict.inner, shape.inner), (verdict.outer, shape.outer):
        for n in (1, 0), (0, 1), (1, 1), (-2, 1), (1, 3):
            reach = max(checker.dot(n, corner) for corner in ours)
            assert float(reach) == pytest.approx(max(theirs @ n), rel=1e-12)
    assert close(by_the_kernels(file), verdict[1:3], DIGITS)
    (factor,) = re.findall(r"within ([\d.]+) times the inner", "\n".join(checker.report(verdict)))
    assert verdict.upper / verdict.lower <= Fraction(factor) < 2


# The speeds are exact, or from simulations with room to spare.
ALTERED = {
    "slow fast": (Interval("1.709549496360143", "1.709549496360144"), Strip(3), 12),
    "runs slow particles": (Interval("2.45", "2.49"), SquareLattice(), 12),
    "particles slow": (Interval("1.68", "1.76"), HexagonalLattice(), 8),
    "walks columns": (Interval("0.75", "0.77"), SquareLattice(times="discrete(1: 1, 2: 1)"), 12),
    "columns": (Interval("1067859352/251458393"), Strip(3, times=COIN), 40),
    "lag": (1 / Interval("0.425336004", "0.425336005"), Strip(2, times="uniform(0, 1)"), 12),
}


def alter(lines, rng):
    """Change one thing after the seal. Each kind of line is about as likely as any other."""
    kinds, keyword = {}, ""
    for i in range(next(i for i, line in enumerate(lines) if "seal" in line) + 1, len(lines) - 1):
        named = re.fullmatch("[a-z]*[g-z][a-z]*", lines[i][0])
        keyword = lines[i][0] if named else keyword
        kinds.setdefault((keyword, bool(named)), []).append(i)
    alike = rng.choice(list(kinds.values()))
    i, j = rng.choice(alike), rng.choice(alike)
    if rng.random() < 0.2:
        lines[i], lines[j] = lines[j], lines[i]
        return
    word = lines[i][k := rng.randrange(lines[i][0] in {kind for kind, _ in kinds}, len(lines[i]))]
    at, digit = rng.randrange(len(word)), rng.choice("0011223f")
    changed = word[:at] + digit + word[at + 1 :]
    if word.isalpha() and len(word) > 2:
        changed = rng.choice(["low", "high"] if k == 2 else checker.LEMMAS)
    lines[i][k] = rng.choice([changed, changed, word + digit, f"-{word}", "0", "1"])


@pytest.mark.parametrize("lemmas", ALTERED)
def test_an_altered_file_is_refused_or_still_true(lemmas, file):
    truth, *case = ALTERED[lemmas]
    proof(*case).save(file)
    text, rng, outcomes = file.read_text(), random.Random(lemmas), set()
    assert set(re.findall(r"bound (\w+)", text)) >= set(lemmas.split())
    for _ in range(35 * EFFORT):
        alter(lines := [line.split() for line in text.splitlines()], rng)
        file.write_text("\n".join(map(" ".join, lines)))
        outcomes.add(found := tuple(readings(file)))
        assert all(allows(bounds, truth) for bounds in found)
        if found and "grids" not in text:  # the checker may charge less for a bad grid
            assert close(*found, DIGITS)
    assert outcomes > {()}  # some were refused, and some were not


def test_walks_are_refused_if_the_discount_is_too_small(file):
    proof(*ALTERED["walks columns"][1:]).save(file)
    less = re.sub(r"(?<=discount )\S+", lambda s: str(Fraction(s[0]) * 99 / 100), file.read_text())
    file.write_text(less)
    assert both(file) is None
