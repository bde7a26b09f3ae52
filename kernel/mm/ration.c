/*
 * The arithmetic of rations. A session is charged only for what it takes in a shortage, and never
 * for more than is missing, so all debts end when the shortage does.
 */
#include "kernel/mm/ration.h"
#include "kernel/mm/account.h"
#include "kernel/sched/task.h"

enum { LARGEST_RATION = 2 * MB / PAGE_SIZE, SHARE_OF_RAM = 64, RATIONS_IN_STORE = 4 };

/* What a new session needs to get to its prompt. */
static const uint32_t rescue_pages[] = {[PROMISED_PAGES] = 288, [PINNED_FRAMES] = 128};

static uint32_t one_ration(void)
{
    return MIN(LARGEST_RATION, memory.ram / SHARE_OF_RAM);
}

static uint32_t shortfall(enum resource resource, uint32_t room)
{
    return excess(rescue_pages[resource] + RATIONS_IN_STORE * one_ration(), room);
}

bool ration_applies(enum resource resource, uint32_t room)
{
    return shortfall(resource, room) > 0;
}

uint32_t ration_kept_for_rescue(enum resource resource)
{
    const struct ration *ration = current_task->ration;
    return ration && !ration->is_rescue ? rescue_pages[resource] : 0;
}

uint32_t ration_allows(enum resource resource, uint32_t room)
{
    const struct ration *ration = current_task->ration;
    if (!ration)
        return room;
    uint32_t plenty = excess(room, shortfall(resource, 0));
    return MIN(plenty + excess(one_ration(), ration->taken[resource]),
               excess(room, ration_kept_for_rescue(resource)));
}

void ration_charge(enum resource resource, int32_t pages, uint32_t room)
{
    struct ration *ration = current_task->ration;
    if (!ration)
        return;
    uint32_t taken = MAX((int32_t)ration->taken[resource] + pages, 0);
    ration->taken[resource] = MIN(taken, shortfall(resource, room));
}
