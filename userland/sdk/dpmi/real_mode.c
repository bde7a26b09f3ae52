/* How a client reaches real mode: its memory by pointer, and its calls through Int 31h 0300h,
 * which every host has. */
#include <dpmi.h>
#include <string.h>

uint32_t data_segment_base; /* The start-up code sets it, unless it is 0. */
unsigned dos_bytes_shared;  /* for the coming call */

void *dpmi_pointer(uint32_t linear)
{
    return (void *)(linear - data_segment_base);
}

uint32_t dpmi_linear(const void *pointer)
{
    return (uintptr_t)pointer + data_segment_base;
}

void dos_peek(unsigned segment, unsigned offset, void *data, size_t size)
{
    memcpy(data, dpmi_pointer(segment * PARAGRAPH + offset), size);
}

void dos_poke(unsigned segment, unsigned offset, const void *data, size_t size)
{
    memcpy(dpmi_pointer(segment * PARAGRAPH + offset), data, size);
}

bool dos_interrupt(int number, struct regs *regs)
{
    regs->ds = regs->ds ? regs->ds : dos_psp;
    regs->es = regs->es ? regs->es : dos_psp;
    regs->ss = regs->sp = 0; /* for a stack of the host's */
    dos_bytes_shared = 0;
    return dpmi_simulate_interrupt(number, regs) || regs->flags & FLAG_CARRY;
}
