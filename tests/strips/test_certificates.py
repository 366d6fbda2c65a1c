"""Certificates: the kernels and the checker agree, and no file makes either claim a falsehood."""

import os
import pickle
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from oracles import EFFORT
from periodic_graphs import graph, random_graph

from ladderfpp import Certificate, Cylinder, Interval, Ladder, Strip, checker, verify

STORED = Path(__file__).parents[1] / "data" / "strip3.format1.cert"
STRIP_3 = Interval("1.709549496360143", "1.709549496360144")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "proof.cert"


def both(path):
    """What the kernels and the checker make of a file: one interval, or None if both refuse."""

    def checked(path):
        _, lower, upper, exponent = checker.check(path)
        return Interval(lower * Fraction(10) ** exponent, upper * Fraction(10) ** exponent)

    answers = []
    for route in verify, checked:
        try:
            answers.append(route(path))
        except ValueError:
            answers.append(None)
    assert answers[0] == answers[1]
    return answers[0]


MODELS = [
    Cylinder(6, rising=2),
    Cylinder(32),
    Strip(3, Interval(0, 2), 0.7),
    Strip(3, "1e-400", "2e-400"),
    Strip(3, Fraction(3**3000 + 1, 3**3000)),
    Strip(4, vertical=0),
    graph(7, combinations(range(7), 2), [(i, i) for i in range(7)]),
    graph(3, [], [(0, 0), (0, 1), (2, 1, "1e-6"), (2, 2, "1/2")]),
    *(random_graph(seed, (1, 1, 2, "1/3", 50), (1, 8)) for seed in range(25 * EFFORT)),
]


@pytest.mark.parametrize("number", range(len(MODELS)))
def test_all_three_agree(number, file):
    certificate = MODELS[number].certificate(states=100)
    certificate.save(file)
    assert both(file) == certificate.speed


def test_the_stored_certificate_still_proves_its_bounds():
    assert STRIP_3 in both(STORED)
    assert f"{verify(STORED):.6}" == "[1.69583, 1.71012]"


def test_the_checker_runs_alone(tmp_path, file):
    script = shutil.copy(checker.__file__, tmp_path)

    def run(*arguments):
        command = [sys.executable, "-I", "-S", script, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    done = run(STORED)
    assert done.returncode == 0
    assert "(x, 2)-(x + 1, 2) at rate 1" in done.stdout
    printed = Interval(done.stdout.splitlines()[-1].removeprefix("speed in "))
    assert verify(STORED) in printed
    assert printed in verify(STORED) + Interval("-1e-5", "1e-5")
    file.write_bytes(STORED.read_bytes()[:-5])
    for failed, words in (run(file), "cut short"), (run(tmp_path / "none"), "No such file"):
        assert failed.returncode == 1
        assert words in failed.stderr
        assert not failed.stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \t\n\n"])
def test_other_encodings_and_line_ends(encoding, line_end, file):
    file.write_bytes(STORED.read_text().replace("\n", line_end).encode(encoding))
    assert both(file) == verify(STORED)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ladderfpp certificate 1", "\x80\x04K\x01.", "no ladderfpp certificate"),
        ("certificate 1", "certificate 2", "newer ladderfpp"),
        ("kind periodic", "kind tree", "known kind"),
        ("0 0 1 1 1", "0 0 1 2 2", "altered"),
        ("exponent 0", "exponent 1", "altered"),
        ("width 3", "width 33", "line 3"),
        ("symmetries 1\n2 1 0", "symmetries 1\n1 0 2", "symmetry does not keep"),
        ("symmetries 1\n2 1 0", "symmetries 1\n0 0 0", "a permutation"),
        ("floor 0", "floor 2", "not those of a component"),
        ("states 30", "states 99999999", "line"),
        ("states 30", "states " + "9" * 5000, "line"),
        ("states 30", "states 31\n" + "f" * 32 + " 0", "beyond the window"),
        ("states 30", "states 32\n1ff 0\n1ff 1", "listed twice"),
        ("states 30", "states 30" + " " * 10**6 + "1", "shorter line"),
        ("end\n", "end\nend\n", "after its end"),
        ("end\n", "end\n" + " " * 10**5 + "more", "after its end"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_a_bad_file_names_its_fault(old, new, words, file):
    text = STORED.read_text().replace("rows 0 2 1", "rows 0 1 2").replace("\n1 0 2\n", "\n2 1 0\n")
    assert old in text
    file.write_text(text.replace(old, new, 1))
    for route in verify, checker.check:
        with pytest.raises(ValueError, match=words):
            route(file)


def test_every_component_needs_a_fast_chain(file):
    graph(2, [], [(0, 0, 1), (1, 1, 2)]).certificate().save(file)
    head, _, tail = file.read_text().partition("fast 2\n")
    first = "rows" + tail.split("rows")[1]
    for chains in "fast 0\n", f"fast 1\n{first}", f"fast 2\n{first}{first}":
        file.write_text(f"{head}{chains}end\n")
        for route in verify, checker.check:
            with pytest.raises(ValueError, match="no fast chain"):
                route(file)


def test_a_file_that_would_take_days_is_refused(file):
    """Swaps of adjacent rows sort a random state only slowly, at each of its many cuts."""
    rng, rows = random.Random(0), range(32)
    graph(32, combinations(rows, 2), [(i, i) for i in rows]).certificate(states=1).save(file)
    head = file.read_text().partition("slow 1")[0]
    swaps = [[*rows[:i], i + 1, i, *rows[i + 2 :]] for i in range(31)]
    lines = ["slow 0", "fast 1", " ".join(map(str, ["rows", *rows])), "symmetries 31"]
    lines += [" ".join(map(str, swap)) for swap in swaps] + ["bits 0", "states 50001", "0 0"]
    lines += [f"{rng.getrandbits(128):x} 0" for _ in range(50_000)]
    file.write_text(head + "\n".join([*lines, "end"]))
    with pytest.raises(ValueError, match="checking this file is out of reach"):
        verify(file)


@pytest.mark.parametrize("seed", range(5))
def test_both_stop_the_descent_after_as_many_steps_as_rows(seed, file):
    """Swaps of adjacent rows take up to 16 steps to sort a column of 8, and only 8 are made."""
    rng, rows = random.Random(seed), range(8)
    graph(8, combinations(rows, 2), [(i, i) for i in rows]).certificate(states=1).save(file)
    head = file.read_text().partition("slow 1")[0]
    swaps = [[*rows[:i], i + 1, i, *rows[i + 2 :]] for i in range(7)]
    lines = ["slow 0", "fast 1", " ".join(map(str, ["rows", *rows])), "symmetries 7"]
    lines += [" ".join(map(str, swap)) for swap in swaps] + ["bits 0", "states 256"]
    # The least potential gives the greatest drift, and this state's moves lead to unsorted ones.
    lines += [f"{s:x} {-(10**6) if s == 0xF8 else rng.randrange(1000):x}" for s in range(256)]
    file.write_text(head + "\n".join([*lines, "end"]))
    assert both(file) is not None


def test_a_file_cut_short_is_refused(file):
    data = STORED.read_bytes()
    for length in [*range(0, len(data) - 1, 23), len(data) - 2]:
        file.write_bytes(data[:length])
        assert both(file) is None


def test_a_damaged_file_is_refused_or_still_true(file):
    rng, data, accepted = random.Random(1), STORED.read_bytes(), 0
    for _ in range(400 * EFFORT):
        damaged = bytearray(data)
        for _ in range(rng.choice([1, 1, 3])):
            place = rng.randrange(rng.choice([250, len(damaged)]))
            new = rng.choice([b"", b"%x" % rng.randrange(16), b"-", b"\n", rng.randbytes(2)])
            damaged[place : place + rng.choice([0, 1, 1, 9])] = new
        file.write_bytes(damaged)
        if (speed := both(file)) is not None:
            accepted += 1
            assert STRIP_3 in speed
    assert 20 * EFFORT < accepted < 380 * EFFORT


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
    assert exact in both(file)


def test_a_failed_save_leaves_the_old_file(tmp_path, file, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    file.write_text("old")
    certificate = Strip(3).certificate(states=20)
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"No space.*proof\.cert"):
        certificate.save(file)
    assert file.read_text() == "old"
    assert list(tmp_path.iterdir()) == [file]
    with pytest.raises(FileNotFoundError, match="nowhere"):
        certificate.save(tmp_path / "nowhere" / "proof.cert")
    with pytest.raises(TypeError, match="name of a file"):
        certificate.save(1)


def test_saving_follows_a_link_and_a_pickle_keeps_the_proof(tmp_path, file):
    certificate = Strip(3).certificate(4)
    twin = pickle.loads(pickle.dumps(certificate))
    (link := tmp_path / "link").symlink_to(file)
    twin.save(link)
    assert link.is_symlink()
    assert isinstance(twin, Certificate)
    assert verify(file) == twin.speed == certificate.speed == Strip(3).speed(4)
