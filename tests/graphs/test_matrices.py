"""PeriodicGraph(within, across), from the matrices of the usual libraries."""

import io
import math
import re
from fractions import Fraction
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import sparse

from ladderfpp import Interval, PeriodicGraph, Strip
from ladderfpp.laws import Gamma, Uniform

RUNG, RAILS = [[0, 1], [1, 0]], [[1, 0], [0, 1]]
WITHIN, ACROSS = [[0, 1, 2], [1, 0, 3], [2, 3, 0]], [[4, 5, 0], [0, 6, 7], [8, 0, 9]]
PLAIN = PeriodicGraph(WITHIN, ACROSS)


def frame(matrix, rows="abc", columns=None, labels="abc"):
    """The matrix with these labels, its rows and columns then put in these orders."""
    labelled = pd.DataFrame(matrix, list(labels), list(labels))
    return labelled.loc[list(rows), list(columns or rows)]


def test_the_usual_libraries():
    path = nx.path_graph(3)
    adjacency = nx.to_numpy_array(path)
    expected = PeriodicGraph([[0, 1, 0], [1, 0, 1], [0, 1, 0]], [[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    for within, across in [
        (adjacency, np.eye(3, dtype=np.float32)),
        (nx.adjacency_matrix(path), sympy.eye(3)),
        (nx.to_pandas_adjacency(path), tuple(np.eye(3, dtype=int))),
        (path, sparse.eye_array(3, dtype=bool)),
        (adjacency > 0, [[np.bool_(i == j) for i in range(3)] for j in range(3)]),
        (pd.DataFrame(adjacency).astype("boolean"), pd.DataFrame(np.eye(3)).astype("Sparse[int]")),
        (np.ma.masked_equal(7 - 6 * adjacency, 7), list(np.ma.masked_less(2 * np.eye(3) - 1, 0))),
        (sparse.csr_matrix(adjacency).todense(), np.ma.array(np.eye(3))),
    ]:
        assert PeriodicGraph(within, across) == expected
    assert expected.speed(states=200) == Strip(3).speed(states=200)


def test_the_diagonals_are_the_ones_named():
    model = PeriodicGraph([[0, 1, 0], [1, 0, 1], [0, 1, 0]], [[2, 3, 0], [4, 2, 3], [0, 4, 2]])
    assert model._graph() == Strip(3, 1, 2, rising=3, falling=4)._graph()


def test_a_frame_whose_rows_and_columns_differ_in_order():
    within = pd.DataFrame({"a": {"b": 1}, "b": {"a": 1}}).fillna(0)
    for across in RAILS, np.eye(2), pd.DataFrame(RAILS), frame(RAILS, "ba", "ab", "ab"):
        assert PeriodicGraph(within, across).speed(8) in Interval("1.4647184", "1.4647185")


def test_labels_are_matched_in_and_between_the_matrices():
    for rows in permutations("abc"):
        for columns in permutations("abc"):
            assert PeriodicGraph(frame(WITHIN, rows, columns), frame(ACROSS, "bca", "cab")) == PLAIN


def test_a_matrix_with_no_labels_takes_the_only_order_there_is():
    within = frame(WITHIN, "zyx", labels="zyx")
    for across in ACROSS, pd.DataFrame(ACROSS), pd.DataFrame(ACROSS, columns=list("zyx")):
        assert PeriodicGraph(within, across) == PLAIN


def test_numbers_are_labels_too():
    shuffled = frame(WITHIN, [2, 0, 1], labels=range(3))
    assert PeriodicGraph(shuffled, pd.DataFrame(ACROSS)) == PLAIN
    text = frame(ACROSS, [2, 0, 1], [1, 0, 2], range(3)).to_csv()
    assert PeriodicGraph(shuffled, pd.read_csv(io.StringIO(text), index_col=0)) == PLAIN


def test_lists_of_series():
    across = frame(ACROSS, "cab", "bca")
    rows = [row for _, row in across.iterrows()]
    assert PeriodicGraph(frame(WITHIN), rows) == PLAIN
    assert PeriodicGraph(frame(WITHIN), [rows[0].iloc[::-1], *rows[1:]]) == PLAIN
    shuffled = frame(ACROSS, [2, 0, 1], [0, 1, 2], range(3)).rename(columns=str)
    assert PeriodicGraph(pd.DataFrame(WITHIN), [row for _, row in shuffled.iterrows()]) == PLAIN
    assert PeriodicGraph(WITHIN, list(map(pd.Series, ACROSS))) == PLAIN


def test_labelled_arrays():
    xarray = pytest.importorskip("xarray")
    across = xarray.DataArray(frame(ACROSS, "cab", "bca"))
    assert PeriodicGraph(frame(WITHIN), across) == PLAIN
    assert PeriodicGraph(xarray.DataArray(WITHIN), ACROSS) == PLAIN


def test_matrices_of_laws_are_matched_too():
    laws = [[Gamma(1 + i + 3 * j) for j in range(3)] for i in range(3)]
    times = {"across": frame(laws, "cba", "acb").map(str)}
    graph = PeriodicGraph(frame(WITHIN), frame(ACROSS, "bca"), times=times)
    assert graph == PeriodicGraph(WITHIN, ACROSS, times={"across": laws})
    assert graph.times["across"][1] == (None, Gamma(5), Gamma(8))


@pytest.mark.parametrize(
    ("dtype", "values"),
    [
        (np.uint8, [200, 100]),
        (np.int8, [100, 100, -3]),
        (np.int64, [2**62, 2**62, 2**62]),
        (np.uint64, [2**64 - 1, 2]),
        (np.float32, [2**24, 1]),
        (np.float64, [0.1, 0.2, 1e-30]),
        (np.float64, [1e308, 1e308]),
        (np.longdouble, [2.0**70, 1]),
        (bool, [1, 1]),
    ],
)
def test_sparse_duplicates_add_exactly(dtype, values):
    data, zeros, ends = np.array(values, dtype), [0] * len(values), [0, len(values)]
    for matrix in [
        sparse.coo_array((data, (zeros, zeros))),
        sparse.coo_matrix((data, (zeros, zeros))),
        sparse.csr_array((data, zeros, ends)),
        sparse.csc_matrix((data, zeros, ends)),
        sparse.bsr_array((data.reshape(-1, 1, 1), zeros, ends)),
    ]:
        assert PeriodicGraph([[0]], matrix).across == ((sum(map(Fraction, values)),),)
        assert matrix.data.size == len(values)


@pytest.mark.parametrize("form", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
def test_every_sparse_format(form):
    assert PeriodicGraph(*(sparse.coo_array(m).asformat(form) for m in (WITHIN, ACROSS))) == PLAIN
    glued = sparse.coo_array([[0, math.inf], [math.inf, 0]]).asformat(form)
    assert PeriodicGraph(glued, RAILS).within[0] == (0, math.inf)


@pytest.mark.parametrize(
    "dtypes", [("int64", "float64"), ("Int64", "Float32"), ("uint64", "float16"), (object, str)]
)
def test_each_column_keeps_its_type(dtypes):
    columns = pd.Series([2**53 + 1, 0]).astype(dtypes[0]), pd.Series([0, 0.5]).astype(dtypes[1])
    across = pd.DataFrame(dict(enumerate(columns)))
    assert PeriodicGraph(RUNG, across).across == ((2**53 + 1, 0), (0, Fraction(1, 2)))


EDGES = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 0], "weight": [1, 1, 1]})
LOOSE = [pd.Series(WITHIN[0], list("abc")), *(pd.Series(row, list("cba")) for row in WITHIN[1:])]


@pytest.mark.parametrize(
    ("within", "across", "error", "words"),
    [
        ([[0, 1], [2, 0]], RAILS, ValueError, "within must be symmetric"),
        (RUNG, [[1]], ValueError, "same shape"),
        (RUNG, [[1, 0], [1]], ValueError, "across must be square"),
        (RUNG, [[1, 0], [-1, 1]], ValueError, "across[1][0] must be non-"),
        (RUNG, [[1, None], [0, 1]], TypeError, "across[0][1]"),
        (RUNG, [[1, Uniform()], [0, 1]], TypeError, "across[0][1] must be a number, not a law"),
        (RUNG, ["10", "01"], TypeError, "across[0] must be a list"),
        (RUNG, {0: [1, 0], 1: [0, 1]}, TypeError, "across must be a list"),
        (RUNG, np.ones(2), ValueError, "across must be a square matrix"),
        (RUNG, np.eye(2, dtype="m8[ns]"), TypeError, "durations"),
        (RUNG, sparse.coo_array([[1, math.nan], [0, 1]]), ValueError, "across[0][1] must be"),
        ([], [], ValueError, "width must be from 1 to 32"),
        (np.eye(40), np.eye(40), ValueError, "width must be from 1 to 32"),
        (sparse.coo_array((10**9, 10**9)), RAILS, ValueError, "width must be from 1 to 32"),
        (WITHIN, EDGES, ValueError, "use PeriodicGraph.from_edges"),
        (EDGES.rename(columns=str.upper)[:2], ACROSS, ValueError, "use PeriodicGraph.from_edges"),
        (frame(WITHIN, "abc", "cab"), ACROSS, ValueError, "the rows of across have no labels"),
        (nx.path_graph([1, 0, 2]), ACROSS, ValueError, "the rows of across have no labels"),
        (frame(WITHIN), pd.DataFrame(ACROSS, columns=[*"cab"]), ValueError, "have no labels"),
        (frame(WITHIN, "aab"), ACROSS, ValueError, "the label 'a' twice"),
        (frame(WITHIN), frame(ACROSS, "abd", labels="abd"), ValueError, "['a', 'b', 'd']"),
        (frame(WITHIN, "ab", "bc"), RAILS, ValueError, "the columns of within have ['b', 'c']"),
        (frame(WITHIN).reset_index(), ACROSS, ValueError, "make a column of labels the index"),
        (frame(ACROSS, "cab", "abc"), frame(ACROSS), ValueError, "within['a']['b'] is 5"),
        (frame(WITHIN).replace(0, math.nan), ACROSS, ValueError, ".fillna(0)"),
        (frame(WITHIN).astype("Int64").replace(0, pd.NA), ACROSS, TypeError, ".fillna(0)"),
        (LOOSE, ACROSS, ValueError, "name the rows"),
        (nx.Graph([(0, 1, {"weight": 2})]), RAILS, ValueError, "rate='weight'"),
        (RUNG, nx.path_graph(2), TypeError, "PeriodicGraph.from_networkx"),
    ],
)
def test_bad_matrices_name_the_cause(within, across, error, words):
    with pytest.raises(error, match=re.escape(words)):
        PeriodicGraph(within, across)
