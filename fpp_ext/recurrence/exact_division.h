/* (a x + b y) / d for long x and y, in one pass from the low end, if the division is exact. */

#define FACTOR_BITS 61

/* The product of some limbs and a factor below 2^FACTOR_BITS in size. */
typedef struct
{
    const unsigned long *limbs;
    long size, factor;
} Multiple;

/* The divisor is odd and below 2^62, and `size` exceeds those of x and y. Returns the sign of the
 * quotient, with 1 for zero, or 0 if there is a remainder. */
static __attribute__((noinline)) int /* inlined, it runs out of registers */
divide_sum(unsigned long *quotient, long size, Multiple x, Multiple y, unsigned long odd)
{
    typedef unsigned __int128 Wide;
    unsigned long inverse = 3 * odd ^ 2; /* right to 5 bits, and Newton's step doubles that */
    for (int i = 0; i < 4; i++)
        inverse *= 2 - odd * inverse;

    /* With B = 2^64, -a x = a ~x + a - a B^size. So every product is of unsigned words. */
    const unsigned long flip_x = x.factor >> 63, a = (x.factor ^ flip_x) - flip_x;
    const unsigned long flip_y = y.factor >> 63, b = (y.factor ^ flip_y) - flip_y;
    const long negated = (a & flip_x) + (b & flip_y);

    /* After i limbs, their sum is odd * quotient + (carry - owed) B^i, with |carry| <= 2^62 + 1 and
     * owed < odd. Kept apart, only one subtraction waits for the last quotient. */
    long carry = negated;
    unsigned long owed = 0, low;
    for (long i = 0; i < size; i++)
    {
        const unsigned long u = (i < x.size ? x.limbs[i] : 0) ^ flip_x;
        const unsigned long v = (i < y.size ? y.limbs[i] : 0) ^ flip_y;
        const __int128 sum = (__int128) ((Wide) a * u + (Wide) b * v) + carry;
        carry = (long) (sum >> 64) - __builtin_sub_overflow((unsigned long) sum, owed, &low);
        quotient[i] = low * inverse;
        owed = (Wide) quotient[i] * odd >> 64;
    }

    /* The whole sum is below B^size in size, so -odd <= carry <= 0, and only the ends divide. */
    carry = carry - (long) owed - negated;
    if (carry != -(long) odd)
        return carry == 0;
    for (long i = 0, borrow = 0; i < size; borrow |= quotient[i++] != 0)
        quotient[i] = -quotient[i] - borrow;
    return -1;
}
