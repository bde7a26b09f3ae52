/* The wrappers of <dpmi.h> and <shm.h>, for 16-bit and 32-bit clients. */
#include <dpmi.h>
#include <errno.h>
#include <shm.h>
#include <string.h>

#include "tests/guest/check.h"

static void descriptors(void)
{
    uint16_t selector;
    uint32_t base;
    uint64_t descriptor;

    expect("allocate", dpmi_allocate_descriptors(1, &selector), 0);
    expect("set", dpmi_set_base(selector, 0x123456) | dpmi_set_limit(selector, 0xABCD), 0);
    check("base", dpmi_get_base(selector, &base) == 0 && base == 0x123456);
    check("limit",
          dpmi_get_descriptor(selector, &descriptor) == 0 && LOW_WORD(descriptor) == 0xABCD);
    expect("set all", dpmi_set_descriptor(selector, descriptor), 0);
    expect("free", dpmi_free_descriptor(selector), 0);
    expect("free again", dpmi_free_descriptor(selector), DPMI_INVALID_SELECTOR);
}

static void memory(void)
{
    struct dpmi_memory block;
    uint16_t segment, selector;
    char text[3];

    expect("allocate memory", dpmi_allocate_memory(0x1000, &block), 0);
    strcpy(dpmi_pointer(block.address), "kept");
    expect("resize", dpmi_resize_memory(0x200000, &block), 0);
    check("contents", strcmp(dpmi_pointer(block.address), "kept") == 0);
    expect("lock", dpmi_lock_region(block.address, 1) | dpmi_unlock_region(block.address, 1), 0);
    expect("free memory", dpmi_free_memory(block.handle), 0);

    expect("DOS memory", dpmi_allocate_dos_memory(1, &segment, &selector), 0);
    strcpy(dpmi_pointer(segment * PARAGRAPH), "ab");
    dos_peek(segment, 0, text, sizeof text);
    check("peek", strcmp(text, "ab") == 0);
    expect("free DOS memory", dpmi_free_dos_memory(selector), 0);
}

static void interrupts(void)
{
    struct dpmi_handler old, own = {0x1234, dpmi_code_selector()}, now;

    expect("version", dpmi_version(), 0x100);
    check("interrupt flag", dpmi_set_interrupts(false) && !dpmi_set_interrupts(true));
    dpmi_get_interrupt_handler(0x60, &old);
    dpmi_set_interrupt_handler(0x60, own);
    dpmi_get_interrupt_handler(0x60, &now);
    check("handler", now.offset == own.offset && now.selector == own.selector);
    expect("handler back", dpmi_set_interrupt_handler(0x60, old), 0);
}

static void sharing(void)
{
    struct shm *block = shm_open("Wrappers", 100);
    struct dpmi_shared same;

    expect("by its full name", dpmi_allocate_shared("\\SHAREMEM\\WRAPPERS", 1, &same), 0);
    check("the same block", same.length == 100 && same.address == dpmi_linear(block->data));
    expect("a shared lock", shm_lock(block, SHM_SHARED) | shm_unlock(block, SHM_SHARED), 0);
    check("no lock to release", shm_unlock(block, SHM_EXCLUSIVE) < 0 && errno == EINVAL);
    check("too large", !shm_open("huge", 0x7FFFFFFF) && errno == ENOMEM);
    expect("close", shm_close(block) | dpmi_free_shared(same.handle), 0);
}

int main(void)
{
    descriptors();
    memory();
    interrupts();
    sharing();
    return done();
}
