/*
 * A clock that stands still until it is moved.
 */
#include "kernel/sched/clock.h"

#include "tests/unit/support/support.h"

#define START (1700000000 * SECOND) /* 14 November 2023, 22:13:20 */

static uint64_t now;

void clock_advance(uint64_t nanoseconds)
{
    now += nanoseconds;
}

uint64_t clock_now(void)
{
    return now;
}

uint64_t clock_local(void)
{
    return START + now;
}
