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
from distributed.core import Status
from oracles import run_python

import ladderfpp
from ladderfpp._cli import cluster as dask_tasks
from ladderfpp._cli import parallel, quantities
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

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


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def workers_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return [int(pid) for pid in children if b"spawn" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def test_jobs_change_nothing(run, attempt):
    assert run(f"{QUICK} --jobs 3") == run(QUICK)
    for line in REFUSED, f"{REFUSED} --keep-going":
        assert "at vertical = 1e-10: " in attempt(line)[2]
        assert attempt(f"{line} --jobs 2") == attempt(line)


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
    def start(workers, processes=False, failures=0, **options):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=processes,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",  # of the scheduler's HTTP server, which always runs
            worker_dashboard_address="127.0.0.1:0",  # older versions listen everywhere
            scheduler_kwargs={"dashboard": False, "allowed_failures": failures},
            **options,
        )

    return start


@pytest.fixture
def impatient():
    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        yield


def test_a_cluster_changes_nothing(run, fail, attempt, local_cluster):
    line = "table ladder --from 0 --to 7 --points 40 --floats"
    with local_cluster(2) as cluster:
        option = f"--scheduler {cluster.scheduler_address}"
        assert run(f"{line} {option}") == run(line)
        refused = "table ladder --quantity rate-for --from 1.5 --to 2.5"
        assert attempt(f"{refused} {option}") == attempt(refused)
        widths = "table cylinder --from 3 --to 5 --states 200"
        assert run(f"{widths} {option}") == run(widths)
        assert "would stay on the cluster" in fail(f"{widths} {option} --certificate {{}}")


def test_workers_do_not_change_a_shape(run, local_cluster, tmp_path):
    line = "shape triangular --states 20"
    expected = run(line)
    assert run(f"{line} --jobs 2") == expected
    with local_cluster(2) as cluster:
        option = f"--scheduler {cluster.scheduler_address}"
        assert run(f"{line} {option} --certificate {tmp_path}/proof") == expected
    assert "speed in [" in run(f"verify {tmp_path}/proof")


def test_ctrl_c_withdraws_the_tasks(local_cluster):
    with local_cluster(0) as cluster:
        with busy_command(f"--scheduler {cluster.scheduler_address}") as (process, shown):
            wait_until(lambda: cluster.scheduler.tasks)
            process.send_signal(signal.SIGINT)
            assert process.wait(10) == 130
        assert b"\n" not in shown
        wait_until(lambda: not cluster.scheduler.tasks)


def test_a_scheduler_that_goes_away(local_cluster, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    with local_cluster(0) as cluster:
        with busy_command(f"--scheduler {cluster.scheduler_address}") as (process, shown):
            cluster.close()
            assert process.wait(30) == 1
        assert b"the cluster at tcp://127.0.0.1" in shown
        assert b"its scheduler" in shown
        assert shown.count(b"\n") == 1


def on_the(cluster, function, tasks):
    with dask_tasks.pool(cluster.scheduler_address) as pool:
        return list(parallel.in_order(pool, function, tasks))


def test_a_task_that_kills_its_worker(local_cluster):
    with local_cluster(1, processes=True) as cluster, pytest.raises(OSError, match="died on one"):
        on_the(cluster, os._exit, [1])


HITCH = {}  # what to do to the worker that meets a rate, once; the workers share this process


@pytest.fixture
def hitch(monkeypatch):
    def evaluate(options, evaluate=quantities.evaluate):
        if act := HITCH.pop(str(options.vertical), None):
            act(distributed.get_worker())
        return evaluate(options)

    monkeypatch.setattr(quantities, "evaluate", evaluate)
    yield HITCH
    assert not HITCH


def stop(worker):
    worker.loop.add_callback(worker.close, executor_wait=False)
    wait_until(lambda: worker.status != Status.running)


def pause(worker):
    worker.memory_manager.memory_pause_fraction = False  # or it would resume
    worker.loop.add_callback(setattr, worker, "status", Status.paused)
    wait_until(lambda: worker.status != Status.running)


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("act", [stop, pause])
def test_the_other_workers_do_the_rows_of_one_that_drops_out(run, local_cluster, hitch, act):
    line = "table ladder --from 1 --to 30 --points 30"
    expected, hitch["9"] = run(line), act
    with local_cluster(2, failures=3) as cluster:
        assert run(f"{line} --scheduler {cluster.scheduler_address}") == expected


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(("act", "cause"), [(stop, "no live worker"), (pause, "been paused")])
def test_finished_rows_outlive_the_last_worker(run, attempt, local_cluster, hitch, act, cause):
    line = "table ladder --from 1 --to 30 --points 30 --format csv"
    expected, hitch["20"] = run(line).splitlines(), act
    with local_cluster(1, failures=3) as cluster:
        status, output, errors = attempt(f"{line} --scheduler {cluster.scheduler_address}")
    assert (status, errors.count("\n")) == (1, 1), errors
    assert cause in errors
    assert set(expected[:15]) < set(output.splitlines()) < set(expected)


def limits_of_a_task(_):
    """As the thread of a long job sees them."""
    return limits.run(limits._share.get, Cost(1, 0), "a test")


def test_a_task_has_our_limits_and_its_workers_memory(local_cluster, fail, monkeypatch):
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "7")
    with local_cluster(1, memory_limit=8 * 10**9) as cluster:
        with dask_tasks.pool(cluster.scheduler_address) as pool:
            monkeypatch.delenv("LADDERFPP_MAX_SECONDS")  # the worker's environment has none
            assert list(parallel.in_order(pool, limits_of_a_task, [0])) == [(7, 1, 4e9)]
        worker = cluster.workers[0]
        worker.memory_manager.memory_limit = 1.3 * worker.monitor.get_process_memory() + 10**7
        assert "GB can be used" in fail(f"{SLOW} --scheduler {cluster.scheduler_address}")


def test_another_version_on_a_worker(local_cluster, fail, monkeypatch):
    monkeypatch.setattr(ladderfpp, "__version__", "0.0.1")
    with local_cluster(1) as cluster:
        message = fail(f"{SLOW} --scheduler {cluster.scheduler_address}", 1)
    assert "a worker has ladderfpp 0.0.1; install" in message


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
