"""The docs stay true. Their Python examples run as doctests, straight from pytest."""

import ast
import doctest
import importlib
import re
import runpy
import shlex
from pathlib import Path

import pytest

import ladderfpp
from ladderfpp._cli import main

ROOT = Path(__file__).parents[1]
PACKAGE = Path(ladderfpp.__file__).parent


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "path", [path for path in PACKAGE.rglob("*.py") if ">>>" in path.read_text("utf-8")], ids=str
)
def test_docstrings(path):
    """By the text, since doctest passes over a class whose `__module__` is the package."""
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    names = vars(importlib.import_module(name.removesuffix(".__init__")))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            runner.run(doctest.DocTestParser().get_doctest(text, names, name, str(path), 0))
    assert runner.tries > runner.failures == 0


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
