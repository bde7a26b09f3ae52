/*
 * The real processor does the work, with the guest's arithmetic flags, so every flag comes out
 * as it would have.
 */
#include "vdm/monitor/arithmetic.h"
#include "kernel/cpu/x86.h"

#define EXECUTE(instruction)                                \
    __asm__("push %1; popf; " instruction "; pushf; pop %1" \
            : "+a"(target), "+d"(flags)                     \
            : "c"(source)                                   \
            : "cc")

#define CASE(operation, name, byte_source, word_source, long_source) \
    case operation:                                                  \
        if (size == 1)                                               \
            EXECUTE(name " " byte_source "%%al");                    \
        else if (size == 2)                                          \
            EXECUTE(name " " word_source "%%ax");                    \
        else                                                         \
            EXECUTE(name " " long_source "%%eax");                   \
        break

#define BINARY(operation, name) CASE(operation, name, "%%cl,", "%%cx,", "%%ecx,")
#define SHIFT(operation, name) CASE(operation, name, "%%cl,", "%%cl,", "%%cl,")
#define UNARY(operation, name) CASE(operation, name, "", "", "")

uint32_t calculate(enum operation operation, unsigned size, uint32_t target, uint32_t source,
                   uint32_t *eflags)
{
    uint32_t flags = *eflags & FLAGS_ARITHMETIC; /* the kernel's own flags are all clear */
    switch (operation) {
        BINARY(DO_ADD, "add");
        BINARY(DO_OR, "or");
        BINARY(DO_ADC, "adc");
        BINARY(DO_SBB, "sbb");
        BINARY(DO_AND, "and");
        BINARY(DO_SUB, "sub");
        BINARY(DO_XOR, "xor");
        BINARY(DO_CMP, "cmp");
        BINARY(DO_TEST, "test");
        SHIFT(DO_ROL, "rol");
        SHIFT(DO_ROR, "ror");
        SHIFT(DO_RCL, "rcl");
        SHIFT(DO_RCR, "rcr");
        SHIFT(DO_SHL, "shl");
        SHIFT(DO_SHR, "shr");
        SHIFT(DO_SAL, "sal");
        SHIFT(DO_SAR, "sar");
        UNARY(DO_NOT, "not");
        UNARY(DO_NEG, "neg");
        UNARY(DO_INC, "inc");
        UNARY(DO_DEC, "dec");
    }
    *eflags = (*eflags & ~FLAGS_ARITHMETIC) | (flags & FLAGS_ARITHMETIC);
    return target;
}
