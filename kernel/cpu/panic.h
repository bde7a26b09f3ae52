/*
 * A panic that reports the registers of a trap rather than those of its caller.
 */
#pragma once

#include "kernel/cpu/regs.h"
#include "kernel/lib/log.h"

NORETURN void panic_at(const struct user_regs *regs, const char *pattern, ...) PRINTF_LIKE(2);
