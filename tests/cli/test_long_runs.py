"""Finished work is kept, and progress can be followed."""

import errno
import io
import json
import logging
import os
import re
import subprocess
import sys

import pandas as pd
import pytest
from oracles import run_python

from ladderfpp import Certificate, Interval, Strip, verify
from ladderfpp._work import progress

HALF_REFUSED = "table ladder --quantity rate-for --from 1.5 --to 2.5 --points 3"


@pytest.fixture
def interrupt(monkeypatch):
    """Ctrl-C in the round after the one that reaches some number of states."""

    def arm(states):
        def hear(report):
            if reached:
                progress.listeners.remove(hear)
                raise KeyboardInterrupt
            if int(re.search(r"([\d,]+) states", report)[1].replace(",", "")) >= states:
                reached.append(report)

        reached = []
        monkeypatch.setattr(progress, "listeners", [hear])
        return reached

    return arm


def test_a_refusal_keeps_the_rows_before_it(run, attempt):
    status, output, errors = attempt(HALF_REFUSED.replace("2.5", "2.1"))
    assert (status, errors.count("\n")) == (2, 1)
    assert "at speed = 2.1: " in errors
    assert output == run("table ladder --quantity rate-for --from 1.5 --to 1.8 --points 2")
    assert json.loads(attempt(f"{HALF_REFUSED} --json")[1])["complete"] is False


def test_keep_going_marks_the_refused_rows(run, attempt):
    line = "table general --vertical 1 --sweep top --from 0 --to 2 --points 3 --keep-going"
    status, output, errors = attempt(line)
    assert status == 2
    assert "at top = 0: no path leads forward" in errors
    assert errors.endswith("errors at 1 of 3 points\n")
    good = run(line.replace("--from 0", "--from 1").replace("3", "2"))
    assert output.split() == [*good.split()[:3], "0", "refused", "refused", *good.split()[3:]]
    record = json.loads(attempt(f"{line} --json")[1])
    assert record["rows"][0] == {"top": "0", "lower": None, "upper": None}
    table = pd.read_csv(io.StringIO(attempt(f"{line} --floats")[1]))
    assert list(table.dtypes) == [float] * 3
    assert list(table["lower"].isna()) == [True, False, False]
    assert "$0$ & refused & refused \\\\\n$1$ & $1" in attempt(f"{line} --format latex")[1]
    assert "\n0,,,\n1,top," in attempt(f"{line} --quantity gradient --format csv")[1]


def test_ctrl_c_gives_the_best_bounds(attempt, interrupt):
    reached = interrupt(500)
    status, output, errors = attempt("speed strip --width 4 --states 1e5")
    assert (status, output, errors.count("\n")) == (130, "", 1)
    assert errors.endswith(f"{reached[0]}\n")
    assert Strip(4).speed(states=5000) in Interval(re.search(r"\[.*?\]", errors)[0])


def test_ctrl_c_keeps_the_rows_of_a_table_and_a_sample(run, attempt, interrupt):
    expected = run("table strip --from 1 --to 2 --digits 8")
    interrupt(5000)
    status, output, errors = attempt("table strip --from 1 --to 4 --digits 8")
    assert status == 130
    assert output.split()[:9] == expected.split()
    assert "of 4 rows done" in errors
    interrupt(100)
    status, output, _ = attempt("simulate strip --width 4 --height 9")
    assert (status, output.split()[0]) == (130, "estimate")


def test_a_table_that_is_terminated_prints_its_rows():
    words = "table strip --from 1 --to 6 --points 2 --states 1e6 --format csv --verbose"
    line = [sys.executable, "-m", "ladderfpp", *words.split()]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as table:
        next(news for news in table.stderr if "1 of 2 rows done" in news)
        table.terminate()
        assert table.stdout.read() == "width,lower,upper\n1,1,1\n"
    assert table.returncode == 143


@pytest.mark.parametrize(
    "line",
    ["speed strip --width 3", "simulate strip --width 3 --height 9 --seed 1", "table strip"],
)
def test_the_answer_is_printed_though_the_disk_is_full(run, attempt, monkeypatch, tmp_path, line):
    def save(self, path):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Certificate, "save", save)
    line += " --states 50" + " --from 3 --to 3" * line.startswith("table")
    status, output, errors = attempt(f"{line} --certificate {tmp_path}/proof{{}}")
    assert (status, output) == (1, run(line))
    assert re.search(f"not saved in {tmp_path}/proof.*: No space left", errors)


def test_a_refusal_saves_what_it_proved(fail, tmp_path):
    path = tmp_path / "proof"
    message = fail(f"speed strip --width 5 --states 50 --digits 9 --certificate {path}")
    assert message.endswith(f"{verify(path)}; its certificate is in {path}\n")


def test_a_checkpoint_outlives_ctrl_c(run, attempt, fail, interrupt, tmp_path):
    line, path = "speed strip --width 4 --states 2000", tmp_path / "run.cert"
    interrupt(1)
    assert attempt(f"{line} --checkpoint {path}")[0] == 130
    early, resumed, unbroken = (
        verify(path),
        *(Interval(run(x).strip()) for x in (f"{line} --checkpoint {path}", line)),
    )
    assert resumed in early
    assert resumed.upper - resumed.lower < 1.5 * (unbroken.upper - unbroken.lower)
    assert "another graph" in fail(f"{line} --vertical 2 --checkpoint {path}")
    assert verify(path) in resumed


def test_verify_reads_standard_input(run, tmp_path):
    run(f"speed strip --width 3 --states 50 --certificate {tmp_path}/proof.gz")
    with open(tmp_path / "proof.gz", "rb") as file:
        line = [sys.executable, "-m", "ladderfpp", "verify", "-"]
        output = subprocess.check_output(line, stdin=file, text=True)
    assert output == run(f"verify {tmp_path}/proof.gz")


def test_progress_is_logged_a_line_to_a_round(attempt, caplog):
    with caplog.at_level(logging.INFO, "ladderfpp"):
        speed = Strip(4).speed(states=1000)
    rounds = caplog.messages
    assert {record.name for record in caplog.records} == {"ladderfpp"}
    assert "1,000 states" in rounds[-1]
    status, output, errors = attempt("speed strip --width 4 --states 1000 --verbose")
    assert (status, output) == (0, f"{speed}\n")
    lines = [line for line in errors.splitlines() if "states" in line]
    assert len(lines) == len(rounds) > 2
    assert all(map(str.endswith, lines, rounds))


def test_the_simplest_command_imports_little():
    script = """
    import sys
    from ladderfpp._cli import main
    main(["speed", "ladder"])
    print(*sys.modules)
    """
    loaded = set(run_python(script).split())
    ours = {f"ladderfpp.{name}" for name in ("checker", "_strips", "_general", "_cli.sweep")}
    assert "ladderfpp._symmetric" in loaded
    assert not loaded & {*ours, "json", "logging", "numpy", "shutil"}


def test_names_that_are_imported_late_are_public_all_the_same():
    script = """
    import pickle, ladderfpp
    assert set(ladderfpp.__all__) <= set(dir(ladderfpp))
    assert not hasattr(ladderfpp, "Stripe")
    assert b"ladderfpp._" not in pickle.dumps(ladderfpp.Strip(3).certificate(states=5))
    assert ladderfpp.checker.check
    from ladderfpp import *
    print(*{globals()[name].__module__ for name in ladderfpp.__all__})
    """
    assert run_python(script).split() == ["ladderfpp"]
