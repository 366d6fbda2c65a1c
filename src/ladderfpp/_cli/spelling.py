"""What people type: any letter case is taken, and a near miss is told the right spelling."""

import re
from argparse import ArgumentParser
from collections.abc import Collection, Mapping, Sequence

from ladderfpp._cli.models import MODELS
from ladderfpp._cli.quantities import QUANTITIES

_NUMBER = re.compile(r"[-+−]?(\.?\d|inf(inity)?$)", re.IGNORECASE)
_SYNONYMS = dict.fromkeys(["lambda", "lam", "λ", "rate", "v"], "vertical")
# What a command's bare numbers stand for, before the parameters of its model.
_FIRST = {
    "table": ("from", "to", "points"),
    "coefficients": ("n",),
    "cumulant": ("order",),
    "rate-for": ("speed",),
}


def name(word: str) -> str:
    return word.lower().replace("_", "-")


def normalized(arguments: Sequence[str]) -> list[str]:
    """The command and the flags in lower case. Values stay as they are."""
    words: list[str] = []
    for word in arguments:
        flag, equals, value = word.partition("=")
        if (
            word[:1] == "-"
            and _NUMBER.match(word)
            and re.fullmatch(r"--[\w-]+", "".join(words[-1:]))
        ):
            # argparse would take "-1/2" for an option, and so hide why the value is wrong.
            words[-1] += f"={word}"
        elif not words or re.fullmatch(r"--.+|-.", flag):
            words.append(name(flag) + equals + value)
        else:
            words.append(word)
    return words


def guess(words: list[str], grammars: Mapping[str, ArgumentParser]) -> tuple[str, list[str]]:
    """Why a line may have been refused, and what it was meant to be. The cause may be empty."""
    if not words or {"-h", "--help"} & set(words):
        return "", words
    command, *rest = words
    causes = []
    if command in MODELS or _NUMBER.match(command):
        causes.append("the command comes first")
        command, rest = "speed", words
    elif command not in grammars:
        causes.append(f"there is no command {command}")
        command = _nearest(command, grammars)
    if not command:
        return "", words
    actions = grammars[command]._option_string_actions
    flags = {flag.lstrip("-"): action for flag, action in actions.items() if flag[1] == "-"}
    del flags["help"]

    names, numbers, options = [], [], {}
    while rest:
        word, *rest = rest
        typed, equals, value = word.partition("=")
        flag = name(typed).lstrip("-")
        if _NUMBER.match(word):
            numbers.append(word)
        elif flag in QUANTITIES and flag not in flags and command in ("table", *QUANTITIES):
            causes.append(f"{word} is out of place")
            if command == "table":
                options["--quantity"] = [flag]
            else:
                command = flag
        elif typed in actions or flag in flags or flag in _SYNONYMS or equals or word[:1] == "-":
            if typed not in actions:
                causes.append(f"there is no option {typed}")
                typed = "--" + (_SYNONYMS.get(flag) or _nearest(flag, flags))
            if typed not in actions:
                return "", words
            if not equals and actions[typed].nargs != 0 and rest:
                value, *rest = rest
            options[typed] = [value] if value else []
        else:
            names.append(word)

    if numbers:
        causes.append(f"the number {numbers[0]} needs a flag")
        if not any(name(word) in MODELS for word in names):
            names.append("ladder")
        model = next(name(word) for word in names if name(word) in MODELS)
        taken = {actions[flag].dest for flag in options}
        wanted = (*_FIRST.get(command, ()), *MODELS[model][1])
        free = [flag for flag in wanted if flag in flags and flags[flag].dest not in taken]
        if len(numbers) > len(free):
            return "", words
        options = {f"--{flag}": [x] for flag, x in zip(free, numbers, strict=False)} | options
    spelled = [word for flag, values in options.items() for word in (flag, *values)]
    return "".join(causes[:1]), [command, *names, *spelled]


def _nearest(word: str, known: Collection[str]) -> str:
    import difflib  # only a mistake pays for it

    longer = [candidate for candidate in known if word and candidate.startswith(word)]
    return "".join(longer if len(longer) == 1 else difflib.get_close_matches(word, known, 1, 0.7))
