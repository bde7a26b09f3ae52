/* In real mode, DOS is one instruction away, and FS reaches the rest of the megabyte. */
#include <dos.h>

bool dos_interrupt(int number, struct regs *regs)
{
    return interrupt(number, regs);
}

void dos_peek(unsigned segment, unsigned offset, void *data, size_t size)
{
    __asm__ volatile("mov %w3, %%fs; rep movsb %%fs:(%%si), (%%di)"
                     : "+S"(offset), "+D"(data), "+c"(size)
                     : "r"(segment)
                     : "memory");
}

void dos_poke(unsigned segment, unsigned offset, const void *data, size_t size)
{
    __asm__ volatile("pushw %%es; mov %w3, %%es; rep movsb; popw %%es"
                     : "+S"(data), "+D"(offset), "+c"(size)
                     : "r"(segment)
                     : "memory");
}
