/*
 * Inside the VFS: volumes, nodes, and the table that a file system fills in.
 *
 * Invariants:
 *  - One lock guards a volume and all its nodes. The operations run with it held, and may sleep.
 *  - A file or folder has at most one node, which its catalog entry points to.
 *  - A node holds a reference to its parent.
 *  - The VFS has checked names, attributes, sharing and locks before it calls an operation.
 */
#pragma once

#include "kernel/fs/catalog.h"
#include "kernel/fs/vfs.h"
#include "kernel/sched/wait.h"

/* A file system's own node starts with this. */
struct vfs_node {
    struct vfs_volume *volume;
    struct vfs_node *parent;
    struct catalog_entry *entry; /* NULL for the root, and once it is gone */
    unsigned references;
    struct vfs_info info;

    /* Of a file. */
    struct list openings;

    /* Of a folder. */
    struct catalog catalog;
    bool listed;           /* the catalog has been filled */
    struct list idle_link; /* while it is only cached */
};

/* Those marked "optional" may be NULL. */
struct vfs_operations {
    size_t node_size;

    /* Fills in a new node, whose parent and entry are set. */
    enum error (*load)(struct vfs_node *node);
    /* Optional, for files that change behind the kernel's back: brings `info` up to date. */
    enum error (*refresh)(struct vfs_node *node);
    /* Optional: makes the folder's catalog true. */
    enum error (*list)(struct vfs_node *folder);
    /* The node is about to be freed. */
    void (*release)(struct vfs_node *node);

    /* Gives a new node, whose parent and info are set, an entry. A new file is open to write. */
    enum error (*create)(struct vfs_node *node, const char *name);
    /* Both leave the node's old entry for the VFS to free. `rename` finds it taken out already. */
    enum error (*remove)(struct vfs_node *node);
    enum error (*rename)(struct vfs_node *node, struct vfs_node *folder, const char *name,
                         struct catalog_entry **entry);
    /* Optional: stores those fields of `info`. */
    enum error (*store_info)(struct vfs_node *node, unsigned fields);

    /* Optional: called for each opening, and after the last one. */
    enum error (*open)(struct vfs_node *node, bool writable);
    void (*close)(struct vfs_node *node);
    /* `*done` starts at 0. `write` and `resize` keep `info.size`. */
    enum error (*read)(struct vfs_node *node, uint32_t offset, void *buffer, uint32_t size,
                       uint32_t *done);
    enum error (*write)(struct vfs_node *node, uint32_t offset, const void *buffer, uint32_t size,
                        uint32_t *done);
    enum error (*resize)(struct vfs_node *node, uint32_t size);
    /* Optional: ends writing, and follows every change of a name. */
    enum error (*flush)(struct vfs_node *node);

    enum error (*space)(struct vfs_volume *volume, struct vfs_space *space);
    /* All optional. `settle` sends deferred writes and forgets what was read ahead. */
    enum error (*store_label)(struct vfs_volume *volume, const char *label);
    enum error (*sync)(struct vfs_volume *volume);
    void (*settle)(struct vfs_volume *volume);
    void (*catch_up)(struct vfs_volume *volume); /* follows `settle` after volume_defer */
    void (*trim)(struct vfs_volume *volume);
};

/* A file system's own volume starts with this, and is one block of the heap. */
struct vfs_volume {
    const struct vfs_operations *operations;
    struct vfs_identity identity;
    struct mutex lock;
    struct vfs_node *root;
    struct list idle_folders; /* the oldest first */
    uint32_t idle_weight;
};

/* volume.c */

/* A zeroed volume of `size` bytes with a root node, or NULL. */
struct vfs_volume *volume_create(const struct vfs_operations *operations, size_t size);

/* Locks the volume for a call that looks up names; unlocking returns `result`. */
void volume_enter(struct vfs_volume *volume);
enum error volume_leave(struct vfs_volume *volume, enum error result);

/* A file system has put off some work, for this long, which is less than anyone can notice. */
#define VOLUME_DEFERRAL (2 * MILLISECOND)
void volume_defer(void);

/* For the task that gets such work done. */
void volume_await_deferred(void);
void volume_catch_up(struct vfs_volume *volume);

uint32_t vfs_now(void);

/* node.c */

static inline bool node_is_folder(const struct vfs_node *node)
{
    return node->info.attributes & VFS_FOLDER;
}

static inline bool node_is_gone(const struct vfs_node *node)
{
    return node->parent && !node->entry;
}

/* Each of these gives the caller a reference. */
struct vfs_node *node_allocate(struct vfs_volume *volume, struct vfs_node *parent);
struct vfs_node *node_hold(struct vfs_node *node);
enum error node_of_entry(struct vfs_node *folder, struct catalog_entry *entry,
                         struct vfs_node **node);
enum error node_create(struct vfs_node *folder, const char *name, uint8_t attributes,
                       struct vfs_node **node);
void node_drop(struct vfs_node *node);

enum error node_list(struct vfs_node *folder);
enum error node_flush(struct vfs_node *node);
enum error node_set_info(struct vfs_node *node, unsigned fields, const struct vfs_info *info);

/* Removes an entry from a folder's catalog; its node lives on while it is in use. */
void node_forget_entry(struct vfs_node *folder, struct catalog_entry *entry);
void node_evict_idle(struct vfs_volume *volume, uint32_t weight_kept);
void node_free_tree(struct vfs_node *root);

/* lookup.c */

struct lookup {
    struct vfs_node *folder; /* where the last name is, or would be; NULL for the root's path */
    struct vfs_node *node;   /* NULL if it is not there */
    const char *name;
};

/* OK or ERR_NOT_FOUND if the folder exists. Whatever the result, lookup_end must follow. */
enum error lookup_begin(struct vfs_volume *volume, const char *path, struct lookup *lookup);
void lookup_end(struct lookup *lookup);

/* sharing.c */

struct vfs_file {
    struct vfs_node *node;
    struct list link; /* in the node's openings */
    unsigned flags;
    const void *owner;
    struct list locks;
    unsigned lock_count;
    bool written;
    uint32_t chosen_time; /* of modification, or 0 */
};

bool sharing_allows_open(const struct vfs_node *node, unsigned flags);
bool sharing_allows_removal(const struct vfs_node *node, const void *owner);
bool sharing_allows_access(const struct vfs_file *file, uint32_t offset, uint32_t length);
void sharing_drop_locks(struct vfs_file *file);
