/* SHM: lists shared blocks, keeps one alive, runs a command under one's lock, or shows one. */
#include <errno.h>
#include <shm.h>
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/shm/verbs.h"

const char usage[] = "SHM [HOLD name size | LOCK name command | DUMP name [bytes]]";

bool find_block(const char *name, struct atrium_block *block)
{
    for (*block = (struct atrium_block){0}; atrium_next_block(block);)
        if (strcmp(block->name, name) == 0)
            return true;
    return false;
}

/* A block that exists under exactly the user's name, as a DPMI client may make it; or else the
 * name's place under \SHAREMEM\. */
static const char *resolve(const char *name)
{
    static char full[SHM_NAME_SIZE];
    struct atrium_block block;

    if (*name && find_block(name, &block))
        return name;
    if (shm_full_name(name, full) < 0)
        fail("Invalid name - %s", name);
    return full;
}

struct dpmi_shared attach(const char *name, unsigned size)
{
    struct dpmi_shared block;
    int error = dpmi_allocate_shared(name, size, &block);
    if (error)
        fail("Cannot have %s with %u bytes: DPMI error %04Xh", name, size, error);
    return block;
}

static int lock(const char *name, const char *command)
{
    struct dpmi_shared block = attach(name, 0);
    int error = dpmi_serialize(block.handle, 0);
    if (error)
        fail("Cannot lock %s: %s", name, error == DPMI_DEADLOCK ? strerror(EDEADLK) : "it is gone");

    int errorlevel = system(command);
    if (errorlevel < 0)
        fail("Cannot run %s: %s", command, strerror(errno));
    return errorlevel; /* The lock goes with us. */
}

int main(int argc, char **argv)
{
    const char *verb = argc > 1 ? argv[1] : "";
    require_atrium();

    if (strcasecmp(verb, "LOCK") == 0 && argc >= 4)
        return lock(resolve(argv[2]),
                    argc == 4 && strpbrk(argv[3], "<>|") ? argv[3] : tail_after(2));
    argc = take_switches(argc, argv, "S");
    if (strcasecmp(verb, "HOLD") == 0 && argc == 4)
        return hold(argv[0], resolve(argv[2]), number_from(argv[3]));
    if (strcasecmp(verb, "DUMP") == 0 && (argc == 3 || argc == 4))
        return dump(resolve(argv[2]), argc == 4 ? number_from(argv[3]) : UINT32_MAX);
    if (argc > 1)
        fail_with_usage();
    return list();
}
