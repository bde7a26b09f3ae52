/*
 * What the parts of the host file system share. Any function here may sleep.
 *
 * Invariants:
 *  - The server is only ever asked for one name at a time, and never follows a link itself.
 *  - A folder's fid is never opened. A file's is, while the file has openings.
 *  - No two entries of a folder answer to the same name, in any case.
 */
#pragma once

#include "kernel/fs/host/p9.h"
#include "kernel/fs/volume.h"
#include "kernel/sched/clock.h"

enum { WINDOW_COUNT = 8 };

/* For how long bytes and sizes from the host are believed, unless a name is looked up. */
#define FRESH_FOR (5 * MILLISECOND)

/* A few kilobytes of a file, read ahead or waiting to be written. */
struct window {
    struct host_node *node; /* NULL if it is unused */
    uint8_t *bytes;
    uint32_t start, length;
    uint32_t changed_from, changed_to; /* within `bytes`; equal if nothing is changed */
    bool reaches_end;
    uint64_t expires;
};

struct host_volume {
    struct vfs_volume base;
    struct p9_client client;
    int32_t utc_offset;
    uint32_t epoch; /* rises whenever all that is believed must be asked again */
    struct window windows[WINDOW_COUNT];
    unsigned next_window;
    struct host_node *unstamped; /* a folder that the kernel has changed since it saw its stamp */
    uint64_t stamp_due;
};

/* What tells one state of a folder from another. */
struct folder_stamp {
    uint64_t identity;
    struct p9_time modified, changed;
};

struct host_node {
    struct vfs_node base;
    uint32_t fid;
    uint32_t mode;
    bool is_link;
    uint32_t checked_epoch;
    uint64_t checked_at;

    /* Of a file. */
    bool is_open, is_writable;
    struct window *window;
    unsigned small_writes;
    enum error deferred_error; /* of a write that had been reported as done */

    /* Of a folder. */
    struct folder_stamp stamp, listed_stamp;
    uint64_t relist_at; /* even if the stamp stays the same */
    uint64_t relist_pause;
};

static inline struct host_volume *host_volume_of(const struct vfs_node *node)
{
    return (struct host_volume *)node->volume;
}

static inline struct host_node *host_node_of(const struct vfs_node *node)
{
    return (struct host_node *)node;
}

static inline struct p9_client *client_of(const struct vfs_node *node)
{
    return &host_volume_of(node)->client;
}

/* walk.c */

/* Makes a new fid for the node. A link that leaves the volume or leads nowhere is ERR_NOT_FOUND. */
enum error host_walk(struct vfs_node *node, uint32_t *fid);

/* info.c */

/* A node's size and times are believed for a moment after the host has told them. */
void host_mark_fresh(struct host_node *node);
bool host_is_fresh(const struct host_node *node);

enum error host_load(struct vfs_node *node);
enum error host_refresh(struct vfs_node *node);
enum error host_fetch_info(struct vfs_node *node);
enum error host_store_info(struct vfs_node *node, unsigned fields);

/* list.c */

enum error host_list(struct vfs_node *folder);

/* Names a host file in the folder's catalog. NULL if memory is short. */
struct catalog_entry *host_add_entry(struct vfs_node *folder, const char *host_name);

/* The kernel itself has changed the folder, and the catalog with it. */
void host_note_own_change(struct vfs_node *folder);
void host_catch_up(struct vfs_volume *base);

/* data.c */

enum error host_read(struct vfs_node *node, uint32_t offset, void *buffer, uint32_t size,
                     uint32_t *done);
enum error host_write(struct vfs_node *node, uint32_t offset, const void *buffer, uint32_t size,
                      uint32_t *done);
enum error host_resize(struct vfs_node *node, uint32_t size);
enum error host_flush(struct vfs_node *node);

/* Sends the node's deferred bytes and gives up its window. */
void host_close_window(struct host_node *node);
void host_settle(struct vfs_volume *base);
void host_trim(struct vfs_volume *base);
