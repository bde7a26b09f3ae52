/*
 * One line of a screen, as colours. `colours` has room for a strip more than the line. May sleep.
 */
#pragma once

#include "kernel/console/screen.h"

void scan_text(const struct screen *screen, const uint16_t *cells, unsigned y, uint32_t *colours);
void scan_graphics(const struct screen *screen, unsigned y, uint32_t *colours);

/* Lays a pointer over line `y`. */
void scan_pointer(const struct mouse_pointer *pointer, unsigned y, unsigned width,
                  uint32_t *colours);
