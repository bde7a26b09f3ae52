/*
 * MONKEY SEED: calls DOS, the BIOS and DPMI with random arguments until it is killed or has ruined
 * itself. Its pointers lead to a playground with some names in it, and it hands back what earlier
 * calls returned, so that many calls get past their first check.
 */
#include <dos.h>
#include <string.h>
#ifdef __ATRIUM_DPMI__
#include <dpmi.h>
#endif

#include "tests/guest/hostile/monkey.h"

enum { PLAYGROUND_PARAGRAPHS = 0x1000, PLACES = 16, PLACE_SIZE = 0x200, INT_FAST_OUTPUT = 0x29 };
enum { INT_XMS = 0xFF }; /* the monkey's own way to the XMS driver */

/* An interrupt, and the ranges of AH and AL for it. */
static const struct family {
    uint8_t vector, first_ah, last_ah, last_al;
} families[] = {
    {0x21, 0x0D, 0x6C, 0x0F}, {0x21, 0x0D, 0x6C, 0x03}, {0x21, 0x0D, 0x29, 0x03},
    {0x21, 0x39, 0x47, 0x02}, {0x21, 0x3C, 0x42, 0x02}, {0x21, 0x44, 0x44, 0x11},
    {0x21, 0x4E, 0x60, 0x07}, {0x21, 0x71, 0x71, 0xAA}, {0x21, 0x71, 0x71, 0x6C},
    {0x21, 0x00, 0xFF, 0xFF}, {0x10, 0x00, 0x1C, 0x30}, {0x10, 0x00, 0x13, 0x13},
    {0x10, 0x4F, 0x4F, 0x0A}, {0x13, 0x00, 0x48, 0xFF}, {0x15, 0x00, 0xFF, 0x04},
    {0x15, 0x83, 0x89, 0x01}, {0x16, 0x00, 0x12, 0xFF}, {0x1A, 0x00, 0x0B, 0xFF},
    {0x14, 0x00, 0x05, 0xFF}, {0x17, 0x00, 0x03, 0xFF}, {0x2F, 0x10, 0x16, 0x8F},
    {0x2F, 0x12, 0x12, 0x30}, {0x2F, 0xE7, 0xE7, 0x0C}, {0x33, 0x00, 0x00, 0x34},
    {0x67, 0x40, 0x5D, 0x03}, {0x67, 0x43, 0x48, 0x03}, {INT_XMS, 0x00, 0x12, 0x00},
    {INT_XMS, 0x09, 0x0F, 0}, {INT_XMS, 0x88, 0x8F, 0},
#ifdef __ATRIUM_DPMI__
    {0x31, 0x00, 0x0E, 0x03}, {0x31, 0x00, 0x0E, 0x13}, {0x31, 0x00, 0x00, 0x0F},
    {0x31, 0x00, 0x00, 0x0F}, {0x31, 0x01, 0x01, 0x02}, {0x31, 0x05, 0x05, 0x0B},
    {0x31, 0x05, 0x05, 0x0B}, {0x31, 0x05, 0x05, 0x0B}, {0x31, 0x05, 0x05, 0x0B},
    {0x31, 0x06, 0x08, 0x04}, {0x31, 0x0B, 0x0B, 0x03}, {0x31, 0x0D, 0x0D, 0x03},
    {0x31, 0x0D, 0x0D, 0x03},
#endif
};

/* Calls that end the monkey, make it wait or slow it down, which it makes seldom; AL of -1 is any.
 */
static const struct call {
    int16_t vector, ah, al;
} dangers[] = {
    {0x21, 0x00, -1},   {0x21, 0x01, -1},   {0x21, 0x03, -1},   {0x21, 0x07, -1},
    {0x21, 0x08, -1},   {0x21, 0x0A, -1},   {0x21, 0x0C, -1},   {0x21, 0x25, -1},
    {0x21, 0x26, -1},   {0x21, 0x31, -1},   {0x21, 0x4B, -1},   {0x21, 0x4C, -1},
    {0x21, 0x50, -1},   {0x21, 0x55, -1},   {0x21, 0x09, -1},   {0x16, 0x00, -1},
    {0x16, 0x10, -1},   {0x15, 0x86, -1},   {0x2F, 0xE7, 0x09}, {0x2F, 0xE7, 0x0A},
    {0x31, 0x02, -1},   {0x31, 0x03, 0x00}, {0x31, 0x03, 0x01}, {0x31, 0x03, 0x02},
    {0x31, 0x0C, 0x01}, {0x31, 0x0B, 0x00},
};

/* Any session may start and kill others, or stop the machine. The warden would take that amiss. */
static const struct call privileges[] = {
    {0x2F, 0xE7, 0x01}, {0x2F, 0xE7, 0x02}, {0x2F, 0xE7, 0x06}, {0x2F, 0xE7, 0x08}};

/* Nor must it learn the name of the warden's board, which is the machine's first block. */
static const struct call next_block = {0x2F, 0xE7, 0x04};
enum { BOARD_SERIAL = 1 };

static uint16_t playground_segment, playground;
static uint32_t results[16];

static bool is_among(const struct call *calls, size_t count, int vector, const struct regs *regs)
{
    for (const struct call *call = calls; call < calls + count; call++)
        if (call->vector == vector && call->ah == regs->ah &&
            (call->al < 0 || call->al == regs->al))
            return true;
    return false;
}

static uint32_t argument(void)
{
    return below(4) ? awkward_number() : ANY_OF(results);
}

static uint32_t pointer(void)
{
    return below(2) ? below(PLACES) * PLACE_SIZE : argument();
}

/* Puts a name or a structure at one of the places. */
static void furnish(void)
{
    uint32_t fields[13];
    for (unsigned i = 0; i < COUNT_OF(fields); i++)
        fields[i] = below(3) ? argument() : JOIN_WORDS(playground, pointer());
    if (below(2)) { /* as 0D00h wants its name */
        fields[4] = pointer();
        fields[5] = playground;
    }
    if (below(3))
        strcpy((char *)fields, ANY_OF(paths));
    dos_poke(playground_segment, below(PLACES) * PLACE_SIZE, fields, sizeof fields);
}

static void choose_arguments(struct regs *regs)
{
    *regs = (struct regs){.ds = playground, .es = playground};
    regs->ebx = argument();
    regs->ecx = argument();
    regs->edx = pointer();
    regs->esi = pointer();
    regs->edi = pointer();
    regs->ebp = pointer();
    uint32_t pair = argument();
    if (below(3) == 0)
        regs->ebx = HIGH_WORD(pair), regs->ecx = LOW_WORD(pair);
    else if (below(3) == 0)
        regs->esi = HIGH_WORD(pair), regs->edi = LOW_WORD(pair);
#ifndef __ATRIUM_DPMI__
    if (below(64) == 0)
        regs->ds = regs->es = 0xA000 + below(0x6000);
#endif
}

static void remember(const struct regs *regs)
{
    const uint32_t found[] = {regs->ax,
                              regs->dx,
                              regs->bx,
                              regs->ebx,
                              regs->esi,
                              JOIN_WORDS(regs->si, regs->di),
                              JOIN_WORDS(regs->bx, regs->cx)};
    for (unsigned i = 0; i < COUNT_OF(found); i++)
        if (found[i] && below(2))
            ANY_OF(results) = found[i];
    dos_peek(playground_segment, regs->di + 8, &ANY_OF(results), sizeof *results);
}

static bool call_at_random(void)
{
    const struct family *family = &ANY_OF(families);
    struct regs regs;
    choose_arguments(&regs);
    regs.ah = family->first_ah + below(family->last_ah - family->first_ah + 1);
    regs.al = below(family->last_al + 1);
    bool reads_keys = family->vector == INT_DOS && regs.ah == 0x3F && regs.bx < 5;
    if (is_among(privileges, COUNT_OF(privileges), family->vector, &regs) ||
        ((reads_keys || is_among(dangers, COUNT_OF(dangers), family->vector, &regs)) && below(64)))
        return false;
    if (is_among(&next_block, 1, family->vector, &regs) && regs.ebx <= BOARD_SERIAL)
        regs.ebx = BOARD_SERIAL + 1;
    struct regs asked = regs;
    if (!interrupt(family->vector, &regs) && memcmp(&asked, &regs, offsetof(struct regs, eax)) != 0)
        remember(&regs);
    else if (regs.ax != asked.ax && !(regs.flags & FLAG_CARRY))
        ANY_OF(results) = regs.ax;
    return true;
}

static void set_vector(int vector, uint16_t offset)
{
    uint32_t handler = JOIN_WORDS(playground_segment + PLAYGROUND_PARAGRAPHS, offset);
    dos_poke(0, vector * sizeof handler, &handler, sizeof handler);
}

/* Past the playground go two real-mode handlers: "fail" for Int 24h, and a call of XMS. */
static void install_handlers(void)
{
    struct regs xms = {.eax = 0x4310};
    dos_interrupt(INT_MULTIPLEX, &xms);
    const struct __attribute__((packed)) {
        uint8_t fail[3], call_far;
        uint16_t offset, segment;
        uint8_t iret;
    } code = {{0xB0, 0x03, 0xCF}, 0x9A, xms.bx, xms.es, 0xCF};
    dos_poke(playground_segment + PLAYGROUND_PARAGRAPHS, 0, &code, sizeof code);
    set_vector(0x24, 0);
    set_vector(INT_XMS, sizeof code.fail);
}

int main(int argc, char **argv)
{
    seed_dice(argv[argc - 1]);
    playground = playground_segment = dos(0x4800, PLAYGROUND_PARAGRAPHS + 1, 0, 0);
#ifdef __ATRIUM_DPMI__
    struct regs regs = {.eax = 0x0002, .ebx = playground_segment};
    dpmi_call(&regs);
    playground = regs.ax;
#endif
    install_handlers();
    for (;;) {
        for (unsigned calls = 0; calls < CALLS_PER_TALLY; calls += call_at_random())
            if (below(4) == 0)
                furnish();
        for (const char *letter = TALLY; *letter; letter++)
            interrupt(INT_FAST_OUTPUT, &(struct regs){.eax = *letter});
    }
}
