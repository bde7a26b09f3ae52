/*
 * RING16 and RING32 [PUT]: a consumer, or the producer, of a ring buffer.
 *
 * This one file is built as a 16-bit and as a 32-bit DPMI client, and the two mix freely.
 */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

enum { HURRIED_MS = 30, LAZY_MS = 110, CONSUMER_MS = 160, ITEMS_PER_MOOD = 70 };

/* What item number `number` holds, so that a consumer can check it. */
static uint32_t item(uint32_t number)
{
    return number * number + 1;
}

static void put(struct ring *ring)
{
    if (ring->put - ring->taken == RING_SLOTS)
        return;
    ring->slots[ring->put % RING_SLOTS] = item(ring->put);
    printf("Put item %u\n", ring->put++);
}

static void take(struct ring *ring)
{
    if (ring->taken == ring->put)
        return;
    ring->damaged += ring->slots[ring->taken % RING_SLOTS] != item(ring->taken);
    printf("Took item %u\n", ring->taken++);
#ifdef __ATRIUM_16BIT__
    ring->taken_by_16_bit++;
#else
    ring->taken_by_32_bit++;
#endif
}

/* The producer hurries and idles by turns, so that the ring fills and drains. */
static int producer_pace(const struct ring *ring)
{
    return ring->put / ITEMS_PER_MOOD % 2 ? LAZY_MS : HURRIED_MS;
}

int main(int argc, char **argv)
{
    bool produces = strcasecmp(demo_start(argc, argv), "PUT") == 0;
    struct shm *block = demo_open(RING, sizeof(struct ring));
    struct ring *ring = block->data;

    while (demo_goes_on()) {
        demo_lock(block, SHM_EXCLUSIVE);
        if (produces)
            put(ring);
        else
            take(ring);
        int pace = produces ? producer_pace(ring) : CONSUMER_MS;
        shm_unlock(block, SHM_EXCLUSIVE);
        sleep_ms(random_between(pace / 2, pace * 3 / 2));
    }
    return ring->damaged != 0;
}
