/*
 * A 32-bit program's memory: a heap of DPMI blocks, and the transfer buffer, through which data
 * passes to and from real mode. The buffer is what follows the PSP, where the stub was.
 */
#include <dpmi.h>

#include "userland/sdk/libc/system.h"

enum { BUFFER_OFFSET = 0x100, BUFFER_SIZE = 0x8000 /* as stub.asm keeps */, HEAP_STEP = 0x40000 };

extern unsigned dos_bytes_shared;

uint16_t dos_share(const void *data, size_t size)
{
    uint16_t offset = BUFFER_OFFSET + dos_bytes_shared;
    if (size > BUFFER_SIZE - dos_bytes_shared)
        size = BUFFER_SIZE - dos_bytes_shared;
    dos_poke(dos_psp, offset, data, size);
    dos_bytes_shared += size;
    return offset;
}

void dos_fetch(void *data, uint16_t offset, size_t size)
{
    dos_peek(dos_psp, offset, data, size);
}

void *system_more_memory(size_t *size)
{
    struct dpmi_memory memory;
    *size = round_up(*size, HEAP_STEP);
    return dpmi_allocate_memory(*size, &memory) ? NULL : dpmi_pointer(memory.address);
}
