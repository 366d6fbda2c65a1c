"""`table --jobs` and `--scheduler`. Every cluster is our own, on the loopback interface."""

import os
import pty
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import dask
import distributed
import pytest
from oracles import run_python

from ladderfpp._cli import cluster as dask_rows
from ladderfpp._cli.progress import Progress

QUICK = "table ladder --from 0 --to 7 --points 1201 --json"
REFUSED = "table ladder --from 1 --to 1e-40 --log --points 5 --method bessel"
SLOW = "table ladder --from 1 --to 2 --points 40 --digits 1e7"


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """With a wildcard host or inproc://, Dask connects a UDP socket to a public address."""
    strays = []

    def guarded(method):
        def call(self, address):
            if self.family != socket.AF_UNIX and address[0] != "127.0.0.1":
                strays.append(address)
                raise RuntimeError(f"{address} is not the loopback interface")
            return method(self, address)

        return call

    for name in "bind", "connect":
        monkeypatch.setattr(socket.socket, name, guarded(getattr(socket.socket, name)))
    yield
    assert not strays


@contextmanager
def busy_command(options):
    """A slow table on a terminal, once it shows progress, and what it goes on to show."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "ladderfpp", *f"{SLOW} {options}".split()],
        stderr=theirs,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    shown = bytearray()
    try:
        while b"0 of 40 rows done" not in shown:
            shown += os.read(ours, 1000)
        yield process, shown
        with suppress(OSError):  # when no process is left that holds the terminal
            while True:
                shown += os.read(ours, 1000)
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def workers_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return [int(pid) for pid in children if b"spawn" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def test_jobs_change_nothing(run, fail):
    assert run(f"{QUICK} --jobs 3") == run(QUICK)
    assert "at vertical = 1e-10: " in fail(REFUSED)
    assert fail(f"{REFUSED} --jobs 2") == fail(REFUSED)


def test_ctrl_c_leaves_no_worker():
    with busy_command("--jobs 2") as (process, shown):
        workers = workers_of(process)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(10) == 130
        assert workers
        assert not any(Path(f"/proc/{pid}").exists() for pid in workers)
    assert b"\n" not in shown


def test_workers_end_with_a_command_that_is_killed():
    with busy_command("--jobs 2") as (process, _):
        process.kill()
        start = time.monotonic()
    assert time.monotonic() - start < 10


def test_a_dead_worker_is_an_error():
    with busy_command("--jobs 2") as (process, shown):
        os.kill(workers_of(process)[-1], signal.SIGKILL)
        assert process.wait(10) == 1
    assert b"a worker died" in shown
    assert shown.count(b"\n") == 1


@pytest.fixture
def local_cluster():
    def start(workers, processes=False):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=processes,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",  # of the scheduler's HTTP server, which always runs
            scheduler_kwargs={"dashboard": False, "allowed_failures": 0},
        )

    return start


@pytest.fixture
def impatient():
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        yield


def test_a_cluster_changes_nothing(run, fail, local_cluster):
    line = "table ladder --from 0 --to 7 --points 40 --floats"
    with local_cluster(2) as cluster:
        option = f"--scheduler {cluster.scheduler_address}"
        assert run(f"{line} {option}") == run(line)
        assert fail(f"{REFUSED} {option}") == fail(REFUSED)
        widths = "table cylinder --from 3 --to 5 --states 200"
        assert run(f"{widths} {option}") == run(widths)
        assert "would stay on the cluster" in fail(f"{widths} {option} --certificate {{}}")


def test_ctrl_c_withdraws_the_tasks(local_cluster):
    with local_cluster(0) as cluster:
        with busy_command(f"--scheduler {cluster.scheduler_address}") as (process, shown):
            assert cluster.scheduler.tasks
            process.send_signal(signal.SIGINT)
            assert process.wait(10) == 130
        assert b"\n" not in shown
        deadline = time.monotonic() + 10
        while cluster.scheduler.tasks:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_a_scheduler_that_goes_away(local_cluster, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    with local_cluster(0) as cluster:
        with busy_command(f"--scheduler {cluster.scheduler_address}") as (process, shown):
            cluster.close()
            assert process.wait(30) == 1
        assert b"the cluster at tcp://127.0.0.1" in shown
        assert shown.count(b"\n") == 1


def test_a_row_that_kills_its_worker(local_cluster):
    with local_cluster(1, processes=True) as cluster, pytest.raises(OSError, match="died on one"):
        dask_rows.rows(lambda _: os._exit(1), [1], cluster.scheduler_address, Progress(sys.stderr))


@pytest.mark.usefixtures("impatient")
def test_a_cluster_without_workers(fail, local_cluster):
    with local_cluster(0) as cluster:
        assert "no live worker for 1 s" in fail(
            f"{SLOW} --scheduler {cluster.scheduler_address}", 1
        )


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("listening", [False, True])
def test_an_absent_scheduler(fail, listening):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert f"no Dask scheduler answers at {address}" in fail(f"{SLOW} --scheduler {address}", 1)


@pytest.mark.parametrize("address", ["", "8786", ":8786", "tcp://:8786", "inproc://127.0.0.1:1"])
def test_an_address_needs_a_host_and_a_port(fail, address, monkeypatch):
    monkeypatch.delattr(distributed, "Client")
    assert "needs an address" in fail(f"{SLOW} --scheduler '{address}'")


def test_dask_is_optional():
    script = f"""
    import sys
    sys.modules["distributed"] = None
    sys.stderr = sys.stdout
    from ladderfpp._cli import main
    assert main([*{QUICK.split()}, "--scheduler", ""]) == 1
    """
    assert "needs Dask" in run_python(script)
