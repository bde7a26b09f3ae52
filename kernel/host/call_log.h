/*
 * Logging programs' calls: all of them with the boot option `log-calls=1`, and always, once each,
 * those that are not implemented.
 */
#pragma once

#include "kernel/lib/base.h"

extern bool logging_calls;

void log_unimplemented(uint8_t vector, unsigned function);
