"""The docs stay true. Their Python examples run as doctests, straight from pytest."""

import doctest
import importlib
import re
import runpy
import shlex
from pathlib import Path

import pytest

from ladderfpp._cli import main

ROOT = Path(__file__).parents[1]


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name", ["", "._general", "._interval", "._recurrence", "._symmetric", ".special"]
)
def test_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module("ladderfpp" + name))
    assert attempted > failed == 0


def test_the_commands_in_the_docs(capsys):
    examples = re.findall(r"```console\n\$ ladderfpp (.*?)\n(.*?)```", read("command.md"), re.S)
    assert examples
    for line, expected in examples:
        assert main(shlex.split(line)) == 0
        assert capsys.readouterr().out == expected


def test_the_table_of_graphs_is_current():
    assert runpy.run_path(str(ROOT / "tools" / "draw_graphs.py"))["page"]() == read("graphs.md")


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    for page in pages:
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|png))", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
