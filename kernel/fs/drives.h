/*
 * The machine's drives: which volume each letter stands for.
 *
 * Z: is the system's image. C: and on come from the boot options `drive=9p:TAG`, `drive=9p-ro:TAG`
 * and `drive=disk:SERIAL`, in order. Without such options they are the disks and shares that are
 * there, but for the disk whose serial is "swap"; without any, C: is a RAM disk.
 * The table does not change after drives_init.
 */
#pragma once

#include "kernel/fs/path.h"
#include "kernel/fs/vfs.h"

/* The letter after this one is left free, for a drive that is private to a session. */
enum { DRIVE_LAST_MOUNTED = 'X' };

/* Sleeps. */
void drives_init(const void *system_image, size_t size);

/* A sentence on the first `drive` option that could not be mounted, or NULL. */
const char *drives_refusal(void);

/* Either case. NULL if there is no such drive. */
struct vfs_volume *drive_volume(char letter);

/* Where a full path such as "C:\DIR\FILE" leads. */
struct drive_path {
    char letter;
    char path[PATH_SIZE];
};

/* Moves `place` along `route`, which may be relative or name a drive. Touches no volume. */
enum error drive_follow(struct drive_path *place, const char *route);

/* vfs_sync and vfs_trim on every drive. Both sleep. */
void vfs_sync_all(void);
void vfs_trim_all(void);

/* The body of a kernel task that sends small writes on to the host, soon after they were made. */
NORETURN void drives_write_behind(void);
