/*
 * Open files. A file has no position here: each face keeps its own.
 */
#include "kernel/fs/volume.h"
#include "kernel/mm/heap.h"

static struct vfs_volume *lock_volume_of(const struct vfs_file *file)
{
    mutex_lock(&file->node->volume->lock);
    return file->node->volume;
}

static enum error check_open(const struct vfs_node *node, unsigned flags)
{
    if (flags & VFS_EXCLUSIVE)
        return ERR_EXISTS;
    if (node_is_folder(node))
        return ERR_IS_FOLDER;
    if (flags & (VFS_WRITE | VFS_TRUNCATE)) {
        if (node->volume->identity.read_only)
            return ERR_READ_ONLY;
        if (node->info.attributes & VFS_READ_ONLY)
            return ERR_DENIED;
    }
    return sharing_allows_open(node, flags) ? OK : ERR_SHARING;
}

static void note_change(struct vfs_file *file)
{
    file->written = true;
    file->node->info.modified = vfs_now();
    file->node->info.attributes |= VFS_ARCHIVE;
}

static enum error resize(struct vfs_file *file, uint32_t size)
{
    struct vfs_node *node = file->node;
    if (size < node->info.size && !sharing_allows_access(file, size, node->info.size - size))
        return ERR_LOCKED;
    note_change(file);
    return node->volume->operations->resize(node, size);
}

static void close_if_unused(struct vfs_node *node)
{
    if (list_is_empty(&node->openings) && node->volume->operations->close)
        node->volume->operations->close(node);
}

static enum error truncate(struct vfs_file *file, uint8_t attributes)
{
    enum error error = resize(file, 0);
    if (error || file->node->info.attributes == attributes)
        return error;
    return node_set_info(file->node, VFS_SET_ATTRIBUTES,
                         &(struct vfs_info){.attributes = attributes});
}

static enum error open_existing(struct vfs_file *file, uint8_t attributes)
{
    struct vfs_node *node = file->node;
    enum error error = check_open(node, file->flags);
    if (!error && node->volume->operations->open)
        error = node->volume->operations->open(node, file->flags & (VFS_WRITE | VFS_TRUNCATE));
    if (!error && file->flags & VFS_TRUNCATE)
        error = truncate(file, attributes);
    if (error && !node_is_folder(node))
        close_if_unused(node);
    return error;
}

static enum error open_path(struct vfs_volume *volume, const char *path, struct vfs_opening *how,
                            struct vfs_file *file)
{
    uint8_t attributes = (how->attributes & VFS_SETTABLE) | VFS_ARCHIVE;
    struct lookup lookup;
    enum error error = lookup_begin(volume, path, &lookup);
    how->created = error == ERR_NOT_FOUND && how->flags & VFS_CREATE;
    if (how->created)
        error = node_create(lookup.folder, lookup.name, attributes, &lookup.node);
    file->node = lookup.node;
    if (!error && !how->created)
        error = open_existing(file, attributes);
    if (!error) {
        file->written |= how->created;
        list_append(&node_hold(file->node)->openings, &file->link);
    }
    lookup_end(&lookup);
    return error;
}

enum error vfs_open(struct vfs_volume *volume, const char *path, struct vfs_opening *how,
                    struct vfs_file **file)
{
    struct vfs_file *opened = heap_alloc(sizeof *opened);
    if (!opened)
        return ERR_NO_MEMORY;
    opened->flags = how->flags;
    opened->owner = how->owner;
    list_init(&opened->locks);
    volume_enter(volume);
    enum error error = open_path(volume, path, how, opened);
    if (error)
        heap_free(opened);
    else
        *file = opened;
    return volume_leave(volume, error);
}

static enum error flush(struct vfs_file *file)
{
    struct vfs_node *node = file->node;
    if (!file->written)
        return OK;
    enum error error = node_flush(node);
    if (!error && file->chosen_time)
        error = node_set_info(node, VFS_SET_MODIFIED,
                              &(struct vfs_info){.modified = file->chosen_time});
    file->written = error;
    return error;
}

enum error vfs_flush(struct vfs_file *file)
{
    struct vfs_volume *volume = lock_volume_of(file);
    return volume_leave(volume, flush(file));
}

enum error vfs_close(struct vfs_file *file)
{
    struct vfs_volume *volume = lock_volume_of(file);
    enum error error = flush(file);
    list_remove(&file->link);
    sharing_drop_locks(file);
    close_if_unused(file->node);
    node_drop(file->node);
    heap_free(file);
    return volume_leave(volume, error);
}

static enum error check_transfer(const struct vfs_file *file, unsigned access, uint32_t offset,
                                 uint32_t size)
{
    if (!(file->flags & access))
        return ERR_DENIED;
    if (size > VFS_TRANSFER_MAX)
        return ERR_INVALID;
    return sharing_allows_access(file, offset, size) ? OK : ERR_LOCKED;
}

enum error vfs_read(struct vfs_file *file, uint32_t offset, void *buffer, uint32_t size,
                    uint32_t *done)
{
    struct vfs_volume *volume = lock_volume_of(file);
    *done = 0;
    size = MIN(size, UINT32_MAX - offset);
    enum error error = check_transfer(file, VFS_READ, offset, size);
    if (!error && size)
        error = volume->operations->read(file->node, offset, buffer, size, done);
    return volume_leave(volume, error);
}

enum error vfs_write(struct vfs_file *file, uint32_t offset, const void *buffer, uint32_t size,
                     uint32_t *done)
{
    struct vfs_volume *volume = lock_volume_of(file);
    *done = 0;
    enum error error = check_transfer(file, VFS_WRITE, offset, size);
    if (!error && size > UINT32_MAX - offset)
        error = ERR_DISK_FULL;
    if (!error && size) {
        note_change(file);
        error = volume->operations->write(file->node, offset, buffer, size, done);
    }
    return volume_leave(volume, error);
}

enum error vfs_resize(struct vfs_file *file, uint32_t size)
{
    struct vfs_volume *volume = lock_volume_of(file);
    return volume_leave(volume, file->flags & VFS_WRITE ? resize(file, size) : ERR_DENIED);
}

enum error vfs_file_info(struct vfs_file *file, struct vfs_info *info)
{
    struct vfs_volume *volume = lock_volume_of(file);
    enum error error = OK;
    if (volume->operations->refresh && file->node->entry)
        error = volume->operations->refresh(file->node);
    *info = file->node->info;
    if (file->chosen_time)
        info->modified = file->chosen_time;
    /* A file that has lost its name is still open. */
    return volume_leave(volume, error == ERR_NOT_FOUND ? OK : error);
}

enum error vfs_set_file_info(struct vfs_file *file, unsigned fields, const struct vfs_info *info)
{
    struct vfs_volume *volume = lock_volume_of(file);
    enum error error = node_set_info(file->node, fields, info);
    if (!error && fields & VFS_SET_MODIFIED)
        file->chosen_time = info->modified;
    return volume_leave(volume, error);
}
