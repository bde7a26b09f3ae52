/* Checks for guest programs. Each prints "ok ..." or "FAIL ...", and the end prints "done". */
#pragma once

#include <stdbool.h>
#include <stdio.h>

static int failures;

static inline void expect(const char *what, unsigned got, unsigned wanted)
{
    if (got == wanted)
        printf("ok %s\n", what);
    else
        printf("FAIL %s: got %Xh, wanted %Xh\n", what, got, wanted);
    fflush(stdout);
    failures += got != wanted;
}

static inline void check(const char *what, bool holds)
{
    expect(what, holds, true);
}

/* The errorlevel for main() to return. */
static inline int done(void)
{
    puts("done");
    return failures > 0;
}
