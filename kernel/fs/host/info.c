/*
 * A host file's attributes and times.
 *
 * Read-only is the lack of the owner's permission to write, a name that starts with a dot is
 * hidden, and every file is marked for archiving. Only the first of these can be changed.
 */
#include "kernel/fs/host/internal.h"

static uint32_t local_time(const struct vfs_node *node, int64_t utc)
{
    utc = MIN(MAX(utc, 0), UINT32_MAX);
    return MIN(MAX(utc + host_volume_of(node)->utc_offset, 0), UINT32_MAX);
}

static struct p9_time host_time(const struct vfs_node *node, uint32_t local)
{
    return (struct p9_time){.seconds = (int64_t)local - host_volume_of(node)->utc_offset};
}

static uint8_t attributes_of(const struct vfs_node *node, uint32_t mode)
{
    uint8_t hidden = node->entry && node->entry->keys[KEY_HOST_NAME][0] == '.' ? VFS_HIDDEN : 0;
    if ((mode & P9_MODE_TYPE) == P9_MODE_FOLDER)
        return hidden | VFS_FOLDER;
    return hidden | VFS_ARCHIVE | (mode & P9_MODE_OWNER_WRITES ? 0 : VFS_READ_ONLY);
}

/* Pipes, sockets and devices are not shown, and a node never changes its type. */
static bool is_expected_type(const struct host_node *node, uint32_t mode)
{
    uint32_t type = mode & P9_MODE_TYPE;
    if (node->mode)
        return type == (node->mode & P9_MODE_TYPE);
    return type == P9_MODE_FILE || type == P9_MODE_FOLDER;
}

void host_mark_fresh(struct host_node *node)
{
    node->checked_epoch = host_volume_of(&node->base)->epoch;
    node->checked_at = clock_now();
}

bool host_is_fresh(const struct host_node *node)
{
    return node->checked_epoch == host_volume_of(&node->base)->epoch &&
           clock_now() < node->checked_at + FRESH_FOR;
}

enum error host_fetch_info(struct vfs_node *node)
{
    struct host_node *host = host_node_of(node);
    struct p9_attributes fetched;
    enum error error = p9_get_attributes(client_of(node), host->fid, &fetched);
    if (error || !is_expected_type(host, fetched.mode))
        return error ? error : ERR_NOT_FOUND;
    host->mode = fetched.mode;
    host->stamp = (struct folder_stamp){fetched.qid.path, fetched.modified, fetched.changed};
    host_mark_fresh(host);
    node->info = (struct vfs_info){
        .attributes = attributes_of(node, fetched.mode),
        .modified = local_time(node, fetched.modified.seconds),
        .accessed = local_time(node, fetched.accessed.seconds),
        .created = local_time(node, fetched.modified.seconds),
        .number = (uint32_t)fetched.qid.path,
    };
    if (!node_is_folder(node))
        node->info.size = MIN(fetched.size, UINT32_MAX);
    return OK;
}

enum error host_load(struct vfs_node *node)
{
    enum error error = host_walk(node, &host_node_of(node)->fid);
    return error ? error : host_fetch_info(node);
}

/* The host may have pointed a link elsewhere. */
static enum error check_link(struct vfs_node *node)
{
    uint32_t fid;
    struct p9_attributes fetched;
    enum error error = host_walk(node, &fid);
    if (error)
        return error;
    error = p9_get_attributes(client_of(node), fid, &fetched);
    p9_clunk(client_of(node), &fid);
    return !error && fetched.qid.path != host_node_of(node)->stamp.identity ? ERR_NOT_FOUND : error;
}

enum error host_refresh(struct vfs_node *node)
{
    struct host_node *host = host_node_of(node);
    if (host_is_fresh(host))
        return OK;
    host_close_window(host);
    enum error error = host->is_link && node->entry ? check_link(node) : OK;
    return error ? error : host_fetch_info(node);
}

static uint32_t mode_for(const struct host_node *node)
{
    if (node_is_folder(&node->base)) /* a read-only folder means something else to the host */
        return node->mode;
    if (node->base.info.attributes & VFS_READ_ONLY)
        return node->mode & ~P9_MODE_ALL_WRITE;
    return node->mode | P9_MODE_OWNER_WRITES;
}

enum error host_store_info(struct vfs_node *node, unsigned fields)
{
    struct host_node *host = host_node_of(node);
    struct p9_changes changes = {
        .mode = mode_for(host),
        .accessed = host_time(node, node->info.accessed),
        .modified = host_time(node, node->info.modified),
    };
    if (fields & VFS_SET_ATTRIBUTES && changes.mode != host->mode)
        changes.valid |= P9_SET_MODE;
    if (fields & VFS_SET_ACCESSED)
        changes.valid |= P9_SET_ACCESSED;
    if (fields & VFS_SET_MODIFIED)
        changes.valid |= P9_SET_MODIFIED;
    if (!changes.valid)
        return OK;
    host_close_window(host);
    enum error error = p9_set_attributes(client_of(node), host->fid, &changes);
    if (!error && changes.valid & P9_SET_MODE)
        host->mode = changes.mode;
    return error;
}
