"""Recheck a certificate of ladderfpp with the standard library alone: python checker.py FILE

The format is in docs/certificates.md, and the lemmas are in docs/proofs/strips.md. The file gives
a graph, lists of states and their potentials. Every move is derived here, and all is exact.
"""

import decimal
import io
import math
import struct
import sys
import zlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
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
        require(not self.text.read(MAX_BITS).strip(), "the file goes on after its end")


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
    """What precedes the states: the rows, the symmetries, the scale and the number of states."""
    rows = [reader.integer(word, 0, width - 1) for word in reader.line("rows")]
    reader.expect(0 < len(rows) == len(set(rows)), "distinct rows")
    symmetries = [list(range(len(rows)))]
    for _ in range(reader.field("symmetries", 0, MAX_SYMMETRIES - 1)):
        symmetries.append([reader.integer(word, 0, width - 1) for word in reader.line()])
        reader.expect(sorted(symmetries[-1]) == symmetries[0], "a permutation")
    scale = 2 ** reader.field("bits", 0, MAX_BITS)
    return rows, symmetries, scale, reader.field("states", 1, MAX_STATES)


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
        self.column, self.window = 2**width - 1, 2 ** (width * (depth + 1)) - 1
        self.rates: list[dict[int, int]] = [{} for _ in range(width * (depth + 2))]
        for (i, j, forward), rate in edges.items():
            for d in range(depth + 1 if i in columns else 0):
                u = (d + (columns[i] % stride + forward) // stride) * width + rows.index(i)
                v = d * width + rows.index(j)
                self.rates[u][v] = self.rates[v][u] = int(rate * denominator)
        self.neighbours = [sum(1 << u for u in ends) for ends in self.rates]
        self.around = lru_cache(2**16)(self.neighbourhood)

        images = [
            [g[v % width] + v - v % width for g in symmetries] for v in range(len(self.rates))
        ]
        for v, (k, g) in product(range(width), enumerate(symmetries)):
            moved = {images[u][k]: rate for u, rate in self.rates[v].items()}
            require(moved == self.rates[g[v]], "a symmetry does not keep the graph")
        group = set(map(tuple, symmetries))
        self.closed = all(tuple(map(g.__getitem__, h)) in group for g in group for h in group)
        # For speed, one integer holds the images under all symmetries, in 24 bytes each.
        self.images = [sum(1 << 192 * k + u for k, u in enumerate(each)) for each in images]
        self.layout = struct.Struct("24s" * len(symmetries))

    def neighbourhood(self, mask: int) -> int:
        return self.window & reduce(int.__or__, map(self.neighbours.__getitem__, members(mask)), 0)

    def reduced(self, vertices: list[int]) -> int:
        """The least image of a set, again and again until none is less. A group needs one go."""
        images = sum(map(self.images.__getitem__, vertices)).to_bytes(self.layout.size, "big")
        least = int.from_bytes(min(self.layout.unpack(images)), "big")
        if self.closed or least == sum(1 << v for v in vertices):
            return least
        return self.reduced(members(least))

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
    for fast in False, True:
        for _ in range(reader.field("fast" if fast else "slow", 0, width)):
            rows, symmetries, scale, count = read_chain(reader, width)
            chain = Chain(high if fast else low, rows, symmetries, fast)
            f = {state << len(rows): value for state, value in reader.potentials(count)}
            require(len(f) == count, "a state is listed twice")
            require(max(f) <= chain.window, "a state reaches beyond the window")
            drifts = (chain.drift(state, f, scale) for state in f)
            if fast:
                upper = max(upper, max(drifts) * chain.unit / scale)
                uncovered -= set(rows)
            else:
                lower = max(lower, min(drifts) * chain.unit / scale)
    require(not uncovered, "a component has no fast chain")
    return describe(width, exponent, low, high), lower, upper, exponent


KINDS: dict[str, Callable[[Reader], tuple[str, Fraction, Fraction, int]]] = {
    "periodic": check_periodic,
}


def check(path: str) -> tuple[str, Fraction, Fraction, int]:
    with open(path, "rb") as file:
        reader = Reader(file)
        reader.expect(reader.kind in KINDS, "a known kind of graph")
        result = KINDS[reader.kind](reader)
        reader.end()
    return result


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit("usage: python checker.py FILE")
    try:
        graph, lower, upper, exponent = check(arguments[0])
    except (OSError, ValueError, MemoryError) as error:
        sys.exit(f"not verified: {str(error) or 'out of memory'}")
    digits = 3 + (int(lower / (upper - lower)).bit_length() * 3 // 10 if lower < upper else 27)
    ends = []
    for end, rounding in (lower, decimal.ROUND_FLOOR), (upper, decimal.ROUND_CEILING):
        context = decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)
        ends.append(context.scaleb(context.divide(end.numerator, end.denominator), exponent))
    print(f"{graph}\nspeed in [{ends[0]}, {ends[1]}]")


if __name__ == "__main__":
    main(sys.argv[1:])
