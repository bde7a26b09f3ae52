/*
 * The rows of text that are Atrium's own: the status line, and a session's title.
 */
#pragma once

#include "kernel/console/console.h"

enum { LONGEST_ROW = 512 };
enum { COLOUR_PLAIN = 0x07, COLOUR_STATUS = 0x70, COLOUR_FOCUS = 0x1F, COLOUR_ALERT = 0x4F };

struct row {
    unsigned length, width;
    uint16_t cells[LONGEST_ROW];
};

void row_start(struct row *row, unsigned width);

/* What does not fit is left out. */
void row_append(struct row *row, uint8_t colour, const char *text);
void row_pad(struct row *row, uint8_t colour, unsigned end);

/* Both fill a row that has been started. */
void status_line(struct row *row);
void status_title(struct row *row, const struct console *console);
