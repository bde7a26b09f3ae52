/*
 * What every unit test includes: cmocka, and the controls of the stand-ins for the kernel's heap,
 * log, clock and waiting. There is one task, so nothing ever really sleeps.
 */
#pragma once

#include <setjmp.h>
#include <stdarg.h>

#include "kernel/lib/base.h"

#include <cmocka.h>

/* The `nth` allocation from now fails, once, counting from 1. 0 turns that off. */
void heap_fail_nth(unsigned nth);

/* Whether the failure asked for is still to come. */
bool heap_failure_pending(void);
unsigned heap_live_blocks(void);

/* The line that was logged last, or "". */
const char *log_last_line(void);

/* Time passes only by this, and by wait_until. */
void clock_advance(uint64_t nanoseconds);

/* A repeatable stream of numbers below `limit`. */
void random_seed(uint32_t seed);
uint32_t random_below(uint32_t limit);
