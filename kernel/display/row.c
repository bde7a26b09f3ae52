/*
 * Filling a row from the left. It never grows past its width.
 */
#include "kernel/display/row.h"

void row_start(struct row *row, unsigned width)
{
    row->length = 0;
    row->width = MIN(width, LONGEST_ROW);
}

void row_append(struct row *row, uint8_t colour, const char *text)
{
    for (; *text && row->length < row->width; text++)
        row->cells[row->length++] = colour << 8 | (uint8_t)*text;
}

void row_pad(struct row *row, uint8_t colour, unsigned end)
{
    while (row->length < MIN(end, row->width))
        row_append(row, colour, " ");
}
