"""Input, value semantics, refusals, threads and interrupts of the periodic graphs."""

import copy
import math
import pickle
import pickletools
import re
import signal
import threading
import time
from fractions import Fraction

import networkx
import numpy as np
import pytest
import sympy

from ladderfpp import Cylinder, Interval, PeriodicGraph, Strip, verify
from ladderfpp._work import progress
from ladderfpp.checker import check

RUNG, RAILS = [[0, 1], [1, 0]], [[1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Strip(0), ValueError, "width must be from 1 to 32"),
        (lambda: Cylinder(33), ValueError, "width must be from 1 to 32"),
        (lambda: Strip(3.0), TypeError, "width must be an integer"),
        (lambda: Strip(3, rising=-1), ValueError, "rising must be non-negative"),
        (lambda: Strip(3, horizontal=math.inf), ValueError, "horizontal must be finite"),
        (lambda: Strip(3, math.nan), ValueError, "vertical must be"),
        (lambda: Strip(3, horizontal=0), ValueError, "no path leads forward:"),
        (lambda: Strip(3, 0, 0, 1), ValueError, "no path leads forward"),
        (lambda: Strip(3, 1, Interval(0, 1)).time_constant(3), ValueError, "rates from 0"),
        (lambda: PeriodicGraph([[0, 1], [2, 0]], RAILS), ValueError, "within must be symmetric"),
        (lambda: PeriodicGraph(RUNG, [[1]]), ValueError, "same shape"),
        (lambda: PeriodicGraph(RUNG, [[1, 0], [1]]), ValueError, "across must be square"),
        (lambda: PeriodicGraph(RUNG, [[1, 0], [-1, 1]]), ValueError, "across[1][0] must be non-"),
        (lambda: PeriodicGraph(RUNG, [[1, None], [0, 1]]), TypeError, "across[0][1]"),
        (lambda: PeriodicGraph(RUNG, ["10", "01"]), TypeError, "across[0] must be a list"),
        (lambda: PeriodicGraph(RUNG, {0: [1, 0], 1: [0, 1]}), TypeError, "across must be a list"),
        (lambda: PeriodicGraph(RUNG, np.ones(2)), ValueError, "across must be a square matrix"),
        (lambda: PeriodicGraph([], []), ValueError, "width must be from 1 to 32"),
        (lambda: PeriodicGraph(np.eye(40), np.eye(40)), ValueError, "width must be from 1 to 32"),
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


def test_matrices_of_the_usual_libraries():
    path = networkx.path_graph(3)
    expected = PeriodicGraph([[0, 1, 0], [1, 0, 1], [0, 1, 0]], [[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    for within, across in [
        (networkx.to_numpy_array(path), np.eye(3, dtype=np.float32)),
        (networkx.adjacency_matrix(path), sympy.eye(3)),
        (networkx.to_pandas_adjacency(path), tuple(np.eye(3, dtype=int))),
    ]:
        assert PeriodicGraph(within, across) == expected
    assert expected.speed(states=200) == Strip(3).speed(states=200)


def test_the_diagonals_are_the_ones_named():
    within = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    model = PeriodicGraph(within, [[2, 3, 0], [4, 2, 3], [0, 4, 2]])
    strip = Strip(3, 1, 2, rising=3, falling=4)
    assert (strip.sample_passage_times(9, 2, 0) == model.sample_passage_times(9, 2, 0)).all()


@pytest.mark.parametrize(
    "model",
    [
        Strip(3, "1/3", 0.7),
        Cylinder(4, math.inf, Interval(1, 2)),
        PeriodicGraph([[0, math.inf], [math.inf, 0]], [[1, Fraction(1, 3)], [0, Interval(1, 2)]]),
    ],
)
def test_value_semantics(model):
    for twin in copy.deepcopy(model), pickle.loads(pickle.dumps(model)), eval(repr(model)):
        assert twin == model
        assert hash(twin) == hash(model)
        assert twin.speed(states=20) == model.speed(states=20)
    assert model != Strip(3) != Cylinder(3)
    with pytest.raises(AttributeError):
        model.width = 5
    for thing in model, model.certificate(states=5):
        texts = {text for _, text, _ in pickletools.genops(pickle.dumps(thing))}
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
