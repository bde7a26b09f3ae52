/* More pages than the machine has frames. */
#include "labs/native.h"

enum { COLD_PAGES = 4096, HOT_PAGES = 128, SLOWEST_HIT_MICROSECONDS = 20 };

static volatile uint32_t *allocate_writable(uint32_t pages)
{
    return allocate(pages, PAG_COMMIT | PAG_READ | PAG_WRITE);
}

static void pages_come_back_whole(void)
{
    volatile uint32_t *words = allocate_writable(COLD_PAGES);
    for (uint32_t page = 0; page < COLD_PAGES; page++)
        words[page * WORDS_PER_PAGE] = page;
    for (uint32_t page = 0; page < COLD_PAGES; page += 16)
        REQUIRE(words[page * WORDS_PER_PAGE] == page);
}

/* The order changes each round: in one fixed order, each miss could evict the next page wanted. */
static unsigned count_misses(volatile uint32_t *hot, uint32_t round)
{
    unsigned misses = 0;
    for (uint32_t page = 0; page < HOT_PAGES; page++) {
        uint32_t start = microseconds();
        hot[(page * (2 * round + 1) + round) % HOT_PAGES * WORDS_PER_PAGE]++;
        misses += microseconds() - start > SLOWEST_HIT_MICROSECONDS;
    }
    return misses;
}

static void pages_in_use_stay(void)
{
    volatile uint32_t *hot = allocate_writable(HOT_PAGES),
                      *cold = allocate_writable(2 * COLD_PAGES);
    unsigned misses = 0;
    for (uint32_t page = 0; page < 2 * COLD_PAGES; page++) {
        cold[page * WORDS_PER_PAGE] = page;
        unsigned now = page % 8 == 0 ? count_misses(hot, page / 8) : 0;
        misses += page > COLD_PAGES ? now : 0;
    }
    REQUIRE(misses < HOT_PAGES / 2);
}

PLAY(ROLE(pages_come_back_whole), ROLE(pages_in_use_stay))
