"""Recheck a certificate of ladderfpp with the standard library alone: python checker.py FILE

The format is in docs/certificates.md, and the lemmas in docs/proofs/. The file gives a graph,
lists of states and their potentials. Every move is derived here, exactly.

The first five sections read the file and cut its graph into strips. Then each lemma has a section,
and you need only those that your file names in its `bound` lines. The last three sections put the
bounds together, starting from `examine`.
"""

import decimal
import io
import math
import os
import re
import sys
import time
import zlib
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, partial, reduce
from itertools import (
    accumulate,
    chain,
    combinations,
    cycle,
    pairwise,
    permutations,
    product,
    starmap,
)
from operator import getitem, le, mul, or_, xor
from typing import Any, NamedTuple

MAX_WIDTH, WINDOW, MAX_SYMMETRIES, MAX_STATES, MAX_BITS = 32, 128, 512, 10**8, 4096
MAX_DIMENSION, MAX_SITES, MAX_EDGES, MAX_SECTIONS, MAX_TUBES = 4, 128, 2**16, 4096, 8
MAX_LINE, MAX_BLANK_LINES, MAX_XZ_MEMORY = 3 * MAX_BITS, 1000, 2**27
MAX_LAW_TEXT, MAX_POTENTIAL = 2**22, 4**MAX_BITS
MAX_JOBS, MAX_IMAGES, BATCH = 256, 2**24, 500  # these three change no result

EXPONENTIAL = "exponential 0 1"  # the words of the unit exponential law
LEMMAS = "slow", "fast", "columns", "lag", "particles", "walks", "runs"

Vector = tuple[int, ...]
Vertex = tuple[int, Vector]  # a site, and the cell that it is in


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


# ==================================================================================================
# Reading: lines and numbers
# ==================================================================================================


@contextmanager
def open_certificate(path: str) -> Iterator["Reader"]:
    """A file, or the standard input for "-". Its first byte tells whether it is compressed."""
    with open(0, "rb", closefd=False) if path == "-" else open(path, "rb") as file:
        packed = file.peek(1)[:1] in (b"\x1f", b"\xfd")
        yield Reader(io.BufferedReader(Unpacked(file)) if packed else file)


class Unpacked(io.RawIOBase):
    """The contents of a gzip or xz file, a little at a time."""

    def __init__(self, file: io.BufferedReader) -> None:
        self.pieces = self.gzip(file) if file.peek(1)[:1] == b"\x1f" else self.xz(file)
        self.rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.rest or next(filter(None, self.pieces), b"")
        size = min(len(data), len(buffer))
        buffer[:size], self.rest = data[:size], data[size:]
        return size

    @staticmethod
    def gzip(file: io.BufferedReader) -> Iterator[bytes]:
        import gzip

        try:
            with gzip.open(file) as contents:
                while piece := contents.read(2**16):
                    yield piece
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data are damaged or cut short: {error}") from None

    @staticmethod
    def xz(file: io.BufferedReader) -> Iterator[bytes]:
        import lzma  # lzma.open would take whatever memory the file asks for

        data = b""
        while data or (data := file.read(2**16)):
            if not (data := data.lstrip(b"\0")):  # padding between streams
                continue
            stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, MAX_XZ_MEMORY)
            while not stream.eof:
                if stream.needs_input and not data:
                    require(data := file.read(2**16), "the xz data are cut short")
                try:
                    piece, data = stream.decompress(data, 2**16), b""
                except lzma.LZMAError as error:
                    limit = f"need more memory than the limit of {MAX_XZ_MEMORY >> 20} MiB"
                    fault = limit if "limit" in str(error) else f"are damaged: {error}"
                    raise ValueError(f"the xz data {fault}") from None
                yield piece
            data = stream.unused_data


class Reader:
    """The lines of a certificate. It reads the header at once."""

    def __init__(self, file: io.BufferedReader) -> None:
        wide = file.peek(1)[:1] in (b"\xff", b"\xfe")
        encoding = "utf-16" if wide else "utf-8-sig"
        self.text: io.TextIOWrapper[Any] = io.TextIOWrapper(file, encoding, "replace")
        self.number = self.blank_lines = self.checksum = 0
        self.sealed, self.longest = False, MAX_LINE
        self.supplied: deque[str] = deque()  # lines to be read first; never those of states
        try:
            header = self.words()
        except UnicodeError:  # no byte-order mark after all
            header = []
        require(header[:2] == ["ladderfpp", "certificate"], "this is no ladderfpp certificate")
        newer = "this certificate is not of format 1 or 2: try a newer ladderfpp"
        require(header[2:] in (["1"], ["2"]), newer)
        self.format = int(header[2])
        self.kind = self.line("kind", 1)[0] if self.format == 1 else ""

    def expect(self, condition: object, wanted: str) -> None:
        if not condition:
            raise ValueError(f"line {self.number}: expected {wanted}")

    def words(self) -> list[str]:
        """Of the next line that is not blank, and none at the end of the file."""
        if self.supplied:
            return self.supplied.popleft().split()
        while text := self.text.readline(self.longest):
            self.number += 1
            if len(text) == self.longest:
                require(self.number > self.blank_lines + 1, "this is no ladderfpp certificate")
                self.expect(False, f"a shorter line: the limit is {len(text) - 1:,} characters")
            if words := text.split():
                return words
            self.blank_lines += 1
            if self.blank_lines > MAX_BLANK_LINES + 3 * (self.number - self.blank_lines):
                limit = f"{MAX_BLANK_LINES:,}, and 3 more for each other line"
                self.expect(False, f"fewer blank lines: the limit is {limit}")
        return []

    def line(self, keyword: str = "", count: int | None = None) -> list[str]:
        """The words of the next line, after its keyword."""
        words = self.words()
        require(words, "the file is cut short")
        if not self.sealed:
            self.checksum = zlib.crc32(" ".join(words).encode() + b"\n", self.checksum)
        if keyword:
            self.expect(words.pop(0) == keyword, repr(keyword))
        if count not in (None, len(words)):
            self.expect(False, f"{count} values, not {len(words)}")
        return words

    def integer(self, word: str, least: int, most: int, base: int = 10) -> int:
        try:
            number = int(word, base)
        except ValueError:
            raise ValueError(f"line {self.number}: {word[:40]!r} is no integer") from None
        if not least <= number <= most:
            ends = (
                f"{end:,}"
                if abs(end) < 2**64
                else f"{'-' * (end < 0)}2^{round(math.log2(abs(end)))}"
                for end in (least, most)
            )
            self.expect(False, "a number within the limits, from {} to {}".format(*ends))
        return number

    def field(self, keyword: str, least: int, most: int) -> int:
        return self.integer(self.line(keyword, 1)[0], least, most)

    def vector(self, words: Sequence[str]) -> Vector:
        return tuple(self.integer(word, -(2**MAX_BITS), 2**MAX_BITS) for word in words)

    def vertex(self, graph: "Graph") -> Vertex:
        """A line `site x`."""
        site, *cell = self.line("", 1 + graph.dimension)
        return self.integer(site, 0, graph.sites - 1), self.vector(cell)

    def rational(self, word: str, signed: bool = False) -> Fraction:
        top, bottom = word.split("/", 1) if "/" in word else (word, "1")
        most = 2**MAX_BITS
        return Fraction(self.integer(top, -most * signed, most), self.integer(bottom, 1, most))

    def seal(self) -> None:
        """Damage to the graph would give true bounds on another graph, so it has a checksum."""
        self.sealed = True
        seal = self.line("seal", 1)[0].lower()
        require(seal == f"{self.checksum:08x}", "the graph does not match its seal: it was altered")

    def potentials(self, count: int, bits: int = WINDOW) -> Iterator[tuple[int, int]]:
        """That many states of so many bits, each with its potential."""
        last, most = 2**bits - 1, MAX_POTENTIAL
        least = -most
        for _ in range(count):
            state, potential = self.line("", 2)
            yield self.integer(state, 0, last, 16), self.integer(potential, least, most, 16)

    def end(self) -> None:
        self.line("end", 0)
        require(not self.words(), "the file goes on after its end")


# ==================================================================================================
# Reading: the graph and the sections
# ==================================================================================================


class Edge(NamedTuple):
    """From (source, x) to (target, x + offset), for every cell x. Its time is X / rate, for X of
    the law and one rate from low to high."""

    source: int
    target: int
    offset: Vector
    low: Fraction
    high: Fraction
    law: str


class Symmetry(NamedTuple):
    """The map (site, x) -> (images[site], matrix x + shifts[site])."""

    matrix: tuple[Vector, ...]
    images: tuple[int, ...]
    shifts: tuple[Vector, ...]


class Graph(NamedTuple):
    dimension: int
    sites: int
    exponent: int  # all rates are multiplied by this power of ten
    edges: tuple[Edge, ...]
    basis: tuple[tuple[tuple[Fraction, Fraction], ...], ...] = (((Fraction(1), Fraction(1)),),)
    direction: Vector = (1,)
    symmetries: tuple[Symmetry, ...] = ()


class Tube(NamedTuple):
    step: Vector
    glued: tuple[Vector, ...]
    rows: tuple[Vertex, ...]
    cutoff: Fraction = Fraction(0)


Heading = tuple[str, str, tuple[Tube, ...]]  # the lemma, "low" or "high", and the tubes


def identity(dimension: int, sites: int) -> Symmetry:
    matrix = tuple(tuple(int(i == j) for j in range(dimension)) for i in range(dimension))
    return Symmetry(matrix, tuple(range(sites)), ((0,) * dimension,) * sites)


def read_graph(reader: Reader) -> Graph:
    """All that precedes the sections."""
    if reader.format == 1:
        reader.expect(reader.kind in ("periodic", "plane"), "a known kind of graph")
        return read_plane_1(reader) if reader.kind == "plane" else read_periodic_1(reader)
    d = reader.field("dimension", 1, MAX_DIMENSION)
    sites = reader.field("sites", 1, MAX_SITES if d == 1 else MAX_WIDTH)
    exponent = reader.field("exponent", -(2**21), 2**21)
    edges = read_edges(reader, d, sites, read_laws(reader))
    if d == 1:
        reader.seal()
        return Graph(1, sites, exponent, edges, symmetries=(identity(1, sites),))
    reader.line("basis", 0)
    basis = []
    for _ in range(d):
        ends = [reader.rational(word, signed=True) for word in reader.line("", 2 * d)]
        basis.append(tuple(zip(ends[::2], ends[1::2], strict=True)))
        reader.expect(all(low <= high for low, high in basis[-1]), "each low end before its high")
    direction = reader.vector(reader.line("direction", d))
    reader.expect(any(direction), "a direction other than 0")
    reader.seal()
    symmetries = read_symmetries(reader, d, sites)
    return Graph(d, sites, exponent, edges, tuple(basis), direction, symmetries)


def read_laws(reader: Reader) -> list[str]:
    """A law with many values has a long line, so these lines share one larger limit."""
    count, laws, reader.longest = reader.field("laws", 1, MAX_EDGES), [], MAX_LAW_TEXT
    for _ in range(count):
        laws.append(" ".join(reader.line()))
        reader.longest -= len(laws[-1])
    reader.longest = MAX_LINE
    return laws


def read_edges(reader: Reader, d: int, sites: int, laws: list[str]) -> tuple[Edge, ...]:
    """If there are no `laws`, the lines name none, and the times are exponential."""
    edges, denominator = [], 1
    for _ in range(reader.field("edges", 1, MAX_EDGES)):
        words = reader.line("", 4 + d + bool(laws))
        law = laws[reader.integer(words.pop(), 0, len(laws) - 1)] if laws else EXPONENTIAL
        source, target = (reader.integer(word, 0, sites - 1) for word in words[:2])
        offset = reader.vector(words[2:-2])
        low, high = map(reader.rational, words[-2:])
        denominator = math.lcm(denominator, low.denominator, high.denominator)
        reader.expect(any(offset) or source < target, "a new edge, its lower row first")
        reader.expect(low <= high > 0, "a low rate and then a positive high one")
        shorter = f"rates with a shorter common denominator: the limit is 2^{MAX_BITS}"
        reader.expect(denominator <= 2**MAX_BITS, shorter)
        edges.append(Edge(source, target, offset, low, high, law))
    return tuple(edges)


def read_symmetries(reader: Reader, d: int, sites: int) -> tuple[Symmetry, ...]:
    """With the identity first. That they keep the edges is not checked here."""
    symmetries = [identity(d, sites)]
    for _ in range(reader.field("symmetries", 0, MAX_SYMMETRIES - 1)):
        numbers = reader.vector(reader.line("", d * d + sites * (1 + d)))
        matrix = tuple(numbers[k : k + d] for k in range(0, d * d, d))
        images = numbers[d * d :: 1 + d]
        shifts = tuple(numbers[k + 1 : k + 1 + d] for k in range(d * d, len(numbers), 1 + d))
        reader.expect(sorted(images) == list(range(sites)), "a permutation of the sites")
        symmetries.append(Symmetry(matrix, images, shifts))
    return tuple(symmetries)


def sections(reader: Reader, graph: Graph) -> Iterator[Heading]:
    """The heading of each section. The caller reads the lemma's lines, and at last the end."""
    if reader.format == 1:
        yield from (plane_sections_1 if reader.kind == "plane" else chain_sections_1)(reader, graph)
        return
    for _ in range(reader.field("bounds", 0, MAX_SECTIONS)):
        lemma, at = reader.line("bound", 2)
        reader.expect(lemma in LEMMAS, f"one of the lemmas {', '.join(LEMMAS)}")
        reader.expect(at in ("low", "high"), "'low' or 'high'")
        tubes, outer = [], graph
        for _ in range(reader.field("tubes", 0, MAX_TUBES)):
            tubes.append(read_tube(reader, outer))
            outer = Graph(1, len(tubes[-1].rows), 0, ())
        if lemma in ("particles", "walks", "runs"):
            most = int(graph.dimension == 1)
            reader.expect(len(tubes) <= most, f"at most {most} tubes for {lemma}")
            reader.expect(lemma != "runs" or not most, "more than one dimension for runs")
        else:
            reader.expect(tubes, f"a tube for {lemma}")
        yield lemma, at, tuple(tubes)


def read_tube(reader: Reader, graph: Graph) -> Tube:
    d = graph.dimension
    step = reader.vector(reader.line("step", d))
    glued = [reader.vector(reader.line("", d)) for _ in range(reader.field("glued", 0, d - 1))]
    rows = [reader.vertex(graph) for _ in range(reader.field("rows", 1, MAX_WIDTH))]
    cutoff = reader.rational(reader.line("cutoff", 1)[0])
    return Tube(step, tuple(glued), tuple(rows), cutoff)


def read_permutations(reader: Reader, width: int) -> list[list[int]]:
    """The symmetries of a strip, with the identity first."""
    symmetries = [list(range(width))]
    for _ in range(reader.field("symmetries", 0, MAX_SYMMETRIES - 1)):
        symmetries.append([reader.integer(word, 0, width - 1) for word in reader.line()])
        reader.expect(sorted(symmetries[-1]) == symmetries[0], "a permutation")
    return symmetries


def read_chain(reader: Reader, width: int) -> tuple[list[list[int]], int, int]:
    """For `slow` and `fast`: the symmetries, the bits and the number of states."""
    symmetries = read_permutations(reader, width)
    return symmetries, reader.field("bits", 0, MAX_BITS), reader.field("states", 1, MAX_STATES)


def read_runs(reader: Reader) -> tuple[int, int]:
    """The edge that leads forward and that of the runs, counted among those of positive rate."""
    forward, along = (reader.integer(word, 0, MAX_EDGES - 1) for word in reader.line("edges", 2))
    return forward, along


class ParticleLines(NamedTuple):
    tilt: Fraction
    normal: Vector
    heights: Vector
    symmetries: tuple[Symmetry, ...]
    size: int  # of each window
    windows: tuple[tuple[Vertex, ...], ...]  # for each site, the vertex of each bit
    states: int


def read_particles(reader: Reader, graph: Any) -> ParticleLines:
    """What precedes the states. Of the graph, only the dimension and the sites are used."""
    tilt = reader.rational(reader.line("tilt", 1)[0])
    reader.expect(1 < tilt <= 64, "a tilt above 1 and at most 64")
    normal = reader.vector(reader.line("normal", graph.dimension))
    reader.expect(any(normal), "a normal other than 0")
    heights = reader.vector(reader.line("heights", graph.sites))
    symmetries = read_symmetries(reader, graph.dimension, graph.sites)
    size = reader.field("window", 0, WINDOW)
    windows = []
    for site in range(graph.sites):
        window = [(site, (0,) * graph.dimension)]
        for _ in range(size):
            cell = reader.vertex(graph)
            reader.expect(cell not in window, "a new cell other than the head")
            window.append(cell)
        windows.append(tuple(window[1:]))
    count = reader.field("states", 1, MAX_STATES)
    return ParticleLines(tilt, normal, heights, symmetries, size, tuple(windows), count)


def describe(graph: Graph) -> str:
    """The graph in words."""
    d, power = graph.dimension, f"times 10^{graph.exponent}" * bool(graph.exponent)
    rates = [span(edge.low, edge.high) for edge in graph.edges]
    laws = [f", with times of the law {e.law}" * (e.law != EXPONENTIAL) for e in graph.edges]
    offsets = [edge.offset for edge in graph.edges]
    if (graph.sites, offsets, graph.basis) == (1, [(0, 1), (1, 0)], SQUARE) and not any(laws):
        lines = ["the square lattice, with vertical rate {} and horizontal rate {}".format(*rates)]
        lines[0] += f", both {power}" * bool(power)
        return "\n".join(
            lines + [f"in the direction {graph.direction}"] * (graph.direction != (1, 0))
        )
    names = f"rows 0 to {graph.sites - 1}" if d == 1 else f"sites 0 to {graph.sites - 1}"
    lines = [
        names + f" in each cell x of Z^{d}" * (d > 1) + f", with all rates {power}" * bool(power)
    ]
    for edge, rate, law in zip(graph.edges, rates, laws, strict=True):
        shift = (
            f" + {edge.offset}" if d > 1 else f" {'+-'[edge.offset[0] < 0]} {abs(edge.offset[0])}"
        )
        there = f"x{shift * any(edge.offset)}, {edge.target}"
        lines.append(f"(x, {edge.source})-({there}) at rate {rate}{law}")
    if d > 1:
        for side in graph.basis:
            lines.append(f"a side of the cell is ({', '.join(span(*ends) for ends in side)})")
        lines.append(f"in the direction {graph.direction}")
    return "\n".join(lines)


def span(low: Fraction, high: Fraction) -> str:
    return f"{low}" if low == high else f"{low} to {high}"


# ==================================================================================================
# Reading: format 1, as a case of format 2
# ==================================================================================================

ZERO, ONE = (Fraction(0), Fraction(0)), (Fraction(1), Fraction(1))
SQUARE = (ONE, ZERO), (ZERO, ONE)


def read_periodic_1(reader: Reader) -> Graph:
    width = reader.field("width", 1, MAX_WIDTH)
    exponent = reader.field("exponent", -(2**21), 2**21)
    edges = read_edges(reader, 1, width, [])
    reader.expect(all(edge.offset in ((0,), (1,)) for edge in edges), "offsets of 0 or 1")
    reader.expect(len({edge[:3] for edge in edges}) == len(edges), "each edge once")
    reader.seal()
    return Graph(1, width, exponent, edges, symmetries=(identity(1, width),))


def chain_sections_1(reader: Reader, graph: Graph) -> Iterator[Heading]:
    for _ in range(reader.field("slow", 0, graph.sites)):
        cutoff = reader.rational(reader.line("floor", 1)[0])
        edges = [edge for edge in graph.edges if 0 < edge.low >= cutoff]
        yield "slow", "low", (component_1(reader, graph.sites, edges)._replace(cutoff=cutoff),)
    for _ in range(reader.field("fast", 0, graph.sites)):
        yield "fast", "high", (component_1(reader, graph.sites, graph.edges),)


def component_1(reader: Reader, width: int, edges: Sequence[Edge]) -> Tube:
    """The line `rows` names a component, and its tube steps by the component's stride."""
    rows = read_rows_1(reader, width)
    steps = [(i, j, forward) for i, j, (forward,), *_ in edges]
    steps += [(j, i, -forward) for i, j, forward in steps]
    columns, stride, queue = {rows[0]: 0}, 0, [rows[0]]
    for row in queue:
        for _, there, forward in (step for step in steps if step[0] == row):
            if there not in columns:
                columns[there] = columns[row] + forward
                queue.append(there)
            stride = math.gcd(stride, columns[row] + forward - columns[there])
    require(stride and sorted(columns) == sorted(rows), "the rows are not those of a component")
    return Tube((stride,), (), tuple((row, (columns[row] % stride,)) for row in rows))


def read_rows_1(reader: Reader, width: int) -> list[int]:
    rows = [reader.integer(word, 0, width - 1) for word in reader.line("rows")]
    reader.expect(0 < len(rows) == len(set(rows)), "distinct rows")
    return rows


def read_plane_1(reader: Reader) -> Graph:
    exponent = reader.field("exponent", -(2**21), 2**21)
    v, high_v = map(reader.rational, reader.line("vertical", 2))
    h, high_h = map(reader.rational, reader.line("horizontal", 2))
    reader.expect(v <= high_v > 0 < h <= high_h, "positive rates, each lowest before its highest")
    reader.seal()
    edges = Edge(0, 0, (0, 1), v, high_v, EXPONENTIAL), Edge(0, 0, (1, 0), h, high_h, EXPONENTIAL)
    mirror = Symmetry(((1, 0), (0, -1)), (0,), ((0, 0),))
    return Graph(2, 1, exponent, edges, SQUARE, (1, 0), (identity(2, 1), mirror))


def plane_sections_1(reader: Reader, graph: Graph) -> Iterator[Heading]:
    """The lines that format 1 left implicit are supplied to the reader."""
    if graph.edges[0].low:
        reader.supplied.append("edges 1 0")
        yield "runs", "low", ()
    else:  # with no vertical edges a run is one vertex, and the bound is the speed of one row
        place, lines = (reader.text, reader.number), b"symmetries 0\nbits 0\nstates 1\n1 0\n"
        reader.text = io.TextIOWrapper(io.BytesIO(lines), "ascii")
        yield "slow", "low", (Tube((1, 0), (), ((0, (0, 0)),)),)
        reader.text, reader.number = place
    if width := reader.field("cylinder", 0, MAX_WIDTH):
        rows = tuple((0, (0, row)) for row in read_rows_1(reader, width))
        yield "slow", "low", (Tube((1, 0), ((0, width),), rows),)
    (tilt,) = reader.line("tilt", 1)
    cells = [
        "0 {} {}".format(*reader.line("", 2)) for _ in range(reader.field("window", 0, WINDOW))
    ]
    reader.supplied += f"tilt {tilt}", "normal 1 0", "heights 0", "symmetries 1", "1 0 0 -1 0 0 0"
    reader.supplied += f"window {len(cells)}", *cells
    yield "particles", "high", ()


# ==================================================================================================
# Tools: infinity, exact linear algebra, sets as bit masks, and several processes
# ==================================================================================================

INFINITY = math.inf
Bound = Fraction | float  # the only float is INFINITY
Point = tuple[Any, ...]  # of integers or Fractions
Matrix = tuple[Point, ...]


def times(bound: Bound, factor: Fraction | int) -> Bound:
    return INFINITY if bound == INFINITY else bound * factor


def reciprocal(bound: Bound) -> Bound:
    return Fraction(0) if bound == INFINITY else 1 / bound if bound > 0 else INFINITY


def dot(x: Iterable[Any], y: Iterable[Any]) -> Any:
    return sum(map(mul, x, y))


def plus(x: Point, y: Point, factor: Fraction | int = 1) -> Point:
    return tuple(a + factor * b for a, b in zip(x, y, strict=True))


def scaled(x: Point, factor: Fraction | int) -> Point:
    return tuple(a * factor for a in x)


def apply(matrix: Matrix, x: Point) -> Point:
    return tuple(dot(row, x) for row in matrix)


def coordinates(vectors: Sequence[Point], d: int) -> Matrix | None:
    """An invertible matrix that takes k vectors to the first k unit vectors, or None if they are
    dependent. It takes a point of their span to its k coefficients, followed by zeros."""
    k = len(vectors)
    rows = [(*(v[i] for v in vectors), *unit) for i, unit in enumerate(identity(d, 0).matrix)]
    for j in range(k):
        i = next((i for i in range(j, d) if rows[i][j]), None)
        if i is None:
            return None
        rows[i], rows[j] = rows[j], scaled(rows[i], 1 / Fraction(rows[i][j]))
        rows = [row if i == j else plus(row, rows[j], -row[j]) for i, row in enumerate(rows)]
    return tuple(row[k:] for row in rows)


@lru_cache(2**16)
def members(mask: int) -> tuple[int, ...]:
    """The set bits, lowest first."""
    return (*members(mask & ~(1 << (top := mask.bit_length() - 1))), top) if mask else ()


def union_of(masks: Sequence[int]) -> Callable[[int], int]:
    """The function that takes a set to the union of masks[v] over its members v."""
    tables = []  # one for each byte of the set
    for start in range(0, len(masks), 8):
        table = [0]
        for mask in masks[start : start + 8]:
            table += [entry | mask for entry in table]
        tables.append(table)
    size = len(tables)
    return lambda mask: reduce(or_, map(getitem, tables, mask.to_bytes(size, "little")), 0)


def forms_a_group(maps: set[Vector]) -> bool:
    """Whether these permutations, the identity among them, are closed under composition."""
    generators: list[Vector] = []
    group = {min(maps)}
    while missing := maps - group:
        generators.append(min(missing))
        while new := {tuple(map(g.__getitem__, h)) for g in generators for h in group} - group:
            if not new <= maps:
                return False
            group |= new
    return True


def all_listed(f: dict[int, int], images: Callable[[int], list[int]], first: Any) -> dict[int, int]:
    """If the images are those of a group, this table takes each set s to f[first(images(s))]."""
    listed = {}
    for state, value in f.items():
        if state == first(orbit := images(state)):
            listed.update(dict.fromkeys(orbit, value))
    return listed


class Remembered(dict[int, int]):
    """The values of a function, by table[argument]."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self.function = function

    def __missing__(self, argument: int) -> int:
        if len(self) > 2**16:
            self.clear()
        return self.setdefault(argument, self.function(argument))


def read_potentials(reader: Reader, count: int, workers: "Workers") -> dict[int, int]:
    f: dict[int, int] = {}
    for start in range(0, count, 2**14):
        workers.report(start, count, "states read")
        f.update(reader.potentials(min(2**14, count - start)))
    require(len(f) == count, "a state is listed twice")
    return f


class Workers:
    """Runs a function over a long list, in `jobs` processes, and shows how far it is."""

    def __init__(self, jobs: int = 1, status: Callable[[str], None] = lambda _: None) -> None:
        self.jobs, self.status, self.section = jobs, status, ""

    def report(self, done: int, total: int, what: str) -> None:
        self.status(f"{self.section}: {done:,} of {total:,} {what}")

    def map(self, function: Any, items: Sequence[Any], what: str = "states") -> Iterator[Any]:
        """As the built-in. Batch k goes to process k mod jobs."""
        starts = range(0, len(items), BATCH)
        jobs = min(self.jobs, len(starts))

        def batches(job: int) -> Iterator[list[Any]]:
            return (list(map(function, items[k : k + BATCH])) for k in starts[job::jobs])

        sources = [batches(job) for job in range(jobs)]
        with ExitStack() as stack:
            if jobs > 1:
                sources = [stack.enter_context(self.forked(source)) for source in sources]
            for start, source in zip(starts, cycle(sources)):
                self.report(start, len(items), f"{what} checked")
                yield from next(source)

    @staticmethod
    @contextmanager
    def forked(batches: Iterator[list[Any]]) -> Iterator[Iterator[list[Any]]]:
        """The same batches, computed by a copy of this process."""
        import pickle
        import signal

        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                os.close(reading)
                with open(writing, "wb") as pipe:
                    try:
                        for batch in batches:
                            pickle.dump(batch, pipe)
                            pipe.flush()
                    except (ValueError, MemoryError) as error:
                        pickle.dump(error, pipe)
            finally:
                os._exit(0)

        def receive() -> list[Any]:
            try:
                batch: list[Any] | Exception = pickle.load(results)
            except (EOFError, pickle.UnpicklingError):
                raise OSError("a worker was stopped, perhaps for lack of memory") from None
            if isinstance(batch, Exception):
                raise batch
            return batch

        os.close(writing)
        try:
            with open(reading, "rb") as results:
                yield iter(receive, None)
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


# ==================================================================================================
# Graphs: rates, components, symmetries and tubes (docs/proofs/strips.md and lattices.md)
# ==================================================================================================


def at_rates(graph: Graph, at: str) -> Graph:
    """The graph at its "low" or its "high" rates. From here on an edge's `low` is its rate."""
    rated = ((edge, edge.low if at == "low" else edge.high) for edge in graph.edges)
    return graph._replace(edges=tuple(e._replace(low=r, high=r) for e, r in rated if r))


def reverse(edge: Edge) -> Edge:
    return edge._replace(source=edge.target, target=edge.source, offset=scaled(edge.offset, -1))


def steps_from(graph: Graph) -> list[list[Edge]]:
    """For each site, its edges, turned so that they start there."""
    steps: list[list[Edge]] = [[] for _ in range(graph.sites)]
    for edge in graph.edges:
        steps[edge.source].append(edge)
        steps[edge.target].append(reverse(edge))
    return steps


def unbounded_classes(graph: Graph) -> list[set[int]]:
    """The classes of connected sites in which a path leads from a vertex to a translate of it."""
    steps, cells, classes = steps_from(graph), {}, []
    for root in range(graph.sites):
        if root in cells:
            continue
        cells[root], reached, unbounded = (0,) * graph.dimension, [root], False
        for site in reached:
            for step in steps[site]:
                cell = plus(cells[site], step.offset)
                if step.target not in cells:
                    cells[step.target] = cell
                    reached.append(step.target)
                unbounded |= cell != cells[step.target]
        if unbounded:
            classes.append(set(reached))
    return classes


def image_offset(g: Symmetry, source: int, target: int, offset: Vector) -> Vector:
    """From the image of (source, 0) to that of (target, offset)."""
    terms = zip(g.matrix, g.shifts[target], g.shifts[source], strict=True)
    return tuple([dot(row, offset) + there - here for row, there, here in terms])


def image_of(step: Edge, g: Symmetry) -> Edge:
    offset = image_offset(g, *step[:3])
    return Edge(g.images[step.source], g.images[step.target], offset, *step[3:])


def check_symmetries(graph: Graph, symmetries: Sequence[Symmetry]) -> None:
    """Each must be a bijection of the vertices that keeps the edges, their rates and their laws."""
    kinds: dict[object, int] = {}  # numbers for the rates and the law, which compare faster
    steps = list(chain(*steps_from(graph)))
    kind = [kinds.setdefault(step[3:], len(kinds)) for step in steps]
    original = sorted(zip((step[:3] for step in steps), kind, strict=True))
    for g in symmetries[1:]:
        inverse = coordinates(g.matrix, graph.dimension)
        whole = inverse and all(entry.denominator == 1 for row in inverse for entry in row)
        require(whole, "a symmetry is no bijection")
        moved = sorted(zip((image_of(step, g)[:3] for step in steps), kind, strict=True))
        require(moved == original, "a symmetry does not keep the graph")


def cut(graph: Graph, tube: Tube) -> tuple[Graph, bool]:
    """The strip of a tube, and whether the tube is closed."""
    k = 1 + len(tube.glued)
    to_tube = coordinates([tube.step, *tube.glued], graph.dimension)
    if to_tube is None:
        raise ValueError("the step and the glued translations are not independent")

    def locate(site: int, cell: Point) -> tuple[object, int]:
        """A name for the vertex modulo the step and the glued translations, and its steps."""
        c = apply(to_tube, cell)
        return (site, *(x % 1 for x in c[:k]), *c[k:]), math.floor(c[0])

    places = [locate(*row) for row in tube.rows]
    rows = {name: (i, column) for i, (name, column) in enumerate(places)}
    require(len(rows) == len(tube.rows), "two rows of a tube are the same")

    def follow(i: int, edge: Edge) -> tuple[int, int, int] | None:
        """The strip's edge that this one gives from row i, with the offset 0 or 1, if any."""
        name, column = locate(edge.target, plus(tube.rows[i][1], edge.offset))
        if name not in rows or edge.low < tube.cutoff:
            return None
        j, offset = rows[name][0], column - rows[name][1]
        return {1: (i, j, 1), -1: (j, i, 1), 0: (min(i, j), max(i, j), 0)}.get(offset)

    closed = not tube.glued
    exponential: dict[tuple[int, int, int], Fraction] = defaultdict(Fraction)
    others = []
    for (i, (site, _)), edge in product(enumerate(tube.rows), graph.edges):
        if edge.target == site and not follow(i, reverse(edge)):
            closed = False
        if edge.source == site:
            ends, rate = follow(i, edge), edge.low
            if not ends:
                closed = False
            elif ends != (i, i, 0):
                if edge.law == EXPONENTIAL:
                    exponential[ends] += rate
                else:
                    others.append((*ends, edge.law, rate))
    found = sorted(others + [(*ends, EXPONENTIAL, rate) for ends, rate in exponential.items()])
    edges = tuple(Edge(i, j, (offset,), rate, rate, law) for i, j, offset, law, rate in found)
    return Graph(1, len(rows), graph.exponent, edges), closed


# ==================================================================================================
# The lemmas `slow` and `fast`: the two chains of the front (docs/proofs/strips.md)
# ==================================================================================================


class Chain:
    """The fast or the slow chain of a strip, with rates in units of 1 / `denominator`.

    Sets are bit masks. Vertex d * width + row lies d columns behind the open column, so a state
    of the file, which begins at d = 1, is shifted by one column here.
    """

    def __init__(self, strip: Graph, symmetries: list[list[int]], f: dict[int, int], fast: bool):
        self.fast, self.width = fast, (width := strip.sites)
        depth = WINDOW // width
        self.open_column = (1 << width) - 1
        self.window = (1 << width * depth) - 1 << width
        self.f = {state << width: potential for state, potential in f.items()}
        require(max(self.f) <= self.window, "a state reaches beyond the window")
        self.denominator = math.lcm(*(edge.low.denominator for edge in strip.edges))

        # The rates of the edges at each vertex, up to one column behind the window.
        self.rates: list[dict[int, int]] = [{} for _ in range(width * (depth + 2))]
        for edge, d in product(strip.edges, range(depth + 1)):
            u, v = (d + edge.offset[0]) * width + edge.source, d * width + edge.target
            self.rates[u][v] = self.rates[v][u] = int(edge.low * self.denominator)
        self.neighbours = [sum(1 << u for u in ends) for ends in self.rates]

        # For each vertex, its image under each symmetry.
        vertices = range(len(self.rates))
        moved = [[v - v % width + g[v % width] for g in symmetries] for v in vertices]
        for v, k in product(range(width), range(len(symmetries))):
            kept = {moved[u][k]: rate for u, rate in self.rates[v].items()}
            require(kept == self.rates[moved[v][k]], "a symmetry does not keep the graph")
        self.vertex_images = [[1 << u for u in each] for each in moved]
        self.is_group = forms_a_group(set(map(tuple, symmetries)))

        # The same small sets come up again and again.
        self.neighbourhood = union_of(self.neighbours)
        self.around = Remembered(self.neighbourhood)
        self.rates_into = [Remembered(partial(self.sum_of_rates, v)) for v in vertices]
        self.images = lru_cache(2**18 // (4 + len(symmetries)))(self.images_of)
        small = self.is_group and len(f) * len(symmetries) <= MAX_IMAGES
        self.table = all_listed(self.f, self.images, min) if small else {}  # of `look_up`

    def sum_of_rates(self, v: int, sources: int) -> int:
        return sum(self.rates[v][u] for u in members(sources))

    def images_of(self, vertices: int) -> list[int]:
        """The images of a set under the symmetries, itself first."""
        if not vertices:
            return [0] * len(self.vertex_images[0])
        top = vertices.bit_length() - 1
        return list(map(xor, self.images(vertices ^ 1 << top), self.vertex_images[top]))

    def look_up(self, kept: int, near: list[int]) -> int | None:
        """Step 5. `near` holds the images of a set that differs from the kept one in little."""
        least = min(map(xor, near, self.images(near[0] ^ kept)))
        if not self.is_group:  # in a group, the least image is its own least image
            for _ in range(self.width - 1):
                least = min(self.images(least))
        return self.f.get(least)

    def search(self, vertices: int, trail: list[int]) -> int:
        """Step 3: those of them that the search meets. It goes on from the end of the trail, and
        adds to it what is still unseen after each distance."""
        around, unseen = self.around, trail[-1]
        healthy = vertices | self.open_column if self.fast else ~vertices
        frontier = (trail[-2] ^ unseen) & healthy
        while frontier and vertices & unseen:
            level = around[frontier] & unseen
            trail.append(unseen := unseen ^ level)
            frontier = level & healthy
        return vertices ^ vertices & unseen

    def move(self, state: int, v: int, trail: list[int], near: list[int]) -> int | None:
        """The potential of the target when v falls, or None if the slow chain has no move."""
        after, rises = state ^ 1 << v, v < self.width  # steps 1 and 2
        if rises:
            after = (after ^ self.open_column if self.fast else after) << self.width & self.window
        kept = self.search(after, trail)  # step 3
        while self.fast or rises or kept >> v & 1:  # step 4
            potential = self.table.get(kept) if self.table else self.look_up(kept, near)  # step 5
            if potential is not None:
                return potential
            if not kept:  # step 6
                break
            while not (farthest := kept & trail[-1]):
                trail.pop()
            kept ^= 1 << farthest.bit_length() - 1
        if self.fast:
            raise ValueError("a move of the fast chain leads to no listed state")
        return None

    def drift(self, scale: int, state: int) -> int:
        """The drift of height + f / scale, times scale."""
        infected = ~(state | self.open_column) if self.fast else state
        healthy = state if self.fast else self.neighbourhood(state) & self.window & ~state
        exposed = healthy | self.open_column
        # Until it meets v, the search after the move of v is the state's own. So take the vertices
        # by distance, and let each move go on from there.
        self.search(state, trail := [self.window | self.open_column, self.window])
        here = [] if self.table else self.images(state)
        risen = [image << self.width for image in here]
        total, own = 0, self.f[state]
        for distance, (unseen, farther) in enumerate(pairwise([*trail, 0])):
            gain, near = (0, here) if distance else (scale, risen)
            for v in members(exposed & unseen & ~farther):
                if sources := self.neighbours[v] & infected:
                    potential = self.move(state, v, trail[: distance + 2], near)
                    if potential is not None:
                        total += self.rates_into[v][sources] * (gain + potential - own)
        return total


def check_chain(reader: Reader, strip: Graph, workers: Workers, fast: bool) -> tuple[Bound, Bound]:
    """The speed is at least the least drift of a slow chain, and at most a fast one's greatest."""
    laws = {edge.law for edge in strip.edges}
    require(laws == {EXPONENTIAL}, "the chains need edges, all with exponential times")
    symmetries, bits, count = read_chain(reader, strip.sites)
    front = Chain(strip, symmetries, read_potentials(reader, count, workers), fast)
    drifts = workers.map(partial(front.drift, 2**bits), list(front.f))
    unit = Fraction(1, front.denominator * 2**bits)
    return (Fraction(0), max(drifts) * unit) if fast else (min(drifts) * unit, INFINITY)


# ==================================================================================================
# Laws of the edge times, for `columns`, `lag` and `walks`
# ==================================================================================================

# Each law gives bounds on its capped mean m(t) = E min(X, t), which is concave:
#     mean_below(t) <= m(t),    excess(a, b, slope) >= m(t) - slope * t  for a <= t <= b,
# and also `mean` >= E X, and laplace(s) >= E exp(-s X).

DOWN, UP = (
    decimal.Context(45, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
    for rounding in (decimal.ROUND_FLOOR, decimal.ROUND_CEILING)
)


class Real:
    """A real number that lies between two Decimals. Every operation rounds outward."""

    def __init__(self, low: Decimal, high: Decimal) -> None:
        self.low, self.high = low, high

    def __add__(self, other: "Real") -> "Real":
        return Real(DOWN.add(self.low, other.low), UP.add(self.high, other.high))

    def __sub__(self, other: "Real") -> "Real":
        return Real(DOWN.subtract(self.low, other.high), UP.subtract(self.high, other.low))

    def __mul__(self, other: "Real") -> "Real":
        ends = list(product((self.low, self.high), (other.low, other.high)))
        return Real(min(starmap(DOWN.multiply, ends)), max(starmap(UP.multiply, ends)))

    def __truediv__(self, positive: "Real") -> "Real":
        return self * Real(DOWN.divide(1, positive.high), UP.divide(1, positive.low))

    # decimal's exp and ln are correctly rounded, so the neighbours of their values are bounds.
    def exp(self) -> "Real":
        low = max(DOWN.next_minus(DOWN.exp(self.low)), Decimal(0))
        return Real(low, UP.next_plus(UP.exp(self.high)))

    def ln(self) -> "Real":
        return Real(DOWN.next_minus(DOWN.ln(self.low)), UP.next_plus(UP.ln(self.high)))

    def ends(self) -> tuple[Fraction, Fraction]:
        tiny = Decimal("1e-2000")  # keeps the fractions short
        return Fraction(DOWN.subtract(self.low, tiny)), Fraction(UP.add(self.high, tiny))


def real(x: Fraction | int) -> Real:
    return Real(DOWN.divide(x.numerator, x.denominator), UP.divide(x.numerator, x.denominator))


def decay(x: Fraction) -> Fraction:
    """At least exp(-x)."""
    return real(-x).exp().ends()[1]


def lower_gamma(k: Fraction, x: Real) -> Real:
    """The integral of y^(k-1) e^-y from 0 to x: x^k e^-x / k times the sum over n >= 0 of
    x^n / ((k + 1) ... (k + n))."""
    if x.low > far(k):
        return gamma(k)
    sums = []
    for up, end in enumerate(x.ends()):
        top, bottom = max(end, Fraction(0)).as_integer_ratio()
        top, bottom, step = top * k.denominator, bottom * k.numerator, bottom * k.denominator
        total = term = 2**180
        while term > 2**30:  # the terms rise, and then fall faster and faster
            bottom += step
            term = term * top // bottom + up
            total += term
        rest = up * (term * top // (bottom - top) + 1)  # a geometric series
        sums.append(real(Fraction(total + rest, 2**180)))
    return (x.ln() * real(k) - x).exp() / real(k) * Real(sums[0].low, sums[1].high)


def far(k: Fraction) -> int:
    return math.ceil(k) + 16 * math.isqrt(math.ceil(k)) + 100


@cache
def gamma(k: Fraction) -> Real:
    """It holds lower_gamma(k, x) for all x >= R = far(k), and so Gamma(k). The integral beyond R
    is at most R^k e^-R / (R - k), as the derivative of y^k e^-y is (k - y) y^(k-1) e^-y."""
    r = real(far(k))
    beyond = (r.ln() * real(k) - r).exp() / real(far(k) - k)
    return lower_gamma(k, r) + Real(Decimal(0), beyond.high)


def normal_tail(z: Real) -> Real:
    """P(Z > z). The normal density is below 1, which serves where the sign of z is in doubt."""
    half = Fraction(1, 2)
    if z.low <= 0 <= z.high:
        return real(half) - z
    inside = lower_gamma(half, z * z * real(half)) / gamma(half)  # P(|Z| < |z|)
    return (real(1) - inside if z.low > 0 else real(1) + inside) * real(half)


class Finite:
    """Rising times, with weights."""

    def __init__(self, times: Sequence[Fraction], weights: Sequence[Fraction | int]) -> None:
        total = sum(weights)
        self.times, self.chances = times, [Fraction(weight) / total for weight in weights]
        self.before = [Fraction(0), *accumulate(self.chances)]
        self.partial_means = [Fraction(0), *accumulate(map(mul, times, self.chances))]
        self.mean = self.partial_means[-1]

    def mean_below(self, t: Fraction) -> Fraction:
        k = bisect_left(self.times, t)
        return self.partial_means[k] + t * (1 - self.before[k])

    def excess(self, a: Fraction, b: Fraction, slope: Fraction) -> Fraction:
        peak = self.times[bisect_left(self.before, 1 - slope, 1) - 1]  # P(X > t) falls to the slope
        t = min(max(peak, a), b)
        return self.mean_below(t) - slope * t

    def laplace(self, s: Fraction) -> Fraction:
        return Fraction(dot(self.chances, [decay(s * t) for t in self.times]))


class Uniform:
    def __init__(self, low: Fraction, high: Fraction) -> None:
        self.low, self.high, self.mean = low, high, (low + high) / 2

    def mean_below(self, t: Fraction) -> Fraction:
        t = min(t, self.high)
        return t - (t - min(t, self.low)) ** 2 / (2 * (self.high - self.low))

    def excess(self, a: Fraction, b: Fraction, slope: Fraction) -> Fraction:
        t = min(max(self.high - slope * (self.high - self.low), a), b)
        return self.mean_below(t) - slope * t

    def laplace(self, s: Fraction) -> Fraction:
        x = s * (self.high - self.low)
        return decay(s * self.low) * min(Fraction(1), (1 - real(-x).exp().ends()[0]) / x)


class Continuous:
    """X = shift + scale * Y, where Y has a gamma, a Weibull or a log-normal law of the shape k."""

    def __init__(self, family: str, shift: Fraction, scale: Fraction, k: Fraction) -> None:
        self.family, self.shift, self.scale, self.k = family, shift, scale, k
        if family == "weibull":
            self.unit_mean = gamma(1 / k) / real(k)
        else:
            self.unit_mean = real(k) if family == "gamma" else real(k * k / 2).exp()
        self.mean = shift + scale * self.unit_mean.ends()[1]

    def unit_law(self, y: Real) -> tuple[Real, Real]:
        """E min(Y, y) and P(Y > y), for y > 0."""
        k = real(self.k)
        if self.family == "weibull":
            power = (y.ln() * k).exp()
            return lower_gamma(1 / self.k, power) / k, (real(0) - power).exp()
        if self.family == "gamma":
            below = lower_gamma(self.k, y)
            tail = real(1) - below / gamma(self.k)
            return (k * below - (y.ln() * k - y).exp()) / gamma(self.k) + y * tail, tail
        z = y.ln() / k
        tail = normal_tail(z)
        return self.unit_mean * normal_tail(k - z) + y * tail, tail

    def at(self, t: Fraction) -> tuple[Fraction, Fraction, Fraction, Fraction]:
        """m(t) from below and from above, and likewise P(X > t), which is its slope."""
        if t <= self.shift:
            return t, t, Fraction(1), Fraction(1)
        capped, tail = self.unit_law(y := real((t - self.shift) / self.scale))
        capped = Real(max(capped.low, (y * tail).low), min(capped.high, y.high))
        low, high = (self.shift + self.scale * end for end in capped.ends())
        return low, high, *tail.ends()

    def mean_below(self, t: Fraction) -> Fraction:
        return self.at(t)[0]

    def excess(self, a: Fraction, b: Fraction, slope: Fraction) -> Fraction:
        """m lies below its tangents. The better of two counts."""
        bounds = []
        for c in a, (a + b) / 2:
            _, m, least, most = self.at(c)
            bounds.append(max(m - least * (c - a) - slope * a, m + most * (b - c) - slope * b))
        return min(bounds)

    def laplace(self, s: Fraction) -> Fraction:
        if self.family == "gamma":
            unshifted = (real(1 + s * self.scale).ln() * real(-self.k)).exp()
            return decay(s * self.shift) * unshifted.ends()[1]
        # exp(-s t) lies below the broken line through its values at shift + n * step, held
        # constant after some n. The mean of that line is a sum of differences of m.
        step, ratio = 1 / (100 * s), decay(Fraction(1, 100))
        t, m, height, bound = self.shift, self.shift, Fraction(1), Fraction(1)
        for _ in range(10**4):
            t += step
            m_low, m_high, _, tail = self.at(t)
            lower = min(height, Fraction(real(height * ratio).high))
            bound -= (height - lower) * max(m_low - m, Fraction(0)) / step
            m, height = m_high, lower
            if height * tail < bound / 10**6:
                break
        return decay(s * self.shift) * bound


Law = Finite | Uniform | Continuous


def law_of(edge: Edge) -> Law:
    """The law of the edge's time: that of its words, divided by its rate."""
    family, *words = edge.law.split()
    complaint = f"{edge.law[:60]!r} is no law that this checker knows"
    require(all(re.fullmatch(r"\d+(/[1-9]\d*)?", word, re.ASCII) for word in words), complaint)
    x = [Fraction(*(int(Decimal(part)) for part in word.split("/"))) for word in words]
    if family == "exponential":
        family, x = "gamma", [*x, Fraction(1)]
    if family == "discrete" and len(x) % 2 == 0 and sum(x[1::2]) == 1:
        require(all(a < b for a, b in pairwise(x[::2])), complaint)
        return Finite([t / edge.low for t in x[::2]], x[1::2])
    if family == "uniform" and len(x) == 2 and x[0] < x[1]:
        return Uniform(x[0] / edge.low, x[1] / edge.low)
    require(family in SHAPES and len(x) == 3 and x[1] > 0, complaint)
    require(SHAPES[family][0] <= x[2] <= SHAPES[family][1], complaint)
    return Continuous(family, x[0] / edge.low, x[1] / edge.low, x[2])


SHAPES = {
    "gamma": (Fraction(1, 1000), 10**6),
    "weibull": (Fraction(1, 1000), 10**6),
    "lognormal": (Fraction(1, 10**6), 100),
}


# ==================================================================================================
# The comparison of a strip with a model whose times are whole numbers (docs/proofs/columns.md)
# ==================================================================================================

Grid = dict[int, int]  # the weight of each whole time


class Comparison:
    """The model gives each edge of the sweep a grid's law, in the unit `low` or `high`."""

    def __init__(self, reader: Reader, strip: Graph) -> None:
        self.low, self.high = map(reader.rational, reader.line("units", 2))
        self.grids = [self.read_grid(reader) for _ in range(reader.field("grids", 1, MAX_EDGES))]
        sweep = {}
        for _ in range(reader.field("sweep", 1, len(strip.edges))):
            edge, grid = reader.line("", 2)
            index = reader.integer(edge, 0, len(strip.edges) - 1)
            reader.expect(index not in sweep, "a new edge")
            sweep[index] = reader.integer(grid, 0, len(self.grids) - 1)
        self.complete = len(sweep) == len(strip.edges)
        reader.expect(self.complete or not self.low, "every edge in the sweep, for a lower bound")
        self.sweep = [(strip.edges[index], grid) for index, grid in sweep.items()]

    @staticmethod
    def read_grid(reader: Reader) -> Grid:
        grid, value = {}, -1
        for _ in range(reader.field("values", 1, MAX_STATES)):
            words = reader.line("", 2)
            value = reader.integer(words[0], value + 1, 2**64)
            grid[value] = reader.integer(words[1], 0, 4**MAX_BITS)
        reader.expect(any(grid.values()), "a positive weight")
        return grid

    def charge(self, law: Law, grid: Grid, above: bool, workers: Workers) -> Fraction:
        """At least the greatest m - g if `above`, or else g - m, for the grid's capped mean g."""
        unit = self.high if above else self.low
        model = Finite([unit * value for value in grid], list(grid.values()))
        g = model.mean_below

        def on_cell(cell: tuple[Fraction, Fraction]) -> Fraction:
            a, b = cell
            if not above:  # g - m is convex in the cell, and falls after the last
                return g(b) - law.mean_below(b)
            slope = (g(b) - g(a)) / (b - a)
            return law.excess(a, b, slope) + slope * a - g(a)

        cells = list(pairwise([Fraction(0), *filter(None, model.times)]))
        beyond = law.mean - model.mean if above else 0
        return max(Fraction(0), Fraction(beyond), *workers.map(on_cell, cells, "times"))

    def speeds(self, least: Fraction, most: Fraction, workers: Workers) -> tuple[Bound, Bound]:
        """Lemma 2: bounds on the speed, if the model's time constant is from `least` to `most`."""
        alike = Counter((edge._replace(source=0, target=0, offset=()), k) for edge, k in self.sweep)

        def charges(above: bool) -> Fraction:
            each = (self.charge(law_of(e), self.grids[k], above, workers) for e, k in alike)
            return Fraction(dot(list(alike.values()), list(each)))

        lower = reciprocal(self.high * most + charges(above=True)) if self.high else Fraction(0)
        upper = reciprocal(self.low * least - charges(above=False)) if self.low else INFINITY
        return lower, upper


# ==================================================================================================
# The lemma `columns`: distances, one edge at a time (docs/proofs/columns.md)
# ==================================================================================================

Distances = tuple[float, ...]  # whole numbers or INFINITY, one for each pair of a frontier
SOURCE = (-1, 0)


def pairs_of(frontier: Sequence[object]) -> dict[tuple[Any, Any], int]:
    """The entry of each pair in a state, in either order."""
    entries = {pair: k for k, pair in enumerate(combinations([SOURCE, *frontier], 2))}
    return entries | {(b, a): entry for (a, b), entry in entries.items()}


class Stage:
    """The moves that add the edge u-v to the graph, from one frontier to the next."""

    def __init__(self, before: list[Any], after: list[Any], u: Any, v: Any, grid: Grid) -> None:
        entries = pairs_of(before)

        def entry(a: Any, b: Any) -> int:
            """Its place in a state that has 0 and INFINITY appended."""
            return -2 if a == b else entries.get((a, b), -1)

        self.paths = [
            (entry(a, b), entry(a, u), entry(v, b), entry(a, v), entry(u, b))
            for a, b in combinations([SOURCE, *after], 2)
        ]
        self.vertices, self.grid = len(after), {x: weight for x, weight in grid.items() if weight}
        self.symmetries: list[list[int]] = []  # as permutations of the entries
        self.roundings: dict[Distances, Distances] = {}

    def moves(self, state: Distances) -> list[tuple[float, Distances]]:
        """The gain and the next state, for each value of the edge's time."""
        s, n, moves = (*state, 0, INFINITY), self.vertices, []
        paths = [(s[ab], min(s[au] + s[vb], s[av] + s[ub])) for ab, au, vb, av, ub in self.paths]
        for x in self.grid:
            new = [min(without, rest + x) for without, rest in paths]  # step 1
            gain = min(new[:n])  # step 2
            require(gain < INFINITY, "a state of the columns has no path from the source")
            d = [distance - gain for distance in new[:n]]
            t = (*d, *map(min, new[n:], map(max, combinations(d, 2))))  # step 3
            t = min([t, *(tuple(map(t.__getitem__, g)) for g in self.symmetries)])  # step 4
            moves.append((gain, self.roundings.get(t, t)))  # step 5
        return moves


def stages_of(model: Comparison, symmetries: list[list[int]]) -> list[Stage]:
    """The vertex (0, i) is in the old column, and (1, i) in the new."""
    ends = [((1 - e.offset[0], e.source), (1, e.target)) for e, _ in model.sweep]
    exits = sorted({(1, e.source) for e, _ in model.sweep if e.offset[0]})
    require(exits, "no edge of the sweep leads forward")
    frontiers = []
    for k in range(len(ends) + 1):
        done, to_come = set().union(*ends[:k]), set().union(*ends[k:])
        old = {v for v in to_come if v[0] == 0}
        frontiers.append(sorted(old | {v for v in done if v in to_come or v in exits}))
    frontiers[-1] = exits
    grids = [model.grids[grid] for _, grid in model.sweep]
    stages = [Stage(frontiers[k], frontiers[k + 1], *ends[k], grids[k]) for k in range(len(ends))]

    def swept(p: list[int]) -> Counter[object]:
        moved = (frozenset((side, p[i]) for side, i in edge) for edge in ends)
        return Counter(zip(moved, (grid for _, grid in model.sweep), strict=True))

    entries = pairs_of(exits)
    for p in symmetries[1:]:
        require(swept(p) == swept(symmetries[0]), "a symmetry does not keep the graph")
        images = combinations([SOURCE, *((1, p[i]) for _, i in exits)], 2)
        stages[-1].symmetries.append([entries[pair] for pair in images])
    return stages


def check_columns(reader: Reader, strip: Graph, workers: Workers) -> tuple[Bound, Bound]:
    """Lemma 5: the model's time constant lies between the least and the greatest drift."""
    model = Comparison(reader, strip)
    stages = stages_of(model, read_permutations(reader, strip.sites))
    digits = reader.field("digits", 1, 15)

    def distances(word: str, stage: Stage) -> Distances:
        reader.expect(len(word) == digits * len(stage.paths), "a state of the frontier's length")
        top, parts = 16**digits - 1, (word[k : k + digits] for k in range(0, len(word), digits))
        entries = (reader.integer(part, 0, top, 16) for part in parts)
        return tuple(INFINITY if entry == top else entry for entry in entries)

    for stage in stages:
        for _ in range(reader.field("roundings", 0, MAX_STATES)):
            state, image = (distances(word, stage) for word in reader.line("", 2))
            reader.expect(not model.low or all(map(le, image, state)), "a rounding downward")
            reader.expect(not model.high or all(map(le, state, image)), "a rounding upward")
            reader.expect(state not in stage.roundings, "a state that is rounded only once")
            stage.roundings[state] = image
    scale, f = 2 ** reader.field("bits", 0, MAX_BITS), {}
    for _ in range(size := reader.field("states", 1, MAX_STATES)):
        word, potential = reader.line("", 2)
        f[distances(word, stages[-1])] = reader.integer(
            potential, -MAX_POTENTIAL, MAX_POTENTIAL, 16
        )
    require(len(f) == size, "a state is listed twice")
    require((0,) * len(stages[-1].paths) in f, "the state of all zeros must be listed")

    # Forward: number the states that the moves reach after each edge.
    states, tables = list(f), []
    for stage in stages:
        numbers: dict[Distances, int] = {}
        table = []
        for moves in workers.map(stage.moves, states):
            table.append([(gain, numbers.setdefault(t, len(numbers))) for gain, t in moves])
            require(len(numbers) <= MAX_STATES, f"more than {MAX_STATES:,} states within a column")
        states = list(numbers)
        tables.append(table)
    require(all(state in f for state in states), "a move of the columns leads to no listed state")

    # Backward: the mean of the gains to come and of the potential at the end, rounded down.
    values = [f[state] for state in states]
    for stage in reversed(stages):
        weights, total = list(stage.grid.values()), sum(stage.grid.values())
        rows = ([gain * scale + values[t] for gain, t in moves] for moves in tables.pop())
        values = [dot(weights, row) // total for row in rows]
    drifts = [value - own for value, own in zip(values, f.values(), strict=True)]
    rounded = sum(len(stage.grid) > 1 for stage in stages)
    return model.speeds(
        Fraction(min(drifts), scale), Fraction(max(drifts) + rounded, scale), workers
    )


# ==================================================================================================
# The lemma `lag`: two rails, by convolution (docs/proofs/lag.md)
# ==================================================================================================


def greatest(grids: list[Grid]) -> int:
    """The greatest value of the least of independent times."""
    return min(max(x for x, weight in grid.items() if weight) for grid in grids)


def least_of(grids: list[Grid], cap: int) -> list[int]:
    """The weight of each value, from 0 on, of the least of independent times and a constant."""
    top = min(cap, greatest(grids))
    require(top <= 2**26, "a time of lag is beyond the limit of 2^26")
    at_least = [1] * (top + 1)
    for grid in grids:
        falling = accumulate((-grid.get(x, 0) for x in range(top)), initial=sum(grid.values()))
        at_least = list(map(mul, at_least, falling))
    return [a - b for a, b in pairwise([*at_least, 0])]


def moving_means(values: list[int], weights: list[int]) -> list[int]:
    """For each i, the mean of values[i + k] with weights[k], rounded down. The sums are the digits
    of one product of long numbers, which decimal multiplies exactly and far faster than int."""
    least, total, n = min(values), sum(weights), len(weights)
    width = len(str((max(values) - least + 1) * total))
    first = Decimal("".join(f"{value - least:0{width}}" for value in values))
    second = Decimal("".join(f"{weight:0{width}}" for weight in reversed(weights)))
    exact = decimal.Context(decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    digits = str(exact.multiply(first, second)).zfill(width * (len(values) + n - 1))
    sums = (int(digits[k * width : (k + 1) * width]) for k in range(n - 1, len(values)))
    return [least + each // total for each in sums]


def check_lag(reader: Reader, strip: Graph, workers: Workers) -> tuple[Bound, Bound]:
    """The state is the lag x of row 1 behind row 0. The rails take the times A and B, and the rung
    takes C. With y = x + B - A, row 0 gains A - max(0, -y - C), and the new lag is y, clamped."""
    model, kinds = Comparison(reader, strip), [(0, 0, (1,)), (1, 1, (1,)), (0, 1, (0,))]
    ladder = strip.sites == 2 and {edge[:3] for edge in strip.edges} == set(kinds)
    require(ladder and model.complete, "lag needs two rails and rungs, all in the sweep")
    rail_0, rail_1, rung = ([model.grids[k] for e, k in model.sweep if e[:3] == x] for x in kinds)
    c = least_of(rung, n := greatest(rung))
    a = least_of(rail_0, 2 * n + greatest(rail_1))  # the way round is never longer than that
    b = least_of(rail_1, 2 * n + len(a) - 1)
    scale = 1 << reader.field("bits", 0, 60)
    reader.field("slopes", 2 * n, 2 * n)
    slopes = [reader.integer(reader.line("", 1)[0], 0, scale, 16) for _ in range(2 * n)]
    f = [0, *accumulate(slopes)]  # F(x) is f[n + x]

    # H(y) = E [F(y clamped to [-C, C]) - scale * max(0, -y - C)], by its differences and H(0).
    total = sum(c)
    at_least: list[int] = [*accumulate(reversed(c))][::-1]

    def rise(y: int) -> int:
        needed: int = max(y + 1, -y)  # the least C that clamps neither y nor y + 1
        free = at_least[needed] if needed <= n else 0
        return (free * slopes[n + y] if free else 0) + (total - free) * scale * (y < 0)

    first = -n - (len(a) - 1)
    sums = [0, *accumulate(map(rise, range(first, n + len(b) - 1)))]
    h = [f[n] + (each - sums[-first]) // total for each in sums]

    v = moving_means(moving_means(h, b), a[::-1])  # V(x) = E H(x + B - A), after three floors
    drifts = [there - here for there, here in zip(v, f, strict=True)]
    mean = Fraction(dot(range(len(a)), a), sum(a))
    least, most = Fraction(min(drifts), scale), Fraction(max(drifts) + 3, scale)
    return model.speeds(mean + least, mean + most, workers)


# ==================================================================================================
# The lemmas `particles` and `walks` (docs/proofs/particles.md and walks.md)
# ==================================================================================================


class Wall(NamedTuple):
    """The shape lies in the half-space <normal, x> <= limit."""

    normal: Point
    limit: Fraction


def log_below(z: Fraction) -> Fraction:
    """decimal's ln is correctly rounded, so the number before it is below the true logarithm."""
    down = decimal.Context(40 + z.denominator.bit_length(), decimal.ROUND_FLOOR)
    return Fraction(down.next_minus(down.ln(down.divide(z.numerator, z.denominator))))


def power_above(z: Fraction, n: int) -> Fraction:
    """z**n, exactly if |n| <= 1, and otherwise rounded up."""
    if abs(n) <= 1:
        return z**n
    require(abs(n) * (z - 1) <= 2**16, "a step's factor z^n is past the limit |n| (z - 1) <= 2^16")
    up = decimal.Context(40 + len(str(z.denominator)), decimal.ROUND_CEILING)
    power, base = Decimal(1), up.divide(*(z if n > 0 else 1 / z).as_integer_ratio())
    for bit in f"{abs(n):b}":
        power = up.multiply(up.multiply(power, power), base if bit == "1" else 1)
    return Fraction(power)


class Knowledge:
    """What a particle or a walk knows: a set of cells near its head, which is (site, 0).

    The set is a bit mask, with the site above the bits of the window, as in the file.
    `weight` gives the weight of a listed set, and None for any other.
    """

    def __init__(self, reader: Reader, graph: Graph, workers: Workers) -> None:
        self.lines = lines = read_particles(reader, graph)
        self.size, self.steps = lines.size, steps_from(graph)
        self.bits = [{cell: 1 << i for i, cell in enumerate(each)} for each in lines.windows]
        self.moves, self.births = cache(self.moves_at), cache(self.births_at)
        check_symmetries(graph, lines.symmetries)
        for g, step in product(lines.symmetries, chain(*self.steps)):
            same = self.exponent(image_of(step, g)) == self.exponent(step)
            require(same, "a symmetry does not keep the tilt")

        f = read_potentials(reader, lines.states, workers)
        require(max(f) >> self.size < graph.sites, "a state reaches beyond the window")
        require(min(f.values()) > 0, "all weights must be positive")
        self.states, self.weights = list(f), list(f.values())
        self.weight: Callable[[int], int | None] = lambda s: f.get(max(self.images(s, False)))
        order = len(lines.symmetries)
        if order * graph.sites < len(f) <= MAX_IMAGES // order and self.is_group():
            self.weight = all_listed(f, self.images, max).get  # the same function, as one table
        empty = (site << self.size for site in range(graph.sites))
        require(all(map(self.weight, empty)), "the empty state must be listed")

    def exponent(self, step: Edge) -> int:
        rise = self.lines.heights[step.target] - self.lines.heights[step.source]
        return rise + int(dot(self.lines.normal, step.offset))

    def factor(self, step: Edge) -> Fraction:
        return power_above(self.lines.tilt, self.exponent(step))

    def moved_cells(self, g: Symmetry, site: int) -> list[int]:
        """The bit of each cell's image, in the window of the head's image, or 0 outside it."""
        there, cells = self.bits[g.images[site]], self.bits[site]
        return [there.get((g.images[s], image_offset(g, site, s, x)), 0) for s, x in cells]

    def moves_at(self, site: int, every: bool) -> list[tuple[int, Callable[[int], int]]]:
        top = max(g.images[site] for g in self.lines.symmetries)
        chosen = (g for g in self.lines.symmetries if every or g.images[site] == top)
        return [(g.images[site], union_of(self.moved_cells(g, site))) for g in chosen]

    def images(self, state: int, every: bool = True) -> list[int]:
        """Every image, or just those at the greatest site, among which the greatest is."""
        site, known = divmod(state, 1 << self.size)
        return [there << self.size | move(known) for there, move in self.moves(site, every)]

    def is_group(self) -> bool:
        """Whether the symmetries act on the pairs of a site and a bit, and as a group."""
        actions, places = set(), range(len(self.bits))
        for g in self.lines.symmetries:
            moved = [(g.images[site], [0, *self.moved_cells(g, site)]) for site in places]
            action = [there * (self.size + 1) + b.bit_length() for there, to in moved for b in to]
            actions.add(tuple(action))
        permute = all(len(set(g)) == len(g) for g in actions)
        return permute and forms_a_group(actions)

    def births_at(self, site: int) -> list[tuple[int, Callable[[int], int], int]]:
        """For each step: the bit of its far end, and seen from there, a set and the old head."""
        births = []
        for step in self.steps[site]:
            there, back = self.bits[step.target], scaled(step.offset, -1)
            shift = union_of([there.get((s, plus(x, back)), 0) for s, x in self.bits[site]])
            head = step.target << self.size | there.get((site, back), 0)
            births.append((self.bits[site].get((step.target, step.offset), 0), shift, head))
        return births

    def children(self, site: int, known: int) -> list[int]:
        """For each step the weight of child(p, e), or 0 if the step leads to a known cell."""
        weights = []
        for end, shift, head in self.births(site):
            child, weight = shift(known) | head, None
            while not end & known and not (weight := self.weight(child)):
                child &= child - 1  # the lowest cell is lost
            weights.append(weight or 0)
        return weights

    def greatest_ratio(self, total: Callable[[int, int], int], workers: Workers) -> Fraction:
        """Of total(state, weight) to the weight, over the list, and at least 0."""
        states, weights, top, bottom = self.states, self.weights, 0, 1
        totals = workers.map(lambda i: total(states[i], weights[i]), range(len(states)))
        for each, weight in zip(totals, weights, strict=True):
            if each * bottom > top * weight:
                top, bottom = each, weight
        return Fraction(top, bottom)


def as_exponential(graph: Graph) -> tuple[Graph, Fraction]:
    """Lemma 4: a time uniform on (0, b) gets the rate 1 / b. delta is the greatest such rate."""
    edges, delta = [], Fraction(0)
    for edge in graph.edges:
        rate = edge.low
        if edge.law != EXPONENTIAL:
            law = law_of(edge)
            if not isinstance(law, Uniform) or law.low:
                raise ValueError("particles need exponential times, or uniform ones from 0")
            delta = max(delta, rate := 1 / law.high)
        edges.append(edge._replace(low=rate, high=rate))
    return graph._replace(edges=tuple(edges)), delta


def check_particles(reader: Reader, graph: Graph, workers: Workers) -> Wall:
    """Theorem 5: <normal, x> <= (gamma + delta) / log z, for the least gamma >= 0 in (G)."""
    graph, delta = as_exponential(graph)
    knowledge = Knowledge(reader, graph, workers)
    steps, weight_of = knowledge.steps, knowledge.weight
    unit = math.lcm(*(edge.low.denominator for edge in graph.edges))  # makes all rates whole
    unit *= math.lcm(*(knowledge.factor(step).denominator for step in chain(*steps)))

    @cache
    def rules(site: int) -> tuple[Callable[[int], int], dict[int, Any], list[int]]:
        """The cells next to a set; the edges into each cell, 0 being the head; the tilted rates."""
        bits, edges = knowledge.bits[site], {}
        for (s, x), cell in [*bits.items(), ((site, (0,) * graph.dimension), 0)]:
            ends = [(bits.get((e.target, plus(x, e.offset))), e.low) for e in steps[s]]
            edges[cell] = [(source, int(rate * unit)) for source, rate in ends if source]
        around = union_of([sum(dict(edges[cell])) for cell in bits.values()])
        return around, edges, [int(e.low * knowledge.factor(e) * unit) for e in steps[site]]

    def growth(state: int, own: int) -> int:
        """The left side of (G)."""
        site, known = divmod(state, 1 << knowledge.size)
        around, edges, tilted = rules(site)
        total: int = dot(tilted, knowledge.children(site, known))
        changes = [(0, -own)]  # when the head falls, the particle dies
        unknown = around(known) & ~known
        while cell := unknown & -unknown:  # when another cell falls, the particle may learn it
            unknown, rest = unknown ^ cell, state
            while not (weight := weight_of(rest | cell)) and rest & cell - 1:
                rest &= rest - 1  # the lowest cell is lost
            if weight:
                changes.append((cell, weight - own))
        for cell, change in changes:
            for source, rate in edges[cell]:
                if source & known:
                    total += rate * change
        return total

    gamma = knowledge.greatest_ratio(growth, workers) / unit
    return Wall(knowledge.lines.normal, (gamma + delta) / log_below(knowledge.lines.tilt))


def check_walks(reader: Reader, graph: Graph, workers: Workers) -> Wall:
    """The wall <normal, x> <= s / log z, if (W) holds."""
    s = reader.rational(reader.line("discount", 1)[0])
    reader.expect(s, "a positive discount")
    knowledge = Knowledge(reader, graph, workers)
    alike = {(edge.law, edge.low): edge for edge in graph.edges}
    phi = {kind: law_of(edge).laplace(s) for kind, edge in alike.items()}
    exact = [[phi[e.law, e.low] * knowledge.factor(e) for e in each] for each in knowledge.steps]
    unit = math.lcm(*(factor.denominator for factor in chain(*exact)))
    factors = [[int(factor * unit) for factor in each] for each in exact]

    def children(state: int, _: int) -> int:
        site, known = divmod(state, 1 << knowledge.size)
        return int(dot(factors[site], knowledge.children(site, known)))

    require(knowledge.greatest_ratio(children, workers) <= unit, "the weight of the walks grows")
    return Wall(knowledge.lines.normal, s / log_below(knowledge.lines.tilt))


# ==================================================================================================
# The lemma `runs` (docs/proofs/lattices.md)
# ==================================================================================================


class Flat(NamedTuple):
    """The shape meets the affine set point + span(along)."""

    point: Point
    along: tuple[Vector, ...]


def check_runs(reader: Reader, graph: Graph) -> Flat:
    """Lemma 3, with r rounded down."""
    indices = read_runs(reader)
    reader.expect(max(indices) < len(graph.edges), "edges of the graph")
    a, b = (graph.edges[index] for index in indices)
    require(a.source == a.target == b.source == b.target, "runs need two loops at one site")
    require(a.law == b.law == EXPONENTIAL, "runs need exponential times")
    require(coordinates([a.offset, b.offset], graph.dimension), "runs need independent offsets")
    h, v = a.low, b.low
    r = Fraction(2**20 + math.isqrt(math.floor((9 + 16 * v / h) * 4**20)), 2**22)
    return Flat(scaled(a.offset, r * h), (b.offset,))


# ==================================================================================================
# From walls and flats to the shape of a lattice (docs/proofs/lattices.md)
# ==================================================================================================


def points_of(flats: list[Flat], group: set[Matrix]) -> set[Point]:
    """Lemma 5: each g takes a point of the shape to another, and the shape is convex."""
    points = set()
    for p, along in flats:
        across = (coordinates(along, len(p)) or ())[len(along) :]  # vanishes on span(along) only
        keeping = [
            g
            for g in group
            if not any(apply(across, plus(apply(g, p), p, -1)))
            and not any(any(apply(across, apply(g, t))) for t in along)
        ]
        total = tuple(reduce(plus, rows) for rows in zip(*keeping, strict=True))
        if not any(any(apply(total, t)) for t in along):
            mean = scaled(apply(total, p), Fraction(1, len(keeping)))
            points |= {apply(g, mean) for g in group}
    return points


def hull(points: Iterable[Point]) -> list[Point]:
    """The corners of the convex hull of points in the plane, anticlockwise."""
    ordered, corners = sorted(set(points)), []
    for half in ordered, ordered[::-1]:
        arc: list[Point] = []
        for p in half:
            while len(arc) > 1 and cross(plus(arc[-1], arc[-2], -1), plus(p, arc[-2], -1)) <= 0:
                arc.pop()
            arc.append(p)
        corners += arc[:-1]
    return corners


def cross(x: Point, y: Point) -> Any:
    return x[0] * y[1] - x[1] * y[0]


def polar(normals: Iterable[Point]) -> list[Point]:
    """The corners of the polygon where <u, x> <= 1 for all these u, or none if it is unbounded.
    The u come in opposite pairs."""
    sides = hull(normals)
    pairs = zip(sides, sides[1:] + sides[:1], strict=True) if len(sides) > 2 else ()
    return [scaled((w[1] - u[1], u[0] - w[0]), 1 / Fraction(cross(u, w))) for u, w in pairs]


def segment_of(p: Point, t: Point, normals: set[Point]) -> tuple[Point, Point]:
    """The part of the line p + span(t) inside the walls <u, x> <= 1, which bound a polygon."""
    crossings = [((1 - dot(u, p)) / dot(u, t), dot(u, t)) for u in normals if dot(u, t)]
    first = max(place for place, slope in crossings if slope < 0)
    last = min(place for place, slope in crossings if slope > 0)
    require(first <= last, "the bounds contradict each other")
    return plus(p, t, first), plus(p, t, last)


def corners_of(segments: set[tuple[Point, Point]]) -> list[Point]:
    """Lemma 6: the corners of the intersection of the half-planes that meet every segment.

    For speed the point (x / w, y / w) is the integers (x, y, w), with w > 0, and the half-plane
    a x + b y + c w <= 0 is (a, b, c).
    """

    def integers(p: Point) -> Vector:
        w = math.lcm(p[0].denominator, p[1].denominator)
        return int(p[0] * w), int(p[1] * w), w

    pairs = {(integers(p), integers(q)) for p, q in segments}
    ends = {end for pair in pairs for end in pair} | {(0, 0, 1)}
    normals = []
    for (x, y, w), (x2, y2, w2) in permutations(ends, 2):
        a, b, c = y * w2 - w * y2, w * x2 - x * w2, x * y2 - y * x2
        if all(dot((a, b, c), p) <= 0 or dot((a, b, c), q) <= 0 for p, q in pairs):
            if c >= 0:  # 0 is not inside. Any such half-plane can be turned into one of these.
                return []
            # The others could be drawn in further, and cut nothing off.
            if any(dot((a, b, c), p) >= 0 <= dot((a, b, c), q) for p, q in pairs):
                normals.append((Fraction(a, -c), Fraction(b, -c)))
    return polar(normals)


def gauge(points: set[Point], v: Point) -> Bound:
    """The least sum of a_k >= 0 with sum a_k p_k = v, for points that come in opposite pairs.
    It is the simplex method, with Bland's rule. Whatever its choices, v = sum a_k basis[k]."""
    d, ordered = len(v), sorted(points)
    basis: list[Point] = []
    for p in ordered:
        if coordinates([*basis, p], d):
            basis.append(p)
    k, a = len(basis), apply(coordinates(basis, d) or (), v)
    if any(a[k:]):
        return INFINITY
    basis = [scaled(p, -1) if a[i] < 0 else p for i, p in enumerate(basis)]
    while True:
        rows = (coordinates(basis, d) or ())[:k]
        a, price = apply(rows, v), reduce(plus, rows)
        better = next((p for p in ordered if dot(price, p) > 1), None)
        if better is None:
            return Fraction(sum(map(abs, a)))
        c = apply(rows, better)
        basis[min((a[i] / c[i], basis[i], i) for i in range(k) if c[i] > 0)[-1]] = better


def length(graph: Graph) -> tuple[Fraction, Fraction]:
    """An enclosure of the Euclidean length of the direction."""
    least = most = Fraction(0)
    for axis in zip(*graph.basis, strict=True):
        terms = [sorted(scaled(ends, n)) for n, ends in zip(graph.direction, axis, strict=True)]
        low, high = map(sum, zip(*terms, strict=True))
        least, most = least + max(low, -high, 0) ** 2, most + max(-low, high) ** 2
    require(least, "the basis is singular")

    def root(square: Fraction, up: bool) -> Fraction:
        whole = square.numerator * square.denominator << 256
        floor = math.isqrt(whole)
        return Fraction(floor + (up and floor**2 < whole), square.denominator << 128)

    return root(least, up=False), root(most, up=True)


def lattice_bounds(graph: Graph, walls: list[Wall], flats: list[Flat]) -> "Verdict":
    """The time constant of v lies from `least` to `most`, and the speed is |v| over that."""
    d, v = graph.dimension, graph.direction
    matrices = [g.matrix for g in graph.symmetries]
    group = {tuple(scaled(row, sign) for row in g) for g in matrices for sign in (1, -1)}

    # Lemma 4: every image of a wall is a wall.
    images = {(apply(tuple(zip(*g, strict=True)), n), limit) for n, limit in walls for g in group}
    beyond = [times(reciprocal(limit), dot(n, v)) for n, limit in images if dot(n, v) > 0]
    least = max(beyond, default=Fraction(0))
    normals = {scaled(n, 1 / limit) for n, limit in images if limit}

    points = points_of(flats, group)
    outer = polar(normals) if d == 2 else []
    if outer:
        lines = {(apply(g, p), apply(g, t)) for p, along in flats for t in along for g in group}
        segments = {segment_of(p, t, normals) for p, t in lines}
        points |= set(corners_of(segments | {(p, p) for p in points}))
    most = gauge(points, v)

    short, long = length(graph)
    lower, upper = times(reciprocal(most), short), times(reciprocal(least), long)
    inner = hull(points) if outer else []
    return Verdict(describe(graph), lower, upper, graph.exponent, inner, outer)


# ==================================================================================================
# The verdict
# ==================================================================================================


class Verdict(NamedTuple):
    """Bounds on the speed, and the corners of two polygons. All are in units of 10**exponent."""

    graph: str
    lower: Bound
    upper: Bound
    exponent: int
    inner: Sequence[Point] = ()
    outer: Sequence[Point] = ()


SPEED_LEMMAS: dict[str, Callable[[Reader, Graph, Workers], tuple[Bound, Bound]]] = {
    "slow": partial(check_chain, fast=False),
    "fast": partial(check_chain, fast=True),
    "columns": check_columns,
    "lag": check_lag,
}
WALL_LEMMAS = {"particles": check_particles, "walks": check_walks}


class Findings:
    """What the sections have proved so far."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.exact = graph, all(edge.low == edge.high for edge in graph.edges)
        self.flats: list[Flat] = []
        self.walls: list[Wall] = []
        self.lower: Bound = Fraction(0)  # in one dimension, on the speed
        self.upper: list[Bound] = [INFINITY] * graph.sites  # and on that of each site's component

    def add(self, reader: Reader, heading: Heading, workers: Workers) -> None:
        """Check one section. No tube is faster than its graph, and a closed one is a part of it."""
        lemma, at, tubes = heading
        counts_below, counts_above = self.exact or at == "low", self.exact or at == "high"
        strip, stretch = at_rates(self.graph, at), 1
        for tube in tubes:
            strip, closed = cut(strip, tube)
            counts_above &= closed and len(tubes) == 1
        for tube in tubes[1:]:
            stretch *= abs(tube.step[0])

        if lemma == "runs":
            flat = check_runs(reader, strip)
            self.flats += [flat] if counts_below else []
            return
        if lemma in SPEED_LEMMAS:
            lower, upper = SPEED_LEMMAS[lemma](reader, strip, workers)
        else:
            wall = WALL_LEMMAS[lemma](reader, strip, workers)
            self.walls += [wall] if counts_above else []
            lower, upper = Fraction(0), wall.limit / max(map(abs, wall.normal))

        if self.graph.dimension == 1:
            step = abs(tubes[0].step[0]) if tubes else 1
            sites = [site for site, _ in tubes[0].rows] if tubes else range(self.graph.sites)
            if counts_below:
                self.lower = max(self.lower, times(lower, stretch * step))
            for site in sites if counts_above else ():
                self.upper[site] = min(self.upper[site], times(upper, step))
        elif counts_below and lower > 0:  # Lemma 2 of lattices.md
            speed = Fraction(2**64 if lower == INFINITY else lower)
            self.flats.append(Flat(scaled(tubes[0].step, speed * stretch), tubes[0].glued))

    def verdict(self) -> Verdict:
        graph = self.graph
        if graph.dimension > 1:
            return lattice_bounds(graph, self.walls, self.flats)
        upper = max(min(self.upper[site] for site in each) for each in unbounded_classes(graph))
        return Verdict(describe(graph), self.lower, upper, graph.exponent)


def examine(path: str, workers: Workers) -> Verdict:
    with open_certificate(path) as reader:
        graph = read_graph(reader)
        for edge in {edge.law: edge for edge in at_rates(graph, "high").edges}.values():
            law_of(edge)  # also a law that no section uses is printed, and must be one
        require(unbounded_classes(graph), "no path leads forward")
        if graph.dimension > 1:
            require(len(unbounded_classes(graph)) == 1, "the lattice has several unbounded parts")
            check_symmetries(graph, graph.symmetries)
        findings = Findings(graph)
        for number, heading in enumerate(sections(reader, graph), 1):
            workers.section = f"bound {number}, {heading[0]}"
            findings.add(reader, heading, workers)
        reader.end()
    return findings.verdict()


def check(path: str) -> tuple[str, Bound, Bound, int]:
    """For a script: the graph in words, and bounds on its speed in units of a power of ten."""
    return examine(path, Workers())[:4]


# ==================================================================================================
# The command
# ==================================================================================================


def in_decimal(x: Bound, exponent: int, digits: int, rounding: str) -> str:
    """x * 10**exponent."""
    if x in (0, INFINITY):
        return str(x)
    context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return str(context.scaleb(context.divide(*x.as_integer_ratio()), exponent))


def outward(lower: Bound, upper: Bound, exponent: int) -> str:
    digits = 30 if lower >= upper else 5
    if lower < upper < INFINITY:
        digits += int(lower / (upper - lower)).bit_length() * 3 // 10
    low = in_decimal(lower, exponent, digits, decimal.ROUND_FLOOR)
    return f"[{low}, {in_decimal(upper, exponent, digits, decimal.ROUND_CEILING)}]"


def report(verdict: Verdict) -> Iterator[str]:
    graph, lower, upper, exponent, inner, outer = verdict
    yield graph
    if len(inner) > 2:
        rounded = partial(in_decimal, exponent=exponent, digits=5, rounding=decimal.ROUND_HALF_EVEN)
        for name, corners in ("inner", inner), ("outer", outer):
            text = " ".join(f"({rounded(x)}, {rounded(y)})" for x, y in corners)
            yield f"corners of the {name} polygon, rounded, in the basis: {text}"
        ratio = max(dot(side, corner) for side in polar(inner) for corner in outer)
        factor = in_decimal(ratio, 0, 5, decimal.ROUND_CEILING)
        yield f"the shape lies between them, and the outer lies within {factor} times the inner"
    yield f"time constant in {outward(reciprocal(upper), reciprocal(lower), -exponent)}"
    yield f"speed in {outward(lower, upper, exponent)}"


def proves(verdict: Verdict, low: Bound, high: Bound) -> bool:
    """Whether the time constant is proved to lie in [low, high]."""
    unit = Fraction(10) ** -verdict.exponent
    least, most = (times(reciprocal(end), unit) for end in (verdict.upper, verdict.lower))
    return low <= least and most <= high


def number(text: str) -> Bound:
    """An end of a claim, exactly."""
    if text.lower() in ("inf", "infinity"):
        return INFINITY
    require(len(text.lower().partition("e")[2].lstrip("+-")) <= 7, "the exponent is too long")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


@contextmanager
def status_line(wanted: bool) -> Iterator[Callable[[str], None]]:
    """On a terminal it is redrawn in place. In a log it is a new line every minute."""
    terminal, begun = sys.stderr.isatty(), time.monotonic()
    pause = 0.25 if terminal else 60
    shown = -math.inf

    def show(text: str) -> None:
        nonlocal shown
        if (terminal or wanted) and time.monotonic() >= shown + pause:
            shown = time.monotonic()
            text += f", after {shown - begun:.0f} s"
            line = f"\r{text}\x1b[K" if terminal else f"{text}\n"
            print(line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def main(arguments: list[str]) -> None:
    import argparse

    parser = argparse.ArgumentParser(
        description="Recheck a certificate of ladderfpp, and print the graph and the bounds.",
        epilog="Exit status: 0 if the file is valid and proves the claim, 1 if not.",
    )
    parser.add_argument("file", help="plain, gzip or xz; - for the standard input")
    parser.add_argument("-j", "--jobs", type=int, default=1, metavar="N", help="use N processes")
    parser.add_argument(
        "--claim",
        type=number,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="succeed only if the file proves LOW <= time constant <= HIGH; 0.4, 2/5 or inf",
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="show the status in a log too")
    options = parser.parse_args(arguments)
    if not 1 <= options.jobs <= MAX_JOBS:
        parser.error(f"--jobs must be from 1 to {MAX_JOBS}")
    if options.jobs > 1 and not hasattr(os, "fork"):
        parser.error("--jobs needs a system with fork, such as Linux or macOS")
    if options.claim and options.claim[0] > options.claim[1]:
        parser.error("the claim's LOW is above its HIGH")
    try:
        with status_line(options.verbose) as status:
            verdict = examine(options.file, Workers(options.jobs, status))
        print(*report(verdict), sep="\n", flush=True)
    except (OSError, ValueError, MemoryError) as error:
        sys.exit(f"not verified: {str(error) or 'out of memory'}")
    except KeyboardInterrupt:
        print("not verified: interrupted", file=sys.stderr)
        sys.exit(130)
    if options.claim:
        if not proves(verdict, *options.claim):
            sys.exit("not verified: the file is valid, but does not prove the claim")
        print("the claim is proved")


if __name__ == "__main__":
    main(sys.argv[1:])
