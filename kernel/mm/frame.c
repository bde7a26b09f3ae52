/*
 * The frame allocator. It owns the usable RAM above the kernel and its modules, up to the end of
 * the direct map.
 */
#include "kernel/mm/frame.h"
#include "kernel/cpu/x86.h"
#include "kernel/drivers/fw_cfg.h"
#include "kernel/host/injection.h"
#include "kernel/lib/bitmap.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/mm/dma.h"
#include "kernel/mm/pager.h"
#include "kernel/mm/ration.h"

/* Never promised, so that the pager always has a place to move a page to. */
enum { SLACK_PAGES = 32, RESERVE_STEP_PAGES = 128 };

/* With swap, so many frames stay swappable: one instruction may need several at once. */
enum { MIN_SWAPPABLE_FRAMES = 128 };

extern char kernel_end[];

struct frame *frames;
uint32_t frame_count;
struct memory_account memory;

static struct bitmap taken;
static bool clears_by_dma;

static uint32_t first_frame_after_boot_data(const struct multiboot_info *boot)
{
    uint32_t end = (uint32_t)kernel_end - KERNEL_BASE;
    const struct multiboot_module *modules = direct_map(boot->modules);
    for (uint32_t i = 0; boot->flags & MULTIBOOT_HAS_MODULES && i < boot->module_count; i++)
        end = MAX(end, modules[i].end);
    return pages_for(MAX(end, boot->memory_map + boot->memory_map_size));
}

/* Calls `visit` with the whole frames of each stretch of usable RAM from frame `lowest` on. */
static void for_each_region(const struct multiboot_info *boot, uint32_t lowest,
                            void (*visit)(uint32_t first, uint32_t end))
{
    for (uint32_t offset = 0; offset < boot->memory_map_size;) {
        const struct multiboot_region *region = direct_map(boot->memory_map + offset);
        offset += sizeof region->size + region->size;
        uint64_t first = MAX(DIVIDE_UP(region->start, PAGE_SIZE), lowest);
        uint64_t end = MIN(region->start + region->length, DIRECT_MAP_SIZE) / PAGE_SIZE;
        if (region->type == MULTIBOOT_USABLE_RAM && first < end)
            visit(first, end);
    }
}

static void count_region(uint32_t first, uint32_t end)
{
    frame_count = MAX(frame_count, end);
}

static void add_region(uint32_t first, uint32_t end)
{
    bitmap_give_back(&taken, first, end - first);
    memory.ram += end - first;
}

void frames_init(const struct multiboot_info *boot)
{
    if (!(boot->flags & MULTIBOOT_HAS_MEMORY_MAP))
        panic("the boot loader gave no memory map");
    uint32_t first = first_frame_after_boot_data(boot);
    for_each_region(boot, first, count_region);

    /* The allocator's own tables take the first free frames. */
    size_t table_size = frame_count * sizeof *frames, bitmap_size = BITMAP_WORDS(frame_count) * 4;
    frames = memset(frame_contents(first), 0, table_size);
    taken =
        (struct bitmap){memset(frames + frame_count, 0xFF, bitmap_size), frame_count, frame_count};
    for_each_region(boot, first + pages_for(table_size + bitmap_size), add_region);
    memory.free_ram = memory.ram;
    clears_by_dma = cpu_is_qemus_software() && fw_cfg_has_dma();
}

/* The pages that are free for this urgency, before any rationing. */
static uint32_t room_in(enum resource resource, enum urgency urgency)
{
    uint32_t reserve = (FOR_BOOKKEEPING - urgency) * RESERVE_STEP_PAGES;
    if (resource == PROMISED_PAGES)
        return excess(memory.ram + memory.swap - memory.promised, SLACK_PAGES + reserve);
    if (urgency == FOR_PROGRAM)
        reserve = MAX(reserve, memory.ram / 4);
    return excess(memory.ram - memory.kernel - memory.pinned, MIN_SWAPPABLE_FRAMES + reserve);
}

static uint32_t room_for_task(enum resource resource, enum urgency urgency)
{
    uint32_t room = room_in(resource, urgency);
    return urgency == FOR_PROGRAM ? ration_allows(resource, room)
                                  : excess(room, ration_kept_for_rescue(resource));
}

static void charge(enum resource resource, int32_t pages)
{
    ration_charge(resource, pages, room_in(resource, FOR_PROGRAM));
}

bool memory_is_short(void)
{
    return ration_applies(PROMISED_PAGES, room_in(PROMISED_PAGES, FOR_PROGRAM)) ||
           (memory.swap && ration_applies(PINNED_FRAMES, room_in(PINNED_FRAMES, FOR_PROGRAM)));
}

bool pages_fit(uint32_t pages, uint32_t room, const char *what)
{
    if (pages > room)
        log_limit(room * (PAGE_SIZE / KB), what);
    return pages <= room;
}

uint32_t memory_available(enum urgency urgency)
{
    return room_for_task(PROMISED_PAGES, urgency);
}

bool memory_can_promise(uint32_t pages, enum urgency urgency)
{
    return pages_fit(pages, memory_available(urgency), "KB of memory left for it");
}

bool memory_promise(uint32_t pages, enum urgency urgency)
{
    if (!memory_can_promise(pages, urgency) || (pages && injection_strikes(INJECT_ALLOCATION)))
        return false;
    memory.promised += pages;
    charge(PROMISED_PAGES, (int32_t)pages);
    return true;
}

void memory_unpromise(uint32_t pages)
{
    ASSERT(pages <= memory.promised);
    memory.promised -= pages;
    charge(PROMISED_PAGES, -(int32_t)pages);
}

uint32_t memory_pinnable(enum urgency urgency)
{
    return room_for_task(PINNED_FRAMES, urgency);
}

bool memory_can_pin(uint32_t pages, enum urgency urgency)
{
    return !memory.swap ||
           pages_fit(pages, memory_pinnable(urgency), "KB of unswappable memory left for it");
}

void memory_count_unswappable(uint32_t *count, int change)
{
    *count += change;
    if (memory.swap)
        charge(PINNED_FRAMES, change);
}

uint32_t frame_take(void)
{
    if (memory.free_ram == 0)
        return 0;
    memory.free_ram--;
    return bitmap_take(&taken, 1);
}

void frame_give_back(uint32_t number)
{
    memory.pinned -= frames[number].pins != 0;
    frames[number] = (struct frame){0};
    bitmap_give_back(&taken, number, 1);
    memory.free_ram++;
}

void *page_alloc(enum urgency urgency)
{
    if (!memory_can_pin(1, urgency) || !memory_promise(1, urgency))
        return NULL;
    uint32_t number = pager_find_frame(false);
    if (!number) {
        memory_unpromise(1);
        return NULL;
    }
    memory_count_unswappable(&memory.kernel, 1);
    return frame_contents(number);
}

void page_free(void *page)
{
    frame_give_back(frame_number(page));
    memory_unpromise(1);
    memory_count_unswappable(&memory.kernel, -1);
}

/*
 * If code has run in the frame, each store makes QEMU's software CPU search what it has translated
 * there, which takes as long as ten traps. A device's one write disposes of all that at once.
 */
void page_clear(void *page)
{
    if (!clears_by_dma || !fw_cfg_zero(frame_number(page) * PAGE_SIZE, PAGE_SIZE))
        memset(page, 0, PAGE_SIZE);
}

void *dma_alloc(uint32_t pages)
{
    if (!memory_promise(pages, FOR_BUFFER))
        return NULL;
    uint32_t first = bitmap_take(&taken, pages);
    if (first == BITMAP_FULL) {
        memory_unpromise(pages);
        return NULL;
    }
    memory.free_ram -= pages;
    memory.kernel += pages;
    return memset(frame_contents(first), 0, pages * PAGE_SIZE);
}
