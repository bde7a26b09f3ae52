/* The interrupt controller, as a program that owns the timer's vector sees it. */
#include "labs/check.h"
#include "tests/guest/hooks.h"

enum { COMMAND_PORT = 0x20, MASK_PORT = 0x21, TIMER_VECTOR = 8, TIMER_LINE = 1 << 0 };
enum { END_OF_INTERRUPT = 0x20, READ_REQUESTS = 0x0A, READ_IN_SERVICE = 0x0B };
enum { THREE_TICKS = 17 }; /* in hundredths of a second */

static volatile unsigned ticks;

static uint8_t read_register(uint8_t which)
{
    out8(COMMAND_PORT, which);
    return in8(COMMAND_PORT);
}

/* It never says that it has finished. */
static unsigned count_tick(unsigned ax)
{
    ticks++;
    return HANDLED | ax;
}

static void the_clock_ticks(void)
{
    uint32_t before = bios_ticks();
    spin_for(THREE_TICKS);
    REQUIRE(bios_ticks() - before >= 2 && bios_ticks() - before <= 4);
}

static void a_line_in_service_waits_for_its_end(void)
{
    hook(0, TIMER_VECTOR, count_tick);
    spin_for(THREE_TICKS);
    unsigned first = ticks, in_service = read_register(READ_IN_SERVICE);
    out8(COMMAND_PORT, END_OF_INTERRUPT);
    spin_for(THREE_TICKS);
    unhook(0, TIMER_VECTOR);
    REQUIRE(first == 1 && in_service == TIMER_LINE);
    REQUIRE(ticks == 2);
}

static void a_masked_request_is_kept(void)
{
    uint8_t mask = in8(MASK_PORT);
    out8(MASK_PORT, mask | TIMER_LINE);
    uint32_t before = bios_ticks();
    spin_for(THREE_TICKS);
    REQUIRE(bios_ticks() == before && read_register(READ_REQUESTS) & TIMER_LINE);
    out8(MASK_PORT, mask);
    REQUIRE(bios_ticks() != before);
}

PLAY(ROLE(the_clock_ticks), ROLE(a_line_in_service_waits_for_its_end),
     ROLE(a_masked_request_is_kept))
