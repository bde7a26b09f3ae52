/* Typed wrappers for Int 31h. */
#include <dpmi.h>

enum { INT_DPMI = 0x31, RELEASE_TIME_SLICE = 0x1680 };

enum function {
    ALLOCATE_DESCRIPTORS = 0x0000,
    FREE_DESCRIPTOR = 0x0001,
    GET_BASE = 0x0006,
    SET_BASE = 0x0007,
    SET_LIMIT = 0x0008,
    SET_RIGHTS = 0x0009,
    GET_DESCRIPTOR = 0x000B,
    SET_DESCRIPTOR = 0x000C,
    ALLOCATE_DOS_MEMORY = 0x0100,
    FREE_DOS_MEMORY = 0x0101,
    GET_EXCEPTION_HANDLER = 0x0202,
    SET_EXCEPTION_HANDLER = 0x0203,
    GET_INTERRUPT_HANDLER = 0x0204,
    SET_INTERRUPT_HANDLER = 0x0205,
    SIMULATE_INTERRUPT = 0x0300,
    GET_VERSION = 0x0400,
    ALLOCATE_MEMORY = 0x0501,
    FREE_MEMORY = 0x0502,
    RESIZE_MEMORY = 0x0503,
    LOCK_REGION = 0x0600,
    UNLOCK_REGION = 0x0601,
    DISABLE_INTERRUPTS = 0x0900,
    ENABLE_INTERRUPTS = 0x0901,
    ALLOCATE_SHARED = 0x0D00,
    FREE_SHARED = 0x0D01,
    SERIALIZE = 0x0D02,
    RELEASE = 0x0D03,
};

/* Initializers for the pairs of registers that carry 32 bits. */
#define BX_CX(value) .ebx = HIGH_WORD(value), .ecx = LOW_WORD(value)
#define CX_DX(value) .ecx = HIGH_WORD(value), .edx = LOW_WORD(value)
#define SI_DI(value) .esi = HIGH_WORD(value), .edi = LOW_WORD(value)
#define CALL(function, ...) dpmi_call(&(struct regs){.eax = (function), __VA_ARGS__})

int dpmi_call(struct regs *regs)
{
    if (!interrupt(INT_DPMI, regs))
        return 0;
    return regs->ax ? regs->ax : DPMI_UNSUPPORTED; /* A 0.9 host leaves AX as it was. */
}

uint16_t dpmi_code_selector(void)
{
    uint16_t selector;
    __asm__("mov %%cs, %0" : "=r"(selector));
    return selector;
}

uint16_t dpmi_data_selector(void)
{
    uint16_t selector;
    __asm__("mov %%ds, %0" : "=r"(selector));
    return selector;
}

int dpmi_allocate_descriptors(unsigned count, uint16_t *first)
{
    struct regs regs = {.eax = ALLOCATE_DESCRIPTORS, .ecx = count};
    int error = dpmi_call(&regs);
    *first = regs.ax;
    return error;
}

int dpmi_free_descriptor(uint16_t selector)
{
    return CALL(FREE_DESCRIPTOR, .ebx = selector);
}

int dpmi_get_base(uint16_t selector, uint32_t *base)
{
    struct regs regs = {.eax = GET_BASE, .ebx = selector};
    int error = dpmi_call(&regs);
    *base = JOIN_WORDS(regs.cx, regs.dx);
    return error;
}

int dpmi_set_base(uint16_t selector, uint32_t base)
{
    return CALL(SET_BASE, .ebx = selector, CX_DX(base));
}

int dpmi_set_limit(uint16_t selector, uint32_t limit)
{
    return CALL(SET_LIMIT, .ebx = selector, CX_DX(limit));
}

int dpmi_set_rights(uint16_t selector, uint16_t rights)
{
    return CALL(SET_RIGHTS, .ebx = selector, .ecx = rights);
}

int dpmi_get_descriptor(uint16_t selector, uint64_t *descriptor)
{
    return CALL(GET_DESCRIPTOR, .ebx = selector, .edi = (uintptr_t)descriptor);
}

int dpmi_set_descriptor(uint16_t selector, uint64_t descriptor)
{
    return CALL(SET_DESCRIPTOR, .ebx = selector, .edi = (uintptr_t)&descriptor);
}

static int get_handler(enum function function, int number, struct dpmi_handler *handler)
{
    struct regs regs = {.eax = function, .ebx = number};
    int error = dpmi_call(&regs);
    *handler = (struct dpmi_handler){regs.edx, regs.cx};
    return error;
}

int dpmi_get_exception_handler(int number, struct dpmi_handler *handler)
{
    return get_handler(GET_EXCEPTION_HANDLER, number, handler);
}

int dpmi_set_exception_handler(int number, struct dpmi_handler handler)
{
    return CALL(SET_EXCEPTION_HANDLER, .ebx = number, .ecx = handler.selector,
                .edx = handler.offset);
}

int dpmi_get_interrupt_handler(int number, struct dpmi_handler *handler)
{
    return get_handler(GET_INTERRUPT_HANDLER, number, handler);
}

int dpmi_set_interrupt_handler(int number, struct dpmi_handler handler)
{
    return CALL(SET_INTERRUPT_HANDLER, .ebx = number, .ecx = handler.selector,
                .edx = handler.offset);
}

int dpmi_simulate_interrupt(int number, struct regs *regs)
{
    return CALL(SIMULATE_INTERRUPT, .ebx = number, .edi = (uintptr_t)regs);
}

bool dpmi_set_interrupts(bool on)
{
    struct regs regs = {.eax = on ? ENABLE_INTERRUPTS : DISABLE_INTERRUPTS};
    dpmi_call(&regs);
    return regs.al;
}

unsigned dpmi_version(void)
{
    struct regs regs = {.eax = GET_VERSION};
    dpmi_call(&regs);
    return regs.ax;
}

void dpmi_yield(void)
{
    interrupt(INT_MULTIPLEX, &(struct regs){.eax = RELEASE_TIME_SLICE});
}

int dpmi_allocate_dos_memory(unsigned paragraphs, uint16_t *segment, uint16_t *selector)
{
    struct regs regs = {.eax = ALLOCATE_DOS_MEMORY, .ebx = paragraphs};
    int error = dpmi_call(&regs);
    *segment = regs.ax;
    *selector = regs.dx;
    return error;
}

int dpmi_free_dos_memory(uint16_t selector)
{
    return CALL(FREE_DOS_MEMORY, .edx = selector);
}

static int place_memory(enum function function, uint32_t size, uint32_t handle,
                        struct dpmi_memory *memory)
{
    struct regs regs = {.eax = function, BX_CX(size), SI_DI(handle)};
    int error = dpmi_call(&regs);
    if (!error)
        *memory = (struct dpmi_memory){JOIN_WORDS(regs.bx, regs.cx), JOIN_WORDS(regs.si, regs.di)};
    return error;
}

int dpmi_allocate_memory(uint32_t size, struct dpmi_memory *memory)
{
    return place_memory(ALLOCATE_MEMORY, size, 0, memory);
}

int dpmi_resize_memory(uint32_t size, struct dpmi_memory *memory)
{
    return place_memory(RESIZE_MEMORY, size, memory->handle, memory);
}

int dpmi_free_memory(uint32_t handle)
{
    return CALL(FREE_MEMORY, SI_DI(handle));
}

int dpmi_lock_region(uint32_t address, uint32_t size)
{
    return CALL(LOCK_REGION, BX_CX(address), SI_DI(size));
}

int dpmi_unlock_region(uint32_t address, uint32_t size)
{
    return CALL(UNLOCK_REGION, BX_CX(address), SI_DI(size));
}

int dpmi_allocate_shared(const char *name, uint32_t length, struct dpmi_shared *block)
{
    *block = (struct dpmi_shared){.length_wanted = length,
                                  .name_offset = (uintptr_t)name,
                                  .name_selector = dpmi_data_selector()};
    return CALL(ALLOCATE_SHARED, .edi = (uintptr_t)block);
}

int dpmi_free_shared(uint32_t handle)
{
    return CALL(FREE_SHARED, SI_DI(handle));
}

int dpmi_serialize(uint32_t handle, unsigned flags)
{
    return CALL(SERIALIZE, .edx = flags, SI_DI(handle));
}

int dpmi_release(uint32_t handle, unsigned flags)
{
    return CALL(RELEASE, .edx = flags, SI_DI(handle));
}
