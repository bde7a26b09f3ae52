/* The one spelling of a block's name, by which DPMI clients and native processes meet. */
#include <errno.h>
#include <shm.h>
#include <stdio.h>
#include <string.h>

#include "userland/sdk/libc/system.h"

int shm_full_name(const char *name, char full[SHM_NAME_SIZE])
{
    const char *prefix = strncasecmp(name, SHM_PREFIX, strlen(SHM_PREFIX)) == 0 ? "" : SHM_PREFIX;
    if (!*name || snprintf(full, SHM_NAME_SIZE, "%s%s", prefix, name) >= SHM_NAME_SIZE)
        return fail_with(EINVAL);
    strupr(full);
    return 0;
}
