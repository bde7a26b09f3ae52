/*
 * Shared blocks: their names, their addresses and their memory.
 *
 * Invariants:
 *  - A block's addresses are reserved in every address space, whether it is mapped there or not.
 *  - At least one page that is never mapped follows each block.
 */
#include "kernel/lib/bitmap.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"
#include "kernel/mm/layout.h"
#include "kernel/mm/object.h"
#include "kernel/shm/internal.h"

/* The tiled arena is handed out in 64 KB units, so that a 16-bit selector can start each block. */
#define TILE_SIZE (64 * KB)
#define TILED_UNITS ((PRIVATE_HIGH_START - ARENA_TILED_START) / TILE_SIZE)
#define HIGH_UNITS ((KERNEL_BASE - ARENA_HIGH_START) / PAGE_SIZE)

struct arena {
    uint32_t start, unit;
    struct bitmap taken;
};

static uint32_t tiled_words[BITMAP_WORDS(TILED_UNITS)], high_words[BITMAP_WORDS(HIGH_UNITS)];
static struct arena arenas[] = {
    [SHM_ARENA_TILED] = {ARENA_TILED_START, TILE_SIZE, {tiled_words, TILED_UNITS, 0}},
    [SHM_ARENA_HIGH] = {ARENA_HIGH_START, PAGE_SIZE, {high_words, HIGH_UNITS, 0}},
};

static struct hash_table by_name, by_address;
static struct list blocks = {&blocks, &blocks};
static uint32_t last_serial;

struct shm_block *shm_find(const char *name)
{
    uint32_t key = hash_of_string(name);
    for (struct hash_link *link = NULL; (link = hash_find(&by_name, key, link));) {
        struct shm_block *block = CONTAINER_OF(link, struct shm_block, by_name);
        if (strcmp(block->name, name) == 0)
            return block;
    }
    return NULL;
}

struct shm_block *shm_find_at(uint32_t address)
{
    struct hash_link *link = hash_find(&by_address, address, NULL);
    return link ? CONTAINER_OF(link, struct shm_block, by_address) : NULL;
}

struct shm_block *shm_first_from(uint32_t serial)
{
    LIST_FOR_EACH(block, &blocks, struct shm_block, in_order)
        if (block->serial >= serial)
            return block;
    return NULL;
}

static bool reserve_addresses(struct shm_block *block, struct arena *arena)
{
    uint32_t pages_per_unit = arena->unit / PAGE_SIZE;
    uint32_t units = DIVIDE_UP(pages_for(block->length) + 1, pages_per_unit);
    uint32_t first = bitmap_take(&arena->taken, units);
    if (first == BITMAP_FULL)
        return false;
    block->address = arena->start + first * arena->unit;
    block->reserved_pages = units * pages_per_unit;
    return true;
}

static void release_addresses(const struct shm_block *block)
{
    struct arena *arena =
        &arenas[block->address < ARENA_HIGH_START ? SHM_ARENA_TILED : SHM_ARENA_HIGH];
    bitmap_give_back(&arena->taken, (block->address - arena->start) / arena->unit,
                     block->reserved_pages / (arena->unit / PAGE_SIZE));
}

static enum error give_memory(struct shm_block *block, const struct shm_recipe *recipe)
{
    if (recipe->length > SHM_MAX_LENGTH || !reserve_addresses(block, &arenas[recipe->arena]))
        return ERR_NO_ADDRESS_SPACE;
    block->object = object_create(pages_for(recipe->length), recipe->committed);
    if (block->object)
        return OK;
    release_addresses(block);
    return ERR_NO_MEMORY;
}

enum error shm_block_create(const struct shm_recipe *recipe, struct shm_block **created)
{
    size_t name_size = strlen(recipe->name) + 1;
    struct shm_block *block = heap_alloc(sizeof *block + name_size);
    if (!block)
        return ERR_NO_MEMORY;
    block->length = recipe->length;
    enum error error = give_memory(block, recipe);
    if (error) {
        heap_free(block);
        return error;
    }

    block->serial = ++last_serial;
    block->sharing = recipe->sharing;
    memcpy(block->name, recipe->name, name_size);
    list_init(&block->users);
    list_init(&block->waiters);
    list_append(&blocks, &block->in_order);
    hash_add(&by_address, &block->by_address, block->address);
    if (*block->name)
        hash_add(&by_name, &block->by_name, hash_of_string(block->name));
    *created = block;
    return OK;
}

void shm_block_destroy(struct shm_block *block)
{
    if (*block->name)
        hash_remove(&by_name, &block->by_name);
    hash_remove(&by_address, &block->by_address);
    list_remove(&block->in_order);
    object_drop(block->object);
    release_addresses(block);
    heap_free(block);
}
