/*
 * Time, in nanoseconds.
 */
#pragma once

#include "kernel/lib/base.h"

#define MICROSECOND 1000ull
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define NEVER UINT64_MAX

void clock_init(void);

/* Since boot. */
uint64_t clock_now(void);

/* Takes so many cycles of the processor's counter out of the clock, as if they had never been. */
void clock_skip_cycles(uint64_t cycles);

/* Since the start of 1970, in the local time that the machine's real-time clock keeps. */
uint64_t clock_local(void);
