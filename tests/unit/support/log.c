/*
 * The log keeps its last line, and a panic ends the test program.
 */
#include "kernel/lib/log.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/support/support.h"

static char last_line[256];

const char *log_last_line(void)
{
    return last_line;
}

void log_line(const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    (void)vsnprintf(last_line, sizeof last_line, pattern, arguments);
    va_end(arguments);
}

void log_limit(uint32_t most, const char *what)
{
    log_line("no more than %u %s", most, what);
}

void panic(const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    vprint_error(pattern, arguments);
    va_end(arguments);
    print_error("\n");
    abort();
}
