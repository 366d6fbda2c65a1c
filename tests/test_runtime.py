"""Threads, forks, interrupts, memory and the import-time check."""

import multiprocessing
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import flint
import pytest
from oracles import run_python

from ladderfpp import DiagonalLadder, GeneralLadder, Ladder, Recurrence, special
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

PRELUDE = """
    import os, signal, threading, time
    from ladderfpp import *
    from ladderfpp import special

    def threads():
        return len(os.listdir("/proc/self/task"))

    def resident():
        return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def settle(count):
        deadline = time.monotonic() + 60
        while threads() > count and time.monotonic() < deadline:
            time.sleep(0.01)
        assert threads() <= count  # a joined thread may still have been counted

    def interrupt(call, delay):
        '''Seconds from Ctrl-C until the call gives way.'''
        timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        start = time.monotonic()
        timer.start()
        try:
            call()
        except KeyboardInterrupt:
            return time.monotonic() - start - delay
        finally:
            timer.join()
        raise AssertionError("the call ended by itself")

    signal.signal(signal.SIGINT, signal.default_int_handler)
"""


def everything(k):
    results = [
        Ladder(k).speed(100 * k),
        Ladder(1).speed(10_000 * k),
        Ladder("1e-40").speed(30 * k),
        DiagonalLadder(k).speed(60, "series"),
        Ladder(flint.arb(k, 2**-40)).front_probability(k),
        GeneralLadder(bottom=k, top=1, rising=2).speed(50),
        special.upsilon("1/2", k, 3, 1, 40),
    ]
    return results, [(f"{x:.30}", float(x), x.ball.mid().man_exp()) for x in results]


def test_threads_and_the_global_precision_change_nothing(monkeypatch):
    expected = [everything(k) for k in range(1, 13)]
    monkeypatch.setattr(flint.ctx, "prec", 2)
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(everything, range(1, 13))) == expected
    assert flint.ctx.prec == 2


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_after_a_parallel_product():
    expected = Ladder(1).speed(300_000)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert pool.submit(Ladder(1).speed, 300_000).result(timeout=60) == expected


@linux
def test_the_thread_limit():
    script = """
    before = threads()
    counts, caller = [], threading.Thread(target=Ladder(1).coefficients, args=(200_000,))
    caller.start()
    while caller.is_alive():
        counts.append(threads() - before - 1)
        time.sleep(0.002)
    settle(before)
    print(max(counts), len(os.sched_getaffinity(0)), hash(Ladder(1).coefficients(50_000)))
    """
    one, _, answer = run_python(PRELUDE + script, LADDERFPP_THREADS="1").split()
    many, cores, same = run_python(PRELUDE + script, LADDERFPP_THREADS="").split()
    assert int(one) == 1
    assert int(many) >= min(2, int(cores))
    assert answer == same


def test_settings(monkeypatch):
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "1")
    with pytest.raises(ValueError, match="the limit is 1 "):
        Ladder(1).coefficients(5 * 10**6)
    with pytest.raises(ValueError, match="the limit is 1 "):
        Recurrence([[flint.fmpq(3**100_000, 5**68_000)]], [1]).terms(80)
    monkeypatch.setenv("LADDERFPP_THREADS", "none")
    with pytest.raises(ValueError, match="LADDERFPP_THREADS must be a positive integer"):
        Ladder(1).coefficients(50_000)


@linux
@pytest.mark.parametrize(
    "call",
    [
        "Ladder(1).speed(3 * 10**7)",
        "Ladder('1e-12').speed(10**7)",
        "Ladder('1e-30').speed(20_000)",
        "Ladder('0.' + '7' * 10**5).speed(10**5)",
        "Ladder(1).coefficients(10**7)",
        "Ladder(1).coefficient_bounds(10**9, 10**5)",
        "Ladder(Interval(1, 2)).front_distribution(10**5)",
        "Ladder(1).front_distribution(3 * 10**6)",
        "Ladder.coefficient_polynomials(7000)",
        "Ladder.speed_bounds(range(3 * 10**7))",
        "Ladder(1).sample_passage_times(10**9)",
        "Recurrence([[1], [1]], [0, 1]).term(5 * 10**8)",
        "GeneralLadder(bottom=1, top=2, vertical=3, rising=4, falling=5).speed(10**4)",
        "DiagonalLadder('7/10').speed(25_000, 'bessel')",
        "special.f_hat(0, 1000, 1)",
    ],
)
def test_ctrl_c(call):
    script = f"""
    Ladder(1).sample_passage_times(1)
    before = threads()
    assert interrupt(lambda: {call}, 0.2) < 2
    assert 1.46 < Ladder(1).speed(10**5) < 1.47
    settle(before)
    """
    run_python(PRELUDE + script)


@linux
@pytest.mark.memory
def test_memory_stays_flat():
    script = """
    def growth(work):
        work()
        before = resident()
        work()
        return resident() - before

    def small_calls():
        for _ in range(500_000):
            Ladder("7/10").speed(50)
        for k in range(1000):
            str(DiagonalLadder(0.1).time_constant(300))
            Ladder("1e-40").front_probability(3, 60).lower
            Ladder("7/10").coefficients(100)
            Recurrence([[1, 1], [2**70]], [1, 1], leading=[1, 1]).term(50)
            GeneralLadder(bottom=1, top=1, rising=3, falling=1).speed(40)
            special.limit_l(2, 1, 60)

    def short_threads():
        speed, factorials = Ladder(1).speed(50), Recurrence([[0, 1]], [1])
        calls = lambda: Ladder(1).speed(1000), lambda: speed.lower, lambda: factorials.terms(30)
        for call in 100 * calls:
            thread = threading.Thread(target=call)
            thread.start()
            thread.join()

    def interrupted_calls():
        before = threads()
        for _ in range(8):
            interrupt(lambda: Ladder(1).coefficients(3 * 10**6), 0.25)
            settle(before)

    print(growth(small_calls), growth(short_threads), growth(interrupted_calls))
    """
    # The setting stops malloc from keeping freed blocks, which would look like growth.
    output = run_python(PRELUDE + script, MALLOC_MMAP_THRESHOLD_="16384")
    small, short, interrupted = map(int, output.split())
    assert small < 200_000
    assert short < 1_000_000
    assert interrupted < 2_000_000


@pytest.mark.parametrize(
    ("tampering", "message"),
    [
        ("flint.__version__ = '0.99.0'", "untested"),
        ("flint.__FLINT_VERSION__ = '3.7.0'", "it has FLINT 3.7.0"),
        ("flint.__FLINT_VERSION__ = '3.2.2'", "it has FLINT 3.2.2"),
        ("__import__('sys')._is_gil_enabled = lambda: False", "needs the GIL"),
        ("flint.arb = flint.acb", "acb objects have an unknown layout"),
        ("flint.types.arb.__file__ = __import__('_ctypes').__file__", "has no function"),
    ],
)
def test_an_unknown_python_flint_is_refused(tampering, message):
    assert message in import_error(tampering)


def import_error(tampering):
    script = f"""
    import flint
    {tampering}
    try:
        import ladderfpp
    except ImportError as error:
        print(error)
    """
    return run_python(script)


@pytest.mark.skipif(not shutil.which("cc"), reason="compiles a stand-in for FLINT")
@pytest.mark.parametrize(
    ("version", "storage", "message"),
    [
        ("3.6.0", "", "without thread-local storage"),
        ("3.6.0", "_Thread_local", "has no function"),
        ("3.9.0", "_Thread_local", "it has FLINT 3.9.0"),
    ],
)
def test_the_loaded_flint_is_checked(version, storage, message, tmp_path):
    source = f'char flint_version[] = "{version}"; {storage} long flint_num_cleanup_functions;'
    library = str(tmp_path / "flint.so")
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", library]
    subprocess.run(command, input=source, text=True, check=True)
    assert message in import_error(f"flint.types.arb.__file__ = {library!r}")


def test_all_attempts_of_one_call_share_one_limit():
    attempts = []

    def never_accurate(prec):
        attempts.append(prec)
        return [Ball(0, 2).widened(Ball(1, 2))]

    for _ in range(2):
        with pytest.raises(ValueError, match="about 400 seconds"):
            refine(lambda prec: (Cost(100), lambda: never_accurate(prec)), 15, "this")
    assert len(attempts) == 6

    def twice():
        for _ in range(2):
            refine(lambda prec: (Cost(200), lambda: [Ball(1, prec)]), 15, "this")

    twice()
    with pytest.raises(ValueError, match="about 400 seconds"), limits.one_call():
        twice()
