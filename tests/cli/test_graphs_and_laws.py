"""Graph files, laws and lattices at the command."""

import csv
import json
import math
import subprocess
import sys
from fractions import Fraction

import pytest
from oracles import assert_encloses, bessel_speed

from ladderfpp import CubicLattice, HexagonalLattice, Interval, Lattice, Strip, TriangularLattice

LADDER = "source,target,dx,rate\na,a,1,1\nb,b,1,1\na,b,0,1/2\n"
PLANE = "source;target;dx;dy\na;a;1;0\na;a;0;1\n"
COIN = "'discrete(0: 1/2, 1: 1/2)'"


def interval(record):
    return Interval(record["lower"], record["upper"])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ladder.csv").write_text(LADDER)
    (tmp_path / "plane.csv").write_text(PLANE)
    (tmp_path / "bad.csv").write_text(LADDER.replace("1/2", "-1"))


def test_a_graph_file_on_each_command(run):
    model = "graph --file ladder.csv"
    record = json.loads(run(f"speed {model} --digits 30 --json"))
    assert_encloses(interval(record), bessel_speed(False, Fraction(1, 2), 30), 30)
    assert (record["file"], record["rates"]) == ("ladder.csv", {})
    assert 1 / interval(record) in Interval(run(f"time-constant {model} --digits 9").strip())
    sampled = json.loads(run(f"simulate {model} --height 5000 --seed 1 --json"))
    assert abs(sampled["estimate"] - float(interval(record))) < 4 * sampled["standard_error"]
    rows = json.loads(run(f"table {model} --from 5 --to 20 --log --points 4 --json"))["rows"]
    assert [row["states"] for row in rows] == [5, 8, 13, 20]
    assert all(interval(record) in interval(row) for row in rows[:2])
    assert run(f"plot graph {model} -o graph.svg") == "wrote graph.svg\n"


def test_a_graph_from_a_pipe_is_read_once(run):
    words = "table graph --from 5 --to 6 --jobs 2 --file"
    line = [sys.executable, "-m", "ladderfpp", *words.split(), "-"]
    assert subprocess.check_output(line, input=LADDER, text=True) == run(f"{words} ladder.csv")


def test_the_json_names_the_laws(run):
    line = "speed strip --width 2 --states 100 --json"
    assert "times" not in json.loads(run(line))
    for typed, times in [
        ("--times 'Uniform(0, 2)'", "uniform(0, 2)"),
        ("--times 'gamma(shape=2)'", "gamma(2)"),
        ("--times Vertical=1 --times 'horizontal = 2'", {"vertical": 1, "horizontal": 2}),
    ]:
        record, strip = json.loads(run(f"{line} {typed}")), Strip(2, times=times)
        assert Strip(2, times=record["times"]) == strip
        assert str(strip.speed(states=100)) == "[{lower}, {upper}]".format(**record)


def test_an_exact_fraction(run):
    """On one row it is the mean time."""
    line = "strip --width 1 --times 'discrete(1: 2, 3: 1)' --exact"
    assert (run(f"time-constant {line}"), run(f"speed {line}")) == ("5/3\n", "3/5\n")
    exact = Fraction(run(f"time-constant strip --width 3 --times {COIN} --exact"))
    assert exact in Interval(run(f"time-constant strip --width 3 --times {COIN}").strip())


def test_a_table_along_a_probability(run):
    line = "table strip --width 1 --times 'discrete(0: {}, 1: {1-})' --from 0 --to 1 --points 4"
    record = json.loads(run(f"{line} --time-constant --exact --json"))
    assert record["times"] == "discrete(0: {}, 1: {1-})"
    assert [row["lower"] for row in record["rows"]] == ["1", "2/3", "1/3", "0"]
    assert run(f"{line} --time-constant").split()[-3:] == ["1", "0", "0"]
    assert run(f"{line} --time-constant --exact --floats").endswith("1e+0,0.0,0.0\n")


def test_a_time_constant_of_0(run, fail):
    model = "strip --width 3 --times horizontal=0"
    assert run(f"time-constant {model} --certificate proof") == "[0, 0]\n"
    assert run("verify proof").endswith("\ntime constant in [0, 0]\n")
    record = json.loads(run("verify proof --json"))
    assert (record["quantity"], record["lower"], record["upper"]) == ("time_constant", "0", "0")
    assert "the speed is infinite" in fail(f"speed {model}")
    assert run(f"simulate {model} --height 9").split()[:2] == ["estimate", "inf"]
    assert json.loads(run(f"simulate {model} --height 9 --json"))["estimate"] is None


@pytest.mark.parametrize(
    ("typed", "lattice", "direction"),
    [
        ("hexagonal --direction '(-1, 2)'", HexagonalLattice(), (-1, 2)),
        ("cubic --direction -1,1,0", CubicLattice(), (-1, 1, 0)),
        (
            "graph --file plane.csv --basis '2,0; 1,3' --direction '1/2 1/2'",
            Lattice([(0, 0, (1, 0)), (0, 0, (0, 1))], basis=[[2, 0], [1, 3]]),
            (1, 1),
        ),
    ],
)
def test_a_lattice_in_a_direction(run, typed, lattice, direction):
    record = json.loads(run(f"time-constant {typed} --states 50 --json --certificate proof"))
    expected = lattice.time_constant(states=50, direction=direction)
    assert str(expected) == "[{lower}, {upper}]".format(**record)
    assert len(record["direction"]) == len(direction)
    assert f"time constant in {expected}" in run("verify proof")


def test_constant_times_on_a_lattice(run):
    """Then the time is the number of steps."""
    record = json.loads(
        run("simulate plane --times 1 --direction 1,1 --height 5 --states 9 --json")
    )
    assert record["estimate"] == pytest.approx(math.sqrt(1 / 2))
    line = "table plane --times 1 --direction 1,{} --from 0 --to 1 --points 3 --states 50 --json"
    for row in json.loads(run(line))["rows"]:
        slope = float(row["direction"])
        speed = math.hypot(1, slope) / (1 + slope)
        assert float(row["lower"]) - 1e-12 < speed < float(row["upper"]) + 1e-12


def test_the_shape(run):
    line = "shape triangular --states 20"
    rows = list(csv.reader(run(f"{line} --format csv --checkpoint run.cert").splitlines()))
    shape = TriangularLattice().limit_shape(states=20)
    for name in "inner", "outer":
        corners = [[float(x), float(y)] for polygon, x, y in rows if polygon == name]
        assert corners == getattr(shape, name).tolist()
    assert "speed in [" in run("verify run.cert")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("speed graph", "needs --file"),
        ("speed graph --file bad.csv", "line 4"),
        ("speed graph --file ladder.csv --vertical 2", "no rate --vertical"),
        ("speed graph --file ladder.csv --direction 1,1", "no column dy"),
        ("speed graph --file plane.csv --exact", "--exact is for a strip"),
        ("speed strip --width 3 --direction 1,1", "--direction is for the models plane"),
        ("speed plane --direction 1,1,1", "must have 2 entries"),
        ("speed plane --direction 0,0", "must not be zero"),
        ("speed plane --direction 1,,1", "direction"),
        ("speed ladder --times 'uniform(0, 1)'", "use strip --width 2"),
        ("speed strip --width 3 --times 'cauchy(1)'", "uniform(low, high)"),
        ("speed strip --width 3 --times 1 --times vertical=2", "once for each kind"),
        ("speed strip --width 3 --times top=1", "kinds are vertical"),
        ("speed strip --width 3 --exact --digits 5", "--exact takes no --digits"),
        ("speed strip --width 3 --exact", "finitely many"),
        ("table plane --sweep times --from 0 --to 1", "put {} in --times"),
        ("shape graph --file ladder.csv", "needs two dimensions"),
        ("plot growth ladder -o x.png", "must be a lattice"),
        ("plot graph --states 5 -o x.png", "takes no --states"),
    ],
)
def test_errors(line, message, fail):
    assert message in fail(line)


def test_a_missing_graph_file(fail):
    assert "No such file or directory: 'none.csv'" in fail("speed graph --file none.csv", 1)
