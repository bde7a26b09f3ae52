/*
 * A session's memory. Of the first megabyte, only what every program may use is committed at the
 * start, so that an idle session is charged for little.
 */
#include "kernel/host/options.h"
#include "vdm/bios/video/rom.h"
#include "vdm/session.h"

enum { DEFAULT_SHARE_OF_MEMORY = 5, HMA_PAGES = (HMA_END - HMA_START) / PAGE_SIZE };

static bool commit_between(struct mem_object *low, uint32_t start, uint32_t end)
{
    return object_commit(low, start / PAGE_SIZE, (end - start) / PAGE_SIZE) == OK;
}

static uint32_t allowance_in_pages(void)
{
    if (option("session-mem", 0))
        return MIN(option_number("session-mem", 0), KERNEL_BASE / MB) * (MB / PAGE_SIZE);
    return (memory.ram + memory.swap) / DEFAULT_SHARE_OF_MEMORY;
}

bool guest_memory_create(struct session *session)
{
    struct guest_memory *own = &session->memory;
    struct address_space *space = session->space;
    own->allowance = allowance_in_pages();
    own->low = object_create(HMA_END / PAGE_SIZE, false);
    if (!own->low)
        return false;
    bool made = commit_between(own->low, 0, real_address(VIDEO_SEGMENT, 0)) &&
                commit_between(own->low, real_address(UPPER_MEMORY_SEGMENT, 0),
                               real_address(PAGE_FRAME_SEGMENT, 0)) &&
                commit_between(own->low, real_address(SYSTEM_SEGMENT, 0), HMA_START) &&
                space_map(space, 0, own->low, 0, HMA_START / PAGE_SIZE, MAY_ALL) &&
                (own->high_memory = space_map(space, HMA_START, own->low, HMA_START / PAGE_SIZE,
                                              HMA_PAGES, MAY_ALL)) &&
                (own->wrap_around = space_map(space, HMA_START, own->low, 0, HMA_PAGES, MAY_ALL));
    object_drop(own->low);
    return made;
}

bool guest_memory_fill_gap(struct session *session, uint32_t address)
{
    const struct mapping *mapping = space_mapping_at(session->space, address);
    if (!mapping || mapping->object != session->memory.low)
        return false;
    uint32_t page = mapping_page_at(mapping, address);
    return object_count_committed(mapping->object, page, 1) == 0 &&
           object_commit(mapping->object, page, 1) == OK;
}

void guest_memory_refresh(struct session *session, uint32_t start, uint32_t end)
{
    uint32_t first = pages_for(start), last = MIN(end, HMA_START) / PAGE_SIZE;
    if (first < last)
        object_discard(session->memory.low, first, last - first);
}

bool guest_memory_copy_rom(struct session *session, uint32_t address)
{
    struct mem_object *low = session->memory.low;
    uint32_t page = address / PAGE_SIZE;
    if (object_count_committed(low, page, 1))
        return true;
    void *copy = object_commit(low, page, 1) == OK ? object_pin(low, page) : NULL;
    if (!copy)
        return false;
    bool copied = user_read(copy, page * PAGE_SIZE, PAGE_SIZE);
    object_unpin(low, page);
    return copied;
}

struct mem_object *guest_device_page(struct session *session, uint32_t physical, uint32_t *page)
{
    if (physical - LINEAR_FRAMEBUFFER < GRAPHICS_MEMORY_SIZE) {
        *page = (physical - LINEAR_FRAMEBUFFER) / PAGE_SIZE;
        return vga_need_graphics(session, GRAPHICS_MEMORY_SIZE) ? session->vga.graphics : NULL;
    }
    const struct mapping *mapping = space_mapping_at(session->space, physical);
    if (!mapping || is_video_rom(physical) || physical < real_address(VIDEO_SEGMENT, 0) ||
        physical >= real_address(UPPER_MEMORY_SEGMENT, 0))
        return NULL;
    guest_memory_fill_gap(session, physical);
    *page = mapping_page_at(mapping, physical);
    return mapping->object;
}

void guest_set_a20(struct session *session, bool on)
{
    struct guest_memory *own = &session->memory;
    if (on == own->a20 || (on && !commit_between(own->low, HMA_START, HMA_END)))
        return;
    own->a20 = on;
    mapping_protect(on ? own->high_memory : own->wrap_around, 0, HMA_PAGES, MAY_ALL);
}

uint32_t allowance_left(const struct session *session)
{
    /* Whoever takes all of this still needs page tables and a list of pages for it. */
    uint32_t available = memory_available(FOR_PROGRAM), overhead = available / 256 + 8;
    uint32_t machine = available > overhead ? available - overhead : 0;
    return MIN(session->memory.allowance - session->memory.used, machine);
}

static bool is_within_allowance(const struct session *session, uint32_t pages)
{
    return pages_fit(session->memory.used + pages, session->memory.allowance,
                     "KB of private memory in a session");
}

static bool can_have(const struct session *session, uint32_t pages)
{
    return is_within_allowance(session, pages) &&
           pages_fit(pages, allowance_left(session), "KB of memory left for it");
}

bool allowance_commit(struct session *session, struct mem_object *object, uint32_t first,
                      uint32_t count)
{
    uint32_t missing = count - object_count_committed(object, first, count);
    if (!is_within_allowance(session, missing) || object_commit(object, first, count) != OK)
        return false;
    session->memory.used += missing;
    return true;
}

void allowance_decommit(struct session *session, struct mem_object *object, uint32_t first,
                        uint32_t count)
{
    session->memory.used -= object_count_committed(object, first, count);
    object_decommit(object, first, count);
}

bool allowance_resize(struct session *session, struct mem_object *object, uint32_t size,
                      bool commit)
{
    uint32_t old_size = object->size;
    if (size <= old_size) {
        allowance_decommit(session, object, size, old_size - size);
        return object_resize(object, size) == OK;
    }
    if ((commit && !can_have(session, size - old_size)) || object_resize(object, size) != OK)
        return false;
    if (!commit || allowance_commit(session, object, old_size, size - old_size))
        return true;
    object_resize(object, old_size);
    return false;
}

struct mem_object *allowance_create(struct session *session, uint32_t size)
{
    struct mem_object *object = can_have(session, size) ? object_create(size, true) : NULL;
    if (object)
        session->memory.used += size;
    return object;
}

void allowance_drop(struct session *session, struct mem_object *object)
{
    session->memory.used -= object->committed;
    object_drop(object);
}

uint32_t guest_find_room(const struct session *session, uint32_t from, uint32_t size)
{
    const struct address_space *space = session->space;
    uint32_t address =
        space_find_room(space, MAX(from, PRIVATE_LOW_START), ARENA_TILED_START, size, PAGE_SIZE);
    if (!address)
        address = space_find_room(space, MAX(from, PRIVATE_HIGH_START), ARENA_HIGH_START, size,
                                  PAGE_SIZE);
    return address || !from ? address : guest_find_room(session, 0, size);
}
