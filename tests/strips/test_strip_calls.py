"""Refusals, threads and interrupts of the periodic graphs."""

import pickle
import pickletools
import re
import signal
import threading
import time
from fractions import Fraction

import pytest

from ladderfpp import Cylinder, Interval, Strip, verify
from ladderfpp._search import tuning
from ladderfpp._work import progress
from ladderfpp.checker import check


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Strip(3, 1, Interval(0, 1)).time_constant(3), ValueError, "rates from 0"),
        (lambda: Strip(3).speed(0), ValueError, "digits must be"),
        (lambda: Strip(3).speed(states=0), ValueError, "states must be from 1"),
        (lambda: Strip(3).speed(states=10**9), ValueError, "states must be from 1"),
        (lambda: Strip(3, Interval(1, 2)).sample_passage_times(5), ValueError, "wide interval"),
        (lambda: Strip(8, 1, 0, 1, 1).time_constant(states=1), ValueError, "allow more states"),
    ],
)
def test_bad_input_names_its_cause(call, error, words):
    with pytest.raises(error, match=re.escape(words)):
        call()


@pytest.mark.parametrize("width", [2, 3])
def test_intervals_that_cut_every_path(width, tmp_path):
    graph, fastest = Strip(width, 1, Interval(0, 1)), Strip(width).speed(12)
    certificate = graph.certificate(6)
    certificate.save(path := tmp_path / "from-zero.cert")
    for speed in graph.speed(6), certificate.speed, verify(path), Interval(*check(path)[1:3]):
        assert speed.lower == 0
        assert fastest.lower < speed.upper < fastest.upper * (1 + Fraction(1, 10**6))


def test_the_pickle_of_a_certificate_names_nothing_private():
    stored = pickle.dumps(Strip(3, "1/3", 0.7).certificate(states=5))
    texts = {text for _, text, _ in pickletools.genops(stored)}
    assert not any(str(text).startswith("ladderfpp.") for text in texts)


def test_threads_change_nothing(monkeypatch):
    answers = []
    for threads in "1", "8":
        monkeypatch.setenv("LADDERFPP_THREADS", threads)
        answers.append(Cylinder(5, rising="1/3").speed(states=12_000))
    assert answers[0] == answers[1]


def test_digits_out_of_reach_are_refused_with_the_best_interval(monkeypatch):
    reports = []
    monkeypatch.setattr(progress, "listeners", [reports.append])
    monkeypatch.setattr(tuning, "TRIAL_SECONDS", 0.2)
    with pytest.raises(ValueError, match=r"12 digits is out of reach.*best reached is \[2\.03"):
        Strip(6).speed(12)
    sizes = [int(report.split()[0].replace(",", "")) for report in reports]
    assert sizes == sorted(sizes)
    assert 1000 < sizes[-1] < 200_000
    with pytest.raises(ValueError, match=r"with states = 100; the best reached is \[1\.70"):
        Strip(3).speed(12, states=100)
    with pytest.raises(ValueError, match="out of reach"):
        Strip(2).certificate(500)


def test_the_time_limit_holds(monkeypatch):
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "1")
    with pytest.raises(ValueError, match="LADDERFPP_MAX_SECONDS"):
        Strip(6).speed(states=10**6)


def test_ctrl_c_stops_the_search(monkeypatch, request):
    def interrupt_soon(report):
        if int(report.split()[0].replace(",", "")) > 10_000:
            main = threading.main_thread().ident
            threading.Timer(0.02, signal.pthread_kill, (main, signal.SIGINT)).start()
            progress.listeners.clear()

    monkeypatch.setattr(progress, "listeners", [interrupt_soon])
    # A shell's background job starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    with pytest.raises(KeyboardInterrupt):
        Strip(6).speed(states=10**6)
    deadline = time.monotonic() + 20
    while any(thread.name == "ladderfpp" for thread in threading.enumerate()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
