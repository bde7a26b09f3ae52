/*
 * A task's four watchpoints. Those on data are in the debug registers.
 */
#pragma once

#include "kernel/lib/base.h"

enum { WATCHPOINT_COUNT = 4 };

/* As DR7 encodes them. */
enum watch_kind { WATCH_EXECUTE = 0, WATCH_WRITE = 1, WATCH_ACCESS = 3 };

struct watchpoints {
    uint32_t address[WATCHPOINT_COUNT];
    uint32_t control;        /* DR7 */
    uint8_t on_instructions; /* a bit for each of those; the processor is not told of them */
    uint8_t hits;            /* a bit for each one that has fired */
};

/* Loads a task's watchpoints. The other three act on those of the running task. */
void watchpoints_load(const struct watchpoints *points);

/* `size` is 1, 2 or 4, and `address` a user address. Returns an index, or -1 if all are taken. */
int watchpoint_set(struct watchpoints *points, uint32_t address, uint32_t size,
                   enum watch_kind kind);
void watchpoint_clear(struct watchpoints *points, unsigned index);

/* After a debug exception: adds those that caused it to `hits`, and returns them. */
uint8_t watchpoints_collect_hits(struct watchpoints *points);

/* The same for a program that is about to run the instruction at `address`. */
uint8_t watchpoints_reach(struct watchpoints *points, uint32_t address);
