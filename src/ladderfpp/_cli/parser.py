"""The command line's grammar and help."""

import argparse
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NoReturn

from ladderfpp import __version__
from ladderfpp._cli import commands, spelling, sweep
from ladderfpp._cli.models import MODELS, RATES, SAMPLED, SYMMETRIC
from ladderfpp._cli.quantities import OPTIONS, QUANTITIES
from ladderfpp._cli.tables import FORMATS
from ladderfpp._numbers import describe, rational

_RATE_HELP = {
    "vertical": "the rungs (default: 1, or 0 for general)",
    "horizontal": "the rails, and the diagonals of diagonal (default: 1; not for general)",
    "bottom": "general: the rail at level 0 (default: 0)",
    "top": "general: the rail at level 1 (default: 0)",
    "rising": "general, strip, cylinder: from (x, i) to (x+1, i+1) (default: 0)",
    "falling": "general, strip, cylinder: from (x, i+1) to (x+1, i) (default: 0)",
}
_METHODS = ("auto", "recurrence", "bessel", "series")
_EXAMPLES = {
    "speed": [
        "ladder --vertical 1/2 --digits 50",
        "general --bottom 1 --top 2 --vertical 3 --rising 4 --falling 5 --json",
        "strip --width 4 --states 1e4 --certificate strip.cert",
    ],
    "time-constant": ["diagonal --vertical 2", "plane --states 1000"],
    "variance": ["ladder --digits 30"],
    "cumulant": ["diagonal --order 3"],
    "residual-time": ["ladder --vertical 1/2"],
    "gradient": ["general --bottom 1 --top 2 --vertical 3", "ladder --edge vertical"],
    "rate-for": ["ladder --speed 3/2", "general --bottom 1 --vertical 1 --edge top --speed 2"],
    "table": [
        "ladder --from 0 --to 2 --points 5",
        "general --bottom 1 --top 1 --sweep rising --from 0.01 --to 100 --log --format csv",
        "diagonal --quantity variance --from 0 --to 4 --points 5",
        "ladder --quantity cumulant --sweep order --from 1 --to 4",
        "cylinder --sweep width --from 2 --to 6 --states 1000",
    ],
    "verify": ["strip.cert"],
    "front": ["diagonal --vertical 2 --count 8"],
    "coefficients": ["ladder --vertical 7/10 -n 5", "ladder -n 1e5 --digits 30"],
    "simulate": ["general --bottom 1 --rising 1 --falling 1 --seed 1"],
    "plot": [
        "speeds --output speeds.png",
        "graph general --top 2 --rising 1/2 --output graph.svg",
        "passage-times diagonal --height 200 --seed 1 --output times.png",
    ],
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )

    def add_argument(self, *names: str, **how: Any) -> argparse.Action:
        if "choices" in how:
            how["type"] = spelling.name
        return super().add_argument(*names, **how)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser, grammars = _build()
    words = spelling.normalized(arguments)
    try:
        return parser.parse_args(words)
    except ValueError as error:
        cause, guess = spelling.guess(words, grammars)
        if not cause:
            raise
        try:
            parser.parse_args(spelling.normalized(guess))
        except ValueError:
            raise error from None
        raise ValueError(f"{cause}; did you mean: ladderfpp {shlex.join(guess)}") from None


def _build() -> tuple[argparse.ArgumentParser, Mapping[str, argparse.ArgumentParser]]:
    parser = _Parser(
        prog="ladderfpp",
        description="Certified speeds of first-passage percolation on ladder-like graphs.\n"
        "Every printed bound is rounded outward, so the interval holds the true value.",
        epilog=_examples([f"{name} {examples[0]}" for name, examples in _EXAMPLES.items()]),
    )
    parser.add_argument("--version", action="version", version=f"ladderfpp {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[..., str], summary: str, name: str = "") -> argparse.ArgumentParser:
        name = name or run.__name__
        epilog = _examples([f"{name} {example}" for example in _EXAMPLES[name]])
        subparser = subparsers.add_parser(name, help=summary, description=summary, epilog=epilog)
        subparser.set_defaults(run=run)
        return subparser

    for name, quantity in QUANTITIES.items():
        single = command(commands.quantity, quantity.summary, name)
        _add_model(single, quantity.models)
        _add_quantity(single, name, quantity.options)
        if name == "speed":
            _add_time_constant(single)
        _add_json(single)

    table = command(sweep.table, "the speed, or another of these, along an exact grid")
    _add_model(table)
    table.add_argument(
        "--sweep",
        choices=sweep.SWEPT,
        help="default: a width, order or speed that is needed and not given, or else vertical",
    )
    table.add_argument("--from", dest="start", metavar="X", required=True, help="the first value")
    table.add_argument("--to", dest="stop", metavar="X", required=True, help="the last value")
    _add_count(
        table, "--points", None, "rows, both ends included (default: 11, or every width or order)"
    )
    table.add_argument("--log", action="store_true", help="equal ratios instead of equal steps")
    which = table.add_mutually_exclusive_group()
    which.add_argument("--quantity", choices=QUANTITIES, type=spelling.name, help="default: speed")
    _add_time_constant(which)
    _add_quantity(table, "speed", OPTIONS)
    _add_format(table)
    table.add_argument(
        "--floats", action="store_true", help="a CSV that stays true when it is read as doubles"
    )
    where = table.add_mutually_exclusive_group()
    _add_count(where, "--jobs", 1, "processes that share the rows")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster that computes them")

    verify = command(
        commands.verify, "recheck a certificate: its graph, and the bounds that it proves"
    )
    verify.add_argument("file", metavar="FILE", help="written by --certificate")
    _add_json(verify)

    front = command(commands.front, "the stationary distribution of the front")
    _add_model(front, SYMMETRIC)
    _add_count(front, "--count", 10, "states, from 0")
    _add_count(front, "--digits", 15, "certified significant digits")
    _add_format(front)

    coefficients = command(commands.coefficients, "the exact x and y of pi_n = x pi_0 - y")
    _add_model(coefficients, SYMMETRIC)
    coefficients.add_argument("-n", "--n", type=_count, required=True, help="the index, from 1")
    _add_count(coefficients, "--digits", None, "give bounds instead of the exact numbers")
    _add_json(coefficients)

    simulate = command(commands.simulate, "a sampled speed beside the certified one")
    _add_model(simulate, SAMPLED)
    _add_count(simulate, "--height", 100_000, "columns that each sample crosses")
    _add_count(simulate, "--samples", 100, "independent samples")
    _add_count(simulate, "--seed", None, "makes the run repeatable")
    _add_quantity(simulate, "speed", ["states", "certificate"])
    _add_json(simulate)

    plot = command(commands.plot, "draw a picture (needs Matplotlib)")
    plot.add_argument("picture", choices=commands.PICTURES)
    _add_model(
        plot, SAMPLED, nargs="?", help="for front, graph and passage-times (default: ladder)"
    )
    _add_count(plot, "--height", None, "passage-times: columns crossed (default: 1000)")
    _add_count(plot, "--samples", None, "passage-times: independent samples (default: 10000)")
    _add_count(plot, "--seed", None, "passage-times: makes the run repeatable")
    plot.add_argument("-o", "--output", metavar="FILE", required=True, help="a .png, .svg or .pdf")
    return parser, subparsers.choices


def _add_model(
    parser: argparse.ArgumentParser, models: Collection[str] = MODELS, **how: Any
) -> None:
    parser.add_argument("model", choices=models, **how)
    if "strip" in models:
        _add_count(parser, "--width", None, "the rows of a strip or a cylinder")
    rates = parser.add_argument_group("intensities, exact as typed (2, 0.1, 1/3, 1e-30, inf)")
    for name, meaning in _RATE_HELP.items():
        if any(name in MODELS[model][1] for model in models):
            rates.add_argument(f"--{name}", metavar="X", help=meaning)


def _add_quantity(parser: argparse.ArgumentParser, name: str, options: Collection[str]) -> None:
    parser.set_defaults(quantity=name)
    wide = "; on a wider graph, what some seconds give" if "states" in options else ""
    _add_count(parser, "--digits", None, f"certified significant digits (default: 15{wide})")
    grammar: dict[str, dict[str, Any]] = {
        "method": {"choices": _METHODS, "help": "ladder and diagonal (default: auto)"},
        "states": {"type": _count, "metavar": "N", "help": "wider graphs: the most in one chain"},
        "certificate": {"metavar": "FILE", "help": "wider graphs: save the proof, for verify"},
        "order": {"type": _count, "metavar": "N", "help": "of the cumulant: 2 gives the variance"},
        "speed": {"metavar": "X", "help": "what rate-for aims at: a number, or '[1.4, 1.5]'"},
        "edge": {
            "choices": RATES,
            "help": "the unknown of rate-for (default: vertical), or one part of the gradient",
        },
    }
    for option in options:
        parser.add_argument(f"--{option}", **grammar[option])


def _add_time_constant(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--time-constant",
        dest="quantity",
        action="store_const",
        const="time-constant",
        default="speed",
        help="give 1 / speed",
    )


def _add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, help="default: text")
    parser.add_argument(
        "--json",
        dest="format",
        action="store_const",
        const="json",
        help="the same as --format json",
    )


def _add_count(
    parser: argparse._ActionsContainer, flag: str, default: int | None, meaning: str
) -> None:
    suffix = "" if default is None else f" (default: {default})"
    parser.add_argument(flag, type=_count, default=default, metavar="N", help=meaning + suffix)


def _count(word: str) -> int:
    """A whole number, however it is written: 1000000, 1_000_000 or 1e6."""
    try:
        number = rational(word.replace("_", ""), "the value")
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if number.q != 1:
        raise argparse.ArgumentTypeError(f"the value must be a whole number, not {describe(word)}")
    return int(number.p)


def _examples(lines: list[str]) -> str:
    return "\n".join(["examples:", *(f"  ladderfpp {line}" for line in lines)])
