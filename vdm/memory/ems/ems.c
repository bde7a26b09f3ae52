/*
 * The expanded memory manager's handles, and its table of functions.
 */
#include "vdm/memory/ems/ems.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/mm/heap.h"
#include "vdm/memory/ems/internal.h"

enum { EMS_VERSION = 0x40, MOST_PAGES = 32 * MB / EMS_PAGE_SIZE, SYSTEM_HANDLE = 0 };
enum { ALLOCATE_SOME = 0x43, OPCODE_JMP_FAR = 0xEA };

/* Programs look for the driver's name in the segment that the vector points to. */
void ems_init(void)
{
    const struct PACKED driver {
        uint8_t header[10];
        char name[8];
        uint8_t jump;
        far_pointer stub;
    } driver = {{0}, "EMMXXXX0", OPCODE_JMP_FAR, stub_pointer(INT_EXPANDED_MEMORY)};
    uint16_t segment = SYSTEM_SEGMENT + SYSTEM_EMS_DRIVER / PARAGRAPH;
    user_write(real_address(segment, 0), &driver, sizeof driver);
    vector_set(INT_EXPANDED_MEMORY, join_words(segment, offsetof(struct driver, jump)));
}

struct ems_handle *ems_find_handle(struct session *session, uint16_t number)
{
    struct ems_handle *handle = number < EMS_HANDLES ? &session->ems->handles[number] : NULL;
    return handle && handle->object ? handle : NULL;
}

enum ems_error ems_take(struct session *session, uint32_t skip, void *record, size_t size)
{
    uint32_t address = guest_address(session, session->regs.ds, session->regs.esi + skip, size);
    return user_read(record, address, size) ? EMS_OK : EMS_BAD_ARRAY;
}

enum ems_error ems_give(struct session *session, uint32_t skip, const void *record, size_t size)
{
    uint32_t address = guest_address(session, session->regs.es, session->regs.edi + skip, size);
    return user_write(address, record, size) ? EMS_OK : EMS_BAD_ARRAY;
}

static uint32_t free_pages(struct session *session)
{
    uint32_t left = session->ems->total_pages;
    for (unsigned number = 0; number < EMS_HANDLES; number++)
        if (ems_find_handle(session, number))
            left -= ems_pages_of(&session->ems->handles[number]);
    return MIN(left, allowance_left(session) / FRAMES_PER_PAGE);
}

static enum ems_error get_status(struct session *session, struct user_regs *regs)
{
    return EMS_OK;
}

static enum ems_error get_page_frame(struct session *session, struct user_regs *regs)
{
    regs->bx = PAGE_FRAME_SEGMENT;
    return EMS_OK;
}

static enum ems_error count_pages(struct session *session, struct user_regs *regs)
{
    regs->bx = free_pages(session);
    regs->dx = session->ems->total_pages;
    return EMS_OK;
}

static enum ems_error resize(struct session *session, uint16_t number, uint16_t pages)
{
    struct ems_handle *handle = &session->ems->handles[number];
    if (over_limit(pages, session->ems->total_pages, "EMS pages"))
        return EMS_MORE_THAN_EXIST;
    if (over_limit(excess(pages, ems_pages_of(handle)), free_pages(session), "EMS pages left"))
        return EMS_MORE_THAN_FREE;
    ems_unmap_from(session, number, pages);
    return allowance_resize(session, handle->object, pages * FRAMES_PER_PAGE, true)
               ? EMS_OK
               : EMS_MORE_THAN_FREE;
}

static void close_handle(struct session *session, uint16_t number)
{
    ems_unmap_from(session, number, 0);
    allowance_drop(session, session->ems->handles[number].object);
    session->ems->handles[number] = (struct ems_handle){0};
}

/* BX: pages. Returns DX: the handle. */
static enum ems_error allocate(struct session *session, struct user_regs *regs)
{
    uint16_t number = SYSTEM_HANDLE;
    if (regs->bx == 0 && regs->ah == ALLOCATE_SOME)
        return EMS_ZERO_PAGES;
    while (ems_find_handle(session, number))
        number++;
    if (over_limit(number + 1, EMS_HANDLES, "EMS handles") ||
        !(session->ems->handles[number].object = object_create(0, false)))
        return EMS_NO_HANDLE;
    enum ems_error error = resize(session, number, regs->bx);
    if (error)
        close_handle(session, number);
    else
        regs->dx = number;
    return error;
}

static enum ems_error release(struct session *session, struct user_regs *regs)
{
    if (session->ems->handles[regs->dx].has_saved_map)
        return EMS_MAP_IS_SAVED;
    if (regs->dx == SYSTEM_HANDLE)
        return resize(session, SYSTEM_HANDLE, 0);
    close_handle(session, regs->dx);
    return EMS_OK;
}

static enum ems_error get_version(struct session *session, struct user_regs *regs)
{
    regs->al = EMS_VERSION;
    return EMS_OK;
}

static enum ems_error count_handles(struct session *session, struct user_regs *regs)
{
    regs->bx = 0;
    for (unsigned number = 0; number < EMS_HANDLES; number++)
        regs->bx += ems_find_handle(session, number) != NULL;
    return EMS_OK;
}

static enum ems_error count_handles_pages(struct session *session, struct user_regs *regs)
{
    regs->bx = ems_pages_of(&session->ems->handles[regs->dx]);
    return EMS_OK;
}

/* ES:DI gets each handle's number, and then its name or its count of pages. */
static enum ems_error list(struct session *session, bool with_names)
{
    enum ems_error error = EMS_OK;
    size_t size = sizeof(uint16_t) + (with_names ? EMS_NAME_SIZE : sizeof(uint16_t));
    for (unsigned number = 0, listed = 0; !error && number < EMS_HANDLES; number++) {
        const struct ems_handle *handle = ems_find_handle(session, number);
        if (!handle)
            continue;
        uint16_t entry[1 + EMS_NAME_SIZE / 2] = {number, ems_pages_of(handle)};
        if (with_names)
            memcpy(entry + 1, handle->name, EMS_NAME_SIZE);
        error = ems_give(session, listed++ * size, entry, size);
    }
    return error;
}

static enum ems_error list_handles(struct session *session, struct user_regs *regs)
{
    count_handles(session, regs);
    return list(session, false);
}

static enum ems_error reallocate(struct session *session, struct user_regs *regs)
{
    enum ems_error error = resize(session, regs->dx, regs->bx);
    count_handles_pages(session, regs);
    return error;
}

/* AL: get, set, or ask what is possible. No handle outlives a restart. */
static enum ems_error handle_attribute(struct session *session, struct user_regs *regs)
{
    if (regs->al > 2)
        return EMS_BAD_SUBFUNCTION;
    if (regs->al < 2 && !ems_find_handle(session, regs->dx))
        return EMS_BAD_HANDLE;
    if (regs->al == 1 && regs->bl)
        return regs->bl == 1 ? EMS_NOT_SUPPORTED : EMS_BAD_ATTRIBUTE;
    regs->al = 0;
    return EMS_OK;
}

static enum ems_error find_name(struct session *session, const char *name, uint16_t *found)
{
    if (memcmp(name, (char[EMS_NAME_SIZE]){0}, EMS_NAME_SIZE) == 0)
        return EMS_BAD_NAME;
    for (unsigned number = 0; number < EMS_HANDLES; number++) {
        if (memcmp(name, session->ems->handles[number].name, EMS_NAME_SIZE) == 0) {
            *found = number;
            return EMS_OK;
        }
    }
    return EMS_NAME_NOT_FOUND;
}

/* AL: get or set. */
static enum ems_error handle_name(struct session *session, struct user_regs *regs)
{
    char *own = session->ems->handles[regs->dx].name, name[EMS_NAME_SIZE];
    uint16_t other;
    if (regs->al != 1)
        return regs->al ? EMS_BAD_SUBFUNCTION : ems_give(session, 0, own, EMS_NAME_SIZE);
    if (ems_take(session, 0, name, sizeof name) ||
        (!find_name(session, name, &other) && other != regs->dx))
        return EMS_BAD_NAME;
    memcpy(own, name, sizeof name);
    return EMS_OK;
}

/* AL: list, search, or ask how many handles there can be. */
static enum ems_error handle_directory(struct session *session, struct user_regs *regs)
{
    char name[EMS_NAME_SIZE];
    struct user_regs counted;
    switch (regs->al) {
    case 0:
        count_handles(session, &counted);
        regs->al = counted.bx;
        return list(session, true);
    case 1:
        return ems_take(session, 0, name, sizeof name) ? EMS_BAD_NAME
                                                       : find_name(session, name, &regs->dx);
    case 2:
        regs->bx = EMS_HANDLES;
        return EMS_OK;
    default:
        return EMS_BAD_SUBFUNCTION;
    }
}

/* AL 1: count raw pages, which are the usual ones. */
static enum ems_error describe_hardware(struct session *session, struct user_regs *regs)
{
    const uint16_t hardware[5] = {EMS_PAGE_SIZE / PARAGRAPH, 0, sizeof session->ems->map};
    if (regs->al == 0)
        return ems_give(session, 0, hardware, sizeof hardware);
    return regs->al == 1 ? count_pages(session, regs) : EMS_BAD_SUBFUNCTION;
}

static enum ems_error for_the_system(struct session *session, struct user_regs *regs)
{
    return EMS_DENIED;
}

/* By AH. For some, DX is checked to be an open handle. */
static const struct {
    const char *name;
    ems_function *function;
    bool takes_handle;
} ems_calls[] = {
    [0x40] = {"get EMS status", get_status},
    [0x41] = {"get page frame", get_page_frame},
    [0x42] = {"count pages", count_pages},
    [0x43] = {"allocate pages", allocate},
    [0x44] = {"map page", ems_map_page, true},
    [0x45] = {"release pages", release, true},
    [0x46] = {"get EMS version", get_version},
    [0x47] = {"save map", ems_save_map, true},
    [0x48] = {"restore map", ems_restore_map, true},
    [0x4B] = {"count handles", count_handles},
    [0x4C] = {"count a handle's pages", count_handles_pages, true},
    [0x4D] = {"list handles", list_handles},
    [0x4E] = {"get or set the map", ems_whole_map},
    [0x4F] = {"get or set part of the map", ems_partial_map},
    [0x50] = {"map pages", ems_map_pages, true},
    [0x51] = {"reallocate pages", reallocate, true},
    [0x52] = {"handle attribute", handle_attribute},
    [0x53] = {"handle name", handle_name, true},
    [0x54] = {"handle directory", handle_directory},
    [0x55] = {"map and jump", ems_map_and_jump, true},
    [0x56] = {"map and call", ems_map_and_call},
    [0x57] = {"move or exchange", ems_move},
    [0x58] = {"list slots", ems_list_slots},
    [0x59] = {"describe hardware", describe_hardware},
    [0x5A] = {"allocate any number of pages", allocate},
    [0x5B] = {"alternate registers", for_the_system},
    [0x5C] = {"prepare for a restart", get_status},
    [0x5D] = {"allow system functions", for_the_system},
};

static bool create(struct session *session)
{
    struct ems *ems = heap_alloc(sizeof *ems);
    if (!ems || !(ems->handles[SYSTEM_HANDLE].object = object_create(0, false))) {
        heap_free(ems);
        return false;
    }
    ems->total_pages = MIN(session->memory.allowance / FRAMES_PER_PAGE, MOST_PAGES);
    for (unsigned slot = 0; slot < EMS_SLOTS; slot++)
        ems->map[slot] = (struct ems_slot){slot, SYSTEM_HANDLE, NO_PAGE};
    session->ems = ems;
    return true;
}

void ems_call(struct session *session)
{
    struct user_regs *regs = &session->regs;
    uint8_t function = regs->ah;
    if (function >= ARRAY_SIZE(ems_calls) || !ems_calls[function].function) {
        log_unimplemented(INT_EXPANDED_MEMORY, function);
        regs->ah = EMS_BAD_FUNCTION;
        return;
    }
    if (logging_calls)
        log_call(session, INT_EXPANDED_MEMORY, ems_calls[function].name);
    if (!session->ems && !create(session))
        regs->ah = EMS_FAILED;
    else if (ems_calls[function].takes_handle && !ems_find_handle(session, regs->dx))
        regs->ah = EMS_BAD_HANDLE;
    else
        regs->ah = ems_calls[function].function(session, regs);
}

void ems_destroy(struct session *session)
{
    for (unsigned number = 0; session->ems && number < EMS_HANDLES; number++)
        if (ems_find_handle(session, number))
            close_handle(session, number);
    heap_free(session->ems);
}
