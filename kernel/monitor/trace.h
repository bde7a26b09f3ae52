/*
 * The event trace, which the boot option `trace=1` sends to the launcher.
 */
#pragma once

#include "kernel/lib/base.h"

/* tools/atrium/trace.py knows these letters. */
enum trace_kind {
    TRACE_SWITCH = 'S',   /* this task now has the CPU; the text is its name */
    TRACE_TRAP = 'T',     /* the value is where */
    TRACE_FAULT = 'F',    /* a page fault; the value is its address */
    TRACE_CALL = 'C',     /* the value is the vector, above AX */
    TRACE_WAIT = 'W',     /* for the block of that name; the value is the owner's number */
    TRACE_GRANT = 'G',    /* this task has ended that owner's wait, with the lock */
    TRACE_CANCEL = 'X',   /* or without it */
    TRACE_DEADLOCK = 'D', /* that owner was not allowed to wait */
};

extern bool tracing;

void trace_init(void);

/* Never sleeps. */
void trace_record(enum trace_kind kind, const char *text, uint32_t value);

/* Off, an event costs one test. */
#define TRACE(kind, text, value) \
    (__builtin_expect(tracing, 0) ? trace_record(kind, text, value) : (void)0)

/* Sends what has been recorded. Sleeps. */
void trace_flush(void);
