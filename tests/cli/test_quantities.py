"""The commands for fluctuations and sensitivity, and their tables."""

import csv
import io
import json
from fractions import Fraction

import pandas as pd
import pytest
from oracles import assert_encloses, bessel_speed, fraction

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder


def interval(record):
    return Interval(record["lower"], record["upper"])


def test_one_rail_is_a_sum_of_exponential_times(run):
    for command, value in [
        ("time-constant", Fraction(1, 3)),
        ("variance", Fraction(1, 9)),
        ("cumulant --order 4", Fraction(6, 81)),
        ("residual-time", Fraction(1, 3)),
        ("gradient --edge top", 1),
    ]:
        assert_encloses(Interval(run(f"{command} general --top 3 --digits 25").strip()), value, 25)


@pytest.mark.parametrize(
    ("line", "model", "arguments"),
    [
        ("variance ladder --vertical 2", Ladder, {}),
        ("cumulant diagonal --order 3", DiagonalLadder, {"order": 3}),
        ("Residual_Time general --bottom 1 --top 2 --vertical 3", GeneralLadder, {}),
        ("rate-for ladder --speed 3/2", Ladder, {"speed": "1.5", "edge": "vertical"}),
        (
            "rate-for ladder --speed [3,4] --edge horizontal",
            Ladder,
            {"speed": "[3, 4]", "edge": "horizontal"},
        ),
    ],
)
def test_json_says_how_to_repeat_the_call(run, line, model, arguments):
    record = json.loads(run(f"{line} --json"))
    assert {name: record[name] for name in list(record)[5:-2]} == arguments
    method = getattr(model(**record["rates"]), record["quantity"])
    assert str(method(digits=record["digits"], **arguments)) + "\n" == run(line)
    assert run(line) == "[{lower}, {upper}]\n".format(**record)


def test_the_unknown_rate_may_be_the_only_way_forward(run):
    answer = run("rate-for general --rising 1 --edge falling --speed 1/2")
    assert_encloses(Interval(answer.strip()), Fraction(1, 3), 15)  # 2 / (1 + 3) = 1 / 2


def test_gradient(run):
    rows = json.loads(run("gradient ladder --json"))["rows"]
    assert [line.split() for line in run("gradient ladder").splitlines()[1:]] == [
        list(row.values()) for row in rows
    ]
    slopes = {row["edge"]: interval(row) for row in rows}
    step = Fraction(1, 10**20)
    above, below = (fraction(bessel_speed(False, 1 + h, 60)) for h in (step, -step))
    assert_encloses(slopes["vertical"], (above - below) / (2 * step), 15)
    assert (above + below) / 2 in slopes["vertical"] + slopes["horizontal"]  # Euler's identity


@pytest.mark.parametrize(
    ("quantity", "grid", "swept", "points"),
    [
        ("variance", "--from 1 --to 2 --points 3", "vertical", ["1", "1.5", "2"]),
        (
            "residual-time",
            "--sweep horizontal --from 1 --to 2 --points 2",
            "horizontal",
            ["1", "2"],
        ),
        ("cumulant --order 3", "--from 1 --to 2 --points 2", "vertical", ["1", "2"]),
        ("cumulant", "--from 4 --to 2", "order", [4, 3, 2]),
        ("rate-for", "--from 1.2 --to 1.8 --points 2", "speed", ["1.2", "1.8"]),
        ("gradient --edge horizontal", "--from 1 --to 2 --points 2", "vertical", ["1", "2"]),
    ],
)
def test_a_table_holds_what_the_command_gives(run, quantity, grid, swept, points):
    record = json.loads(run(f"table ladder --quantity {quantity} {grid} --json"))
    assert [row[swept] for row in record["rows"]] == points
    assert swept not in record | record["rates"]
    for row in record["rows"]:
        single = run(f"{quantity} ladder --{swept} {row[swept]}")
        assert single == "[{lower}, {upper}]\n".format(**row)


def test_a_table_of_whole_gradients(run):
    line = "table diagonal --quantity gradient --from 0 --to 1 --points 2"
    rows = list(csv.DictReader(run(f"{line} --format csv --jobs 2").splitlines()))
    assert [(row["vertical"], row["edge"]) for row in rows] == [
        ("0", "horizontal"),
        ("1", "vertical"),
        ("1", "horizontal"),
    ]
    assert DiagonalLadder(0).speed(30) in interval(rows[0])
    assert "$1$ & vertical & ${lower}$ & ${upper}$".format(**rows[1]) in run(
        f"{line} --format latex"
    )
    table = pd.read_csv(io.StringIO(run(f"{line} --floats")))
    assert list(table.select_dtypes(float)) == ["vertical", "lower", "upper"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cumulant ladder", "cumulant needs --order"),
        ("cumulant ladder --order 0", "order must be"),
        ("rate-for ladder", "rate-for needs --speed"),
        ("rate-for ladder --speed 1.5 --vertical 1", "vertical is the unknown"),
        ("rate-for ladder --speed 1.5 --edge top", "no rate --top"),
        ("gradient general --top 1 --edge rising", "that rate is 0 or infinite"),
        ("table ladder --from 1 --to 2 --order 2", "--order is for cumulant, not speed"),
        ("table ladder --from 1 --to 2 --sweep speed", "--speed is for rate-for"),
        ("table ladder --from 1 --to 2 --quantity variance --method bessel", "--method is for"),
        ("table ladder --from 1 --to 2 --quantity variance --time-constant", "not allowed with"),
        ("table ladder --from 1 --to 2 --quantity cumulant --points 3", "give 1.5"),
        ("table ladder --from 3 --to 1.5 --quantity rate-for --points 2", "at speed = 3: "),
        ("plot graph --seed 1 -o x.png", "takes no --seed"),
        ("plot passage-times --samples 1 -o x.png", "samples must be"),
    ],
)
def test_errors(line, message, fail):
    assert message in fail(line)
