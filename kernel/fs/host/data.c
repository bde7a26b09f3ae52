/*
 * Reading and writing host files.
 *
 * Large transfers go by DMA, straight to and from the caller's buffer. A round trip for each small
 * one would be slow, so those go through a window on the file. It is given up after a few
 * milliseconds, and whenever a name is looked up on the volume.
 */
#include "kernel/fs/host/internal.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"

enum { WINDOW_BYTES = 32 * KB, SMALL = 8 * KB };

/* So many small writes go straight to the host, so that a short file learns of errors at once. */
enum { PROMPT_WRITES = 2 };

static bool is_changed(const struct window *window)
{
    return window->changed_from < window->changed_to;
}

void host_close_window(struct host_node *node)
{
    struct window *window = node->window;
    if (!window)
        return;
    if (is_changed(window)) {
        uint32_t done = 0;
        enum error error = p9_write(
            client_of(&node->base), node->fid, window->start + window->changed_from,
            window->bytes + window->changed_from, window->changed_to - window->changed_from, &done);
        if (error)
            node->deferred_error = error;
    }
    window->node = NULL;
    node->window = NULL;
}

void host_settle(struct vfs_volume *base)
{
    struct host_volume *volume = (struct host_volume *)base;
    for (unsigned i = 0; i < WINDOW_COUNT; i++)
        if (volume->windows[i].node)
            host_close_window(volume->windows[i].node);
    volume->epoch++;
}

void host_trim(struct vfs_volume *base)
{
    struct host_volume *volume = (struct host_volume *)base;
    for (unsigned i = 0; i < WINDOW_COUNT; i++) {
        heap_free(volume->windows[i].bytes);
        volume->windows[i].bytes = NULL;
    }
}

static struct window *choose_window(struct host_volume *volume)
{
    for (unsigned i = 0; i < WINDOW_COUNT; i++)
        if (!volume->windows[i].node)
            return &volume->windows[i];
    struct window *window = &volume->windows[volume->next_window++ % WINDOW_COUNT];
    host_close_window(window->node);
    return window;
}

/* An empty window at `offset`, or NULL if memory is short. */
static struct window *open_window(struct host_node *node, uint32_t offset)
{
    host_close_window(node);
    struct window *window = choose_window(host_volume_of(&node->base));
    uint8_t *bytes = window->bytes ? window->bytes : heap_alloc(WINDOW_BYTES);
    if (!bytes)
        return NULL;
    *window = (struct window){
        .node = node, .bytes = bytes, .start = offset, .expires = clock_now() + FRESH_FOR};
    return node->window = window;
}

/* The node's window, if `offset` lies in it or just after it. */
static struct window *window_at(const struct host_node *node, uint32_t offset)
{
    struct window *window = node->window;
    if (!window || offset < window->start || offset - window->start > window->length)
        return NULL;
    return is_changed(window) || clock_now() < window->expires ? window : NULL;
}

/* Asks for no more than the file is known to have, which spares the host a second read. */
static enum error fill_window(struct window *window, uint32_t least)
{
    const struct host_node *node = window->node;
    uint32_t known = MAX(node->base.info.size, window->start) - window->start;
    uint32_t wanted = known < least ? WINDOW_BYTES : MIN(known, WINDOW_BYTES);
    enum error error = p9_read(client_of(&node->base), node->fid, window->start, window->bytes,
                               wanted, &window->length);
    window->reaches_end = !error && window->length < wanted;
    return error;
}

static enum error read_small(struct host_node *node, uint32_t offset, void *buffer, uint32_t size,
                             uint32_t *done)
{
    struct p9_client *client = client_of(&node->base);
    struct window *window = window_at(node, offset);
    if (!window || (offset + size - window->start > window->length && !window->reaches_end)) {
        window = open_window(node, offset);
        if (!window)
            return p9_read(client, node->fid, offset, buffer, size, done);
        enum error error = fill_window(window, size);
        if (error)
            return error;
    }
    *done = MIN(size, window->length - (offset - window->start));
    memcpy(buffer, window->bytes + (offset - window->start), *done);
    return OK;
}

enum error host_read(struct vfs_node *node, uint32_t offset, void *buffer, uint32_t size,
                     uint32_t *done)
{
    struct host_node *host = host_node_of(node);
    if (offset >= node->info.size && host_is_fresh(host))
        return OK; /* most programs read until they get nothing */
    if (size <= SMALL)
        return read_small(host, offset, buffer, size, done);
    host_close_window(host);
    return p9_read(client_of(node), host->fid, offset, buffer, size, done);
}

static bool defer_write(struct host_node *node, uint32_t offset, const void *buffer, uint32_t size)
{
    struct window *window = window_at(node, offset);
    if (!window || offset + size - window->start > WINDOW_BYTES)
        window = open_window(node, offset);
    if (!window || node->deferred_error)
        return false;
    uint32_t from = offset - window->start, to = from + size;
    memcpy(window->bytes + from, buffer, size);
    if (!is_changed(window))
        volume_defer();
    window->changed_from = is_changed(window) ? MIN(window->changed_from, from) : from;
    window->changed_to = MAX(window->changed_to, to);
    window->length = MAX(window->length, to);
    return true;
}

enum error host_flush(struct vfs_node *node)
{
    struct host_node *host = host_node_of(node);
    host_close_window(host);
    enum error error = host->deferred_error;
    host->deferred_error = OK;
    return error;
}

enum error host_write(struct vfs_node *node, uint32_t offset, const void *buffer, uint32_t size,
                      uint32_t *done)
{
    struct host_node *host = host_node_of(node);
    enum error error = OK;
    if (size <= SMALL && host->small_writes++ >= PROMPT_WRITES &&
        defer_write(host, offset, buffer, size)) {
        *done = size;
    } else {
        error = host_flush(node);
        if (!error)
            error = p9_write(client_of(node), host->fid, offset, buffer, size, done);
    }
    if (error)
        host->small_writes = 0;
    if (*done)
        node->info.size = MAX(node->info.size, offset + *done);
    return error;
}

enum error host_resize(struct vfs_node *node, uint32_t size)
{
    if (node_is_gone(node)) /* the server goes by the name, which may be another file's by now */
        return ERR_DENIED;
    enum error error = host_flush(node);
    struct p9_changes changes = {.valid = P9_SET_SIZE, .size = size};
    if (!error)
        error = p9_set_attributes(client_of(node), host_node_of(node)->fid, &changes);
    if (!error)
        node->info.size = size;
    return error;
}
