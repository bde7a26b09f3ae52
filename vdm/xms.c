/*
 * Each extended memory block is a memory object within the session's allowance. It is mapped among
 * the session's private memory, so the address that a lock returns is a true linear address.
 */
#include "vdm/xms.h"
#include "kernel/lib/log.h"
#include "kernel/mm/heap.h"
#include "vdm/dos/arena.h"
#include "vdm/monitor/interrupt.h"

enum { HANDLES = 128, VERSION = 0x0300, KB_PER_PAGE = PAGE_SIZE / KB };
enum { MOVE_PIECE = 1024, BYTES_PER_BREATH = 256 * KB };

enum xms_error {
    XMS_OK = 0x00,
    XMS_NOT_IMPLEMENTED = 0x80,
    XMS_A20_ERROR = 0x82,
    XMS_HMA_IN_USE = 0x91,
    XMS_HMA_NOT_ALLOCATED = 0x93,
    XMS_A20_STILL_ON = 0x94,
    XMS_NO_MEMORY = 0xA0,
    XMS_NO_HANDLE = 0xA1,
    XMS_BAD_HANDLE = 0xA2,
    XMS_BAD_SOURCE = 0xA3, /* one more for its offset */
    XMS_BAD_DESTINATION = 0xA5,
    XMS_BAD_LENGTH = 0xA7,
    XMS_NOT_LOCKED = 0xAA,
    XMS_LOCKED = 0xAB,
    XMS_TOO_MANY_LOCKS = 0xAC,
    XMS_SMALLER_UMB = 0xB0,
    XMS_NO_UMB = 0xB1,
    XMS_BAD_UMB = 0xB2,
    XMS_ANSWERED = 0x100, /* the handler has set AX itself */
};

struct block {
    struct mapping *mapping; /* NULL if the handle is free */
    uint32_t kb;
    uint8_t locks;
};

struct xms {
    struct block blocks[HANDLES];
    bool hma_is_taken, a20_for_all;
    uint32_t a20_requests;
};

struct PACKED place {
    uint16_t handle; /* 0 for a real-mode pointer */
    uint32_t offset;
};

struct PACKED move_request {
    uint32_t length;
    struct place source, destination;
};

far_pointer xms_entry(void)
{
    return join_words(SYSTEM_SEGMENT, SYSTEM_XMS_ENTRY);
}

/* A short jump over three `nop`s, which a hook overwrites, and a far jump to the stub. */
void xms_init(void)
{
    const struct PACKED {
        uint8_t code[6];
        far_pointer stub;
    } entry = {{0xEB, 0x03, 0x90, 0x90, 0x90, 0xEA}, stub_pointer(STUB_XMS)};
    user_write(far_address(xms_entry()), &entry, sizeof entry);
}

static struct block *block_of(struct session *session, uint16_t handle)
{
    struct block *block = handle - 1u < HANDLES ? &session->xms->blocks[handle - 1] : NULL;
    return block && block->mapping ? block : NULL;
}

static bool is_32_bit_call(const struct user_regs *regs)
{
    return regs->ah & 0x80;
}

static enum xms_error get_version(struct session *session, struct user_regs *regs)
{
    regs->ax = regs->bx = VERSION;
    regs->dx = 1; /* there is an HMA */
    return XMS_ANSWERED;
}

static enum xms_error request_hma(struct session *session, struct user_regs *regs)
{
    if (session->xms->hma_is_taken)
        return XMS_HMA_IN_USE;
    session->xms->hma_is_taken = true;
    return XMS_OK;
}

static enum xms_error release_hma(struct session *session, struct user_regs *regs)
{
    if (!session->xms->hma_is_taken)
        return XMS_HMA_NOT_ALLOCATED;
    session->xms->hma_is_taken = false;
    return XMS_OK;
}

/* Functions 03h to 06h: on, then off; first for the HMA's owner, then counted. */
static enum xms_error switch_a20(struct session *session, struct user_regs *regs)
{
    struct xms *xms = session->xms;
    bool on = regs->ah & 1;
    if (regs->ah <= 0x04)
        xms->a20_for_all = on;
    else if (on || xms->a20_requests)
        xms->a20_requests += on ? 1 : -1;
    guest_set_a20(session, xms->a20_for_all || xms->a20_requests);
    return session->memory.a20 == on ? XMS_OK : on ? XMS_A20_ERROR : XMS_A20_STILL_ON;
}

static enum xms_error query_a20(struct session *session, struct user_regs *regs)
{
    regs->ax = session->memory.a20;
    regs->bl = XMS_OK;
    return XMS_ANSWERED;
}

static enum xms_error query_free(struct session *session, struct user_regs *regs)
{
    uint32_t kb = allowance_left(session) * KB_PER_PAGE;
    regs->bl = kb ? XMS_OK : XMS_NO_MEMORY;
    if (is_32_bit_call(regs)) {
        regs->eax = regs->edx = kb;
        regs->ecx = PRIVATE_LOW_START + session->memory.allowance * PAGE_SIZE - 1;
    } else {
        regs->ax = regs->dx = MIN(kb, UINT16_MAX);
    }
    return XMS_ANSWERED;
}

static struct mapping *map_somewhere(struct session *session, struct mem_object *object,
                                     uint32_t size)
{
    uint32_t address = guest_find_room(session, 0, size);
    return address ? space_map(session->space, address, object, 0, size, MAY_ALL) : NULL;
}

static enum xms_error allocate(struct session *session, struct user_regs *regs)
{
    uint16_t handle = 1;
    while (block_of(session, handle))
        handle++;
    uint32_t kb = is_32_bit_call(regs) ? regs->edx : regs->dx;
    regs->dx = 0;
    if (over_limit(handle, HANDLES, "XMS handles"))
        return XMS_NO_HANDLE;
    struct mem_object *object = allowance_create(session, DIVIDE_UP(kb, KB_PER_PAGE));
    struct mapping *mapping = object ? map_somewhere(session, object, object->size) : NULL;
    if (!mapping) {
        if (object)
            allowance_drop(session, object);
        return XMS_NO_MEMORY;
    }
    session->xms->blocks[handle - 1] = (struct block){mapping, kb, 0};
    regs->dx = handle;
    return XMS_OK;
}

static void discard(struct session *session, struct block *block)
{
    struct mem_object *object = block->mapping->object;
    space_unmap(block->mapping);
    allowance_drop(session, object);
    block->mapping = NULL;
}

static enum xms_error free_block(struct session *session, struct user_regs *regs)
{
    struct block *block = block_of(session, regs->dx);
    if (!block || block->locks)
        return block ? XMS_LOCKED : XMS_BAD_HANDLE;
    discard(session, block);
    return XMS_OK;
}

static enum xms_error locate(struct session *session, struct place place, uint32_t length,
                             enum xms_error bad_handle, uint32_t *address)
{
    const struct block *block = block_of(session, place.handle);
    if (place.handle && !block)
        return bad_handle;
    uint32_t offset = block ? place.offset : far_address(place.offset),
             size = block ? block->kb * KB : HMA_END;
    if (offset > size)
        return bad_handle + 1;
    *address = (block ? block->mapping->address : 0) + offset;
    return length > size - offset ? XMS_BAD_LENGTH : XMS_OK;
}

static bool move_upwards(uint32_t to, uint32_t from, uint32_t length)
{
    for (; length > BYTES_PER_BREATH; sched_breathe()) {
        if (!user_move(to, from, BYTES_PER_BREATH))
            return false;
        to += BYTES_PER_BREATH, from += BYTES_PER_BREATH, length -= BYTES_PER_BREATH;
    }
    return user_move(to, from, length);
}

/* Where the two overlap, it goes backwards through a buffer. */
static bool move_memory(uint32_t to, uint32_t from, uint32_t length)
{
    if (to - from >= length)
        return move_upwards(to, from, length);
    for (uint8_t piece[MOVE_PIECE]; length; sched_breathe()) {
        uint32_t size = MIN(length, sizeof piece);
        length -= size;
        if (!user_read(piece, from + length, size) || !user_write(to + length, piece, size))
            return false;
    }
    return true;
}

static enum xms_error move(struct session *session, struct user_regs *regs)
{
    struct move_request request;
    uint32_t from, to;
    if (!user_read(&request, guest_address(session, regs->ds, regs->esi, sizeof request),
                   sizeof request) ||
        request.length % 2)
        return XMS_BAD_LENGTH;
    enum xms_error error = locate(session, request.source, request.length, XMS_BAD_SOURCE, &from);
    if (error ||
        (error = locate(session, request.destination, request.length, XMS_BAD_DESTINATION, &to)))
        return error;
    bool a20 = session->memory.a20;
    guest_set_a20(session, a20 || (from < HMA_END && from + request.length > HMA_START) ||
                               (to < HMA_END && to + request.length > HMA_START));
    bool moved = move_memory(to, from, request.length);
    guest_set_a20(session, a20);
    return moved ? XMS_OK : XMS_BAD_LENGTH;
}

static enum xms_error lock(struct session *session, struct user_regs *regs)
{
    struct block *block = block_of(session, regs->dx);
    if (!block || over_limit(block->locks + 1, UINT8_MAX, "nested locks on an XMS block"))
        return block ? XMS_TOO_MANY_LOCKS : XMS_BAD_HANDLE;
    block->locks++;
    regs->dx = block->mapping->address >> 16;
    regs->bx = block->mapping->address;
    return XMS_OK;
}

static enum xms_error unlock(struct session *session, struct user_regs *regs)
{
    struct block *block = block_of(session, regs->dx);
    if (!block || !block->locks)
        return block ? XMS_NOT_LOCKED : XMS_BAD_HANDLE;
    block->locks--;
    return XMS_OK;
}

static enum xms_error describe_handle(struct session *session, struct user_regs *regs)
{
    const struct block *block = block_of(session, regs->dx);
    if (!block)
        return XMS_BAD_HANDLE;
    unsigned free_handles = 0;
    for (unsigned handle = 1; handle <= HANDLES; handle++)
        free_handles += !block_of(session, handle);
    regs->bh = block->locks;
    if (is_32_bit_call(regs)) {
        regs->cx = free_handles;
        regs->edx = block->kb;
    } else {
        regs->bl = free_handles;
        regs->dx = MIN(block->kb, UINT16_MAX);
    }
    return XMS_OK;
}

static enum xms_error resize(struct session *session, struct user_regs *regs)
{
    struct block *block = block_of(session, regs->dx);
    if (!block || block->locks)
        return block ? XMS_LOCKED : XMS_BAD_HANDLE;
    uint32_t kb = is_32_bit_call(regs) ? regs->ebx : regs->bx, size = DIVIDE_UP(kb, KB_PER_PAGE);
    struct mem_object *object = block->mapping->object;
    struct mapping *mapping = map_somewhere(session, object, size);
    if (!mapping)
        return XMS_NO_MEMORY;
    bool resized = allowance_resize(session, object, size, true);
    space_unmap(resized ? block->mapping : mapping);
    if (resized)
        *block = (struct block){mapping, kb, 0};
    return resized ? XMS_OK : XMS_NO_MEMORY;
}

/* Upper memory is DOS's arena too, so these three ask DOS. */
static enum xms_error request_upper_block(struct session *session, struct user_regs *regs)
{
    uint16_t segment;
    if (arena_allocate(STRATEGY_UPPER_ONLY, &regs->dx, MCB_OWNED_BY_DOS, &segment) != DOS_OK)
        return regs->dx ? XMS_SMALLER_UMB : XMS_NO_UMB;
    regs->bx = segment;
    return XMS_OK;
}

static enum xms_error release_upper_block(struct session *session, struct user_regs *regs)
{
    return regs->dx > UPPER_MEMORY_SEGMENT && arena_free(regs->dx) == DOS_OK ? XMS_OK : XMS_BAD_UMB;
}

static enum xms_error resize_upper_block(struct session *session, struct user_regs *regs)
{
    uint16_t size = regs->bx;
    enum dos_error error =
        regs->dx > UPPER_MEMORY_SEGMENT ? arena_resize(regs->dx, &size) : DOS_INVALID_BLOCK;
    if (error == DOS_NO_MEMORY)
        regs->dx = size;
    return error == DOS_OK ? XMS_OK : error == DOS_NO_MEMORY ? XMS_SMALLER_UMB : XMS_BAD_UMB;
}

/* XMS, by AH. */
static const struct {
    const char *name;
    enum xms_error (*handler)(struct session *session, struct user_regs *regs);
} xms_calls[] = {
    [0x00] = {"get version", get_version},
    [0x01] = {"request the HMA", request_hma},
    [0x02] = {"release the HMA", release_hma},
    [0x03] = {"turn A20 on for all", switch_a20},
    [0x04] = {"turn A20 off for all", switch_a20},
    [0x05] = {"turn A20 on for now", switch_a20},
    [0x06] = {"turn A20 off again", switch_a20},
    [0x07] = {"query A20", query_a20},
    [0x08] = {"query free memory", query_free},
    [0x09] = {"allocate", allocate},
    [0x0A] = {"free", free_block},
    [0x0B] = {"move", move},
    [0x0C] = {"lock", lock},
    [0x0D] = {"unlock", unlock},
    [0x0E] = {"describe handle", describe_handle},
    [0x0F] = {"resize", resize},
    [0x10] = {"request upper memory", request_upper_block},
    [0x11] = {"release upper memory", release_upper_block},
    [0x12] = {"resize upper memory", resize_upper_block},
    [0x88] = {"query any free memory", query_free},
    [0x89] = {"allocate any", allocate},
    [0x8E] = {"describe any handle", describe_handle},
    [0x8F] = {"resize any", resize},
};

void xms_call(struct session *session)
{
    struct user_regs *regs = &session->regs;
    enum xms_error error = XMS_NO_MEMORY;
    if (regs->ah >= ARRAY_SIZE(xms_calls) || !xms_calls[regs->ah].handler) {
        log_unimplemented(INT_MULTIPLEX, 0x4300 | regs->ah);
        error = XMS_NOT_IMPLEMENTED;
    } else if (session->xms || (session->xms = heap_alloc(sizeof *session->xms))) {
        if (logging_calls)
            log_call(session, INT_MULTIPLEX, xms_calls[regs->ah].name);
        error = xms_calls[regs->ah].handler(session, regs);
    }
    if (error == XMS_ANSWERED)
        return;
    regs->ax = error == XMS_OK;
    if (error)
        regs->bl = error;
}

void xms_destroy(struct session *session)
{
    for (unsigned handle = 1; session->xms && handle <= HANDLES; handle++)
        if (block_of(session, handle))
            discard(session, block_of(session, handle));
    heap_free(session->xms);
}
