/*
 * A file system in the kernel's heap. vfs_unmount destroys it with all its files.
 */
#pragma once

#include "kernel/fs/vfs.h"

/* Takes memory as files grow, up to `capacity` bytes. Returns NULL if there is none. */
struct vfs_volume *ramfs_create(const char *label, uint32_t capacity);
