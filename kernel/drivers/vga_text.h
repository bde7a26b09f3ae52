/*
 * The real VGA in text mode, stretched to one row more than a PC's screen has.
 */
#pragma once

#include "kernel/lib/base.h"

enum { VGA_TEXT_COLUMNS = 80, VGA_TEXT_ROWS = 26 };

void vga_text_init(void);

/* A cell is a character in its low byte, and colours in its high byte. */
void vga_text_put_row(unsigned row, const uint16_t cells[VGA_TEXT_COLUMNS]);
void vga_text_put_cursor(unsigned row, unsigned column, bool visible);
