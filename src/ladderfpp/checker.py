"""Recheck a certificate of ladderfpp with the standard library alone: python checker.py FILE

The format is in docs/certificates.md, and the lemmas in docs/proofs/. The file gives a graph,
lists of states and their potentials. Every move is derived here, exactly.
"""

import decimal
import io
import math
import struct
import sys
import zlib
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

MAX_WIDTH, WINDOW, MAX_SYMMETRIES, MAX_STATES, MAX_BITS = 32, 128, 512, 10**8, 4096
MAX_DIMENSION, MAX_SITES, MAX_EDGES, MAX_SECTIONS, MAX_TUBES = 4, 128, 2**16, 4096, 8
MAX_LINE, MAX_BLANK_LINES, MAX_XZ_MEMORY = 3 * MAX_BITS, 1000, 2**27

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
        self.text = io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig", "replace")
        self.number = self.blank_lines = self.checksum = 0
        self.sealed = False
        self.supplied: deque[str] = deque()  # lines to be read before the file goes on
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
        while text := self.text.readline(MAX_LINE):
            self.number += 1
            if len(text) == MAX_LINE:
                require(self.number > self.blank_lines + 1, "this is no ladderfpp certificate")
                self.expect(False, f"a shorter line: the limit is {MAX_LINE - 1:,} characters")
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
        last, most = 2**bits - 1, 4**MAX_BITS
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
    ceiling: Fraction = Fraction(0)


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
    laws = [" ".join(reader.line()) for _ in range(reader.field("laws", 1, MAX_EDGES))]
    edges = read_edges(reader, d, sites, laws)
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
    cutoff, ceiling = map(reader.rational, reader.line("rates", 2))
    return Tube(step, tuple(glued), tuple(rows), cutoff, ceiling)


def read_chain(reader: Reader, width: int) -> tuple[list[list[int]], int, int]:
    """For `slow` and `fast`: the symmetries, the bits and the number of states."""
    symmetries = [list(range(width))]
    for _ in range(reader.field("symmetries", 0, MAX_SYMMETRIES - 1)):
        symmetries.append([reader.integer(word, 0, width - 1) for word in reader.line()])
        reader.expect(sorted(symmetries[-1]) == symmetries[0], "a permutation")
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
        reader.supplied += "symmetries 0", "bits 0", "states 1", "1 0"
        yield "slow", "low", (Tube((1, 0), (), ((0, (0, 0)),)),)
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
# The mathematics of format 1, until the sections above have theirs
# ==================================================================================================

Edges = dict[tuple[int, int, int], Fraction]


def old_read_graph(reader: Reader) -> tuple[int, int, Edges, Edges]:
    """The width, a power of ten that multiplies all rates, and the lowest and highest rates."""
    width = reader.field("width", 1, MAX_WIDTH)
    exponent = reader.field("exponent", -(2**21), 2**21)
    low: Edges = {}
    high: Edges = {}
    denominator = 1
    for _ in range(reader.field("edges", 1, 2 * width**2)):
        words = reader.line("", 5)
        i, j = (reader.integer(word, 0, width - 1) for word in words[:2])
        edge = i, j, reader.integer(words[2], 0, 1)
        reader.expect(edge not in high and (edge[2] or i < j), "a new edge, its lower row first")
        low[edge], high[edge] = map(reader.rational, words[3:])
        denominator = math.lcm(denominator, low[edge].denominator, high[edge].denominator)
        reader.expect(low[edge] <= high[edge] > 0, "a low rate and then a positive high one")
        reader.expect(denominator <= 2**MAX_BITS, "rates with a shorter common denominator")
    reader.seal()
    return width, exponent, {edge: rate for edge, rate in low.items() if rate}, high


def old_describe(width: int, exponent: int, low: Edges, high: Edges) -> str:
    lines = [f"rows 0 to {width - 1}" + f", with all rates times 10^{exponent}" * bool(exponent)]
    for (i, j, forward), rate in high.items():
        least = low.get((i, j, forward), 0)
        rates = rate if least == rate else f"{least} to {rate}"
        lines.append(f"(x, {i})-(x{' + 1' * forward}, {j}) at rate {rates}")
    return "\n".join(lines)


def old_read_chain(reader: Reader, width: int) -> tuple[list[int], list[list[int]], int, int]:
    """What precedes the states: the rows, the symmetries, the bits and the number of states."""
    rows = [reader.integer(word, 0, width - 1) for word in reader.line("rows")]
    reader.expect(0 < len(rows) == len(set(rows)), "distinct rows")
    symmetries = [list(range(len(rows)))]
    for _ in range(reader.field("symmetries", 0, MAX_SYMMETRIES - 1)):
        symmetries.append([reader.integer(word, 0, width - 1) for word in reader.line()])
        reader.expect(sorted(symmetries[-1]) == symmetries[0], "a permutation")
    bits = reader.field("bits", 0, MAX_BITS)
    return rows, symmetries, bits, reader.field("states", 1, MAX_STATES)


def unroll(edges: Edges, root: int) -> tuple[dict[int, int], int]:
    """Lemma 1: a column in which (0, root) reaches each row, and the stride of its component."""
    columns, stride, queue = {root: 0}, 0, [root]
    for row in queue:
        steps = [(j, forward) for i, j, forward in edges if i == row]
        for there, step in steps + [(i, -forward) for i, j, forward in edges if j == row]:
            if there not in columns:
                columns[there] = columns[row] + step
                queue.append(there)
            stride = math.gcd(stride, columns[row] + step - columns[there])
    return columns, stride


@lru_cache(2**16)
def members(mask: int) -> list[int]:
    return [*members(mask ^ 1 << mask.bit_length() - 1), mask.bit_length() - 1] if mask else []


class Chain:
    """The fast or the slow chain of one component, with integer rates.

    Sets are bit masks. Vertex d * width + row lies d columns behind the open column, so a state
    of the file, which begins at d = 1, is shifted by one column here.
    """

    def __init__(self, edges: Edges, rows: list[int], symmetries: list[list[int]], fast: bool):
        columns, stride = unroll(edges, rows[0])
        require(stride and sorted(columns) == sorted(rows), "the rows are not those of a component")
        denominator = math.lcm(*(rate.denominator for rate in edges.values()))
        self.unit = Fraction(stride, denominator)
        self.fast, self.width = fast, (width := len(rows))
        depth = WINDOW // width
        self.column, self.window = (1 << width) - 1, (1 << width * (depth + 1)) - 1
        self.rates: list[dict[int, int]] = [{} for _ in range(width * (depth + 2))]
        for (i, j, forward), rate in edges.items():
            for d in range(depth + 1 if i in columns else 0):
                u = (d + (columns[i] % stride + forward) // stride) * width + rows.index(i)
                v = d * width + rows.index(j)
                self.rates[u][v] = self.rates[v][u] = int(rate * denominator)
        self.neighbours = [sum(1 << u for u in ends) for ends in self.rates]
        self.around = lru_cache(2**16)(self.neighbourhood)

        vertices = range(len(self.rates))
        images = [[g[v % width] + v - v % width for g in symmetries] for v in vertices]
        for v, (k, g) in product(range(width), enumerate(symmetries)):
            moved = {images[u][k]: rate for u, rate in self.rates[v].items()}
            require(moved == self.rates[g[v]], "a symmetry does not keep the graph")
        group = set(map(tuple, symmetries))
        self.closed = all(tuple(map(g.__getitem__, h)) in group for g in group for h in group)
        # For speed, one integer holds the images under all symmetries, in 24 bytes each.
        self.images = [sum(1 << 192 * k + u for k, u in enumerate(each)) for each in images]
        self.layout = struct.Struct("24s" * len(symmetries))

    def neighbourhood(self, mask: int) -> int:
        found = 0
        for v in members(mask):
            found |= self.neighbours[v]
        return found & self.window

    def reduced(self, vertices: list[int]) -> int:
        """The least image of a set, taken `width` times over. For a group, once does the same."""
        for _ in range(self.width):
            images = sum(map(self.images.__getitem__, vertices)).to_bytes(self.layout.size, "big")
            least = int.from_bytes(min(self.layout.unpack(images)), "big")
            if self.closed or least == sum(1 << v for v in vertices):
                break
            vertices = members(least)
        return least

    def in_order(self, state: int) -> list[int]:
        """Its vertices that a search from the open column through healthy ones meets, by level."""
        healthy = state if self.fast else ~state
        order: list[int] = []
        seen = frontier = self.column
        while frontier and state & ~seen:
            level = self.around(frontier) & ~seen
            seen, frontier = seen | level, level & healthy
            order += members(level & state)
        return order

    def drift(self, state: int, f: dict[int, int], scale: int) -> int:
        """Lemma 5: scale times the drift of height + f / scale."""
        infected = ~(state | self.column) if self.fast else state
        total = 0
        for v in members(state | self.column if self.fast else self.around(state) & ~state):
            if not (sources := self.neighbours[v] & infected):
                continue
            rate = sum(map(self.rates[v].__getitem__, members(sources)))
            rises = v < self.width
            after = (infected | 1 << v) << self.width * rises
            kept = self.in_order((~after if self.fast else after) & self.window & ~self.column)
            while self.fast or rises or v in kept:  # rather than forget v, the slow chain stays
                if (target := self.reduced(kept)) in f:
                    total += rate * (scale * rises + f[target] - f[state])
                    break
                if not kept:
                    require(not self.fast, "a move of the fast chain leads to no listed state")
                    break
                kept.pop()
        return total


def check_periodic(reader: Reader) -> tuple[str, Fraction, Fraction, int]:
    """The graph in words, and bounds on its speed, to be multiplied by a power of ten."""
    width, exponent, low, high = old_read_graph(reader)
    lower = upper = Fraction(0)
    uncovered = {row for row in range(width) if unroll(high, row)[1]}
    require(uncovered, "no path leads forward")
    for _ in range(reader.field("slow", 0, width)):
        floor = reader.rational(reader.line("floor", 1)[0])  # Lemma 2: fewer edges are slower
        edges = {edge: rate for edge, rate in low.items() if rate >= floor}
        lower = max(lower, check_chain(reader, width, edges, fast=False)[1])
    for _ in range(reader.field("fast", 0, width)):
        rows, bound = check_chain(reader, width, high, fast=True)
        upper, uncovered = max(upper, bound), uncovered - set(rows)
    require(not uncovered, "a component has no fast chain")
    return old_describe(width, exponent, low, high), lower, upper, exponent


def check_chain(reader: Reader, width: int, edges: Edges, fast: bool) -> tuple[list[int], Fraction]:
    """The rows of the next chain in the file, and the bound that it proves."""
    rows, symmetries, bits, count = old_read_chain(reader, width)
    chain = Chain(edges, rows, symmetries, fast)
    f = {state << len(rows): value for state, value in reader.potentials(count)}
    require(len(f) == count, "a state is listed twice")
    require(max(f) <= chain.window, "a state reaches beyond the window")
    drift = (max if fast else min)(chain.drift(state, f, 2**bits) for state in f)
    return rows, drift * chain.unit / 2**bits


def read_plane(reader: Reader) -> tuple[int, list[Fraction], list[Fraction]]:
    """A power of ten that multiplies all rates, and [vertical, horizontal], lowest and highest."""
    exponent = reader.field("exponent", -(2**21), 2**21)
    v, high_v = map(reader.rational, reader.line("vertical", 2))
    h, high_h = map(reader.rational, reader.line("horizontal", 2))
    reader.expect(v <= high_v > 0 < h <= high_h, "positive rates, each lowest before its highest")
    reader.seal()
    return exponent, [v, h], [high_v, high_h]


def describe_plane(exponent: int, low: list[Fraction], high: list[Fraction]) -> str:
    v, h = (f"{a}" if a == b else f"{a} to {b}" for a, b in zip(low, high, strict=True))
    unit = f", both times 10^{exponent}" * bool(exponent)
    return f"the square lattice, with vertical rate {v} and horizontal rate {h}{unit}"


def old_read_particles(reader: Reader) -> tuple[Fraction, list[tuple[int, int]], int]:
    """What precedes the states: the tilt, the cell of each bit, and the number of states."""
    tilt = reader.rational(reader.line("tilt", 1)[0])
    reader.expect(1 < tilt <= 64, "a tilt above 1 and at most 64")
    cells: list[tuple[int, int]] = []
    for _ in range(reader.field("window", 0, WINDOW)):
        x, y = (reader.integer(word, -WINDOW, WINDOW) for word in reader.line("", 2))
        reader.expect((x, y) not in [(0, 0), *cells], "a new cell other than 0 0")
        cells.append((x, y))
    require(all((x, -y) in cells for x, y in cells), "the window is not symmetric")
    return tilt, cells, reader.field("states", 1, MAX_STATES)


def particle_growth(
    v: Fraction, h: Fraction, z: Fraction, cells: list[tuple[int, int]], f: dict[int, int]
) -> Fraction:
    """The least gamma >= 0 that satisfies (G) of plane.md. Sets of cells are bit masks."""
    require(
        0 in f and min(f.values()) > 0, "the empty state must be listed, and all weights positive"
    )
    require(max(f) < 2 ** len(cells), "a state reaches beyond the window")
    unit = v.denominator * h.denominator * z.denominator * z.numerator  # makes all rates integers
    steps = [(1, 0, h), (-1, 0, h), (0, 1, v), (0, -1, v)]
    edges = [(x, y, int(unit * rate), int(unit * rate * z**x)) for x, y, rate in steps]
    bits = defaultdict(int, {cell: 1 << i for i, cell in enumerate(cells)})  # 0 outside the window
    mirror = {0: 0} | {bits[x, y]: bits[x, -y] for x, y in cells}

    def weight(known: int, image: int, learnt: int, otherwise: int) -> int:
        """Of the first listed set, as cells are lost lowest first, unless `learnt` is lost."""
        while not (found := f.get(max(known, image))):
            if (lost := known & -known) == learnt:
                return otherwise
            known, image = known ^ lost, image ^ mirror[lost]
        return found

    top, bottom = 0, 1
    for state, own in f.items():
        known = [cells[i] for i in members(state)]
        image = sum(bits[x, -y] for x, y in known)
        total = 0
        for dx, dy, rate, tilted in edges:
            child = 0
            for x, y in known:
                child |= bits[x - dx, y - dy]
                if (new := bits[x + dx, y + dy]) & ~state:
                    total += rate * (weight(state | new, image | mirror[new], new, own) - own)
            if state & bits[dx, dy]:  # this edge infects the head, and the particle dies
                total -= rate * own
            else:  # the child on this edge knows the head too
                child |= bits[-dx, -dy]
                total += tilted * weight(child, sum(mirror[1 << i] for i in members(child)), 0, 0)
        if total * bottom > top * own:
            top, bottom = total, own
    return Fraction(top, bottom * unit)


def check_plane(reader: Reader) -> tuple[str, Fraction, Fraction, int]:
    """As check_periodic. The lemmas are those of docs/proofs/plane.md."""
    exponent, (v, h), (high_v, high_h) = graph = read_plane(reader)
    lower = h * Fraction(2**20 + math.isqrt(math.floor((9 + 16 * v / h) * 4**20)), 2**22)  # Lemma 2
    if width := reader.field("cylinder", 0, MAX_WIDTH):  # Lemma 1
        edges = {(i, i, 1): h for i in range(width)}
        for i in range(width if v and width > 1 else 0):
            edge = min(i, (i + 1) % width), max(i, (i + 1) % width), 0
            edges[edge] = edges.get(edge, 0) + v
        lower = max(lower, check_chain(reader, width, edges, fast=False)[1])

    z, cells, count = old_read_particles(reader)
    f = dict(reader.potentials(count))
    require(len(f) == count, "a state is listed twice")
    gamma = particle_growth(high_v, high_h, z, cells, f)
    # decimal's ln is correctly rounded, so the number before it is below the true logarithm.
    down = decimal.Context(40 + z.denominator.bit_length(), decimal.ROUND_FLOOR)
    log_z = down.next_minus(down.ln(down.divide(z.numerator, z.denominator)))
    return describe_plane(*graph), lower, gamma / Fraction(log_z), exponent  # Lemma 4


KINDS: dict[str, Callable[[Reader], tuple[str, Fraction, Fraction, int]]] = {
    "periodic": check_periodic,
    "plane": check_plane,
}


def check(path: str) -> tuple[str, Fraction, Fraction, int]:
    with open(path, "rb") as file:
        reader = Reader(file)
        reader.expect(reader.kind in KINDS, "a known kind of graph")
        result = KINDS[reader.kind](reader)
        reader.end()
    return result


def outward(lower: Fraction, upper: Fraction, exponent: int) -> str:
    digits = 5 + (int(lower / (upper - lower)).bit_length() * 3 // 10 if lower < upper else 25)
    ends = []
    for end, rounding in (lower, decimal.ROUND_FLOOR), (upper, decimal.ROUND_CEILING):
        context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
        ends.append(context.scaleb(context.divide(end.numerator, end.denominator), exponent))
    return f"[{ends[0]}, {ends[1]}]"


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit("usage: python checker.py FILE")
    try:
        graph, lower, upper, exponent = check(arguments[0])
    except (OSError, ValueError, MemoryError) as error:
        sys.exit(f"not verified: {str(error) or 'out of memory'}")
    print(graph)
    if lower:
        print("time constant in", outward(1 / upper, 1 / lower, -exponent))
    print("speed in", outward(lower, upper, exponent))


if __name__ == "__main__":
    main(sys.argv[1:])
