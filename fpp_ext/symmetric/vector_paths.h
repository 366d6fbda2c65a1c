/* One build of lanes.h for each instruction set, and the choice among them at run time. */

#include <float.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (FLT_EVAL_METHOD && FLT_EVAL_METHOD != 16)
#error "the rounding bounds need plain IEEE 754 double arithmetic"
#endif

#define BLOCK 32 /* every path takes a multiple of this many rates */
#define LARGEST_RATE 0x1p60

typedef struct
{
    double u, offset;     /* (1, 0) or (2, 2): b = offset + rate */
    double cutoff;        /* the least rate that the depths cover */
    uint8_t depths[2048]; /* by the exponent field of the rate */
} Plan;

typedef int (*Path)(double *, double *, const double *, size_t, const Plan *);

enum { PORTABLE, AVX2, AVX512 };

#define NAME portable_path
#define WIDTH 2
#define TARGET
#include "lanes.h"

#ifdef __x86_64__
#define NAME avx2_path
#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#include "lanes.h"

#define NAME avx512_path
#define WIDTH 8
#define TARGET __attribute__((target("avx512f")))
#include "lanes.h"
#endif

/* NULL if this processor cannot run the path. */
static Path
find_path(int instructions)
{
#ifdef __x86_64__
    if (instructions == AVX512 && __builtin_cpu_supports("avx512f"))
        return avx512_path;
    if (instructions == AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return avx2_path;
#endif
    return instructions == PORTABLE ? portable_path : NULL;
}
