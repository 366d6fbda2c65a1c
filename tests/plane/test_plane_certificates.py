"""Certificates of the plane: both readers agree on them, and no damage makes either one lie."""

import random
import re
import subprocess
import sys
from fractions import Fraction

import pytest

from ladderfpp import Interval, SquareLattice, checker, verify

TRUTH = Interval("2.45", "2.49")  # by simulation, at unit rates


def standalone(path):
    _, lower, upper, exponent = checker.check(str(path))
    return Interval(lower, upper) * Fraction(10) ** exponent


def agree(a, b):
    return abs(a.lower - b.lower) + abs(a.upper - b.upper) < a.upper / 10**18


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    path = tmp_path_factory.mktemp("plane") / "small.txt"
    SquareLattice().certificate(states=20).save(path)
    return path.read_text()


@pytest.mark.parametrize(
    ("vertical", "horizontal", "states"),
    [
        (1, 1, 1),
        (1, 1, 4),
        (1, 1, 2000),
        (0.1, 0.3, 300),
        ("1e-5", 1, 300),
        (40, 1, 200),
        (5000, 1, 300),
        ("1e-1000", 1, None),
        ("1e-9000", 1, None),
        (1, "1e-1000", None),
        ("3e500", "2e500", 100),
        (Fraction(3**5000 + 1, 3**5000), 1, 100),
        (Interval(0, 2), Interval(1, "1.5"), 100),
    ],
    ids=lambda _: "",
)
def test_both_readers_prove_the_speed(vertical, horizontal, states, tmp_path):
    certificate = SquareLattice(vertical, horizontal).certificate(states=states)
    certificate.save(path := tmp_path / "plane.txt")
    assert verify(path) == certificate.speed
    assert agree(standalone(path), certificate.speed)
    counts = re.findall(r"states (\d+)", path.read_text())
    assert 0 < max(map(int, counts)) <= (states or 4)


def test_the_checker_runs_alone(text, tmp_path):
    (path := tmp_path / "plane.txt").write_text(text)
    command = [sys.executable, "-I", "-S", checker.__file__, path]
    graph, time_constant, speed = subprocess.check_output(command, text=True).splitlines()
    assert graph == "the square lattice, with vertical rate 1 and horizontal rate 1"
    assert verify(path) in Interval(speed.removeprefix("speed in ")) in Interval("1.5", "3.4")
    assert 1 / verify(path) in Interval(time_constant.removeprefix("time constant in "))


@pytest.mark.parametrize(
    ("pattern", "replacement", "complaint"),
    [
        ("vertical 1 1", "vertical 1 2", "seal"),
        ("vertical 1 1", "vertical 2 1", "lowest before"),
        ("horizontal 1 1", "horizontal 0 1", "positive rates"),
        (r"cylinder \d+", "cylinder 33", "limits"),
        (r"cylinder \d+", "cylinder 20", "component|symmetry"),
        (r"tilt .*", "tilt 1", "tilt above 1"),
        (r"tilt .*", "tilt 1/2", "tilt above 1"),
        (r"\n1 0\n", "\n0 0\n", "new cell"),
        (r"\n1 0\n", "\n2 0\n", "new cell"),
        (r"\n1 1\n", "\n1 99\n", "not symmetric"),
        (r"\n0 \w+\nend", "\n1 1\nend", "empty state"),
        (r"\n0 \w+\nend", "\n0 0\nend", "positive"),
        (r"\n0 \w+\nend", "\n0 -1\nend", "positive"),
        (r"\n(\w+ \w+)\n0 \w+\nend", r"\n\1\n\1\nend", "twice"),
        (r"(?s)window.*", "window 1\n1 0\nstates 2\n0 1\n2 1\nend\n", "beyond the window"),
        (r"(?s)window.*", "", "cut short"),
    ],
)
@pytest.mark.parametrize("read", [verify, standalone])
def test_damage_is_named(pattern, replacement, complaint, read, text, tmp_path):
    damaged = re.sub(pattern, replacement, text)
    assert damaged != text
    (path := tmp_path / "plane.txt").write_text(damaged)
    with pytest.raises(ValueError, match=complaint):
        read(path)


def test_random_damage_gives_an_error_or_true_bounds(text, tmp_path):
    rng, path, survivors = random.Random(0), tmp_path / "plane.txt", 0
    for _ in range(400):
        lines = text.splitlines(keepends=True)
        i, j = rng.sample(range(len(lines)), 2)
        at = rng.randrange(len(lines[i]))
        if (kind := rng.randrange(4)) == 0:
            lines[i], lines[j] = lines[j], lines[i]
        else:
            new = rng.choice(["", "-", *"0123456789af"])
            lines[i] = lines[i][:at] + new + lines[i][at + (kind > 1) :]
        path.write_text("".join(lines))
        try:
            speed = verify(path)
        except ValueError:
            with pytest.raises(ValueError, match=r"\w"):
                standalone(path)
        else:
            survivors += 1
            assert TRUTH in speed
            assert agree(standalone(path), speed)
    assert survivors > 40
