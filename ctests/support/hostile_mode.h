/* The floating-point mode in which Go can least run. It needs _GNU_SOURCE. */
#ifndef HOSTILE_MODE_H
#define HOSTILE_MODE_H

#include <fenv.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

/* Trapping inexact results kills any code that computes in this mode, Go's runtime included. */
static inline void set_hostile_mode(void)
{
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
#if defined(__x86_64__)
    _mm_setcsr(_mm_getcsr() | 0x8040); /* flush to zero, and read subnormal numbers as zero */
#endif
}

static inline unsigned floating_point_mode(void)
{
#if defined(__x86_64__)
    return _mm_getcsr();
#else
    return (unsigned)(fegetround() | fetestexcept(FE_ALL_EXCEPT));
#endif
}

#endif
