"""checker.py as a referee runs it: alone, with nothing but the standard library."""

import gzip
import os
import pty
import shutil
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from verdicts import DATA, STORED

from ladderfpp import Interval, Strip, checker, verify


@pytest.fixture
def run(tmp_path):
    script = shutil.copy(checker.__file__, tmp_path)

    def run(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        return subprocess.run(
            [sys.executable, "-I", "-S", script, *arguments], timeout=120, **options
        )

    return run


def printed(line):
    return Interval(line.partition(" in ")[2])


def test_it_runs_alone(run, file):
    done = run(STORED, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "(x, 2)-(x + 1, 2) at rate 1" in done.stdout
    speed = printed(done.stdout.splitlines()[-1])
    assert verify(STORED) in speed in verify(STORED) + Interval("-1e-5", "1e-5")
    file.write_bytes(STORED.read_bytes()[:-5])
    for path, words in (file, "cut short"), (file.with_name("none"), "No such file"):
        failed = run(path, text=True)
        assert (failed.returncode, failed.stdout) == (1, "")
        assert words in failed.stderr


def test_a_plane_from_the_standard_input(run):
    path = DATA / "released" / "plane.cert"
    output = run("-", input=gzip.compress(path.read_bytes())).stdout.decode()
    graph, time_constant, speed = output.splitlines()
    assert graph == "the square lattice, with vertical rate 1 and horizontal rate 1"
    assert verify(path) in printed(speed) in Interval("1.5", "3.4")
    assert 1 / verify(path) in printed(time_constant)


def test_a_terminal_shows_the_status_and_a_log_on_request(run):
    assert b"bound 1, slow: 0 of 30 states read" in run(STORED, "--verbose").stderr
    screen, terminal = pty.openpty()
    run(STORED, stderr=terminal)
    os.close(terminal)
    shown = os.read(screen, 10**4)
    os.close(screen)
    assert shown.startswith(b"\rbound 1, slow")
    assert shown.endswith(b"\r\x1b[K")


def status_of(*arguments):
    try:
        checker.main(list(map(str, arguments)))
    except SystemExit as end:
        return 1 if isinstance(end.code, str) else end.code
    return 0


def test_help(capsys):
    assert status_of("--help") == 0
    assert "--claim LOW HIGH" in capsys.readouterr().out


LOW, HIGH = 1 / verify(STORED).upper, 1 / verify(STORED).lower
HAIR = Fraction(1, 10**60)


@pytest.mark.parametrize(
    ("low", "high", "status"),
    [
        ("0.58", "0.59", 0),
        (0, "inf", 0),
        (LOW, HIGH, 0),
        (LOW + HAIR, HIGH, 1),
        (LOW, HIGH - HAIR, 1),
        ("1.69", "1.72", 1),
        ("0.59", "0.58", 2),
        ("nan", 1, 2),
        (0, "1/0", 2),
        (0, "1e9999999999", 2),
    ],
    ids=lambda value: str(value)[:9],
)
def test_a_claim_is_judged_exactly(low, high, status, capsys):
    assert status_of(STORED, "--claim", low, high) == status
    assert ("the claim is proved" in capsys.readouterr().out) == (status == 0)


@pytest.mark.parametrize(
    ("name", "low", "high", "status"),
    [
        ("exponent", "3e399", "4e399", 0),
        ("exponent", "0.3", "0.4", 1),
        ("no-path-at-low", "0.4", "inf", 0),
        ("no-path-at-low", "0.4", "1e999", 1),
    ],
)
def test_a_claim_minds_the_unit_and_an_open_end(name, low, high, status):
    assert status_of(DATA / "released" / f"{name}.cert", "--claim", low, high) == status


def test_jobs_change_nothing(run, file):
    Strip(3).certificate(states=3 * checker.BATCH + 1).save(file)
    assert run(file, "--jobs", "3").stdout == run(file).stdout != b""
    assert status_of(file, "--jobs", 0) == 2


@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_keep_the_order_and_pass_on_their_faults():
    def faulty(n):
        checker.require(n != 2 * checker.BATCH, "a fault")

    workers, items = checker.Workers(2), range(3 * checker.BATCH + 7)
    assert list(workers.map(str, items)) == list(map(str, items))
    with pytest.raises(ValueError, match="a fault"):
        list(workers.map(faulty, items))
    with pytest.raises(OSError, match="a worker was stopped"):
        list(workers.map(lambda _: os.kill(os.getpid(), signal.SIGKILL), items))
