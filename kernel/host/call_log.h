/*
 * Logging programs' calls: all of them with the boot option `log-calls=1`, and always, once each,
 * those that are not implemented.
 */
#pragma once

#include "kernel/lib/base.h"

extern bool logging_calls;

/* Like log_line(), but fast enough for every call. May sleep. */
void log_call_line(const char *pattern, ...) PRINTF_LIKE(1);

void log_unimplemented(uint8_t vector, unsigned function);
