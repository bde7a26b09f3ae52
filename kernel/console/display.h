/*
 * The display shows the focused console above a status line.
 */
#pragma once

#include "kernel/console/console.h"

void display_init(void);

/* Something on the screen may have changed: it is redrawn soon. Safe in an interrupt handler. */
void display_refresh(void);

static inline void display_console_ran(const struct console *console)
{
    if (console == focused_console)
        display_refresh();
}

/* Draws now, and never again: the machine is about to stop. May sleep. */
void display_finish(void);

void display_show_panic(const char *report);
