import csv
import json
import os
import pty
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from oracles import assert_encloses, bessel_speed, truncated_law

from ladderfpp import GeneralLadder, Interval, Ladder, __version__
from ladderfpp._cli import main
from ladderfpp._cli.grammar import COMMANDS

COMMAND = [sys.executable, "-m", "ladderfpp"]


def interval(record):
    return Interval(record["lower"], record["upper"])


def test_speed(run):
    record = json.loads(run("speed ladder --vertical '1 / 2' --digits 50 --json"))
    assert_encloses(interval(record), bessel_speed(False, Fraction(1, 2), 50), 50)
    assert run("speed ladder --vertical +.5 --digits 5e1") == "[{lower}, {upper}]\n".format(
        **record
    )
    del record["lower"], record["upper"]
    rates = {"vertical": "0.5", "horizontal": "1"}
    assert record == {
        "format": 1,
        "model": "ladder",
        "rates": rates,
        "quantity": "speed",
        "digits": 50,
    }
    assert run("speed diagonal --vertical inf --horizontal 2 --time-constant") == "[0.125, 0.125]\n"
    general = json.loads(run("speed general --bottom 1 --rising 2 --falling 1/3 --json"))
    assert GeneralLadder(**general["rates"]).speed(40) in interval(general)


def test_long_output_is_whole(run):
    lower, upper = run("speed ladder --digits 20000")[1:-2].split(", ")
    assert len(lower) == len(upper) == 20_003
    assert Ladder().speed(20_100) in Interval(lower, upper)


def test_table_formats(run):
    line = "table ladder --from 0 --to 1 --points 4 --digits 20"
    rows = list(csv.DictReader(run(f"{line} --format csv").splitlines()))
    assert [row["vertical"] for row in rows] == ["0", "1/3", "2/3", "1"]
    for row in rows[1:]:
        assert_encloses(interval(row), bessel_speed(False, Fraction(row["vertical"]), 20), 20)
    assert json.loads(run(f"{line} --format json"))["rows"] == rows
    text = run(line).splitlines()
    assert [words.split() for words in text[1:]] == [list(row.values()) for row in rows]
    assert len({words.rindex(" ") for words in text}) == 1
    assert "$1/3$ & ${lower}$ & ${upper}$ \\\\".format(**rows[1]) in run(f"{line} --format latex")


def test_logarithmic_grids(run):
    def grid(arguments):
        rows = json.loads(run(f"table diagonal --log --json {arguments}"))["rows"]
        return [row["vertical"] for row in rows]

    assert grid("--from 1e-8 --to 1 --points 5") == ["1e-8", "0.000001", "0.0001", "0.01", "1"]
    assert grid("--from 10 --to 1/3 --points 3") == ["10", "1.82574", "1/3"]
    assert len(set(grid("--from 1 --to 1.000000001 --points 50"))) == 50
    assert r"$1 \times 10^{-8}$" in run("table ladder --log --from 1e-8 --to 1 --format latex")


def test_front(run):
    rows = json.loads(run("front diagonal --vertical 2 --count 5 --json"))["rows"]
    for row, expected in zip(rows, truncated_law(True, 2, 40)[:5], strict=True):
        assert_encloses(interval(row), expected, 15)


def test_coefficients(run):
    assert run("coefficients ladder -n 5") == "a_5 = 2395\nb_5 = 1113\n"
    assert run("coefficients diagonal --vertical 1/2 -n 1") == "c_1 = 11/2\nd_1 = 3/2\n"
    exact = json.loads(run("coefficients ladder -n 5000 --json"))["a"]
    assert exact == str(Ladder().coefficients(5000)[0])
    assert exact in interval(json.loads(run("coefficients ladder -n 5000 --digits 9 --json"))["a"])


def test_simulate(run):
    record = json.loads(run("simulate diagonal --seed 1 --height 20000 --json"))
    assert 1e-4 < record["standard_error"] < 1e-2
    assert abs(record["estimate"] - float(interval(record))) < 4 * record["standard_error"]
    assert "none: " in run("simulate strip --width 5 --states 9 --digits 9 --height 10")


def test_simulate_where_the_times_are_near_overflow(run):
    line = "simulate general --bottom 1e-301 --height 1e5 --samples 200 --seed 1 --json"
    record = json.loads(run(line))
    assert 0 < record["standard_error"] < 1e-304
    assert abs(record["estimate"] - 1e-301) < 4 * record["standard_error"]


def test_a_picture_gets_the_name_it_was_given(run, tmp_path):
    run(f"plot graph -o {tmp_path / 'picture'}")
    assert (tmp_path / "picture").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("line", [f"{k} {x}" for k, v in COMMANDS.items() for x in v.examples])
def test_the_examples_in_the_help(run, line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if line.startswith("verify"):
        run(f"speed {COMMANDS['speed'].examples[-1]}")
    assert run(line).strip()
    assert len(list(tmp_path.iterdir())) == (line.startswith("plot") or ".cert" in line)
    with pytest.raises(SystemExit):
        main([line.split()[0], "--help"])
    assert line in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("speed ladder --vertical 0,5", "comma"),
        ("speed ladder --vertical -1/2", "non-negative"),
        ("speed ladder --digits 1e12", "digits must be from"),
        ("speed ladder --digits 1.5", "whole number"),
        ("speed ladder --rising 1", "no rate --rising"),
        ("speed general --vertical 1", "no path leads forward"),
        ("speed general --top 1 --method bessel", "--method is for"),
        ("table ladder --from 0 --to 1 --log", "positive --from"),
        ("table ladder --from 0 --to 1 --vertical 2", "being swept"),
        ("table ladder --from 0 --to inf", "--to must be finite"),
        ("table ladder --from 0 --to 1 --jobs 0", "--jobs must be"),
        ("table ladder --from 0 --to 1 --floats --json", "--floats gives CSV"),
        ("table ladder --from 0 --to 1e400 --floats", "range of a double"),
        ("speed ladder 1 2 3", "unrecognized arguments: 1 2 3"),
        ("front ladder --vertical 0", "no stationary"),
        ("coefficients ladder -n 1e12", "too large"),
        ("simulate ladder --samples 1", "--samples must be"),
        ("plot front general --top 1 -o x.png", "must be a Ladder"),
        ("plot speeds -o missing/x.png", "No such file"),
    ],
)
def test_errors_are_one_line(line, message, fail, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in fail(line, 1 if "missing/" in line else 2)


def test_any_letter_case(run, tmp_path):
    line = "table diagonal --sweep horizontal --from 1 --to 1e1 --vertical inf --time-constant"
    for options in "--format latex", "--format=csv --method bessel", "--json":
        assert run(f"{line} {options}".upper()) == run(f"{line} {options}")
    assert run("Coefficients Ladder -N 2") == run("coefficients ladder -n 2")
    run(f"Plot Graph Diagonal --Output={tmp_path}/My_Graph.SVG")
    assert b"<svg" in (tmp_path / "My_Graph.SVG").read_bytes()


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("speed ladder 0.5", "0.5; the model ladder has --vertical, --horizontal"),
        ("speed ladder --lambda 2", "the model ladder has --vertical"),
        ("speed ladder vertical=2", "did you mean: --vertical"),
        ("speed ladder --vert 2", "did you mean: --vertical"),
        ("ladder inf", "did you mean: speed ladder"),
        ("sped ladder", "did you mean: speed"),
        ("table ladder 0 1 5", "required: --from, --to"),
    ],
)
def test_a_near_miss_gets_a_hint(typed, hint, fail):
    assert hint in fail(typed)


def test_the_help_lists_every_command(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    shown = capsys.readouterr().out
    assert all(command.summary in shown for command in COMMANDS.values())


def test_version():
    assert (
        subprocess.check_output([*COMMAND, "--version"], text=True) == f"ladderfpp {__version__}\n"
    )


def test_a_closed_pipe_is_quiet():
    arguments = [*COMMAND, "speed", "ladder", "--digits", "3e6"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.read(5) == b"[1.46"
        process.stdout.close()
        assert process.stderr.read() == b""  # nor was there any progress, this being a pipe
    assert process.returncode == 141


def test_progress_on_a_terminal_and_a_quiet_ctrl_c():
    ours, theirs = pty.openpty()
    arguments = [*COMMAND, "coefficients", "ladder", "-n", "1e7"]

    def allow_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(arguments, stderr=theirs, preexec_fn=allow_interrupts) as process:
        os.close(theirs)
        shown = os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
    shown += os.read(ours, 10_000)
    os.close(ours)
    assert process.returncode == 130
    assert b"computing, " in shown
    assert shown.endswith(b"\r\x1b[K")
