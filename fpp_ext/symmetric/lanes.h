/* The three-term recurrence in doubles, for one vector width. See docs/proofs/doubles.md.
 *
 * vector_paths.h includes this file once for each instruction set, with NAME, WIDTH (doubles in a
 * vector) and TARGET defined. The proof holds whether or not the compiler fuses a multiply-add.
 */

#define VECTORS 4 /* independent chains, to hide latency */
#define EACH(v) _Pragma("GCC unroll 4") for (int v = 0; v < VECTORS; v++)
#define SELECT(mask, yes, no) ((Doubles) (((mask) & (Words) (yes)) | (~(mask) & (Words) (no))))

/* Returns whether any rate is left for the caller to look at. */
TARGET static int
NAME(double *lower, double *upper, const double *rates, size_t count, const Plan *plan)
{
    typedef double Doubles __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));
    typedef int64_t Words __attribute__((vector_size(8 * WIDTH)));

    const double u = plan->u, offset = plan->offset;
    const Doubles zero = {0}, one = zero + 1, ceiling = zero + LARGEST_RATE;
    const Doubles cutoff = zero + plan->cutoff, slowest = zero + u, fastest = zero + 2 * u;
    const double margin = 3 * u * 0x1p-52; /* Theorem 2: three ulps */
    Words all_covered = ~(Words) zero;

    for (size_t i = 0; i < count; i += VECTORS * WIDTH)
    {
        Doubles rate[VECTORS], total[VECTORS], gap[VECTORS], least = ceiling;
        EACH(v)
        {
            /* Lanes below the cutoff, NaNs and infinities are the caller's to redo. */
            Doubles x = *(const Doubles *) (rates + i + v * WIDTH);
            Words covered = (Words) (x >= cutoff) & (Words) (x < ceiling);
            rate[v] = SELECT(covered, x, ceiling);
            all_covered &= covered;
            least = SELECT((Words) (rate[v] < least), rate[v], least);
            total[v] = gap[v] = one;
        }

        /* Any depth beyond a lane's own only tightens its bracket. */
        int depth = 0;
        for (int lane = 0; lane < WIDTH; lane++)
        {
            int needed = plan->depths[((Words) least)[lane] >> 52 & 0x7ff];
            depth = needed > depth ? needed : depth;
        }

        for (double n = depth; depth > 0; depth--, n--)
        {
            const double constant = n * offset + 1 - u;
            if (u == 1)
                EACH(v)
                {
                    gap[v] += (n * rate[v]) * total[v];
                    total[v] += gap[v];
                }
            else
                EACH(v)
                {
                    gap[v] += (n * rate[v] + constant) * total[v];
                    total[v] = 2 * total[v] + gap[v];
                }
            if (depth % 8 == 0)
                EACH(v)
                {
                    /* An exact power of two brings total back to [1, 2). */
                    Words exponent = (Words) total[v] & INT64_C(0x7ff0000000000000);
                    Doubles scale = (Doubles) (INT64_C(0x7fe0000000000000) - exponent);
                    total[v] *= scale;
                    gap[v] *= scale;
                }
        }

        EACH(v)
        {
            Doubles speed = fastest * total[v] / (2 * total[v] - gap[v]);
            Doubles low = speed - margin, high = speed + margin;
            *(Doubles *) (lower + i + v * WIDTH) = SELECT((Words) (low > slowest), low, slowest);
            *(Doubles *) (upper + i + v * WIDTH) = SELECT((Words) (high < fastest), high, fastest);
        }
    }

    for (int lane = 0; lane < WIDTH; lane++)
        if (!all_covered[lane])
            return 1;
    return 0;
}

#undef VECTORS
#undef EACH
#undef SELECT
#undef NAME
#undef WIDTH
#undef TARGET
