/*
 * A session's video adapter: a VGA, with 4 MB for VBE's modes.
 *
 * It has two memories. `text` is always at B8000h, for text and CGA graphics. `graphics` is made
 * when a program first needs it. Its first 256 KB are the four planes, with their bytes for one
 * address side by side, which is the order that mode 13h shows. So only planar access has to trap.
 *
 * A register may hold any value. Whoever uses one cuts it to size.
 */
#pragma once

#include "kernel/console/screen.h"
#include "kernel/lib/bitmap.h"
#include "vdm/devices/vga/registers.h"

struct session;

enum { GRAPHICS_WINDOW = 0xA0000, BANK_SIZE = 64 * KB, PLANES = 4 };
enum { TEXT_MEMORY = 0xB8000, TEXT_MEMORY_SIZE = 32 * KB };
enum {
    PLANAR_MEMORY_SIZE = PLANES * BANK_SIZE,
    GRAPHICS_MEMORY_SIZE = SCREEN_MAX_PAGES * PAGE_SIZE
};

/* Where all of `graphics` lies among the virtual PC's physical addresses. */
#define LINEAR_FRAMEBUFFER 0xE0000000u

struct vga_registers {
    uint8_t miscellaneous;
    uint8_t sequencer[SEQ_REGISTERS], graphics[GC_REGISTERS];
    uint8_t crtc[CRTC_REGISTERS], attribute[ATC_REGISTERS];
    uint8_t sequencer_index, graphics_index, crtc_index, attribute_index;
    bool attribute_wants_value;
};

struct dac {
    uint8_t colours[SCREEN_COLOURS][3];
    uint8_t mask;
    uint8_t index, part; /* of the next byte at the data port */
    bool reads, has_8_bits;
};

struct vga {
    struct vga_registers regs;
    struct dac dac;
    uint32_t latches;      /* a byte for each plane */
    uint64_t last_retrace; /* the frame in which the status was last read */

    /* A new start address waits for the retrace, where a program that scrolls sets the pan. */
    bool has_panned;
    uint16_t old_start;
    uint64_t old_start_until;

    struct mem_object *text, *graphics;
    struct mapping *window; /* of `graphics` at A0000h */
    bool window_traps;
    uint32_t
        changed[BITMAP_WORDS(SCREEN_MAX_PAGES)]; /* pages written with no dirty bit to show it */

    uint8_t font_height; /* of the built-in font in use */
    bool font_is_in_plane;
    uint32_t font_version;

    struct raster extended; /* a VBE mode, which overrides the registers; else it has no lines */
    uint8_t bank;

    const struct video_mode *mode; /* the BIOS's */
    uint16_t mode_flags;
};

/* memory.c. What these make goes with the session's address space. */
bool vga_create(struct session *session);

/* Commits so much of the graphics memory. False if there is not enough. May sleep. */
bool vga_need_graphics(struct session *session, uint32_t size);

/* Gives it up, unless a client has mapped it. */
void vga_release_graphics(struct session *session);

/* Makes A0000h show what the registers and the bank say. */
void vga_update_window(struct vga *vga);

void vga_mark_changed(struct vga *vga, uint32_t offset, uint32_t size);
void vga_take_changes(struct vga *vga, uint32_t *pages);

/* Writes a glyph to plane 2, which must be there. May sleep. */
void vga_store_glyph(struct vga *vga, uint32_t at, const uint8_t *rows, unsigned height);

static inline bool vga_is_in_planes(const struct vga *vga, uint32_t address)
{
    return address - GRAPHICS_WINDOW < BANK_SIZE && vga->window_traps;
}

/* planes.c: bytes at an offset in the window, through the graphics controller. May sleep. */
uint8_t vga_read_planes(struct vga *vga, uint16_t offset);
void vga_write_planes(struct vga *vga, uint16_t offset, const uint8_t *values, unsigned count);

/* picture.c */
struct raster vga_raster(const struct vga *vga);
void vga_describe(const struct vga *vga, struct screen *screen);
unsigned vga_visible_lines(const struct vga *vga);

/* Where one of the eight fonts starts in plane 2. */
static inline uint32_t vga_font_start(unsigned block)
{
    return (block & 3) * 16 * KB + (block >> 2 & 1) * 8 * KB;
}

/* ports.c */
uint8_t vga_read_port(struct session *session, uint16_t port);
void vga_write_port(struct session *session, uint16_t port, uint8_t value);

/* A pair of registers that holds an address, high byte first. */
uint16_t vga_get_address(const struct vga *vga, enum crtc_register high);
void vga_set_address(struct vga *vga, enum crtc_register high, uint16_t address);

/* Sets the palette as a CGA's colour register would. */
void vga_select_cga_colours(struct vga *vga, uint8_t value);
