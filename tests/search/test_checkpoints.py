"""No finished round is lost: to a refusal, a kill, a full disk or a lack of memory."""

import os
import pickle
import subprocess
import sys
import time

import pytest

from ladderfpp import Interval, SquareLattice, Strip, TriangularLattice, verify
from ladderfpp._certificates import storage
from ladderfpp._work import limits, progress


def width(interval):
    return float(interval.upper - interval.lower)


def size(report):
    return int(report.split()[0].replace(",", ""))


@pytest.mark.parametrize(
    ("graph", "slack"),
    [
        (Strip(5), 1.2),
        (Strip(4, Interval(1, 2)), 1.001),
        (Strip(3, times="uniform(0, 1)"), 1.2),
        (Strip(2, times="gamma(2)"), 1.2),
        (TriangularLattice(), 1.02),
    ],
    ids=repr,
)
def test_an_interrupted_search_ends_as_tight_as_an_unbroken_one(
    graph, slack, tmp_path, monkeypatch
):
    def interrupt(report):
        if size(report) > 1000:
            raise KeyboardInterrupt

    path = tmp_path / "run.cert"
    monkeypatch.setattr(progress, "listeners", [interrupt])
    with pytest.raises(KeyboardInterrupt) as stop:
        graph.speed(states=6000, checkpoint=path)
    reports = []
    monkeypatch.setattr(progress, "listeners", [reports.append])
    saved, resumed = verify(path), graph.speed(states=6000, checkpoint=path)
    assert size(reports[0]) > 1000
    assert verify(path) == resumed != saved
    assert resumed in saved == stop.value.best
    assert width(resumed) < slack * width(graph.speed(states=6000))


def test_a_killed_search_leaves_a_certificate(tmp_path):
    path = tmp_path / "run.cert"
    code = f"import ladderfpp; ladderfpp.Strip(6).speed(states=10**6, checkpoint={str(path)!r})"
    with subprocess.Popen([sys.executable, "-c", code]) as search:
        while search.poll() is None and not (path.exists() and path.stat().st_size > 30_000):
            time.sleep(0.002)
        search.kill()
    assert "2.033135" in verify(path) in Interval("1.9", "2.2")
    Strip(6).speed(states=10, checkpoint=path)
    assert os.listdir(tmp_path) == ["run.cert"]


def test_a_shorter_search_keeps_the_better_checkpoint(tmp_path):
    path = tmp_path / "run.cert.gz"
    better = SquareLattice().speed(states=3000, checkpoint=path)
    assert SquareLattice().speed(states=30, checkpoint=path) in better
    assert verify(path) in better


@pytest.mark.parametrize("other", ["notes", Strip(3, 2)])
def test_a_file_of_something_else_stays(other, tmp_path):
    path = tmp_path / "run.cert"
    path.write_text(other) if other == "notes" else other.certificate(states=5).save(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"checkpoint, which stays.*(another graph|no ladderfpp)"):
        Strip(3).speed(states=50, checkpoint=path)
    assert path.read_bytes() == before


def test_a_checkpoint_that_cannot_be_written_is_refused_at_once(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        Strip(6).speed(states=10**7, checkpoint=tmp_path / "missing" / "run.cert")
    with pytest.raises(ValueError, match="ordinary file"):
        Strip(6).speed(states=10**7, checkpoint="/dev/null")


def test_a_full_disk_loses_neither_the_file_nor_the_round(tmp_path, monkeypatch):
    def fill_up(path, lines, write=storage.write):
        text = "".join(lines)
        write("/dev/full" if len(text) > 5000 else path, [text])

    monkeypatch.setattr(storage, "write", fill_up)
    with pytest.raises(OSError, match="No space left") as failure:
        Strip(4).speed(states=10**4, checkpoint=tmp_path / "run.cert")
    assert failure.value.best == failure.value.certificate.speed != verify(tmp_path / "run.cert")
    assert failure.value.best in verify(tmp_path / "run.cert")


def test_a_refusal_carries_what_was_proved(tmp_path):
    with pytest.raises(ValueError, match="best reached") as refusal:
        Strip(4).speed(12, states=300)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert "1.8594263136" in error.best in Interval("1.85", "1.87")
    error.certificate.save(tmp_path / "best.cert")
    assert verify(tmp_path / "best.cert") == error.best
    with pytest.raises(ValueError, match=r"time constant in \[0\.53") as refusal:
        Strip(4).time_constant(12, states=300)
    assert refusal.value.best == 1 / error.best


def test_a_refusal_on_two_rails_has_nothing_to_carry():
    with pytest.raises(ValueError, match=r"out of reach|too large") as refusal:
        Strip(2, 1, 1, 2, 3).speed(10**7)
    assert (refusal.value.best, refusal.value.certificate) == (None, None)


@pytest.mark.parametrize("graph", [Strip(7), SquareLattice(), Strip(4, times="uniform(0, 1)")])
def test_the_default_call_makes_do_with_the_memory(graph, monkeypatch):
    monkeypatch.setattr(limits, "_available_memory", lambda: 2**22)
    monkeypatch.setattr(limits, "_ALWAYS_FITS", 2**22)
    speed = graph.speed()
    assert speed.upper < 1.35 * speed.lower
    with pytest.raises(ValueError, match="GB of memory") as refusal:
        graph.speed(states=10**6)
    assert speed.lower < refusal.value.best.upper
