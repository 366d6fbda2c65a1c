/* Long integers as polynomials modulo four primes, and their truncated Fourier transforms.
 *
 * A vector holds one number's residues, a prime in each lane. They are integers, kept in doubles,
 * and at most 2.5 p in size between functions. See docs/proofs/transforms.md, which needs rounding
 * to nearest. A transform of a given `length`, a power of two, may overwrite that many vectors.
 */

#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__)
#error "the residues need plain IEEE 754 double arithmetic"
#endif

typedef double Residues __attribute__((vector_size(32)));
typedef int64_t Words __attribute__((vector_size(32)));
#define EACH_LANE(x) ((Residues) {x, x, x, x})

#ifdef __x86_64__
#include <immintrin.h>
#define KERNEL __attribute__((target("avx2,fma"))) static
#define transforms_are_fast() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define fused _mm256_fmadd_pd
#define nearest(...) _mm256_round_pd((__VA_ARGS__), _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#else /* GMP multiplies, and nothing below is called. */
#define KERNEL static
#define transforms_are_fast() 0
#define fused nearest
#define nearest(...) (__builtin_trap(), primes)
#endif

#define DIGIT_BYTES 11
#define HALF_DIGIT 44 /* bits */
#define HALF_MASK ((UINT64_C(1) << HALF_DIGIT) - 1)
#define MAX_LEVELS 22

#define EACH_PRIME(f) {f 0x2fffff1000001, f 0x2ffffe5000001, f 0x2ffff9e000001, f 0x2ffff91000001}
static const Residues primes = EACH_PRIME(), reciprocals = EACH_PRIME(1.0 /);

/* Filled in at import. With M the product of the primes, and each residue at most p / 2 in size: */
static Residues roots[MAX_LEVELS + 1];  /* of order 2^k, each the square of the next */
static Residues scales[MAX_LEVELS + 1]; /* 1 / (2^k M / p) */
static int64_t cofactors[3][4];         /* M / p in half digits, of which the last has 61 bits */

KERNEL inline Residues
reduced(Residues x)
{
    return fused(nearest(x * reciprocals), -primes, x);
}

KERNEL inline Residues
times(Residues x, Residues y) /* Lemma 1 */
{
    const Residues high = x * y;
    return fused(nearest(x * (y * reciprocals)), -primes, high) + fused(x, y, -high);
}

/* Block j of any level is a remainder modulo z^n - w[j]^2. Blocks 2j and 2j + 1 are its halves. */
KERNEL void
fill_twiddles(Residues *w, long length)
{
    w[0] = roots[0];
    for (long level = 2, half = 1; 4 * half <= length; level++, half *= 2)
        for (long j = 0; j < half; j++)
            w[half + j] = reduced(times(w[j], roots[level]));
}

KERNEL inline Residues
inverse_twiddle(const Residues *w, long j)
{
    return j ? -w[j ^ (INT64_MAX >> __builtin_clzl(j))] : w[0];
}

/* Two levels at once, on block j of 4 n vectors. */
KERNEL inline void
split_in_four(Residues *x, long n, long j, const Residues *w)
{
    const Residues outer = w[j], left = w[2 * j], right = w[2 * j + 1];
    for (const Residues *end = x + n; x < end; x++)
    {
        const Residues a = reduced(x[0]), b = x[n];
        const Residues c = times(x[2 * n], outer), d = times(x[3 * n], outer);
        const Residues s = times(b + d, left), t = times(b - d, right);
        x[0] = a + c + s, x[n] = a + c - s, x[2 * n] = a - c + t, x[3 * n] = a - c - t;
    }
}

KERNEL inline void
join_four(Residues *x, long n, long j, const Residues *w)
{
    const Residues outer = inverse_twiddle(w, j);
    const Residues left = inverse_twiddle(w, 2 * j), right = inverse_twiddle(w, 2 * j + 1);
    for (const Residues *end = x + n; x < end; x++)
    {
        const Residues a = x[0] + x[n], b = times(x[0] - x[n], left);
        const Residues c = x[2 * n] + x[3 * n], d = times(x[2 * n] - x[3 * n], right);
        x[0] = reduced(a + c), x[n] = b + d;
        x[2 * n] = times(a - c, outer), x[3 * n] = times(b - d, outer);
    }
}

/* Replace the `filled` coefficients of block j by its first `needed` values. */
KERNEL void
forward(Residues *x, long length, long filled, long needed, long j, const Residues *w)
{
    const long half = length / 2, quarter = length / 4;
    if (length == 1)
        return;
    if (filled == length && needed == length && __builtin_ctzl(length) % 2 == 0)
    {
        if (length <= 256)
            for (long n = quarter, blocks = 1; n; n /= 4, blocks *= 4)
                for (long i = 0; i < blocks; i++)
                    split_in_four(x + 4 * n * i, n, j * blocks + i, w);
        else
        {
            split_in_four(x, quarter, j, w);
            for (long i = 0; i < 4; i++)
                forward(x + i * quarter, quarter, quarter, quarter, 4 * j + i, w);
        }
        return;
    }
    const Residues twiddle = w[j];
    long i = 0;
    for (; i < filled - half; i++)
    {
        const Residues a = reduced(x[i]), b = times(x[half + i], twiddle);
        x[i] = a + b, x[half + i] = a - b;
    }
    filled = filled < half ? filled : half;
    if (needed > half)
    {
        memcpy(x + half + i, x + i, (filled - i) * sizeof *x);
        forward(x + half, half, filled, needed - half, 2 * j + 1, w);
    }
    forward(x, half, filled, needed < half ? needed : half, 2 * j, w);
}

/* Block j holds `known` values and then its later coefficients. Replace the values by the earlier
 * coefficients. All these coefficients are multiplied by the length (Lemma 3). */
KERNEL void
backward(Residues *x, long length, long known, long j, const Residues *w)
{
    const long half = length / 2, quarter = length / 4;
    if (length == 1 || known == 0)
        return;
    if (known == length && __builtin_ctzl(length) % 2 == 0)
    {
        if (length <= 256)
            for (long n = 1, blocks = quarter; blocks; n *= 4, blocks /= 4)
                for (long i = 0; i < blocks; i++)
                    join_four(x + 4 * n * i, n, j * blocks + i, w);
        else
        {
            for (long i = 0; i < 4; i++)
                backward(x + i * quarter, quarter, quarter, 4 * j + i, w);
            join_four(x, quarter, j, w);
        }
        return;
    }
    const Residues twiddle = w[j], inverse = inverse_twiddle(w, j), one_half = (1 - primes) / 2;
    if (known < half)
    {
        for (long i = known; i < half; i++)
            x[i] = times(x[i] + times(x[half + i], twiddle), one_half);
        backward(x, half, known, 2 * j, w);
        for (long i = 0; i < known; i++)
            x[i] = reduced(x[i] + x[i] - times(x[half + i], twiddle));
        return;
    }
    backward(x, half, half, 2 * j, w);
    for (long i = known - half; i < half; i++)
    {
        x[half + i] = reduced(x[i] - times(x[half + i], twiddle));
        x[i] = reduced(x[i] + x[half + i]);
    }
    backward(x + half, half, known - half, 2 * j + 1, w);
    for (long i = 0; i < known - half; i++)
    {
        const Residues a = x[i], b = x[half + i];
        x[i] = reduced(a + b), x[half + i] = times(a - b, inverse);
    }
}

/* Replace an integer in two's complement, of so many digits, by its first `needed` values. */
KERNEL void
integer_to_values(Residues *x, long digits, long needed, long length, const Residues *w)
{
    for (long i = digits - 1; i >= 0; i--)
    {
        uint64_t low, high;
        memcpy(&low, (char *) x + DIGIT_BYTES * i, 8);
        memcpy(&high, (char *) x + DIGIT_BYTES * i + DIGIT_BYTES - 8, 8);
        const int64_t top = i == digits - 1 ? (int64_t) high >> (64 - HALF_DIGIT)
                                            : (int64_t) (high >> (64 - HALF_DIGIT));
        const double upper = top * 0x1p44, lower = (int64_t) (low & HALF_MASK);
        x[i] = reduced(EACH_LANE(upper)) + lower;
    }
    forward(x, length, digits, needed, 0, w);
}

/* Set total to x y, or add that to it. */
KERNEL void
multiply_values(Residues *total, const Residues *x, const Residues *y, long count, int add)
{
    for (long i = 0; i < count; i++)
        total[i] = add ? reduced(total[i] + times(x[i], y[i])) : times(x[i], y[i]);
}

/* Integers y with sum(y M / p) = c, from the residues of c times the length (Lemma 4). */
KERNEL inline Words
weights_of(Residues x, Residues scale)
{
    const Residues y = reduced(times(x, scale)), share = y * reciprocals;
    const Residues pairs = share + (Residues) {share[1], share[0], share[3], share[2]};
    const Residues wraps = nearest(pairs + (Residues) {pairs[2], pairs[3], pairs[0], pairs[1]});
    const Residues offset = EACH_LANE(0x1.8p52); /* where one ulp is 1 */
    return (Words) (fused(wraps, (Residues) {-primes[0]}, y) + offset) - (Words) offset;
}

KERNEL inline __int128
weighted(const int64_t *y, const int64_t *m)
{
    typedef __int128 Wide;
    return (Wide) y[0] * m[0] + (Wide) y[1] * m[1] + (Wide) y[2] * m[2] + (Wide) y[3] * m[3];
}

/* Replace the values of a polynomial with `count` coefficients by its value at the digits' base,
 * in two's complement. Returns the number of limbs. */
KERNEL long
values_to_integer(Residues *x, long count, long length, const Residues *w)
{
    const Residues scale = scales[__builtin_ctzl(length)];
    char *out = (char *) x;
    __int128 carry = 0;
    memset(x + count, 0, (length - count) * sizeof *x);
    backward(x, length, count, 0, w);
    for (long i = 0; i < count; i++)
        x[i] = (Residues) weights_of(x[i], scale);
    for (long i = 0; i < count; i++, out += DIGIT_BYTES)
    {
        int64_t y[4];
        memcpy(y, x + i, sizeof y);
        carry += weighted(y, cofactors[0]);
        uint64_t low = carry & HALF_MASK;
        carry = (carry >> HALF_DIGIT) + weighted(y, cofactors[1]);
        const uint32_t high = (uint64_t) carry >> (64 - HALF_DIGIT);
        low |= (uint64_t) carry << HALF_DIGIT;
        carry = (carry >> HALF_DIGIT) + weighted(y, cofactors[2]);
        memcpy(out, &low, sizeof low);
        memcpy(out + sizeof low, &high, sizeof high);
    }
    const __int128 rest[2] = {carry, carry >> 127};
    memcpy(out, rest, sizeof rest);
    return (count * DIGIT_BYTES + sizeof rest) / 8;
}
