import math
import random
from fractions import Fraction

import flint
import mpmath
import pytest
from flint import fmpq, fmpz
from oracles import EFFORT, assert_encloses, fraction, precise

from ladderfpp import Interval, Recurrence

FIBONACCI = Recurrence([[1], [1]], [0, 1])
SEQUENCES = {
    "fibonacci": (FIBONACCI, fmpz.fib_ui),
    "factorial": (Recurrence([[0, 1]], [1]), math.factorial),
    "catalan": (
        Recurrence([[-2, 4]], [1], leading=[1, 1]),
        lambda n: math.comb(2 * n, n) // (n + 1),
    ),
    "harmonic": (Recurrence([[-1, 2], [1, -1]], [0, 1], leading=[0, 1]), fmpq.harmonic),
    "apery": (
        Recurrence([[-5, 27, -51, 34], [1, -3, 3, -1]], [1, 5], leading=[0, 0, 0, 1]),
        lambda n: sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1)),
    ),
    "legendre": (
        Recurrence([["-1/3", "2/3"], [1, -1]], [1, "1/3"], leading=[0, 1]),
        lambda n: flint.fmpq_poly.legendre_p(n)(fmpq(1, 3)),
    ),
}


@pytest.mark.parametrize("name", SEQUENCES)
def test_known_sequences(name):
    recurrence, formula = SEQUENCES[name]
    assert recurrence.terms(30) == [formula(n) for n in range(30)]
    for n in 0, 1, 2, 3, 100, 1501:
        assert recurrence.term(n) == formula(n)
        assert_encloses(recurrence.bounds(n, 40), fmpq(formula(n)), 40)


def test_high_indices():
    assert FIBONACCI.term(10**6 + 1) == fmpz.fib_ui(10**6 + 1)
    assert SEQUENCES["factorial"][0].term(200_000) == fmpz.fac_ui(200_000)
    with precise(30):
        assert_encloses(SEQUENCES["harmonic"][0].bounds(10**5, 30), mpmath.harmonic(10**5), 30)
    with flint.ctx.workprec(1000):
        assert flint.arb.fib(10**18) in FIBONACCI.bounds(10**18, 30)
    assert FIBONACCI.bounds(10**18, 30).ball.rel_accuracy_bits() > 100


def test_random_recurrences_against_a_plain_loop():
    generator = random.Random(4)

    def number():
        size = generator.choice([3, 3, 3, 2**31, 2**62, 2**64])
        return Fraction(generator.randint(-size, size), generator.choice([1, 1, 1, 2, 15]))

    def value(polynomial, n):
        return sum(coefficient * n**j for j, coefficient in enumerate(polynomial))

    for _ in range(150 * EFFORT):
        order, start = generator.randint(1, 6), generator.randint(-20, 20)
        rows = [[number() for _ in range(generator.randint(0, 3))] for _ in range(order)]
        leading = generator.choice([[1], [-6], [Fraction(1, 2), 1], [-1, 0, -3]])
        if generator.random() < 0.4:
            rows, leading = [row[:1] for row in rows], leading[:1]
        forcing = [number() for _ in range(generator.choice([0, 0, 1, 3]))]
        terms = [number() for _ in range(order + generator.randint(0, 2))]
        recurrence = Recurrence(rows, terms, start, leading, forcing)
        for n in range(start + len(terms), start + generator.choice([10, 30, 120])):
            total = sum(value(row, n) * terms[-i] for i, row in enumerate(rows, start=1))
            terms.append((total + value(forcing, n)) / value(leading, n))
        assert list(map(fraction, recurrence.terms(len(terms)))) == terms
        last = recurrence.term(n)
        assert (int(last.p), int(last.q)) == terms[-1].as_integer_ratio()
        assert_encloses(recurrence.bounds(n, 20), terms[-1], 20)


@pytest.mark.parametrize("order", [3, 4, 5, 40])
def test_the_tree_at_higher_orders(order):
    recurrence = Recurrence([[i - 2, 1] for i in range(order)], range(order))
    expected = recurrence.terms(6000)[-1]
    assert recurrence.term(5999) == expected
    assert_encloses(recurrence.bounds(5999, 30), expected, 30)


def test_a_long_list_is_judged_by_how_its_terms_really_grow():
    assert Recurrence([[2], [-1]], [0, 1]).terms(400_000)[-1] == 399_999
    # n (n - 1) ... (n - 9) / 10!, from steps whose product is as long as n!.
    binomials = Recurrence([[0, 1]], [1], start=10, leading=[-10, 1]).terms(200_000)
    assert binomials[-1] == math.comb(200_009, 10)


def test_cancellation():
    decaying = Recurrence([["10/3"], [-1]], [1, "1/3"])
    assert_encloses(decaying.bounds(20_000, 25), Fraction(1, 3**20_000), 25)
    # (n - 3000) n!, beside a second solution n! that does not vanish.
    vanishing = Recurrence([[0, 2], [0, 1, -1]], [-3000, -2999])
    assert vanishing.bounds(3000) == Interval(0)
    assert_encloses(vanishing.bounds(3001), math.factorial(3001), 15)


def test_a_vanishing_leading_coefficient_names_n():
    recurrence = Recurrence([[1]], [1], leading=[-70, 1])
    assert recurrence.term(69) == fmpq(-1, math.factorial(69))
    for call in recurrence.term, recurrence.bounds, lambda n: recurrence.terms(n + 1):
        for n in 70, 10**12:
            with pytest.raises(ValueError, match="vanishes at n = 70,"):
                call(n)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([], []), ValueError, "at least one polynomial"),
        (([[1], [1]], [1]), ValueError, "at least 2 terms"),
        (("n + 1", [1]), TypeError, "coefficients must be a list of polynomials"),
        (([["x"]], [1]), ValueError, r"coefficients\[0\]\[0\] is not a number"),
        (([[1]], [math.inf]), ValueError, r"initial\[0\] must be finite"),
        (([[1]], [1], 0, [0]), ValueError, "vanishes at every n"),
        (([[1]], range(10**12)), ValueError, "too long"),
    ],
)
def test_bad_definitions(arguments, error, message):
    with pytest.raises(error, match=message):
        Recurrence(*arguments)


@pytest.mark.parametrize(
    ("coefficients", "initial"),
    [
        (["1/3", "1/6"], [0, 1]),
        ([0.3, 0.7], ["1/7", "-2/49"]),
        (["2/3", "-2/9"], [0, 1]),  # every fourth term is 0
        (["1/2", 2**40, -(2**39)], [1, "1/2", 3]),
        ([0, "1/6"], [6**400, 1]),
        (["n/4", "-1/10"], ["1/3", 1]),
    ],
)
def test_long_lists_of_fractions_are_in_lowest_terms(coefficients, initial):
    for forcing in 0, "n/5":
        recurrence = Recurrence(coefficients, initial, inhomogeneous=forcing)
        terms = recurrence.terms(900)
        assert all(term.q > 0 and term.p.gcd(term.q) == 1 for term in terms)
        assert terms[-4:] == [recurrence.term(n) for n in range(896, 900)]


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_steps_at_the_edge_of_a_word(order):
    generator = random.Random(order)
    for _ in range(40 * EFFORT):
        size = generator.choice([2**31, 2**61, 2**62 - 1, 2**62])
        rows = [[generator.choice([size, -size]), generator.randint(-1, 1)] for _ in range(order)]
        edge = 2 ** (64 * generator.randint(1, 3) - generator.randint(0, 2))
        terms = [generator.choice([edge, -edge]) + generator.randint(-1, 1) for _ in range(order)]
        recurrence = Recurrence(rows, terms, start=-12)
        for n in range(order - 12, 12):
            terms.append(sum((a + b * n) * terms[-i] for i, (a, b) in enumerate(rows, start=1)))
        assert [recurrence.term(n) for n in range(-12, 12)] == terms


def test_stepping_and_the_tree_in_one_term():
    recurrence = Recurrence([[i - 2, 1] for i in range(5)], range(5))
    assert recurrence.term(11_999) == recurrence.terms(12_000)[-1]


def test_division_by_a_word_knows_whether_it_is_exact():
    generator, factors = random.Random(8), [0, 1, 3, 2**61 - 1, 2**61, 2**62 - 1, 2**70]
    for _ in range(2000 * EFFORT):
        twos = generator.choice([0, 0, 1, generator.randint(0, 60)])
        divisor = generator.randint(1, 2 ** generator.randint(1, 62 - twos) - 1) << twos
        limbs = generator.choices([0, 1, 2**64 - 1, generator.getrandbits(64)], k=6)
        number = sum(limb << 64 * i for i, limb in enumerate(limbs[: generator.randint(1, 6)]))
        number = generator.choice([number, number * divisor, number - number % divisor])
        number *= generator.choice([1, -1])
        n = generator.choice([divisor, -divisor])
        recurrence = Recurrence([1], [number], leading=[n - 1, 1])
        assert recurrence.terms(2)[1] == fmpq(number, n)
        a, b = (generator.choice([1, -1]) * generator.choice(factors) for _ in "ab")
        other = generator.choice([1, -1]) * generator.choice([0, number, 2**256 - 1]) * n
        recurrence = Recurrence([a, b], [other, number], leading=[n - 2, 1])
        assert recurrence.terms(3)[2] == fmpq(a * number + b * other, n)
