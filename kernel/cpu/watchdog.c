/*
 * The watchdog is the real-time clock's periodic interrupt, which the I/O APIC delivers as an NMI.
 * A machine without an APIC goes without.
 */
#include "kernel/cpu/watchdog.h"
#include "kernel/drivers/rtc.h"
#include "kernel/mm/window.h"
#include "kernel/sched/task.h"

#define IO_APIC_ADDRESS 0xFEC00000u

enum { CPUID_HAS_APIC = 1 << 9 };
enum { IO_APIC_FIRST_ROUTE = 0x10, ROUTE_AS_NMI = 4 << 8 };

struct io_apic {
    uint32_t index, unused[3];
    uint32_t data;
};

bool watchdog_sleeps;

static bool has_apic(void)
{
    uint32_t leaf = 1, features;
    __asm__("cpuid" : "+a"(leaf), "=d"(features) : : "ebx", "ecx");
    return features & CPUID_HAS_APIC;
}

void watchdog_init(void)
{
    volatile struct io_apic *apic = has_apic() ? window_map_device(IO_APIC_ADDRESS, 1) : NULL;
    if (!apic)
        return;
    apic->index = IO_APIC_FIRST_ROUTE + 2 * RTC_IRQ + 1;
    apic->data = 0; /* to the first processor */
    apic->index = IO_APIC_FIRST_ROUTE + 2 * RTC_IRQ;
    apic->data = ROUTE_AS_NMI;
    watchdog_sleeps = true;
}

void watchdog_wake(void)
{
    watchdog_sleeps = false;
    rtc_set_ticking(true);
}

/* A task without an LDT runs no code in protected mode. */
void watchdog_acknowledge(void)
{
    if (!current_task->ldt) {
        rtc_set_ticking(false);
        watchdog_sleeps = true;
    }
    rtc_acknowledge();
}
