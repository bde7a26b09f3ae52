/*
 * The instruction decoder reads no further than it may, and needs just the bytes that it reports.
 *
 * Sources: vdm/monitor/decode.c
 */
#include "tests/fuzz/fuzz.h"
#include "vdm/monitor/decode.h"

void fuzz(struct input *input)
{
    static const struct user_regs regs = {.general = {1, 2, 3, 4, 5, 6, 7, UINT32_MAX}};
    bool is_32_bit = take_number(input, 1) & 1;
    struct instruction found, again;
    if (!decode_instruction(input->bytes, input->size, is_32_bit, &regs, &found))
        return;
    REQUIRE(found.length >= 1 && found.length <= MIN(input->size, LONGEST_INSTRUCTION));
    REQUIRE(found.reg < 8 && found.rm < 8 && found.segment < SEG_COUNT);
    REQUIRE(!decode_instruction(input->bytes, found.length - 1, is_32_bit, &regs, &again));
    REQUIRE(decode_instruction(input->bytes, found.length, is_32_bit, &regs, &again));
    REQUIRE(again.opcode == found.opcode && again.offset == found.offset);
}
