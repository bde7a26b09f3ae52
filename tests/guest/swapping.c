/* SWAPPING n: session n of 4 fills its share of a 96 MB block and 8 MB of its own, and checks all.
 */
#include <atrium.h>
#include <dpmi.h>
#include <stdlib.h>

#include "tests/guest/check.h"

enum { WORDS = 1024, SHARED_PAGES = 96 * 256, OWN_PAGES = 8 * 256, SESSIONS = 4 };

static uint32_t *word_of(uint32_t base, uint32_t page)
{
    return (uint32_t *)dpmi_pointer(base) + page * WORDS + page % (WORDS - 1) + 1;
}

static uint32_t own_page_faults(void)
{
    struct atrium_session session = {0};
    while (atrium_next_session(&session) && session.number != (uint32_t)atrium_session_number()) {
    }
    return session.page_faults;
}

int main(int argc, char **argv)
{
    uint32_t me = atoi(argv[1]), wrong = 0;
    struct dpmi_shared block, more;
    struct dpmi_memory own;
    expect("96 MB shared", dpmi_allocate_shared("large", SHARED_PAGES * 4096, &block), 0);
    expect("8 MB private", dpmi_allocate_memory(OWN_PAGES * 4096, &own), 0);
    expect("what cannot be kept is refused at once", dpmi_allocate_shared("more", 96 << 20, &more),
           0x8013);
    expect("a lock", dpmi_lock_region(own.address, 64 * 4096), 0);
    for (uint32_t page = 0; page < OWN_PAGES; page++)
        *word_of(own.address, page) = page * SESSIONS + me;
    for (uint32_t page = me; page < SHARED_PAGES; page += SESSIONS)
        *word_of(block.address, page) = ~page;

    volatile uint32_t *arrived = dpmi_pointer(block.address);
    __asm__ volatile("incl %0" : "+m"(*arrived)); /* one instruction, on one processor */
    while (*arrived < SESSIONS)
        dpmi_yield();
    for (uint32_t page = (me + 1) % SESSIONS; page < SHARED_PAGES; page += SESSIONS)
        wrong += *word_of(block.address, page) != ~page;
    expect("a neighbour's shared pages", wrong, 0);

    own_page_faults();
    uint32_t before = own_page_faults();
    for (uint32_t page = 0; page < 64; page++)
        wrong += *word_of(own.address, page) != page * SESSIONS + me;
    check("locked pages never left", own_page_faults() - before < 16);
    for (uint32_t page = 0; page < OWN_PAGES; page++)
        wrong += *word_of(own.address, page) != page * SESSIONS + me;
    expect("private pages", wrong, 0);
    check("which had been on the disk", own_page_faults() - before > OWN_PAGES / 2);
    return done();
}
