/* NMONKEY SEED: makes system calls with random arguments until it is killed. */
#include <string.h>
#include <unistd.h>

#include "tests/guest/hostile/monkey.h"
#include "userland/sdk/native/syscall.h"

static uint32_t places[16][64], results[8];

static uint32_t flags(void)
{
    static const uint32_t usual[] = {0x3, 0x13, 0x11, 0x1B, 0x20, 0x113, 0x213, 0x303, 0x413, 0x53};
    return below(4) ? ANY_OF(usual) : awkward_number();
}

static uint32_t argument(void)
{
    switch (below(6)) {
    case 0:
        return (uintptr_t)ANY_OF(paths);
    case 1:
        return (uintptr_t)ANY_OF(places);
    case 2:
        return ANY_OF(results) + (below(4) ? 0 : below(0x3000));
    case 3:
        return flags();
    default:
        return awkward_number();
    }
}

static bool call_at_random(void)
{
    uint32_t number = below(2) ? 1 + below(SYS_REMOVE_FOLDER + 1)
                               : SYS_ALLOC_MEM + below(SYS_COUNT - SYS_ALLOC_MEM + 1);
    uint32_t a = argument(), b = argument(), c = argument(), d = flags(), made = 0;
    if (number == SYS_SLEEP)
        a = 0;
    if (number >= SYS_CLOSE && number <= SYS_WRITE && a <= STDERR_FILENO)
        return false;
    if (number >= SYS_ALLOC_MEM && number <= SYS_GET_NAMED_SHARED_MEM && below(4))
        a = (uintptr_t)&made;
    else if (number > SYS_GET_NAMED_SHARED_MEM && below(2))
        a = ANY_OF(results);
    if (number == SYS_SPAWN && below(8) == 0)
        a = (uintptr_t) "Z:\\NPRIMES.EXE";
    syscall(below(64) ? number : roll() | 1, a, b, c, d);
    if (made)
        ANY_OF(results) = made;
    return true;
}

int main(int argc, char **argv)
{
    seed_dice(argv[argc - 1]);
    for (;;) {
        for (unsigned calls = 0; calls < CALLS_PER_TALLY; calls += call_at_random()) {
        }
        write(STDERR_FILENO, TALLY, strlen(TALLY));
    }
}
