/*
 * The virtual video adapter: text memory, the cursor, the visible page and the retrace signals.
 */
#include "vdm/session.h"

enum {
    PORT_MISCELLANEOUS = 0x3CC,
    PORT_CRTC_INDEX = 0x3D4,
    PORT_CRTC_DATA = 0x3D5,
    PORT_STATUS = 0x3DA
};
enum { MISCELLANEOUS_COLOUR_TEXT = 0x67, STATUS_BLANK = 0x01, STATUS_VERTICAL_RETRACE = 0x08 };
enum { LINE_NANOSECONDS = 31778, VISIBLE_NANOSECONDS = 25422, LINES = 449, VISIBLE_LINES = 400 };

bool vga_create(struct session *session)
{
    struct vga *vga = &session->vga;
    *vga =
        (struct vga){object_create(TEXT_MEMORY_SIZE / PAGE_SIZE, true), .columns = 80, .rows = 25};
    if (!vga->memory)
        return false;
    bool mapped =
        space_map(session->space, TEXT_MEMORY, vga->memory, 0, vga->memory->size, MAY_ALL);
    object_drop(vga->memory);
    return mapped;
}

static uint16_t cell_address(const struct vga *vga, enum crtc_register high)
{
    return vga->crtc[high] << 8 | vga->crtc[high + 1];
}

void vga_set_cell_address(struct vga *vga, enum crtc_register high, uint16_t cell)
{
    vga->crtc[high] = cell >> 8;
    vga->crtc[high + 1] = cell;
}

void vga_describe(const struct vga *vga, struct text_screen *screen)
{
    unsigned cells = vga->columns * vga->rows;
    unsigned start = MIN(cell_address(vga, CRTC_START_HIGH), TEXT_MEMORY_SIZE / 2 - cells);
    unsigned cursor = cell_address(vga, CRTC_CURSOR_HIGH) - start;
    bool visible = cursor < cells && !(vga->crtc[CRTC_CURSOR_START] & CURSOR_HIDDEN);
    *screen = (struct text_screen){
        .memory = vga->memory,
        .offset = start * 2,
        .columns = vga->columns,
        .rows = vga->rows,
        .cursor_column = cursor < cells ? cursor % vga->columns : 0,
        .cursor_row = cursor < cells ? cursor / vga->columns : 0,
        .cursor_visible = visible,
    };
}

/* Where the beam of a 70 Hz monitor would be now. */
static uint8_t read_status(void)
{
    uint32_t in_frame = clock_now() % (LINE_NANOSECONDS * LINES);
    if (in_frame / LINE_NANOSECONDS >= VISIBLE_LINES)
        return STATUS_BLANK | STATUS_VERTICAL_RETRACE;
    return in_frame % LINE_NANOSECONDS >= VISIBLE_NANOSECONDS ? STATUS_BLANK : 0;
}

uint8_t vga_read_port(struct session *session, uint16_t port)
{
    const struct vga *vga = &session->vga;
    switch (port) {
    case PORT_MISCELLANEOUS:
        return MISCELLANEOUS_COLOUR_TEXT;
    case PORT_CRTC_INDEX:
        return vga->crtc_index;
    case PORT_CRTC_DATA:
        return vga->crtc_index < CRTC_REGISTERS ? vga->crtc[vga->crtc_index] : 0;
    case PORT_STATUS:
        return read_status();
    default:
        return 0;
    }
}

void vga_write_port(struct session *session, uint16_t port, uint8_t value)
{
    struct vga *vga = &session->vga;
    if (port == PORT_CRTC_INDEX)
        vga->crtc_index = value;
    else if (port == PORT_CRTC_DATA && vga->crtc_index < CRTC_REGISTERS)
        vga->crtc[vga->crtc_index] = value;
}
