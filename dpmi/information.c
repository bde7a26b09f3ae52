/*
 * What the host says about itself and about memory, on Int 2Fh and Int 31h.
 */
#include "dpmi/calls.h"
#include "dpmi/descriptors/table.h"
#include "dpmi/interrupts/interrupts.h"
#include "dpmi/memory/block.h"
#include "kernel/host/options.h"
#include "kernel/lib/string.h"

enum { IN_PROTECTED_MODE = 0x86, GET_MODE_SWITCH = 0x87, GET_VENDOR_ENTRY = 0x8A };
enum { HOST_32_BIT = 1 << 0, HOST_VIRTUAL_MEMORY = 1 << 2, PROCESSOR_486 = 4 };
enum { VERSION_1_00 = 0x0100, VERSION_0_90 = 90, VENDOR_VERSION = 0x0100 };

/* All but restarting a fault inside the host: a bad pointer is an error code here. */
enum { CAPABILITIES = 0x7D };

/* Function 0500h. All but the first are in pages. */
struct free_memory {
    uint32_t largest_block;
    uint32_t most_unlocked, most_locked;
    uint32_t linear_space;
    uint32_t unlocked, free, physical;
    uint32_t free_linear_space;
    uint32_t swap;
    uint32_t reserved[3];
};

/* Function 050Bh, in bytes. */
struct memory_information {
    uint32_t physical_used, virtual_used, virtual_available;
    uint32_t session_used, session_available;
    uint32_t client_used, client_available;
    uint32_t locked, most_locked;
    uint32_t highest_address, largest_block;
    uint32_t smallest_unit, alignment;
    uint32_t reserved[19];
};
_Static_assert(sizeof(struct free_memory) == 0x30 && sizeof(struct memory_information) == 0x80,
               "DPMI");

/* Some old extenders take a broken path when they hear of 1.0. */
static uint16_t reported_version(void)
{
    const char *chosen = option("dpmi-version", 0);
    return chosen && *chosen == '0' ? VERSION_0_90 : VERSION_1_00;
}

/* DS:ESI: a vendor's name. Returns ES:EDI. "MS-DOS" promises that Int 21h takes selectors. */
enum dpmi_error get_vendor_entry(struct dpmi_client *client, struct user_regs *regs)
{
    static const char vendor[] = "MS-DOS";
    char name[sizeof vendor];
    if (!client_read(client, regs->ds, regs->esi, name, sizeof name) ||
        memcmp(name, vendor, sizeof name) != 0)
        return DPMI_UNSUPPORTED;
    regs->es = STUB_SELECTOR;
    client_set_offset(client, &regs->edi, stub_offset(STUB_VENDOR_ENTRY));
    return DPMI_OK;
}

/* Function 0 gives a version. Function 0100h would give a way to write the LDT, and is refused. */
void vendor_entry(struct dpmi_client *client)
{
    struct user_regs *regs = &client->session->regs;
    if (!client_return_far(client))
        return;
    set_flag(regs, FLAG_CARRY, regs->ax != 0);
    if (regs->ax == 0)
        regs->ax = VENDOR_VERSION;
}

static void describe_host(struct user_regs *regs)
{
    regs->ax = 0;
    regs->bx = HOST_32_BIT;
    regs->cl = PROCESSOR_486;
    regs->dx = reported_version();
    regs->si = 0; /* it needs none of the client's memory */
    split_words(stub_pointer(STUB_MODE_SWITCH), &regs->es, &regs->di);
}

void dpmi_multiplex(struct session *session)
{
    struct user_regs *regs = &session->regs;
    struct dpmi_client *client = in_v86_mode(regs) ? NULL : current_client(session);
    if (regs->al == GET_MODE_SWITCH && in_v86_mode(regs))
        describe_host(regs);
    else if (regs->al == IN_PROTECTED_MODE && client)
        regs->ax = 0;
    else if (regs->al == GET_VENDOR_ENTRY && client && get_vendor_entry(client, regs) == DPMI_OK)
        regs->al = 0;
}

enum dpmi_error get_version(struct dpmi_client *client, struct user_regs *regs)
{
    const struct pic *pic = &client->session->pic;
    regs->ax = reported_version();
    regs->bx = HOST_32_BIT | (memory.swap ? HOST_VIRTUAL_MEMORY : 0);
    regs->cl = PROCESSOR_486;
    regs->dh = pic->chips[0].first_vector;
    regs->dl = pic->chips[1].first_vector;
    return DPMI_OK;
}

static enum dpmi_error answer(struct dpmi_client *client, const struct user_regs *regs,
                              const void *buffer, size_t size)
{
    return client_write(client, regs->es, regs->edi, buffer, size) ? DPMI_OK : DPMI_INVALID_VALUE;
}

enum dpmi_error get_capabilities(struct dpmi_client *client, struct user_regs *regs)
{
    static const char version_and_name[] = "\1\0Atrium";
    if (answer(client, regs, version_and_name, sizeof version_and_name))
        return DPMI_INVALID_VALUE;
    regs->ax = CAPABILITIES;
    regs->cx = regs->dx = 0;
    return DPMI_OK;
}

static uint32_t largest_block_pages(const struct session *session)
{
    return MIN(allowance_left(session), (ARENA_HIGH_START - PRIVATE_HIGH_START) / PAGE_SIZE);
}

static uint32_t lockable_pages(const struct session *session)
{
    return memory.swap ? MIN(allowance_left(session), memory_pinnable(FOR_PROGRAM))
                       : allowance_left(session);
}

/* Extenders take all that they are told is free, so they are told of the session's allowance. */
enum dpmi_error get_free_memory(struct dpmi_client *client, struct user_regs *regs)
{
    const struct session *session = client->session;
    const struct free_memory report = {
        .largest_block = largest_block_pages(session) * PAGE_SIZE,
        .most_unlocked = largest_block_pages(session),
        .most_locked = lockable_pages(session),
        .linear_space = session->memory.allowance,
        .unlocked = allowance_left(session),
        .free = MIN(allowance_left(session), memory.ram),
        .physical = MIN(session->memory.allowance, memory.ram),
        .free_linear_space = allowance_left(session),
        .swap = memory.swap,
        .reserved = {UINT32_MAX, UINT32_MAX, UINT32_MAX},
    };
    return answer(client, regs, &report, sizeof report);
}

static uint32_t in_bytes(uint32_t pages)
{
    return MIN(pages, UINT32_MAX / PAGE_SIZE) * PAGE_SIZE;
}

enum dpmi_error get_memory_information(struct dpmi_client *client, struct user_regs *regs)
{
    const struct session *session = client->session;
    uint32_t own = 0, locked = client->locks_by_address.count;
    LIST_FOR_EACH(block, &client->blocks, struct block, in_owner)
        own += block->mapping->object->committed;
    const struct memory_information report = {
        .physical_used = in_bytes(memory.ram - memory.free_ram),
        .virtual_used = in_bytes(memory.promised),
        .virtual_available = in_bytes(memory_available(FOR_PROGRAM)),
        .session_used = in_bytes(session->memory.used),
        .session_available = in_bytes(allowance_left(session)),
        .client_used = in_bytes(own),
        .client_available = in_bytes(allowance_left(session)),
        .locked = in_bytes(locked),
        .most_locked = in_bytes(locked + lockable_pages(session)),
        .highest_address = KERNEL_BASE - 1,
        .largest_block = in_bytes(largest_block_pages(session)),
        .smallest_unit = PAGE_SIZE,
        .alignment = PAGE_SIZE,
    };
    return answer(client, regs, &report, sizeof report);
}

enum dpmi_error get_page_size(struct dpmi_client *client, struct user_regs *regs)
{
    split_words(PAGE_SIZE, &regs->bx, &regs->cx);
    return DPMI_OK;
}
