"""Recheck a certificate of ladderfpp with the standard library alone: python checker.py FILE

The format is in docs/certificates.md, and the lemmas in docs/proofs/strips.md and plane.md. The
file gives a graph, lists of states and their potentials. Every move is derived here, exactly.
"""

import decimal
import io
import math
import struct
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product

MAX_WIDTH, WINDOW, MAX_SYMMETRIES, MAX_STATES, MAX_BITS = 32, 128, 512, 10**8, 4096

# The rate of the edges (x, i)-(x + forward, j), by (i, j, forward). If forward is 0, then i < j.
Edges = dict[tuple[int, int, int], Fraction]


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


class Reader:
    """The lines of a certificate. It reads the header at once, which names the `kind`."""

    def __init__(self, file: io.BufferedReader) -> None:
        wide = file.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")
        self.text = io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig", "replace")
        self.number, self.checksum, self.sealed = 0, 0, False
        header = self.text.readline(100).split()
        require(header[:2] == ["ladderfpp", "certificate"], "this is no ladderfpp certificate")
        require(header[2:] == ["1"], "this certificate is not of format 1: try a newer ladderfpp")
        self.number = 1
        self.kind = self.line("kind", 1)[0]

    def expect(self, condition: object, wanted: str) -> None:
        if not condition:
            raise ValueError(f"line {self.number}: expected {wanted}")

    def line(self, keyword: str = "", count: int | None = None) -> list[str]:
        """The words of the next line that is not blank, after its keyword."""
        words: list[str] = []
        while not words:
            text = self.text.readline(3 * MAX_BITS)
            self.number += 1
            require(text, "the file is cut short")
            self.expect(len(text) < 3 * MAX_BITS, "a shorter line")
            words = text.split()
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
        self.expect(least <= number <= most, "a number within the limits")
        return number

    def field(self, keyword: str, least: int, most: int) -> int:
        return self.integer(self.line(keyword, 1)[0], least, most)

    def rational(self, word: str) -> Fraction:
        top, bottom = word.split("/", 1) if "/" in word else (word, "1")
        return Fraction(self.integer(top, 0, 2**MAX_BITS), self.integer(bottom, 1, 2**MAX_BITS))

    def seal(self) -> None:
        """Damage to the graph would give true bounds on another graph, so it has a checksum."""
        self.sealed = True
        seal = self.line("seal", 1)[0].lower()
        require(seal == f"{self.checksum:08x}", "the graph does not match its seal: it was altered")

    def potentials(self, count: int) -> Iterator[tuple[int, int]]:
        """That many states, each with its potential."""
        last, most = 2**WINDOW - 1, 4**MAX_BITS
        least = -most
        for _ in range(count):
            state, potential = self.line("", 2)
            yield self.integer(state, 0, last, 16), self.integer(potential, least, most, 16)

    def end(self) -> None:
        self.line("end", 0)
        rest = self.text.read(MAX_BITS)
        require(len(rest) < MAX_BITS and not rest.strip(), "the file goes on after its end")


def read_graph(reader: Reader) -> tuple[int, int, Edges, Edges]:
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


def describe(width: int, exponent: int, low: Edges, high: Edges) -> str:
    lines = [f"rows 0 to {width - 1}" + f", with all rates times 10^{exponent}" * bool(exponent)]
    for (i, j, forward), rate in high.items():
        least = low.get((i, j, forward), 0)
        rates = rate if least == rate else f"{least} to {rate}"
        lines.append(f"(x, {i})-(x{' + 1' * forward}, {j}) at rate {rates}")
    return "\n".join(lines)


def read_chain(reader: Reader, width: int) -> tuple[list[int], list[list[int]], int, int]:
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
    width, exponent, low, high = read_graph(reader)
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
    return describe(width, exponent, low, high), lower, upper, exponent


def check_chain(reader: Reader, width: int, edges: Edges, fast: bool) -> tuple[list[int], Fraction]:
    """The rows of the next chain in the file, and the bound that it proves."""
    rows, symmetries, bits, count = read_chain(reader, width)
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


def read_particles(reader: Reader) -> tuple[Fraction, list[tuple[int, int]], int]:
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

    z, cells, count = read_particles(reader)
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
