/*
 * A session's video adapter, in text mode. Its memory is ordinary pages, so writes do not trap.
 */
#pragma once

#include "kernel/console/console.h"

struct session;

enum { TEXT_MEMORY = 0xB8000, TEXT_MEMORY_SIZE = 32 * KB };

enum crtc_register {
    CRTC_CURSOR_START = 0x0A,
    CRTC_CURSOR_END = 0x0B,
    CRTC_START_HIGH = 0x0C,
    CRTC_CURSOR_HIGH = 0x0E,
    CRTC_REGISTERS = 0x19,
};

enum { CURSOR_HIDDEN = 0x20 };

struct vga {
    struct mem_object *memory;
    uint8_t columns, rows;
    uint8_t crtc_index;
    uint8_t crtc[CRTC_REGISTERS];
};

bool vga_create(struct session *session);
void vga_describe(const struct vga *vga, struct text_screen *screen);

/* Sets a pair of registers that holds a number of cells, high byte first. */
void vga_set_cell_address(struct vga *vga, enum crtc_register high, uint16_t cell);

uint8_t vga_read_port(struct session *session, uint16_t port);
void vga_write_port(struct session *session, uint16_t port, uint8_t value);
