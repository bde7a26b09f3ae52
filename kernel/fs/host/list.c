/*
 * Keeping a host folder's catalog true, and giving its files names that fit the code page.
 *
 * A folder is read again when its time stamp has moved. Stamps are coarse, so a change may hide
 * behind one made just before it: a folder that changed lately is also read again now and then,
 * but for no more than a twentieth of the time.
 *
 * An alias comes from a hash of the host's name, so it is the same in every run, whatever else is
 * in the folder. Where two names want the same alias, the one that sorts first has it; and an
 * entry never loses the alias that it has.
 */
#include "kernel/fs/codepage.h"
#include "kernel/fs/host/internal.h"
#include "kernel/lib/sort.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"

#define RELIST_PAUSE_MAX (5 * SECOND)

enum { LATELY_SECONDS = 3, RELIST_PAUSE_FACTOR = 20, ENTRIES_PER_BREATH = 256 };

struct newcomer {
    struct list link;
    bool is_short;
    char host_name[];
};

struct listing {
    struct catalog *catalog;
    struct list newcomers;
};

/* Unlike name_hash, this tells names apart by their case. */
static uint32_t hash_of(const char *host_name)
{
    uint32_t hash = name_hash(host_name);
    for (; *host_name; host_name++)
        hash = hash * 31 + (uint8_t)*host_name;
    return hash ^ hash >> 15;
}

struct catalog_entry *host_add_entry(struct vfs_node *folder, const char *host_name)
{
    struct catalog *catalog = &folder->catalog;
    char name[NAME_SIZE], alias[ALIAS_SIZE];
    bool usable = codepage_from_utf8(host_name, name, sizeof name) && name_is_valid(name) &&
                  !catalog_find(catalog, name);
    if (usable && name_is_short(name))
        catalog_choose_alias(catalog, name, alias);
    else
        catalog_hash_alias(catalog, name, hash_of(host_name), alias);
    return catalog_add(catalog, catalog_find_room(catalog, 1), usable ? name : alias, alias,
                       host_name);
}

static enum error note_name(const char *host_name, void *context)
{
    struct listing *listing = context;
    if (!*host_name || strcmp(host_name, ".") == 0 || strcmp(host_name, "..") == 0 ||
        strchr(host_name, '/'))
        return OK;
    struct catalog_entry *entry = catalog_find_host_name(listing->catalog, host_name);
    if (entry) {
        entry->seen = true;
        return OK;
    }
    size_t size = strlen(host_name) + 1;
    struct newcomer *newcomer = heap_alloc(sizeof *newcomer + size);
    if (!newcomer)
        return ERR_NO_MEMORY;
    memcpy(newcomer->host_name, host_name, size);
    newcomer->is_short = name_is_short(host_name);
    list_append(&listing->newcomers, &newcomer->link);
    return OK;
}

/* Names that are their own aliases choose first. */
static bool chooses_before(const struct list *first, const struct list *second)
{
    const struct newcomer *a = CONTAINER_OF(first, struct newcomer, link);
    const struct newcomer *b = CONTAINER_OF(second, struct newcomer, link);
    if (a->is_short != b->is_short)
        return a->is_short;
    int order = name_compare(a->host_name, b->host_name);
    return (order ? order : strcmp(a->host_name, b->host_name)) < 0;
}

static enum error read_names(struct vfs_node *folder, struct listing *listing)
{
    struct p9_client *client = client_of(folder);
    uint32_t fid = P9_NO_FID;
    enum error error = p9_walk(client, host_node_of(folder)->fid, NULL, &fid, NULL);
    if (!error)
        error = p9_open(client, fid, P9_OPEN_READ);
    if (!error)
        error = p9_read_folder(client, fid, note_name, listing);
    p9_clunk(client, &fid);
    return error;
}

/* Only a listing that is complete shows which entries are gone. */
static void sweep(struct vfs_node *folder, bool complete)
{
    uint32_t cursor = 0;
    for (struct catalog_entry *entry; (entry = catalog_next(&folder->catalog, &cursor));) {
        if (complete && !entry->seen)
            node_forget_entry(folder, entry);
        else
            entry->seen = false;
    }
}

static enum error relist(struct vfs_node *folder)
{
    struct listing listing = {&folder->catalog, LIST_EMPTY(listing.newcomers)};
    enum error error = read_names(folder, &listing);
    sweep(folder, !error);
    list_sort(&listing.newcomers, chooses_before);
    LIST_FOR_EACH_SAFE(newcomer, &listing.newcomers, struct newcomer, link) {
        if (!error && !host_add_entry(folder, newcomer->host_name))
            error = ERR_NO_MEMORY;
        heap_free(newcomer);
        if (folder->catalog.occupied % ENTRIES_PER_BREATH == 0)
            sched_breathe();
    }
    return error;
}

static bool changed_lately(const struct vfs_node *folder)
{
    uint32_t now = vfs_now(), then = folder->info.modified;
    return MAX(now, then) - MIN(now, then) <= LATELY_SECONDS;
}

void host_catch_up(struct vfs_volume *base)
{
    struct host_volume *volume = (struct host_volume *)base;
    struct host_node *folder = volume->unstamped;
    volume->unstamped = NULL;
    if (folder && host_fetch_info(&folder->base) == OK)
        folder->listed_stamp = folder->stamp;
}

/* Asking for the stamp before and after each of a burst of changes would double their cost. */
void host_note_own_change(struct vfs_node *folder)
{
    struct host_volume *volume = host_volume_of(folder);
    struct host_node *host = host_node_of(folder);
    if (volume->unstamped != host) {
        host_catch_up(&volume->base);
        volume->unstamped = host;
        volume->stamp_due = clock_now() + VOLUME_DEFERRAL;
        volume_defer();
    }
    if (host->relist_at == NEVER)
        host->relist_at = clock_now() + host->relist_pause;
}

static enum error check_stamp(struct vfs_node *folder)
{
    struct host_volume *volume = host_volume_of(folder);
    if (volume->unstamped == host_node_of(folder)) {
        if (clock_now() < MIN(volume->stamp_due, volume->unstamped->relist_at))
            return OK;
        host_catch_up(&volume->base);
    }
    return host_refresh(folder);
}

enum error host_list(struct vfs_node *folder)
{
    struct host_node *host = host_node_of(folder);
    enum error error = check_stamp(folder);
    if (error)
        return error;
    uint64_t start = clock_now();
    bool same = memcmp(&host->stamp, &host->listed_stamp, sizeof host->stamp) == 0;
    if (folder->listed && (same || host_volume_of(folder)->unstamped == host) &&
        start < host->relist_at)
        return OK;
    error = relist(folder);
    folder->listed = true;
    host->listed_stamp = host->stamp;
    uint64_t end = clock_now();
    host->relist_pause = MIN(RELIST_PAUSE_MAX, (end - start) * RELIST_PAUSE_FACTOR);
    host->relist_at = error ? 0 : changed_lately(folder) ? end + host->relist_pause : NEVER;
    return error;
}
