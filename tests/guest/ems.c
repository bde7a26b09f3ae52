/* Expanded memory, from real mode. */
#include <dos.h>
#include <fcntl.h>
#include <string.h>

#include "tests/guest/check.h"

enum { FRAME = 0xE000, SLOT = 0x400, NO_PAGE = 0xFFFF };

static struct regs last;

/* Returns the status. DS:SI and ES:DI both point to `buffer`. */
static unsigned ems(unsigned ax, unsigned bx, unsigned dx, void *buffer)
{
    last = (struct regs){.eax = ax,
                         .ebx = bx,
                         .ecx = bx,
                         .edx = dx,
                         .esi = (uintptr_t)buffer,
                         .edi = (uintptr_t)buffer};
    dos_interrupt(0x67, &last);
    return last.ah;
}

static unsigned mark_in(int slot)
{
    uint16_t mark;
    dos_peek(FRAME + slot * SLOT, 0x3FFE, &mark, sizeof mark);
    return mark;
}

static void test_presence(void)
{
    char name[8];
    uint16_t segment;
    dos_peek(0, 0x67 * 4 + 2, &segment, sizeof segment);
    dos_peek(segment, 10, name, sizeof name);
    check("the name behind the vector", memcmp(name, "EMMXXXX0", sizeof name) == 0);
    expect("the device is ready", dos(0x4407, open("EMMXXXX0", O_RDONLY), 0, 0) & 0xFF, 0xFF);
    check("version 4.0", !ems(0x4600, 0, 0, NULL) && last.al == 0x40);
    check("the frame", !ems(0x4100, 0, 0, NULL) && last.bx == FRAME);
    expect("no VCPI", ems(0xDE00, 0, 0, NULL), 0x84);
}

static void test_mapping(unsigned handle)
{
    uint16_t saved[16], pairs[] = {7, FRAME + SLOT, 6, FRAME}, segments[8] = {1, FRAME};
    for (uint16_t page = 0; page < 8; page++) {
        ems(0x4400, page, handle, NULL);
        dos_poke(FRAME, 0x3FFE, &(uint16_t){100 + page}, 2);
    }
    check("map", !ems(0x4402, 3, handle, NULL) && mark_in(2) == 103);
    check("one page twice", !ems(0x4403, 3, handle, NULL) && mark_in(3) == 103);
    expect("a bad page", ems(0x4400, 8, handle, NULL), 0x8A);
    expect("a bad slot", ems(0x4404, 0, handle, NULL), 0x8B);
    expect("a bad handle", ems(0x4400, 0, 99, NULL), 0x83);
    ems(0x4700, 0, handle, NULL);
    ems(0x4E00, 0, 0, saved);
    check("map several", !ems(0x5001, 2, handle, pairs) && mark_in(0) == 106 && mark_in(1) == 107);
    expect("release with a saved map", ems(0x4500, 0, handle, NULL), 0x86);
    check("restore", !ems(0x4800, 0, handle, NULL) && mark_in(0) == 107);
    check("unmap", !ems(0x4402, NO_PAGE, handle, NULL) && mark_in(2) != 103);
    check("set the map", !ems(0x4E01, 0, 0, saved) && mark_in(2) == 103);
    ems(0x4F00, 0, 0, segments);
    ems(0x4400, 1, handle, NULL);
    check("set part of it", !ems(0x4F01, 0, 0, segments) && mark_in(0) == 107);
    memset(saved, 0x55, sizeof saved);
    expect("a damaged map", ems(0x4E01, 0, 0, saved), 0xA3);
}

static void test_moves(unsigned handle)
{
    uint16_t words[2] = {1, 2};
    struct __attribute__((packed)) {
        uint32_t length;
        struct __attribute__((packed)) {
            uint8_t type;
            uint16_t handle, offset, base;
        } from, to;
    } move = {4, {1, handle, 0x3FFE, 2}, {0, 0, (uintptr_t)words, dos_psp}};
    check("exchange across pages", !ems(0x5701, 0, 0, &move) && words[0] == 102 && words[1] == 0);
    check("move", !ems(0x5700, 0, 0, &move) && words[0] == 1 && words[1] == 2);
    move.from.base = 7;
    expect("past the handle", ems(0x5700, 0, 0, &move), 0x93);
}

/* The code is `mov cx, 1234h; retf`, in a page that is mapped only for the call. */
static void test_call(unsigned handle)
{
    uint16_t before[] = {5, 0}, after[] = {4, 0};
    ems(0x4400, 5, handle, NULL);
    dos_poke(FRAME, 0, "\xB9\x34\x12\xCB", 4);
    ems(0x4400, 0, handle, NULL);
    struct __attribute__((packed)) {
        uint32_t target;
        uint8_t before_count;
        uint32_t before;
        uint8_t after_count;
        uint32_t after;
    } call = {JOIN_WORDS(FRAME, 0), 1, JOIN_WORDS(dos_psp, (uintptr_t)before), 1,
              JOIN_WORDS(dos_psp, (uintptr_t)after)};
    check("map and call", !ems(0x5600, 0, handle, &call) && last.cx == 0x1234 && mark_in(0) == 104);
}

int main(void)
{
    test_presence();
    ems(0x4200, 0, 0, NULL);
    unsigned free_pages = last.bx;
    expect("no pages", ems(0x4300, 0, 0, NULL), 0x89);
    expect("too many", ems(0x4300, last.dx + 5000, 0, NULL), 0x87);
    expect("allocate", ems(0x4300, 8, 0, NULL), 0);
    unsigned handle = last.dx;
    check("fewer are free", !ems(0x4200, 0, 0, NULL) && last.bx == free_pages - 8);
    test_mapping(handle);
    test_moves(handle);
    test_call(handle);
    ems(0x5301, 0, handle, "OUR NAME");
    check("find by name", !ems(0x5401, 0, 0, "OUR NAME") && last.dx == handle);
    check("grow", !ems(0x5100, 20, handle, NULL) && !ems(0x4400, 19, handle, NULL));
    check("shrink", !ems(0x5100, 4, handle, NULL) && mark_in(2) == 103);
    expect("release", ems(0x4500, 0, handle, NULL), 0);
    check("all are free", !ems(0x4200, 0, 0, NULL) && last.bx == free_pages);
    return done();
}
