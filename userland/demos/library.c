/*
 * LIBRARY: calls a subroutine that lies in shared memory.
 *
 * DPMI promises that a new block starts with sixteen zero bytes. The first client to get the lock
 * finds them so, loads the code and fills them in; every later one finds them set, and just calls.
 */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

enum { LARGEST_ARGUMENT = 47 /* for a result of 32 bits */, PACE_MS = 900 };

extern const uint8_t library_code[];
extern const uint32_t library_size;

static void load(struct library *library)
{
    memcpy(library->code, library_code, library_size);
    library->fibonacci = (uint32_t(*)(uint32_t))library->code;
    library->loaded_by = getpid();
    library->loads++;
}

/* Each of the first few callers keeps a place on the board; any later one shares the last. */
static void record(struct library *library, struct library_call call)
{
    struct library_call *place = library->latest;
    while (place < &library->latest[LIBRARY_CALLERS - 1] && place->session &&
           place->session != call.session)
        place++;
    *place = call;
    library->calls++;
}

int main(int argc, char **argv)
{
    demo_start(argc, argv);
    struct shm *block = demo_open(LIBRARY, sizeof(struct library));
    struct library *library = block->data;

    demo_lock(block, SHM_EXCLUSIVE);
    if (!library->loaded_by)
        load(library);
    shm_unlock(block, SHM_EXCLUSIVE);
    printf("Session %u loaded the library at %p.\n", library->loaded_by, library->code);

    while (demo_goes_on()) {
        uint32_t argument = random_between(2, LARGEST_ARGUMENT);
        uint32_t result = library->fibonacci(argument);
        printf("fibonacci(%u) = %u\n", argument, result);
        demo_lock(block, SHM_EXCLUSIVE);
        record(library, (struct library_call){getpid(), argument, result});
        shm_unlock(block, SHM_EXCLUSIVE);
        sleep_ms(random_between(PACE_MS / 3, PACE_MS));
    }
    return 0;
}
