/*
 * The DPMI host's services, for 16-bit and 32-bit clients. A function that returns an int gives 0,
 * or the host's error code. For a service that has no wrapper here, use dpmi_call().
 */
#pragma once

#include <dos.h>

enum dpmi_error {
    DPMI_UNSUPPORTED = 0x8001,
    DPMI_INVALID_STATE = 0x8002,
    DPMI_DEADLOCK = 0x8004,
    DPMI_CANCELLED = 0x8005,
    DPMI_NO_DESCRIPTOR = 0x8011,
    DPMI_NO_LINEAR_MEMORY = 0x8012,
    DPMI_NO_PHYSICAL_MEMORY = 0x8013,
    DPMI_NO_BACKING_STORE = 0x8014,
    DPMI_NO_HANDLE = 0x8016,
    DPMI_LOCK_COUNT_EXCEEDED = 0x8017,
    DPMI_HELD_EXCLUSIVELY = 0x8018,
    DPMI_HELD_SHARED = 0x8019,
    DPMI_INVALID_VALUE = 0x8021,
    DPMI_INVALID_SELECTOR = 0x8022,
    DPMI_INVALID_HANDLE = 0x8023,
    DPMI_INVALID_ADDRESS = 0x8025,
};

/* Int 31h. */
int dpmi_call(struct regs *regs);

/* The program's data segment spans all 4 GB, so any linear address has a plain pointer. */
void *dpmi_pointer(uint32_t linear);
uint32_t dpmi_linear(const void *pointer);
uint16_t dpmi_code_selector(void);
uint16_t dpmi_data_selector(void);

/* ---- 0000h-000Ch: descriptors. */

int dpmi_allocate_descriptors(unsigned count, uint16_t *first);
int dpmi_free_descriptor(uint16_t selector);
int dpmi_get_base(uint16_t selector, uint32_t *base);
int dpmi_set_base(uint16_t selector, uint32_t base);
int dpmi_set_limit(uint16_t selector, uint32_t limit);
int dpmi_set_rights(uint16_t selector, uint16_t rights);
int dpmi_get_descriptor(uint16_t selector, uint64_t *descriptor);
int dpmi_set_descriptor(uint16_t selector, uint64_t descriptor);

/* ---- 0200h-0205h, 0300h, 0900h: interrupts and exceptions. */

struct dpmi_handler {
    uint32_t offset;
    uint16_t selector;
};

int dpmi_get_exception_handler(int number, struct dpmi_handler *handler);
int dpmi_set_exception_handler(int number, struct dpmi_handler handler);
int dpmi_get_interrupt_handler(int number, struct dpmi_handler *handler);
int dpmi_set_interrupt_handler(int number, struct dpmi_handler handler);
int dpmi_simulate_interrupt(int number, struct regs *regs);
/* Turns virtual interrupts on or off. Returns whether they were on. */
bool dpmi_set_interrupts(bool on);

/* 0400h: the major version in the high byte, the minor one in the low byte. */
unsigned dpmi_version(void);
/* Int 2Fh 1680h: lets other sessions run. */
void dpmi_yield(void);

/* ---- 0100h-0101h, 0501h-0503h, 0600h-0601h: memory. */

struct dpmi_memory {
    uint32_t address, handle;
};

int dpmi_allocate_dos_memory(unsigned paragraphs, uint16_t *segment, uint16_t *selector);
int dpmi_free_dos_memory(uint16_t selector);
int dpmi_allocate_memory(uint32_t size, struct dpmi_memory *memory);
int dpmi_resize_memory(uint32_t size, struct dpmi_memory *memory);
int dpmi_free_memory(uint32_t handle);
int dpmi_lock_region(uint32_t address, uint32_t size);
int dpmi_unlock_region(uint32_t address, uint32_t size);

/* ---- 0D00h-0D03h: shared memory. <shm.h> is simpler, and works in native programs too. */

struct dpmi_shared {
    uint32_t length_wanted;
    uint32_t length, handle, address;
    uint32_t name_offset;
    uint16_t name_selector;
    uint16_t reserved[3];
};

enum { DPMI_SERIALIZE_NO_WAIT = 1 << 0, DPMI_SERIALIZE_SHARED = 1 << 1 };
enum { DPMI_RELEASE_SHARED = 1 << 0, DPMI_RELEASE_CANCEL = 1 << 1 };

int dpmi_allocate_shared(const char *name, uint32_t length, struct dpmi_shared *block);
int dpmi_free_shared(uint32_t handle);
int dpmi_serialize(uint32_t handle, unsigned flags);
int dpmi_release(uint32_t handle, unsigned flags);
