/* pushf and popf, as real-mode code sees them. */
#include "labs/check.h"

enum { CARRY = 1 << 0, INTERRUPTS = 1 << 9, IOPL = 3 << 12, ID = 1 << 21 };

static uint16_t flags(void)
{
    uint16_t value;
    __asm__ volatile("pushfw; popw %0" : "=r"(value));
    return value;
}

static void pushf_shows_the_virtual_flags(void)
{
    __asm__ volatile("cli");
    uint16_t off = flags();
    __asm__ volatile("sti");
    REQUIRE(!(off & INTERRUPTS) && flags() & INTERRUPTS);
    REQUIRE((flags() & IOPL) == IOPL);
}

static void popf_loads_the_flags(void)
{
    uint8_t carry;
    __asm__ volatile("clc; pushw %1; popfw; setc %0" : "=q"(carry) : "i"(CARRY));
    uint16_t after = flags();
    __asm__ volatile("sti");
    REQUIRE(carry && !(after & INTERRUPTS));
}

static void the_operand_size_counts(void)
{
    uint32_t before, after, image;
    __asm__ volatile("mov %%esp, %0; pushfl; mov %%esp, %1; mov %0, %%esp"
                     : "=&r"(before), "=r"(after));
    REQUIRE(before - after == 4);
    __asm__ volatile("pushfl; orl %1, (%%esp); popfl; pushfw; popfw; pushfl; popl %0"
                     : "=r"(image)
                     : "i"(ID));
    REQUIRE(image & ID);
}

static void prefixes_are_stepped_over(void)
{
    uint32_t before, after;
    __asm__ volatile("mov %%esp, %0; .byte 0x26, 0x2E; pushfw; mov %%esp, %1; mov %0, %%esp"
                     : "=&r"(before), "=r"(after));
    REQUIRE(before - after == 2);
}

PLAY(ROLE(pushf_shows_the_virtual_flags), ROLE(popf_loads_the_flags), ROLE(the_operand_size_counts),
     ROLE(prefixes_are_stepped_over))
