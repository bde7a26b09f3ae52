/*
 * The focused console as 80x25 text above a status line.
 */
#pragma once

#include "kernel/lib/base.h"

/* Sends it to a launcher that has asked for frames, and perhaps to the real VGA. May sleep. */
void text_display_draw(bool on_vga);
