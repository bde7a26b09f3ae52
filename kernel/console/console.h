/*
 * Consoles. Each session has one: a number, a screen, and a way to receive keys. One console has
 * the focus: it is shown, and gets the keyboard.
 *
 * A session writes only its own video memory. The display (display.h) looks at that memory.
 */
#pragma once

#include "kernel/drivers/keyboard.h"
#include "kernel/lib/list.h"

struct console;
struct mem_object;

enum { SCREEN_MAX_COLUMNS = 132, SCREEN_MAX_ROWS = 60 };

/* Cells of two bytes each, row after row, somewhere in a memory object. */
struct text_screen {
    struct mem_object *memory;
    uint32_t offset;
    uint8_t columns, rows;
    uint8_t cursor_column, cursor_row;
    bool cursor_visible;
};

/* None of these may sleep or allocate: they can run in an interrupt handler. */
struct console_ops {
    void (*key)(struct console *console, enum key key, bool released);
    bool (*type)(struct console *console, char letter); /* false if it has no room just now */
    void (*kill)(struct console *console);
    void (*describe)(struct console *console, struct text_screen *screen);
};

struct console {
    struct list link;
    unsigned number;
    char title[16];
    const struct console_ops *ops;
};

extern struct list consoles; /* by rising number */
extern struct console *focused_console;

/* The caller has filled in all but the link. */
void console_open(struct console *console);
void console_close(struct console *console);

/* NULL if there is none. */
struct console *console_find(unsigned number);

void console_focus(struct console *console);
void console_focus_neighbour(bool next);

/* Passes a key to the focused console. */
void console_send_key(enum key key, bool released);

/* Copies the cells out, into room for the largest screen. May sleep; the console may be gone then.
 */
void console_read_screen(struct console *console, struct text_screen *screen, uint16_t *cells);
