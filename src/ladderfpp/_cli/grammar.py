"""Every command and every option, as two tables."""

from argparse import ArgumentTypeError
from collections.abc import Collection
from typing import Any, NamedTuple

from ladderfpp._cli.models import MODELS, PLANAR, RATES, SYMMETRIC, GraphFile
from ladderfpp._cli.quantities import OPTIONS, QUANTITIES, SEARCH, SWEPT
from ladderfpp._numbers import describe, rational


def _whole(word: str) -> int:
    """A whole number, however it is written: 1000000, 1_000_000 or 1e6."""
    try:
        number = rational(word.replace("_", ""), "the value")
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    if number.q != 1:
        raise ArgumentTypeError(f"the value must be a whole number, not {describe(word)}")
    return int(number.p)


def spelled(word: str) -> str:
    return word.lower().replace("_", "-")


Option = dict[str, Any]  # the keywords of argparse's add_argument


def _value(meaning: str, metavar: str = "X", **how: Any) -> Option:
    return {"help": meaning, "metavar": metavar, **how}


def _count(meaning: str, default: int | None = None, **how: Any) -> Option:
    suffix = "" if default is None else f" (default: {default})"
    return _value(meaning + suffix, "N", type=_whole, default=default, **how)


def choice(names: Collection[str], meaning: str | None = None, **how: Any) -> Option:
    return {"choices": names, "type": spelled, "help": meaning, **how}


def _switch(meaning: str) -> Option:
    return {"action": "store_true", "default": None, "help": meaning}


def _short_for(option: str, value: str) -> Option:
    meaning = f"the same as --{option} {value}"
    return {"action": "store_const", "dest": option, "const": value, "help": meaning}


# A command offers those that one of its models has.
PARAMETERS = {
    "width": _count("the rows of a strip or a cylinder"),
    "vertical": _value("the rungs (default: 1, or 0 for general)"),
    "horizontal": _value("the rows, and the diagonals of diagonal (default: 1; not for general)"),
    "bottom": _value("general: row 0 (default: 0)"),
    "top": _value("general: row 1 (default: 0)"),
    "rising": _value("general, strip, cylinder: from (x, i) to (x+1, i+1) (default: 0)"),
    "falling": _value("general, strip, cylinder: from (x, i+1) to (x+1, i) (default: 0)"),
    "times": _value(
        "wider graphs: the law of an edge's time at rate 1, such as 'uniform(0, 1)'; or KIND=LAW, "
        "once for each kind of edge (default: exponential)",
        "LAW",
        action="append",
    ),
    "file": _value(
        "graph: a table with the columns source, target, dx, and if wanted dy, dz, rate, time",
        "PATH",
        type=GraphFile.read,
    ),
    "basis": _value("graph: the sides of a lattice's cell, such as '2,0; 1,3'", "SIDES"),
}
_OF_A_QUANTITY = {
    "method": choice(
        ("auto", "recurrence", "bessel", "series"), "ladder and diagonal (default: auto)"
    ),
    "states": _count("wider graphs: the most in one list"),
    "certificate": _value("wider graphs: save the proof, for verify", "FILE"),
    "checkpoint": _value("wider graphs: save each round here, and go on from it", "FILE"),
    "direction": _value("lattices: in the basis, such as 1,1 (default: its first side)", "X,Y"),
    "exact": _switch("strips whose times take finitely many values: the fraction"),
    "order": _count("of the cumulant: 2 gives the variance"),
    "speed": _value("what rate-for aims at: a number, or '[1.4, 1.5]'"),
    "edge": choice(RATES, "the unknown of rate-for (default: vertical), or a part of the gradient"),
}
_JSON = {"--json": _switch("print JSON")}
_FORMATS = {
    "--format": choice(("text", "csv", "json", "latex"), "default: text"),
    "--json": _short_for("format", "json"),
}
_INVERSE = {"--time-constant": _short_for("quantity", "time-constant") | {"help": "give 1 / speed"}}
_WORKERS = {
    "--jobs": _count("processes that share the work (default: 1)"),
    "--scheduler": _value("a Dask cluster that does it", "ADDRESS"),
}
COMMON = {"--verbose": _switch("log the progress on stderr, a line to a round")}
EXCLUSIVE = ("--jobs", "--scheduler"), ("--quantity", "--time-constant")


def _named(*names: str) -> dict[str, Option]:
    return {f"--{name}": _OF_A_QUANTITY[name] for name in names}


def _of_a_quantity(names: Collection[str]) -> dict[str, Option]:
    wide = "; on a wider graph, what some seconds give" if "states" in names else ""
    digits = _count(f"certified significant digits (default: 15{wide})")
    return {"--digits": digits} | _named(*names)


class Picture(NamedTuple):
    function: str  # of ladderfpp.plot
    model: str | None  # by default
    options: tuple[str, ...] = ()


PICTURES = {
    "speeds": Picture("speed_curves", None),
    "small-rates": Picture("small_rates", None),
    "front": Picture("front", "ladder"),
    "graph": Picture("graph", "ladder", ("columns",)),
    "passage-times": Picture("passage_times", "ladder", ("height", "samples", "seed")),
    "growth": Picture("growth", "plane", ("time", "seed")),
    "shape": Picture("limit_shape", "plane", ("time", "seed", *SEARCH, "jobs", "scheduler")),
}


class Command(NamedTuple):
    run: str  # a module of this package, and its function
    summary: str
    models: Collection[str]
    options: dict[str, Option]
    examples: tuple[str, ...]


def _quantity(name: str, summary: str, *examples: str) -> dict[str, Command]:
    _, models, names = QUANTITIES[name]
    options = _of_a_quantity(names) | (_INVERSE if name == "speed" else {}) | _JSON
    return {name: Command("commands.quantity", summary, models, options, examples)}


COMMANDS = {
    **_quantity(
        "speed",
        "the speed of one model",
        "ladder --vertical 1/2 --digits 50",
        "general --bottom 1 --top 2 --vertical 3 --rising 4 --falling 5 --json",
        "strip --width 4 --states 1e4 --certificate strip.cert",
    ),
    **_quantity(
        "time-constant",
        "1 / speed",
        "diagonal --vertical 2",
        "plane --states 1000",
        "triangular --direction 1,1 --states 1000",
        "strip --width 3 --times 'discrete(0: 1/2, 1: 1/2)' --exact",
    ),
    **_quantity(
        "variance", "the variance of the passage time, per unit of height", "ladder --digits 30"
    ),
    **_quantity("cumulant", "any cumulant of it, likewise", "diagonal --order 3"),
    **_quantity("residual-time", "the mean wait for the next height", "ladder --vertical 1/2"),
    **_quantity(
        "gradient",
        "the speed's derivative by each rate",
        "general --bottom 1 --top 2 --vertical 3",
        "ladder --edge vertical",
    ),
    **_quantity(
        "rate-for",
        "the rate that gives a speed",
        "ladder --speed 3/2",
        "general --bottom 1 --vertical 1 --edge top --speed 2",
    ),
    "table": Command(
        "sweep.table",
        "the speed, or another of these, along an exact grid",
        MODELS,
        {
            "--sweep": choice(
                SWEPT, "default: a text with {}, or what is needed, or else vertical"
            ),
            "--from": _value("the first value", dest="start", required=True),
            "--to": _value("the last value", dest="stop", required=True),
            "--points": _count("rows, both ends included (default: 11, or every width or order)"),
            "--log": _switch("equal ratios instead of equal steps"),
            "--quantity": choice(QUANTITIES, "default: speed"),
            **_INVERSE,
            **_of_a_quantity(OPTIONS),
            **_FORMATS,
            "--floats": _switch("a CSV that stays true when it is read as doubles"),
            "--keep-going": _switch("mark the rows that are refused, and go on"),
            **_WORKERS,
        },
        (
            "ladder --from 0 --to 2 --points 5",
            "general --bottom 1 --top 1 --sweep rising --from 0.01 --to 100 --log --format csv",
            "diagonal --quantity variance --from 0 --to 4 --points 5",
            "ladder --quantity cumulant --sweep order --from 1 --to 4",
            "cylinder --sweep width --from 2 --to 6 --states 1000",
            "strip --width 3 --times 'discrete(0: {}, 1: {1-})' --from 0 --to 1 --time-constant",
        ),
    ),
    "shape": Command(
        "commands.shape",
        "the corners of two polygons that hold the limit shape between them",
        PLANAR,
        _named(*SEARCH) | _FORMATS | _WORKERS,
        ("plane --states 100 --format csv",),
    ),
    "verify": Command(
        "commands.verify",
        "recheck a certificate: its graph, and the bounds that it proves",
        (),
        {"file": _value("written by --certificate; - is standard input", "FILE"), **_JSON},
        ("strip.cert",),
    ),
    "front": Command(
        "commands.front",
        "the stationary distribution of the front",
        SYMMETRIC,
        {
            "--count": _count("states, from 0", 10),
            "--digits": _count("certified significant digits", 15),
            **_FORMATS,
        },
        ("diagonal --vertical 2 --count 8",),
    ),
    "coefficients": Command(
        "commands.coefficients",
        "the exact x and y of pi_n = x pi_0 - y",
        SYMMETRIC,
        {
            "-n --n": _count("the index, from 1", required=True),
            "--digits": _count("give bounds instead of the exact numbers"),
            **_JSON,
        },
        ("ladder --vertical 7/10 -n 5", "ladder -n 1e5 --digits 30"),
    ),
    "simulate": Command(
        "commands.simulate",
        "a sampled speed beside the certified one",
        MODELS,
        {
            "--height": _count(
                "how far each sample goes (default: 100000; on lattices, 100 or less)"
            ),
            "--samples": _count("independent samples", 100),
            "--seed": _count("makes the run repeatable"),
            **_of_a_quantity([*SEARCH, "direction"]),
            **_JSON,
        },
        ("general --bottom 1 --rising 1 --falling 1 --seed 1",),
    ),
    "plot": Command(
        "pictures.plot",
        "draw a picture (needs Matplotlib)",
        MODELS,
        {
            "picture": choice(PICTURES),
            "model": choice(MODELS, "default: ladder, or plane for shape and growth", nargs="?"),
            "--height": _count("passage-times: columns crossed (default: 1000)"),
            "--samples": _count("passage-times: independent samples (default: 10000)"),
            "--seed": _count("passage-times and growth: makes the run repeatable"),
            "--time": _value("growth: how long (default: 100); shape: lay it over a growth", "T"),
            "--columns": _count("graph: cells to a side (default: 4, or fewer in space)"),
            **_named(*SEARCH),
            **_WORKERS,
            "-o --output": _value("a .png, .svg or .pdf", "FILE", required=True),
        },
        (
            "speeds --output speeds.png",
            "graph general --top 2 --rising 1/2 --output graph.svg",
            "passage-times diagonal --height 200 --seed 1 --output times.png",
            "shape plane --states 100 --time 30 --output shape.png",
        ),
    ),
}
