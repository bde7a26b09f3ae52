/*
 * One-shot timers. There is no periodic tick: the hardware is set for the earliest deadline.
 */
#pragma once

#include "kernel/lib/list.h"
#include "kernel/sched/clock.h"

struct timer {
    struct list link;
    uint64_t deadline;
    void (*expire)(struct timer *timer); /* runs as an interrupt handler */
};

void timers_init(void);
void timer_init(struct timer *timer, void (*expire)(struct timer *timer));

/* Moves a timer that is already set. A deadline of NEVER stops it. */
void timer_set(struct timer *timer, uint64_t deadline);

static inline bool timer_is_set(const struct timer *timer)
{
    return !list_is_empty(&timer->link);
}
