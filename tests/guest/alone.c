/* Fills what must be a session's own with its number, lets the others run, and looks again. */
#include <atrium.h>
#include <shm.h>
#include <stdlib.h>

#include "tests/guest/check.h"
#include "tests/guest/hooks.h"

static const uint16_t places[][2] = {{0, 4 * 0x63}, {0x40, 0xF0}, {0x9000, 0}, {0xB900, 0}};

int main(int argc, char **argv)
{
    uint32_t me = atrium_session_number(), in_x87 = 0, in_sse = 0;
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++)
        dos_poke(places[i][0], places[i][1], &me, sizeof me);
    out8(0xA1, me);
    __asm__ volatile("fninit; fildl %0; movss %0, %%xmm3" ::"m"(me));

    struct shm *meeting = shm_open("meeting", sizeof(uint32_t));
    volatile uint32_t *arrived = meeting->data;
    shm_lock(meeting, SHM_EXCLUSIVE);
    ++*arrived;
    shm_unlock(meeting, SHM_EXCLUSIVE);
    while (*arrived < (uint32_t)atoi(argv[1]))
        atrium_sleep(20);

    __asm__ volatile("fistpl %0; movss %%xmm3, %1" : "=m"(in_x87), "=m"(in_sse));
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++)
        expect("low memory", peek_real(places[i][0], places[i][1], sizeof me), me);
    expect("the interrupt controller", in8(0xA1), me);
    check("the x87 and SSE registers", in_x87 == me && in_sse == me);
    return done();
}
