/*
 * The host file system's table of operations: opening files, and changing names.
 */
#include "kernel/fs/host/host.h"

#include "kernel/fs/codepage.h"
#include "kernel/fs/host/internal.h"

enum { NEW_FILE_MODE = 0644, NEW_READ_ONLY_MODE = 0444, NEW_FOLDER_MODE = 0755 };

static void release(struct vfs_node *node)
{
    if (host_volume_of(node)->unstamped == host_node_of(node))
        host_volume_of(node)->unstamped = NULL;
    host_close_window(host_node_of(node));
    p9_clunk(client_of(node), &host_node_of(node)->fid);
    if (!node->parent)
        p9_drain(client_of(node));
}

/* A file that is open already is opened afresh, in case the host has replaced it since. */
static enum error open_file(struct vfs_node *node, bool writable)
{
    struct host_node *host = host_node_of(node);
    struct p9_client *client = client_of(node);
    uint32_t fid = host->fid;
    writable |= host->is_writable;
    enum error error = host->is_open ? host_walk(node, &fid) : OK;
    if (!error)
        error = p9_open(client, fid, writable ? P9_OPEN_BOTH : P9_OPEN_READ);
    if (fid != host->fid)
        p9_clunk(client, error ? &fid : &host->fid);
    if (error)
        return error;
    host->fid = fid;
    host->is_open = true;
    host->is_writable = writable;
    return OK;
}

static enum error create_file(struct vfs_node *node, const char *host_name)
{
    struct host_node *host = host_node_of(node);
    uint32_t mode = node->info.attributes & VFS_READ_ONLY ? NEW_READ_ONLY_MODE : NEW_FILE_MODE;
    struct p9_qid qid;
    enum error error =
        p9_walk(client_of(node), host_node_of(node->parent)->fid, NULL, &host->fid, NULL);
    if (!error)
        error = p9_create(client_of(node), host->fid, host_name, mode, &qid);
    if (error)
        return error;
    host->mode = P9_MODE_FILE | mode;
    host->is_open = host->is_writable = true;
    node->info.number = (uint32_t)qid.path;
    host_mark_fresh(host);
    return OK;
}

static enum error create_folder(struct vfs_node *node, const char *host_name)
{
    enum error error = p9_make_folder(client_of(node), host_node_of(node->parent)->fid, host_name,
                                      NEW_FOLDER_MODE);
    return error ? error : host_load(node);
}

static enum error add_entry(struct vfs_node *folder, const char *name, struct catalog_entry **entry)
{
    char host_name[P9_NAME_SIZE];
    if (!codepage_to_utf8(name, host_name, sizeof host_name))
        return ERR_BAD_NAME;
    if (catalog_find_host_name(&folder->catalog, host_name)) /* known only by its alias */
        return ERR_EXISTS;
    *entry = host_add_entry(folder, host_name);
    return *entry ? OK : ERR_NO_MEMORY;
}

static enum error create(struct vfs_node *node, const char *name)
{
    enum error error = add_entry(node->parent, name, &node->entry);
    if (error)
        return error;
    const char *host_name = node->entry->keys[KEY_HOST_NAME];
    error = node_is_folder(node) ? create_folder(node, host_name) : create_file(node, host_name);
    if (!error) {
        host_note_own_change(node->parent);
        return OK;
    }
    catalog_remove(&node->parent->catalog, node->entry);
    node->entry = NULL;
    host_node_of(node->parent)->relist_at = 0;
    return error;
}

/* Removing a link leaves what it leads to. */
static enum error remove_node(struct vfs_node *node)
{
    enum error error = p9_unlink(client_of(node), host_node_of(node->parent)->fid,
                                 node->entry->keys[KEY_HOST_NAME],
                                 node_is_folder(node) && !host_node_of(node)->is_link);
    if (!error)
        host_note_own_change(node->parent);
    return error;
}

static enum error rename_node(struct vfs_node *node, struct vfs_node *folder, const char *name,
                              struct catalog_entry **entry)
{
    enum error error = add_entry(folder, name, entry);
    if (error)
        return error;
    error = p9_rename(client_of(node), host_node_of(node->parent)->fid,
                      node->entry->keys[KEY_HOST_NAME], host_node_of(folder)->fid,
                      (*entry)->keys[KEY_HOST_NAME]);
    if (error) {
        catalog_remove(&folder->catalog, *entry);
        return error;
    }
    host_note_own_change(folder);
    if (folder != node->parent)
        host_note_own_change(node->parent);
    return OK;
}

static enum error measure(struct vfs_volume *volume, struct vfs_space *space)
{
    struct p9_space host;
    enum error error =
        p9_get_space(client_of(volume->root), host_node_of(volume->root)->fid, &host);
    if (error || !host.block_size)
        return error ? error : ERR_IO;
    *space = (struct vfs_space){host.block_size, host.blocks, host.available_blocks};
    return OK;
}

static const struct vfs_operations operations = {
    .node_size = sizeof(struct host_node),
    .load = host_load,
    .refresh = host_refresh,
    .list = host_list,
    .release = release,
    .create = create,
    .remove = remove_node,
    .rename = rename_node,
    .store_info = host_store_info,
    .open = open_file,
    .read = host_read,
    .write = host_write,
    .resize = host_resize,
    .flush = host_flush,
    .space = measure,
    .settle = host_settle,
    .catch_up = host_catch_up,
    .trim = host_trim,
};

enum error host_mount(struct virtqueue *queue, const struct host_settings *settings,
                      struct vfs_volume **volume)
{
    struct vfs_volume *base = volume_create(&operations, sizeof(struct host_volume));
    if (!base)
        return ERR_NO_MEMORY;
    struct host_volume *host = (struct host_volume *)base;
    host->utc_offset = settings->utc_offset;
    host->epoch = 1;
    enum error error = p9_connect(&host->client, queue, &host_node_of(base->root)->fid);
    if (!error)
        error = host_fetch_info(base->root);
    if (error || !node_is_folder(base->root)) {
        vfs_unmount(base);
        return error ? error : ERR_NOT_FOLDER;
    }
    base->identity = (struct vfs_identity){
        .type = "9P", .serial = base->root->info.number, .read_only = settings->read_only};
    *volume = base;
    return OK;
}
