"""What all graphs beyond two rails share: a search in rounds, none of which is ever lost."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from ladderfpp._certificates import storage
from ladderfpp._certificates.certificate import Certificate, certificate
from ladderfpp._certificates.subject import Subject
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._numbers import digit_count, integer
from ladderfpp._search.bracket import Section
from ladderfpp._search.effort import Effort
from ladderfpp._work import limits, progress
from ladderfpp.checker import MAX_STATES

Checkpoint: TypeAlias = "storage.Path | None"


class Round(NamedTuple):
    """All that is proved so far, and the length of the longest list."""

    size: int
    sections: list[Section]


# Goes on from the sections of a checkpoint.
Search: TypeAlias = Callable[[Subject, Effort, Sequence[Section]], Iterator[Round]]


def read_effort(digits: Any, states: Any) -> Effort:
    if isinstance(states, float) and states.is_integer():  # as in states=1e4
        states = int(states)
    return Effort(
        None if digits is None else digit_count(digits),
        None if states is None else integer(states, "states", 1, MAX_STATES),
    )


def prove(
    subject: Subject, search: Search, effort: Effort, checkpoint: Checkpoint
) -> tuple[Certificate, list[Section]]:
    """Run the search. If it is refused or stopped, the error has `best` and `certificate`."""
    best, sections = None, []
    try:
        saved = _saved(subject, checkpoint)
        with limits.one_call(), DefaultRounding():
            for size, found in search(subject, effort, saved):
                saved = [old for old in saved if not any(_outdoes(new, old) for new in found)]
                sections = found + saved
                best = certificate(subject.answer(sections), partial(subject.lines, sections))
                try:
                    if checkpoint is not None:
                        best.save(checkpoint)
                finally:
                    progress.report(f"{size:,} states: {best._answer}")
    except (ValueError, OSError, MemoryError, KeyboardInterrupt) as error:
        if not (best and effort.is_default and isinstance(error, MemoryError)):
            raise _with_best(error, best) from None
    assert best
    if effort.digits:
        best._answer = best._answer.to_digits(effort.digits)
    return best, sections


@contextmanager
def of_time_constant() -> Iterator[None]:
    """Inside it, a refusal's `best` is the time constant."""
    try:
        yield
    except BaseException as error:
        if proved := getattr(error, "certificate", None):
            best = vars(error)["best"] = proved._answer.time_constant
            if isinstance(error, ValueError) and best and proved._answer.speed:
                error.args = (f"{error}, which puts the time constant in {best}",)
        raise


def _saved(subject: Subject, checkpoint: Checkpoint) -> list[Section]:
    if checkpoint is None:
        return []
    from ladderfpp._certificates.recheck import rechecked  # which loads every lemma

    name = storage.file_name(checkpoint)
    if storage.is_stream(name):
        raise ValueError(f"a checkpoint must be an ordinary file, which {name} is not")
    storage.require_writable(name)
    if not (os.path.exists(name) and os.path.getsize(name)):
        return []
    try:
        return rechecked(name, subject).sections
    except ValueError as error:
        raise ValueError(f"cannot go on from the checkpoint, which stays: {error}") from None


def _outdoes(new: Section, old: Section) -> bool:
    kinds = {(s.proof.lemma, s.at, s.tubes, getattr(s.proof, "normal", ())) for s in (new, old)}
    return len(kinds) == 1 and new.lower >= old.lower and new.upper <= old.upper


def _with_best(error: Any, best: Certificate | None) -> Any:
    if best and isinstance(error, ValueError):
        reached = str(best._answer).removeprefix("speed in ")
        error.args = (f"{error}; the best reached is {reached}",)
    error.certificate, error.best = best, best and best._answer.speed
    return error
