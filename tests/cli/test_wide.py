"""Strips, cylinders, the plane and certificates at the command."""

import json
import os
import pty
import re
import subprocess
import sys

import pytest
from oracles import assert_encloses, bessel_speed

from ladderfpp import Cylinder, Interval, SquareLattice, Strip, checker


def interval(record):
    return Interval(record["lower"], record["upper"])


def test_json_says_how_to_repeat_the_call(run):
    record = json.loads(run("speed cylinder --width 3 --rising 1/3 --states 200 --json"))
    assert (record["digits"], record["width"], record["states"]) == (None, 3, 200)
    speed = Cylinder(3, **record["rates"]).speed(states=200)
    assert str(speed) == "[{lower}, {upper}]".format(**record)
    assert speed == Cylinder(3, rising="1/3").speed(states=200)


def test_two_rows_are_the_ladders(run):
    for line, rungs in ("strip", 1), ("cylinder", 2):
        speed = Interval(run(f"speed {line} --width 2 --digits 30").strip())
        assert_encloses(speed, bessel_speed(False, rungs, 30), 30)


@pytest.mark.parametrize("command", ["speed", "time-constant", "simulate --height 9 --seed 1"])
@pytest.mark.parametrize("effort", ["--states 200", "--digits 4"])
def test_a_certificate_changes_no_output_and_proves_the_speed(run, tmp_path, command, effort):
    graph, path = f"strip --width 3 {effort}", tmp_path / "Proof_1"
    assert run(f"{command} {graph} --certificate {path}") == run(f"{command} {graph}")
    proved = interval(json.loads(run(f"verify {path} --json")))
    assert Interval(*checker.check(str(path))[1:3]) in proved
    assert Strip(3).speed(10) in proved
    assert proved.upper - proved.lower < 2e-4


def test_the_plane(run, tmp_path):
    line, path = "plane --vertical 1/2 --states 300", tmp_path / "proof"
    speed = run(f"speed {line} --certificate {path}")
    assert speed == f"{SquareLattice(vertical='1/2').speed(states=300)}\n"
    graph = checker.check(str(path))[0]
    inverse = run(f"time-constant {line}")
    assert run(f"verify {path}") == f"{graph}\ntime constant in {inverse}speed in {speed}"


def test_a_certificate_too_weak_for_a_time_constant(run, fail, tmp_path):
    graph = f"strip --width 4 --horizontal 0 --rising 1 --states 1 --certificate {tmp_path}/proof"
    assert "allow more states" in fail(f"time-constant {graph}")
    assert "(x, 2)-(x + 1, 3) at rate 1\nspeed in [0, " in run(f"verify {tmp_path}/proof")


def test_a_damaged_certificate(run, fail, tmp_path):
    path = tmp_path / "proof"
    speed = run(f"speed strip --width 3 --states 50 --certificate {path}")
    assert run(f"verify {path}").endswith(speed)
    path.write_text(path.read_text()[:-4])
    assert "cut short" in fail(f"verify {path}")
    assert "No such file" in fail(f"verify {path}s", 1)


def test_a_table_over_the_width(run, tmp_path):
    line = "table strip --from 1 --to 4 --states 300 --json"
    rows = json.loads(run(line))["rows"]
    assert [row["width"] for row in rows] == [1, 2, 3, 4]
    assert_encloses(interval(rows[1]), bessel_speed(False, 1, 40), 25)
    assert len(rows[1]["lower"]) < 30
    assert run(f"{line} --jobs 2 --certificate {tmp_path}/{{}}.cert") == run(line)
    for row in rows[2:]:
        assert interval(
            json.loads(run(f"verify {tmp_path}/{row['width']}.cert --json"))
        ) == interval(row)


def test_simulate(run):
    record = json.loads(run("simulate cylinder --width 3 --digits 5 --height 5000 --seed 1 --json"))
    assert abs(record["estimate"] - float(interval(record))) < 4 * record["standard_error"] < 0.01


def test_a_long_run_shows_its_states_and_its_interval():
    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "ladderfpp", "speed", "strip", "--width", "4", "--states", "1e6"]
    with subprocess.Popen(line, stderr=theirs) as process:
        os.close(theirs)
        try:
            shown = b""
            while not (found := re.search(rb"\d,\d{3} states: speed in (\[.*?\])", shown)):
                shown += os.read(ours, 1000)
        finally:
            process.kill()
            os.close(ours)
    assert Interval(found[1].decode()) in Strip(4).speed(states=30)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("speed strip", "needs --width"),
        ("speed strip 3", "the model strip has --width"),
        ("speed strip --width 3 --top 1", "no rate --top"),
        ("speed strip --width 3 --method bessel", "--method is for"),
        ("speed strip --width 6 --states 20 --digits 9", "the best reached is ["),
        ("speed plane --width 3", "has no --width"),
        ("speed plane --states 100 --digits 9", "the best reached is"),
        ("speed ladder --width 3", "has no --width"),
        ("speed ladder --certificate x", "--certificate is for the models strip"),
        ("simulate strip --width 3 --states 0", "--states must be"),
        ("table strip --from 3 --to 1000", "width must be from"),
        ("table strip --from 3 --to 4 --points 3", "give 3.5"),
        ("table strip --from 3 --to 4 --quantity variance", "variance is for the models"),
        ("table strip --from 3 --to 4 --certificate x", "put {} in the name"),
        ("plot front strip --width 3 -o x.png", "must be a Ladder"),
    ],
)
def test_errors(line, message, fail):
    assert message in fail(line)


def test_a_bad_file_name_is_told_before_the_work(fail, tmp_path, monkeypatch):
    monkeypatch.setattr(Strip, "certificate", pytest.fail)
    assert "Is a directory" in fail(f"speed strip --width 9 --certificate {tmp_path}", 1)
    assert "No such file" in fail(f"speed strip --width 9 --certificate {tmp_path}/a/b", 1)
