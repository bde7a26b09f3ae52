/*
 * A folder of the host as a volume, live, over 9P.
 */
#pragma once

#include "kernel/fs/vfs.h"

struct virtqueue;

struct host_settings {
    bool read_only;
    int32_t utc_offset; /* seconds by which local time is ahead of the host's file times */
};

/* Sleeps. */
enum error host_mount(struct virtqueue *queue, const struct host_settings *settings,
                      struct vfs_volume **volume);
