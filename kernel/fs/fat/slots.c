/*
 * A node and its short slot: reading one from the other, and writing it back.
 *
 * A file's slot is rewritten only at a commit, in the same flush as the data and the links that
 * it describes, and after them.
 */
#include "kernel/fs/fat/internal.h"
#include "kernel/fs/fat/stamp.h"

enum error slot_read(struct vfs_node *folder, uint32_t position, union slot **slot)
{
    uint32_t run, sector = chain_locate(folder, position / SLOTS_PER_SECTOR, &run);
    void *bytes;
    enum error error = cache_read(&fat_volume_of(folder)->cache, sector, run, &bytes);
    if (!error)
        *slot = (union slot *)bytes + position % SLOTS_PER_SECTOR;
    return error;
}

enum error slot_change(struct vfs_node *folder, uint32_t position, enum sector_kind kind,
                       union slot **slot)
{
    uint32_t run, sector = chain_locate(folder, position / SLOTS_PER_SECTOR, &run);
    void *bytes;
    enum error error = cache_change(&fat_volume_of(folder)->cache, sector, kind, &bytes);
    if (!error)
        *slot = (union slot *)bytes + position % SLOTS_PER_SECTOR;
    return error;
}

uint8_t slot_checksum(const struct short_slot *slot)
{
    uint8_t sum = 0;
    for (unsigned i = 0; i < PADDED_SIZE; i++)
        sum = (uint8_t)(sum << 7 | sum >> 1) + (uint8_t)slot->name[i];
    return sum;
}

void slot_set_cluster(struct short_slot *slot, uint32_t cluster)
{
    slot->cluster_high = cluster >> 16;
    slot->cluster_low = (uint16_t)cluster;
}

void slot_describe(struct short_slot *slot, const struct vfs_node *node)
{
    slot->attributes = node->info.attributes;
    slot->size = node->info.size;
    slot->modified = stamp_from_seconds(node->info.modified);
    slot->created = node->info.created ? stamp_from_seconds(node->info.created) : 0;
    slot->accessed_date = node->info.accessed ? stamp_from_seconds(node->info.accessed) >> 16 : 0;
    slot_set_cluster(
        slot, node->info.size || node_is_folder(node) ? fat_node_of(node)->first_cluster : 0);
}

static bool contains_itself(const struct vfs_node *folder)
{
    for (const struct vfs_node *above = folder->parent; above; above = above->parent)
        if (fat_node_of(above)->first_cluster == fat_node_of(folder)->first_cluster)
            return true;
    return false;
}

enum error fat_load(struct vfs_node *node)
{
    union slot *slot;
    enum error error = slot_read(node->parent, short_slot_position(node->entry), &slot);
    if (error)
        return error;
    const struct short_slot *entry = &slot->entry;
    bool is_fat32 = fat_volume_of(node)->geometry.entry_bits == 32;
    uint32_t cluster = join_words(is_fat32 ? entry->cluster_high : 0, entry->cluster_low);
    fat_node_of(node)->first_cluster = cluster;
    node->info = (struct vfs_info){
        .attributes = entry->attributes & ATTRIBUTES_MASK,
        .size = entry->attributes & VFS_FOLDER ? 0 : entry->size,
        .modified = stamp_to_seconds(entry->modified),
        .created = entry->created ? stamp_to_seconds(entry->created) : 0,
        .accessed =
            entry->accessed_date ? stamp_to_seconds(join_words(entry->accessed_date, 0)) : 0,
        .number = cluster,
    };
    if (node_is_folder(node) && contains_itself(node))
        fat_node_of(node)->first_cluster = 0; /* which chain_load reports, if it is entered */
    return OK;
}

void fat_note_change(struct vfs_node *node)
{
    struct list *link = &fat_node_of(node)->changed_link;
    node->info.number = fat_node_of(node)->first_cluster;
    if (!link->next)
        list_append(&fat_volume_of(node)->changed_nodes, link);
}

void fat_forget_change(struct vfs_node *node)
{
    struct list *link = &fat_node_of(node)->changed_link;
    if (link->next)
        list_remove(link);
    link->next = NULL;
}

static enum error store(struct vfs_node *node)
{
    union slot *slot;
    enum error error = chain_attach(node);
    if (!error)
        error = cache_make_room(&fat_volume_of(node)->cache);
    if (!error)
        error = slot_change(node->parent, short_slot_position(node->entry), SECTOR_FOLDER, &slot);
    if (!error)
        slot_describe(&slot->entry, node);
    return error;
}

enum error fat_commit(struct fat_volume *volume)
{
    LIST_FOR_EACH_SAFE(node, &volume->changed_nodes, struct fat_node, changed_link) {
        enum error error = node->base.entry ? store(&node->base) : OK;
        if (error)
            return error;
        fat_forget_change(&node->base);
    }
    return cache_flush(&volume->cache);
}
