"""The lines of a list of states: the kernel against Python's spelling and the checker's reader."""

import io
import random

import pytest

from ladderfpp import checker
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search import lists


def sample(count):
    rng = random.Random(count)
    edges = [0, 1, 2**62 - 1, 2**62, 2**63, 2**64 - 1, 2**64, 2**4096 - 1, 2**4096]
    states = dict.fromkeys(
        [0, 2**64, 2**128 - 1] + [rng.getrandbits(k % 128) for k in range(count)]
    )
    sizes = edges + [rng.getrandbits(rng.choice([3, 60, 64, 200])) for _ in states]
    return {state: rng.choice([1, -1]) * size for state, size in zip(states, sizes, strict=False)}


def by_kernel(reader, count):
    table, potentials = lists.read_states(reader, count, 128)
    return [
        (high << 64 | low, potentials[i]) for i, (low, high) in enumerate(table.states.tolist())
    ]


def by_checker(reader, count):
    return list(reader.potentials(count))


def outcome(read, text, count):
    file = io.BufferedReader(io.BytesIO(f"ladderfpp certificate 2\n{text}".encode()))
    reader = checker.Reader(file)
    try:
        return read(reader, count), reader.words(), reader.number, reader.blank_lines
    except ValueError as error:
        return str(error)


@pytest.mark.parametrize("count", [0, 30, 40_000])
def test_what_is_written_is_read(count):
    f = sample(count)
    text = "".join(lists.state_lines(lists.packed(list(f)), Integers(0).extend(list(f.values()))))
    body = "".join(f"{state:x} {value:x}\n" for state, value in f.items())
    assert text == f"states {len(f)}\n{body}"
    assert outcome(by_kernel, body + "end\n", len(f))[:3] == (list(f.items()), ["end"], len(f) + 2)


@pytest.mark.parametrize(
    "line",
    [
        "ABC 0x1F\n",
        "  abc\t+1_f \r\n",
        "\n\nabc -0\n\n",
        "abc 1\r",
        "abc\x0c1\u2028\n",
        f"{'0' * 40}abc {'f' * 2000}\n",
        f"abc {'f' * 2100}\n",
        f"abc {'0' * 20_000}\n",
        f"{' ' * 20_000}\nabc 1\n",
        f"1{'0' * 32} 1\n",
        "\n" * 3000,
        "abc\n",
        "abc \n",
        " 1\n",
        "abc -\n",
        "abc 1 2\n",
        "-abc 1\n",
        "abg 1\n",
        "abc 1\0\n",
        "abc é\n",
        "",
    ],
    ids=lambda line: repr(line[:12]),
)
def test_other_spellings_and_errors_are_the_readers(line):
    lines = [f"{state:x} {state * 7:x}\n" for state in range(60)]
    for place in 0, 1, 31, 59, 60:
        text = "".join([*lines[:place], line, *lines[place:]])
        for whole in text + "end\n", text, text[:-1]:
            assert outcome(by_kernel, whole, 61) == outcome(by_checker, whole, 61)


def test_a_list_must_be_distinct_and_in_its_window():
    assert "listed twice" in outcome(by_kernel, "1 0\n2 0\n01 5\n", 3)
    assert "beyond the window" in outcome(lambda r, n: lists.read_states(r, n, 8), "100 0\n", 1)
