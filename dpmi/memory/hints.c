/*
 * Functions 0702h and 0703h: hints for the pager. Neither changes what is mapped or committed.
 */
#include "dpmi/calls.h"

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
