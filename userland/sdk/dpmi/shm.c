/* <shm.h> for DPMI clients, over 0D00h-0D03h. */
#include <dpmi.h>
#include <errno.h>
#include <shm.h>
#include <stdlib.h>

#include "userland/sdk/libc/system.h"

static int result_of(int error)
{
    switch (error) {
    case 0:
        return 0;
    case DPMI_DEADLOCK:
        return fail_with(EDEADLK);
    case DPMI_HELD_EXCLUSIVELY:
    case DPMI_HELD_SHARED:
        return fail_with(EAGAIN);
    case DPMI_NO_LINEAR_MEMORY:
    case DPMI_NO_PHYSICAL_MEMORY:
    case DPMI_NO_BACKING_STORE:
        return fail_with(ENOMEM);
    case DPMI_NO_HANDLE:
        return fail_with(EMFILE);
    default:
        return fail_with(error <= DPMI_UNSUPPORTED ? ENOSYS : EINVAL);
    }
}

struct shm *shm_open(const char *name, size_t size)
{
    char full[SHM_NAME_SIZE];
    struct dpmi_shared shared;
    struct shm *block = malloc(sizeof *block);

    if (!block || shm_full_name(name, full) ||
        result_of(dpmi_allocate_shared(full, size, &shared))) {
        free(block);
        return NULL;
    }
    *block = (struct shm){dpmi_pointer(shared.address), shared.length, shared.handle};
    return block;
}

int shm_close(struct shm *block)
{
    int error = dpmi_free_shared(block->handle);
    free(block);
    return result_of(error);
}

int shm_lock(struct shm *block, int how)
{
    return result_of(dpmi_serialize(block->handle, how));
}

int shm_unlock(struct shm *block, int how)
{
    return result_of(dpmi_release(block->handle, how & SHM_SHARED ? DPMI_RELEASE_SHARED : 0));
}
