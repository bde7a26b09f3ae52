/*
 * Single pages of a block: their attributes (0506h, 0507h), what is mapped there (0508h, 0509h,
 * 0800h, 0801h), and hints for the pager (0702h, 0703h).
 *
 * "Physical" addresses are those of the session's own virtual PC. No real memory can be named.
 */
#include "dpmi/calls.h"
#include "dpmi/descriptors/table.h"
#include "dpmi/memory/block.h"
#include "vdm/bios/video/rom.h"

enum { TYPE_UNCOMMITTED, TYPE_COMMITTED, TYPE_MAPPED, TYPE_UNCHANGED, TYPE_BITS = 7 };
enum {
    ATTRIBUTE_WRITABLE = 1 << 3,
    ATTRIBUTE_HAS_USAGE = 1 << 4,
    ATTRIBUTE_USAGE = PAGE_ACCESSED | PAGE_DIRTY
};
enum { MAP_DEVICE = 0x08 };

/* ESI: a handle. EBX: an offset in its block. ECX: a number of pages. */
static enum dpmi_error find_pages(struct dpmi_client *client, const struct user_regs *regs,
                                  bool to_change, struct block **block)
{
    *block = block_find(client, regs->esi);
    if (!*block || (to_change && (*block)->kind != BLOCK_LINEAR))
        return DPMI_INVALID_HANDLE;
    uint32_t first = regs->ebx / PAGE_SIZE, size = (*block)->mapping->size;
    return first <= size && regs->ecx <= size - first ? DPMI_OK : DPMI_INVALID_ADDRESS;
}

static unsigned page_type(const struct block *block, uint32_t page)
{
    return block_overlay(block, page) ? TYPE_MAPPED
                                      : object_count_committed(block->mapping->object, page, 1);
}

static uint16_t attributes_of(const struct block *block, uint32_t page)
{
    const struct address_space *space = block->mapping->space;
    uint32_t address = block_page_address(block, page);
    if (page_type(block, page) == TYPE_UNCOMMITTED)
        return TYPE_UNCOMMITTED;
    return page_type(block, page) |
           (space_rights_at(space, address) & MAY_WRITE ? ATTRIBUTE_WRITABLE : 0) |
           ATTRIBUTE_HAS_USAGE | space_usage_at(space, address);
}

/* ES:EDX: a word for each page. No pages at all is no error, whatever the handle. */
enum dpmi_error get_page_attributes(struct dpmi_client *client, struct user_regs *regs)
{
    struct block *block = NULL;
    enum dpmi_error error = regs->ecx ? find_pages(client, regs, false, &block) : DPMI_OK;
    for (uint32_t i = 0; !error && i < regs->ecx; i++) {
        uint16_t attributes = attributes_of(block, regs->ebx / PAGE_SIZE + i);
        if (!client_write(client, regs->es, regs->edx + i * sizeof attributes, &attributes,
                          sizeof attributes))
            error = DPMI_INVALID_VALUE;
    }
    return error;
}

static enum dpmi_error change_type(struct session *session, struct block *block, uint32_t page,
                                   unsigned type)
{
    struct mem_object *object = block->mapping->object;
    if (type == TYPE_UNCHANGED)
        return page_type(block, page) == TYPE_UNCOMMITTED ? DPMI_INVALID_STATE : DPMI_OK;
    if (type > TYPE_COMMITTED)
        return DPMI_INVALID_VALUE;
    if (type == TYPE_COMMITTED && !allowance_commit(session, object, page, 1))
        return DPMI_NO_MEMORY;
    block_remove_overlay(block, page);
    if (type == TYPE_UNCOMMITTED) {
        allowance_decommit(session, object, page, 1);
        space_set_usage(session->space, block_page_address(block, page), 0);
    }
    return DPMI_OK;
}

static enum dpmi_error set_attributes(struct session *session, struct block *block, uint32_t page,
                                      uint16_t attributes)
{
    enum dpmi_error error = change_type(session, block, page, attributes & TYPE_BITS);
    if (error || (attributes & TYPE_BITS) == TYPE_UNCOMMITTED)
        return error;
    struct mapping *overlay = block_overlay(block, page);
    mapping_protect(overlay ? overlay : block->mapping, overlay ? 0 : page, 1,
                    attributes & ATTRIBUTE_WRITABLE ? MAY_ALL : MAY_READ);
    if (attributes & ATTRIBUTE_HAS_USAGE)
        space_set_usage(session->space, block_page_address(block, page),
                        attributes & ATTRIBUTE_USAGE);
    block->has_special_pages = true;
    return DPMI_OK;
}

/* After an error, ECX says how many were set. */
enum dpmi_error set_page_attributes(struct dpmi_client *client, struct user_regs *regs)
{
    struct block *block = NULL;
    enum dpmi_error error = regs->ecx ? find_pages(client, regs, true, &block) : DPMI_OK;
    uint32_t done = 0;
    while (!error && done < regs->ecx) {
        uint16_t attributes;
        if (!client_read(client, regs->es, regs->edx + done * sizeof attributes, &attributes,
                         sizeof attributes))
            error = DPMI_INVALID_VALUE;
        else if (!(error = set_attributes(client->session, block, regs->ebx / PAGE_SIZE + done,
                                          attributes)))
            done++;
    }
    regs->ecx = done;
    page_locks_drop_stale(client);
    return error;
}

static struct mem_object *source_page(struct session *session, bool device, uint32_t address,
                                      uint32_t *page)
{
    if (device)
        return guest_device_page(session, address, page);
    *page = address / PAGE_SIZE;
    if (is_video_rom(address))
        return guest_memory_copy_rom(session, address) ? session->memory.low : NULL;
    guest_memory_fill_gap(session, address);
    bool is_ram = address < HMA_START && object_count_committed(session->memory.low, *page, 1);
    return is_ram && space_mapping_at(session->space, address)->object == session->memory.low
               ? session->memory.low
               : NULL;
}

static bool source_exists(struct session *session, bool device, uint32_t address, uint32_t count)
{
    for (uint32_t i = 0, page; i < count; i++)
        if (address + i * PAGE_SIZE < address ||
            !source_page(session, device, address + i * PAGE_SIZE, &page))
            return false;
    return true;
}

static enum dpmi_error overlay_pages(struct session *session, struct block *block, uint32_t first,
                                     uint32_t count, bool device, uint32_t source)
{
    block->has_special_pages = true;
    for (uint32_t i = 0, page; i < count; i++) {
        change_type(session, block, first + i, TYPE_UNCOMMITTED);
        struct mem_object *object = source_page(session, device, source + i * PAGE_SIZE, &page);
        if (!space_map(session->space, block_page_address(block, first + i), object, page, 1,
                       MAY_ALL))
            return DPMI_NO_MEMORY;
    }
    return DPMI_OK;
}

/* 0508h and 0509h. EDX: the address of the device, or of conventional memory. */
enum dpmi_error map_into_block(struct dpmi_client *client, struct user_regs *regs)
{
    struct block *block;
    bool device = regs->al == MAP_DEVICE;
    enum dpmi_error error = find_pages(client, regs, true, &block);
    if (error || (regs->ebx | regs->edx) % PAGE_SIZE)
        return error ? error : DPMI_INVALID_ADDRESS;
    if (!source_exists(client->session, device, regs->edx, regs->ecx))
        return DPMI_SYSTEM_INTEGRITY;
    error =
        overlay_pages(client->session, block, regs->ebx / PAGE_SIZE, regs->ecx, device, regs->edx);
    page_locks_drop_stale(client);
    return error;
}

/* BX:CX: a physical address, and then the linear one. SI:DI: the size. */
enum dpmi_error map_physical(struct dpmi_client *client, struct user_regs *regs)
{
    uint32_t physical = join_words(regs->bx, regs->cx), size = join_words(regs->si, regs->di),
             skipped = physical % PAGE_SIZE;
    if (physical < HMA_START || size == 0 || size - 1 > UINT32_MAX - physical)
        return DPMI_INVALID_VALUE;
    if (!source_exists(client->session, true, physical - skipped, pages_for(skipped + size)))
        return DPMI_SYSTEM_INTEGRITY;
    struct block *block;
    enum dpmi_error error = block_create(client, BLOCK_PHYSICAL, 0, skipped + size, false, &block);
    if (error)
        return error;
    error =
        overlay_pages(client->session, block, 0, block->mapping->size, true, physical - skipped);
    if (error)
        block_destroy(client->session, block);
    else
        split_words(block->mapping->address + skipped, &regs->bx, &regs->cx);
    return error;
}

enum dpmi_error unmap_physical(struct dpmi_client *client, struct user_regs *regs)
{
    LIST_FOR_EACH(block, &client->blocks, struct block, in_owner) {
        if (block->kind == BLOCK_PHYSICAL &&
            join_words(regs->bx, regs->cx) - block->mapping->address < PAGE_SIZE) {
            block_destroy(client->session, block);
            page_locks_drop_stale(client);
            return DPMI_OK;
        }
    }
    return DPMI_INVALID_ADDRESS;
}

/* BX:CX: an address. SI:DI: a size. Only whole pages count, and all must be mapped. */
static enum dpmi_error for_whole_pages(struct dpmi_client *client, const struct user_regs *regs,
                                       void (*act)(struct mem_object *object, uint32_t page))
{
    const struct address_space *space = client->session->space;
    uint32_t address = join_words(regs->bx, regs->cx), size = join_words(regs->si, regs->di);
    if (!is_user_range(address, size))
        return DPMI_INVALID_ADDRESS;
    uint32_t first = pages_for(address), end = (address + size) / PAGE_SIZE;
    for (uint32_t page = first; page < end; page++)
        if (!space_mapping_at(space, page * PAGE_SIZE))
            return DPMI_INVALID_ADDRESS;
    for (uint32_t page = first; page < end; page++) {
        const struct mapping *mapping = space_mapping_at(space, page * PAGE_SIZE);
        act(mapping->object, mapping_page_at(mapping, page * PAGE_SIZE));
    }
    return DPMI_OK;
}

/* A page that looks unused is the pager's next victim. */
static void make_look_unused(struct mem_object *object, uint32_t page)
{
    mappings_take_accessed(object, page);
}

/* Shared and locked pages keep their contents, which the specification allows. */
static void discard_if_private(struct mem_object *object, uint32_t page)
{
    struct page where = object->pages[page];
    bool is_private = object->mappings.next == object->mappings.previous;
    if (is_private && !(where.state == PAGE_RESIDENT && frames[where.place].pins))
        object_discard(object, page, 1);
}

enum dpmi_error mark_for_paging(struct dpmi_client *client, struct user_regs *regs)
{
    return for_whole_pages(client, regs, make_look_unused);
}

enum dpmi_error discard_pages(struct dpmi_client *client, struct user_regs *regs)
{
    return for_whole_pages(client, regs, discard_if_private);
}
