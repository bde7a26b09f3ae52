/*
 * An inbox carries events from an interrupt handler, which may not sleep, to one task, which may.
 * It keeps only their order: they lie in an array of the owner's, INBOX_SIZE long.
 */
#pragma once

#include "kernel/sched/wait.h"

enum { INBOX_SIZE = 256 };

struct inbox {
    struct wait_queue reader;
    unsigned added, taken;
};

/* Returns the index for the handler to fill. Events that find the inbox full are lost: -1. */
static inline int inbox_add(struct inbox *inbox)
{
    wake_all(&inbox->reader);
    return inbox->added - inbox->taken < INBOX_SIZE ? (int)(inbox->added++ % INBOX_SIZE) : -1;
}

/* Sleeps until there is an event, and returns its index. Copy it out before sleeping again. */
static inline unsigned inbox_take(struct inbox *inbox)
{
    while (inbox->taken == inbox->added)
        wait_on(&inbox->reader);
    return inbox->taken++ % INBOX_SIZE;
}
