/* Reaching the VGA from a 32-bit client. */
#pragma once

#include <dpmi.h>

#include "tests/guest/pc.h"

enum {
    ATTRIBUTE = 0x3C0,
    SEQUENCER = 0x3C4,
    DAC = 0x3C8,
    GRAPHICS = 0x3CE,
    CRTC = 0x3D4,
    STATUS = 0x3DA
};
enum { MAP_MASK = 2, MEMORY_MODE = 4 };
enum { SET_RESET, ENABLE_SET_RESET, COMPARE, ROTATE, READ_MAP, MODE, WINDOW, CARE, BIT_MASK };

static inline void set(uint16_t port, uint8_t index, uint8_t value)
{
    out8(port, index);
    out8(port + 1, value);
}

/* In real mode, where pointers come from dos_share(). */
static inline struct regs call(int number, struct regs regs)
{
    dos_interrupt(number, &regs);
    return regs;
}

static inline struct regs video(unsigned ax, unsigned bx, unsigned cx, unsigned dx)
{
    return call(INT_VIDEO, (struct regs){.eax = ax, .ebx = bx, .ecx = cx, .edx = dx});
}
