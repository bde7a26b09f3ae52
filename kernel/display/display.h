/*
 * The display: the desktop, with sessions side by side, or VGA text, with one at a time.
 */
#pragma once

#include "kernel/console/console.h"
#include "kernel/multiboot.h"

/* Obeys the options `display=text` and `resolution=WxH`, unless the loader has left text mode. */
void display_init(const struct multiboot_framebuffer *loaders);

bool display_is_desktop(void);

/* Something on the screen may have changed: it is redrawn soon. Safe in an interrupt handler. */
void display_refresh(void);

/* This is called at every trap, so it avoids the call if it can. */
static inline void display_console_ran(const struct console *console)
{
    extern bool display_is_stale;
    if (console->shown && !display_is_stale)
        display_refresh();
}

/* Draws now, and never again: the machine is about to stop. May sleep. */
void display_finish(void);

void display_show_panic(const char *report);
