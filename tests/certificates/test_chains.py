"""The chains of the front: both readers agree, and no file makes either claim a falsehood."""

import math
import pickle
import random
from fractions import Fraction
from itertools import combinations

import pytest
from oracles import EFFORT
from strips.periodic_graphs import graph, random_graph
from verdicts import STORED, allows, both, ends, sealed

from ladderfpp import Certificate, Cylinder, Interval, Ladder, Strip, verify

STRIP_3 = Interval("1.709549496360143", "1.709549496360144")


MODELS = [
    Cylinder(6, rising=2),
    Cylinder(32),
    Strip(3, Interval(0, 2), 0.7),
    Strip(3, "1e-400", "2e-400"),
    Strip(3, Fraction(3**3000 + 1, 3**3000)),
    Strip(4, vertical=0),
    graph(7, combinations(range(7), 2), [(i, i) for i in range(7)]),
    graph(3, [], [(0, 0), (0, 1), (2, 1, "1e-6"), (2, 2, "1/2")]),
    *(random_graph(seed, (1, 1, 2, "1/3", 50), (1, 8)) for seed in range(15 * EFFORT)),
]


@pytest.mark.parametrize("number", range(len(MODELS)))
def test_all_three_agree(number, file):
    certificate = MODELS[number].certificate(states=100)
    certificate.save(file)
    assert both(file, 20 if "particles" in file.read_text() else None) == ends(certificate.speed)


def test_the_stored_certificate_still_proves_its_bounds():
    assert allows(both(STORED), STRIP_3)
    assert f"{verify(STORED):.6}" == "[1.69583, 1.71012]"


def tube(rows, step=1, cutoff=0):
    return f"step {step}; glued 0; rows {len(rows)}; {'; '.join(rows)}; cutoff {cutoff}"


def line_of(lemma, at="high", *tubes):
    """A section that gives the exact speed of a strip of one row."""
    states = f"symmetries 0; bits 0; states 1; {int(lemma == 'slow')} 0"
    return f"bound {lemma} {at}; tubes {len(tubes)}; {'; '.join(tubes)}; {states}"


def save(file, sites, edges, *sections):
    head = f"dimension 1; sites {sites}; exponent 0; laws 1; exponential 0 1; edges {len(edges)}"
    file.write_text(
        sealed("; ".join([head, *edges]), "; ".join([f"bounds {len(sections)}", *sections]))
    )
    return file


def test_every_component_needs_a_fast_chain(file):
    edges = ["0 0 1 1 1 0", "1 1 3 2 2 0"]
    first, second = (
        line_of("fast", "high", tube(["0 0"])),
        line_of("fast", "high", tube(["1 5"], -3)),
    )
    for sections in [], [first], [first, first], [second]:
        assert both(save(file, 2, edges, *sections)) == (0, math.inf)
        with pytest.raises(ValueError, match="no upper bound"):
            verify(file)
    assert both(save(file, 2, edges, first, second)) == (0, 6)


@pytest.mark.parametrize(
    ("edges", "tubes", "lower", "upper"),
    [
        (["0 0 1 2 2 0"], [tube(["0 7"])], 2, 2),
        (["0 0 -4 2 2 0"], [tube(["0 0"], 4)], 8, 8),
        (["0 0 1 2 2 0"], [tube(["0 0"], cutoff=2)], 2, 2),
        (["0 0 1 2 2 0"], [tube(["0 0"]), tube(["0 0"], -1)], 2, math.inf),
        (["0 0 1 2 2 0", "0 0 2 1 1 0"], [tube(["0 0"])], 2, math.inf),
        (["0 0 1 2 2 0", "0 0 3 1 1 0"], [tube(["0 0"], 3)], 3, math.inf),
        (["0 0 1 2 2 0", "0 1 0 1 1 0", "1 1 1 1 1 0"], [tube(["0 0"])], 2, math.inf),
        (["0 0 1 1 1 0", "0 1 0 1 1 0", "1 1 1 2 2 0"], [tube(["1 0"])], 2, math.inf),
    ],
)
def test_only_a_closed_tube_bounds_the_speed_from_above(edges, tubes, lower, upper, file):
    sections = (line_of(lemma, "low", *tubes) for lemma in ("slow", "fast"))
    assert both(save(file, 1 + (len(edges) > 2), edges, *sections)) == (lower, upper)


@pytest.mark.parametrize(
    ("slow", "fast", "bounds"), [("low", "high", (1, 2)), ("high", "low", (0, math.inf))]
)
def test_a_bound_counts_only_at_its_own_end_of_the_rates(slow, fast, bounds, file):
    sections = line_of("slow", slow, tube(["0 0"])), line_of("fast", fast, tube(["0 0"]))
    assert both(save(file, 1, ["0 0 1 1 2 0"], *sections)) == bounds


def all_joined(file, width, *lines):
    """A fast chain whose symmetries are the swaps of adjacent rows, which form no group."""
    rows = range(width)
    edges = [f"{i} {j} 0 1 1 0" for i, j in combinations(rows, 2)] + [
        f"{i} {i} 1 1 1 0" for i in rows
    ]
    swaps = [[*rows[:i], i + 1, i, *rows[i + 2 :]] for i in range(width - 1)]
    section = [
        "bound fast high; tubes 1",
        tube([f"{i} 0" for i in rows]),
        f"symmetries {width - 1}",
    ]
    section += [" ".join(map(str, swap)) for swap in swaps]
    return save(file, width, edges, "; ".join([*section, "bits 0", f"states {len(lines)}", *lines]))


def test_a_file_that_would_take_days_is_refused(file):
    """Swaps of adjacent rows sort a random state only slowly, at each of its many cuts."""
    rng = random.Random(0)
    all_joined(file, 32, "0 0", *(f"{rng.getrandbits(128):x} 0" for _ in range(50_000)))
    with pytest.raises(ValueError, match="checking this file is out of reach"):
        verify(file)


@pytest.mark.parametrize("seed", range(5))
def test_both_stop_the_descent_after_as_many_steps_as_rows(seed, file):
    """Swaps of adjacent rows take up to 16 steps to sort a column of 8, and only 8 are made."""
    rng = random.Random(seed)
    # The least potential gives the greatest drift, and this state's moves lead to unsorted ones.
    lines = [f"{s:x} {-(10**6) if s == 0xF8 else rng.randrange(1000):x}" for s in range(256)]
    assert both(all_joined(file, 8, *lines)) is not None


@pytest.mark.parametrize("seed", range(15 * EFFORT))
def test_any_list_gives_true_bounds(seed, file):
    """Also with states that no search would list, and symmetries that form no group."""
    rng = random.Random(seed)
    model, exact = (Strip(2), Ladder(1).speed()) if seed % 2 else (Cylinder(3), "1.8581767667")
    model.certificate(states=40).save(file)
    lines = file.read_text().splitlines()
    for i in reversed([i for i, line in enumerate(lines) if line.startswith("states")]):
        count = int(lines[i].split()[1])
        states = dict(line.split() for line in lines[i + 1 : i + 1 + count])
        values = list(states.values())
        states = {s: f for s, f in states.items() if s == "0" or rng.random() < 0.9}
        for _ in range(10):
            states[f"{rng.getrandbits(rng.choice([6, 12, 126])):x}"] = rng.choice(values)
        lines[i : i + 1 + count] = [f"states {len(states)}", *map(" ".join, states.items())]
    for i in reversed([i for i, line in enumerate(lines) if line == "symmetries 5"]):
        lines[i : i + 6] = ["symmetries 2", *rng.sample(lines[i + 1 : i + 6], 2)]
    file.write_text("\n".join(lines))
    assert allows(both(file), Interval(exact))


def test_saving_follows_a_link_and_a_pickle_keeps_the_proof(tmp_path, file):
    certificate = Strip(3).certificate(4)
    twin = pickle.loads(pickle.dumps(certificate))
    (link := tmp_path / "link").symlink_to(file)
    twin.save(link)
    assert link.is_symlink()
    assert isinstance(twin, Certificate)
    assert verify(file) == twin.speed == certificate.speed == Strip(3).speed(4)
