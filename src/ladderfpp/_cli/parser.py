"""From the words of a command line to its options. Names and flags take any letter case."""

import argparse
import os
import re
from collections.abc import Iterable, Sequence
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

from ladderfpp import __version__
from ladderfpp._cli.grammar import COMMANDS, COMMON, EXCLUSIVE, PARAMETERS, choice, spelled
from ladderfpp._cli.models import MODELS
from ladderfpp._cli.quantities import QUANTITIES


class _Parser(argparse.ArgumentParser):
    def __init__(self, name: str, description: str, examples: Iterable[str]) -> None:
        try:  # argparse would ask shutil, which is slow to import
            width = os.get_terminal_size().columns or 80
        except OSError:
            width = 80
        super().__init__(
            f"ladderfpp {name}".strip(),
            description=description,
            epilog="\n".join(["examples:", *(f"  ladderfpp {line}" for line in examples)]),
            formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=width - 2),
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    words = _normalized(arguments)
    if not words or words[0] not in COMMANDS:
        _without_a_command(words[:1])
    name, *words = words
    parser, flags = _parser(name)
    options, strays = parser.parse_known_args(words)
    if strays:
        parser.error(f"unrecognized arguments: {' '.join(strays)}{_hint(strays, flags, options)}")
    module, function = COMMANDS[name].run.split(".")
    options.run = getattr(import_module(f"{__package__}.{module}"), function)
    return options


def _normalized(arguments: Sequence[str]) -> list[str]:
    """The command and the flags in lower case. Values stay as they are."""
    words: list[str] = []
    for word in arguments:
        flag, equals, value = word.partition("=")
        after_a_flag = words and words[-1].startswith("--") and "=" not in words[-1]
        if after_a_flag and word[:1] == "-" and re.match(r"-(\.?\d|inf(inity)?$)", word.lower()):
            words[-1] += f"={word}"  # argparse would take "-1/2" for an option
        elif not words or flag.startswith("--") or (flag[:1] == "-" and len(flag) == 2):
            words.append(spelled(flag) + equals + value)
        else:
            words.append(word)
    return words


def _parser(name: str) -> tuple[_Parser, list[str]]:
    """The parser of one command, and its flags."""
    _, summary, models, options, examples = COMMANDS[name]
    parser = _Parser(name, summary, (f"{name} {example}" for example in examples))
    if models and "model" not in options:
        options = {"model": choice(models)} | options
    options = options | COMMON
    homes: dict[str, Any] = {}
    for flags in EXCLUSIVE:
        if all(flag in options for flag in flags):
            homes |= dict.fromkeys(flags, parser.add_mutually_exclusive_group())
    title = "the model's parameters, exact as typed (2, 0.1, 1/3, 1e-30, inf)"
    of_the_model = parser.add_argument_group(title)
    for parameter, how in PARAMETERS.items():
        if any(parameter in MODELS[model].parameters for model in models):
            options[f"--{parameter}"], homes[f"--{parameter}"] = how, of_the_model
    for names, how in options.items():
        homes.get(names, parser).add_argument(*names.split(), **how)
    parser.set_defaults(quantity=name if name in QUANTITIES else "speed")
    return parser, " ".join(options).split()


def _without_a_command(words: list[str]) -> NoReturn:
    """The help, the version or an error."""
    lines = (f"  {name:15}{command.summary}" for name, command in COMMANDS.items())
    parser = _Parser(
        "",
        "Certified speeds of first-passage percolation on periodic graphs.\n"
        "Every printed bound is rounded outward, so the interval holds the true value.\n\n"
        + "\n".join(["commands:", *lines]),
        (f"{name} {command.examples[0]}" for name, command in COMMANDS.items()),
    )
    parser.add_argument("--version", action="version", version=f"ladderfpp {__version__}")
    parser.add_argument("command", metavar="COMMAND", help="each has its own --help")
    word = parser.parse_args(words).command
    hint = f"; did you mean: speed {word}" if word in MODELS else _nearest(word, COMMANDS)
    parser.error(f"there is no command {word}{hint}")


def _hint(strays: list[str], flags: list[str], options: argparse.Namespace) -> str:
    if hint := _nearest(strays[0].partition("=")[0], flags):
        return hint
    if model := getattr(options, "model", None):
        return f"; the model {model} has --{', --'.join(MODELS[model].parameters)}"
    return ""


def _nearest(word: str, known: Iterable[str]) -> str:
    import difflib  # only a mistake pays for it

    matches = difflib.get_close_matches(word, list(known), 1, 0.7)
    return f"; did you mean: {matches[0]}" if matches else ""
