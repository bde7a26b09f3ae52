/*
 * The kernel's log, on the first serial port, and its last words.
 */
#pragma once

#include "kernel/lib/base.h"

/* Writes one line; the newline is added. Never sleeps. */
void log_line(const char *pattern, ...) PRINTF_LIKE(1);

/* Says that the running task may have "no more than `most` `what`", a literal. Never sleeps. */
void log_limit(uint32_t most, const char *what);

/* Whether a limit refuses that many; if so, the log names it. */
static inline bool over_limit(uint64_t wanted, uint32_t most, const char *what)
{
    if (wanted > most)
        log_limit(most, what);
    return wanted > most;
}

/* A kernel bug, never a guest's mistake: prints a backtrace and stops the machine. */
NORETURN void panic(const char *pattern, ...) PRINTF_LIKE(1);

#define ASSERT(promise) \
    ((promise) ? (void)0 : panic("%s:%d: broken promise: %s", __FILE__, __LINE__, #promise))
