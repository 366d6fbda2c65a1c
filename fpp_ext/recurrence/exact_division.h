/* Division of a long number by a word, from the low end, which also tells whether it was exact. */

/* Replaces the limbs by their quotient and returns 1, or spoils them and returns 0. */
static int
divide_limbs(unsigned long *limbs, long size, unsigned long divisor)
{
    const int twos = __builtin_ctzl(divisor);
    const unsigned long odd = divisor >> twos;
    unsigned long inverse = odd, carry = 0; /* right to 3 bits, and Newton's step doubles that */
    for (int i = 0; i < 5; i++)
        inverse *= 2 - odd * inverse;
    if (limbs[0] & ((1ul << twos) - 1))
        return 0;

    /* After i limbs, odd * quotient = (the dividend >> twos) mod B^i + carry * B^i, for B = 2^64. */
    for (long i = 0; i < size; i++)
    {
        const unsigned long above = i + 1 < size ? limbs[i + 1] : 0;
        const unsigned long limb = limbs[i] >> twos | above << 1 << (63 - twos);
        limbs[i] = (limb - carry) * inverse;
        carry = ((unsigned __int128) limbs[i] * odd >> 64) + (limb < carry);
    }
    return carry == 0;
}
