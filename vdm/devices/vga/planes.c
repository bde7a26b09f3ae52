/*
 * The graphics controller, which stands between the processor and the four planes. It works on all
 * four at once, so here they are the bytes of one 32-bit word.
 */
#include "kernel/mm/frame.h"
#include "kernel/mm/pager.h"
#include "vdm/devices/vga/vga.h"

enum { WRITE_DATA, WRITE_LATCHES, WRITE_COLOUR, WRITE_MASKED_COLOUR };
enum { COMBINE_REPLACE, COMBINE_AND, COMBINE_OR, COMBINE_XOR };

static uint32_t in_every_plane(uint8_t byte)
{
    return byte * 0x01010101u;
}

/* Each of four bits becomes a whole byte. */
static uint32_t planes_of(uint8_t bits)
{
    return ((bits & 0x0F) * 0x00204081u & 0x01010101u) * UINT8_MAX;
}

/* Good until the next sleep. */
static uint32_t *word_at(struct vga *vga, uint16_t offset)
{
    static uint32_t lost; /* to a swap disk that has failed */
    uint32_t frame = pager_bring_in(vga->graphics, offset * PLANES / PAGE_SIZE);
    return frame ? (uint32_t *)frame_contents(frame) + offset % (PAGE_SIZE / PLANES) : &lost;
}

uint8_t vga_read_planes(struct vga *vga, uint16_t offset)
{
    const uint8_t *gc = vga->regs.graphics;
    vga->latches = *word_at(vga, offset);
    if (!(gc[GC_MODE] & GC_READ_COMPARES))
        return vga->latches >> gc[GC_READ_MAP] % PLANES * 8;
    uint32_t unlike =
        (vga->latches ^ planes_of(gc[GC_COLOUR_COMPARE])) & planes_of(gc[GC_COLOUR_CARE]);
    return ~(unlike | unlike >> 8 | unlike >> 16 | unlike >> 24);
}

static uint32_t combine(const struct vga *vga, uint32_t data, uint8_t bit_mask)
{
    unsigned how = vga->regs.graphics[GC_ROTATE] >> 3 & 3;
    if (how == COMBINE_AND)
        data &= vga->latches;
    else if (how == COMBINE_OR)
        data |= vga->latches;
    else if (how == COMBINE_XOR)
        data ^= vga->latches;
    return (data & in_every_plane(bit_mask)) | (vga->latches & ~in_every_plane(bit_mask));
}

static uint32_t word_to_write(const struct vga *vga, uint8_t value)
{
    const uint8_t *gc = vga->regs.graphics;
    uint8_t rotated = (value << 8 | value) >> gc[GC_ROTATE] % 8;
    uint32_t colour = planes_of(gc[GC_SET_RESET]), forced = planes_of(gc[GC_ENABLE_SET_RESET]);
    switch (gc[GC_MODE] & GC_WRITE_MODE) {
    case WRITE_DATA:
        return combine(vga, (in_every_plane(rotated) & ~forced) | (colour & forced),
                       gc[GC_BIT_MASK]);
    case WRITE_LATCHES:
        return vga->latches;
    case WRITE_COLOUR:
        return combine(vga, planes_of(value), gc[GC_BIT_MASK]);
    default:
        return combine(vga, colour, gc[GC_BIT_MASK] & rotated);
    }
}

void vga_write_planes(struct vga *vga, uint16_t offset, uint8_t value)
{
    uint32_t *word = word_at(vga, offset), enabled = planes_of(vga->regs.sequencer[SEQ_MAP_MASK]);
    *word = (*word & ~enabled) | (word_to_write(vga, value) & enabled);
    vga_mark_changed(vga, offset * PLANES, PLANES);
    vga->font_version++;
}
