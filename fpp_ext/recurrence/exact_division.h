/* Division of a long number by an odd word, from the low end, which tells whether it was exact. */

#define HIGH_PRODUCT(x, y) ((unsigned long) ((unsigned __int128) (x) * (y) >> 64))

static __attribute__((noinline)) int /* inlined, it runs out of registers */
divide_limbs(unsigned long *quotient, const unsigned long *limbs, long size, unsigned long odd)
{
    unsigned long inverse = 3 * odd ^ 2, carry = 0; /* right to 5 bits, and Newton's step doubles that */
    for (int i = 0; i < 4; i++)
        inverse *= 2 - odd * inverse;
    const unsigned long next_inverse = -HIGH_PRODUCT(odd, inverse) * inverse; /* its second limb */

    /* After i limbs, odd * quotient = dividend mod B^i + carry * B^i, for B = 2^64.
     * Each step waits for the carry, so it takes two limbs. */
    long i = 0;
    for (; i + 1 < size; i += 2)
    {
        const unsigned long x = limbs[i] - carry, borrow = limbs[i] < carry, y = limbs[i + 1];
        const unsigned __int128 low = (unsigned __int128) x * inverse;
        const unsigned long high = (low >> 64) + x * next_inverse + (y - borrow) * inverse;
        const unsigned long below = HIGH_PRODUCT((unsigned long) low, odd);
        quotient[i] = low, quotient[i + 1] = high;
        carry = HIGH_PRODUCT(high, odd) + (y < below + borrow);
    }
    if (i < size)
    {
        quotient[i] = (limbs[i] - carry) * inverse;
        carry = HIGH_PRODUCT(quotient[i], odd) + (limbs[i] < carry);
    }
    return carry == 0;
}
