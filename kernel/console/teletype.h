/*
 * A plain scrolling text screen, for consoles that have no virtual VGA behind them.
 */
#pragma once

#include "kernel/console/screen.h"

struct teletype {
    struct mem_object *memory;
    uint16_t *cells; /* its one page, pinned */
    unsigned cursor;
};

/* False if there is no memory. May sleep. */
bool teletype_open(struct teletype *teletype);
void teletype_close(struct teletype *teletype);

/* Understands carriage return and line feed. Never sleeps. */
void teletype_write(struct teletype *teletype, const char *text, size_t length);
void teletype_describe(const struct teletype *teletype, struct screen *screen);
