"""Graph files as people save them read as the clean one does, or the error names the line."""

import gzip
import io
import os
import re
from fractions import Fraction

import pandas as pd
import pytest

from ladderfpp import Lattice, PeriodicGraph, read_graph

CLEAN = "source,target,dx,rate\na,a,1,1.5\né,é,1,2\na,é,0,0.25\né,a,-2,1250.5\n"
GRAPH = PeriodicGraph.from_edges(
    [("a", "a", 1, "3/2"), ("é", "é", 1, 2), ("a", "é", 0, "1/4"), ("é", "a", -2, "2501/2")]
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEAD, SEMICOLONS = "source,target,dx,rate\n", "source;target;dx;rate;time\n"


def read(text, **keywords):
    return read_graph(io.StringIO(text), **keywords)


def each_line(pattern):
    return "".join(pattern.format(*line.split(",")) + "\n" for line in CLEAN.splitlines())


@pytest.mark.parametrize(
    "text",
    [
        GERMAN,
        GERMAN.replace("1250", "1.250"),
        "sep=;\n" + GERMAN.replace("1250", "1\u202f250"),
        CLEAN.replace("1250.5", '"1,250.5"'),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n\n,,,\n").strip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "\xa0, "),
        CLEAN.replace("-", "−").replace("2\n", "２\n"),
        CLEAN.replace("é,é", "e\u0301,é"),
        CLEAN.replace(HEAD, HEAD.upper()).replace(",1,", ",+1.0,"),
        CLEAN.replace("a,é", HEAD + "a,é"),
        f"Edges from source to target, (draft\n,,,\n{CLEAN}",
        f'# source, target, dx: see "notes\n{CLEAN}# a,a,1,1\n#a,a,1,1\n#the "end\n',
        "# " + CLEAN.replace(",", "   "),
        each_line("{3},{2},{1},{0}"),
        each_line('"{}","{}","{}","{}"'),
        each_line("{},{},{},{},note"),
        each_line('{0},"one,\ntwo",{1},{2},{3}').replace('"one,\ntwo"', "note", 1),
        each_line("{0},sad :(,{1},{2},{3}"),
        "```\n"
        + each_line("| {} | {} | {} | {} |").replace("\n", "\n|--|--|--:|--:|\n", 1)
        + "```",
        pd.read_csv(io.StringIO(CLEAN)).to_csv(),
    ],
)
def test_layouts(text):
    assert read(text) == GRAPH


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"],
)
def test_encodings(encoding, tmp_path):
    (path := tmp_path / "graph.csv").write_bytes(CLEAN.encode(encoding))
    assert read_graph(path) == read_graph(str(path)) == GRAPH


@pytest.mark.parametrize(
    ("first", "second", "rate"),
    [
        ("1,125", "0,5", "9/8"),
        ("1.125", "0.5", "9/8"),
        ("0,125", "1", "1/8"),
        ("1.125", "1.000,5", 1125),
        ("1,125", "1,000,000", 1125),
        ("1,5E-1", "1", "3/20"),
    ],
)
def test_other_numbers_settle_what_a_mark_means(first, second, rate):
    assert read(f"{SEMICOLONS}a;a;1;{first}\nb;b;1;{second}").across[0][0] == Fraction(rate)


@pytest.mark.parametrize(
    "text",
    [
        'source,target,dx,rate,time\na,a,1,"[1, 2]","uniform(0.5, 2)"\na,a,2,1,',
        "source,target,dx,rate,time\na,a,1,[1,2],Uniform(0.5,2)\na,a,2,,exponential",
        "source target dx rate time\na a 1 [1, 2] uniform(0.5, 2)\na a 2 1",
        SEMICOLONS + "a;a;1;[1;2];uniform(0,5;2)\na;a;2;1,0;",
    ],
)
def test_laws_and_intervals(text):
    expected = [(0, 0, 1, "[1, 2]", "uniform(1/2, 2)"), (0, 0, 2)]
    assert read(text) == PeriodicGraph.from_edges(expected)


def test_numbered_sites_are_in_numerical_order():
    graph = read(HEAD + "10,10.0,1,3\n2,2.00E+00,1,4")
    assert graph.across == ((4, 0), (0, 3))
    assert read(HEAD + '"#a","#a",1,2').across == ((2,),)


def test_lattices():
    edges, basis = [(0, 0, (1, 0)), (0, 0, (0, 1))], [[2, 0], [1, 1]]
    text = "dy,dx,source,target\n0,1,a,a\n1,0,a,a"
    assert read(text, basis=basis, times=1) == Lattice(edges, basis=basis, times=1)
    rows = "".join(f"a,a,{','.join(row)}\n" for row in ("1000", "0100", "0010", "0001"))
    assert read("source,target,dx,dy,dz,dw\n" + rows).dimension == 4
    with pytest.raises(ValueError, match="no column dy"):
        read(CLEAN, basis=basis)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (HEAD + 'a,a,1,"1,000"', 2, "decimal or of thousands"),
        (SEMICOLONS + "a;a;1;1,000", 2, "decimal or of thousands"),
        (SEMICOLONS + "a;a;1;1.000", 2, "decimal or of thousands"),
        (SEMICOLONS + "a;a;1;0,5\n\nb;b;1;1.000", 4, "decimal or of thousands"),
        (SEMICOLONS + "a;a;1;0,5;gamma(2,5)", 2, "in a file with decimal commas"),
        (HEAD + "a,a,1,1,5", 2, "more cells than the header"),
        (HEAD + "a,a,1,1\na,b,0", 3, "empty rate"),
        (HEAD + "a,a,1,1\nTotal,,1,1", 3, "no target"),
        (HEAD + "a,a,1,2-Jan", 2, "is not a number"),
        (HEAD + "a,a,1,-1", 2, "non-negative"),
        (HEAD + "a,a,0.5,1", 2, "must be an integer"),
        (HEAD + "a,a,1,1\nA,b,0,1", 3, "spell them alike"),
        (HEAD + "1,01,1,1", 2, "spell them alike"),
        (HEAD + "a,NaN,1,1", 2, "a missing value"),
        (HEAD + "a,a,1,1\n#REF!,a,0,1", 3, "begins with '#REF!'"),
        (HEAD + "a,a,1,1\n#hub,a,0,1", 3, "put it in quotes"),
        (HEAD + "a,a,1,1\n\0\0\0", 3, "not plain text"),
        ('source,target,dx,note\na,a,1,"\nb,b,1,"\n', 2, "open quote"),
        (f"a,a,1,1\n{HEAD}b,b,1,1", 1, "above the header"),
        ("a,a,1,1", 1, "no header"),
        ("title\nsource,target,dx,weight\na,a,1,2", 2, "may be a rate or a time"),
        ("source,target,dx,lambda\na,a,1,2", 1, "the column 'lambda'"),
        ("source,target,dx,times\na,a,1,gamma(2)", 1, "the column 'times'"),
        ("source,target,rate\na,a,1", 1, "no column dx"),
        ("source,target,dx,time\na,a,1,normal(0, 1)", 2, "no family 'normal'"),
        (HEAD + ",\xa0,", 1, "no edges"),
        (HEAD + "x," * 101, 2, "more than 100 cells"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, line, words):
    with pytest.raises(ValueError, match=re.escape(words)) as error:
        read(text)
    assert re.search(rf"line {line}\b", str(error.value))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (gzip.compress(CLEAN.encode()), "compressed"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(1, 256)), "not plain text"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (b"\n" * 10**5 + b"x", "more than 100,000 lines"),
        (HEAD.encode() + b"a,a,1,1\n" * 10_001, "more than 10,000 edges"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_graph(content, words):
    with pytest.raises(ValueError, match=words):
        read_graph(io.BytesIO(content))


def test_nothing_is_read_without_end(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in tmp_path / "pipe", tmp_path:
        with pytest.raises(ValueError, match="must be in a file"):
            read_graph(path)
    with open(tmp_path / "huge", "wb") as huge:
        huge.truncate(2**30)
    with pytest.raises(ValueError, match="larger than 4 MiB"):
        read_graph(tmp_path / "huge")
    with pytest.raises(FileNotFoundError):
        read_graph(tmp_path / "none")
    with pytest.raises(TypeError, match="name of a file"):
        read_graph(0)
