/* MEM: DOS memory, by walking its chain of blocks, and the whole machine's. */
#include <atrium.h>
#include <dos.h>
#include <stdlib.h>

#include "userland/utilities/utility.h"

const char usage[] = "MEM [/C]";

enum { CONVENTIONAL_END = 0xA000, OWNED_BY_DOS = 8, KB = 1024 };

/* In bytes. What MEM itself takes counts as free, for it will be. */
struct area {
    unsigned total, free, largest;
    unsigned run; /* of free blocks, up to the one in hand */
};

static uint16_t first_block(void)
{
    struct regs regs = {.eax = DOS_LIST_OF_LISTS};
    uint16_t segment;
    dos_call(&regs);
    dos_peek(regs.es, regs.bx - sizeof segment, &segment, sizeof segment);
    return segment;
}

static void show_block(unsigned segment, const struct dos_mcb *block)
{
    struct dos_mcb owner = {.name = "DOS"};
    if (block->owner > OWNED_BY_DOS)
        dos_peek(block->owner - 1, 0, &owner, sizeof owner);
    printf("   %04X %8u  %.8s\n", segment + 1, block->paragraphs * PARAGRAPH,
           block->owner ? owner.name : "(free)");
}

static void count_block(struct area *area, unsigned segment, const struct dos_mcb *block)
{
    unsigned size = (block->paragraphs + 1) * PARAGRAPH;
    /* Our environment's place would be taken again by the next program's. */
    bool is_free = !block->owner || segment + 1 == dos_psp;

    area->total += size;
    area->free += is_free || block->owner == dos_psp ? size : 0;
    area->run = is_free ? area->run + size : 0;
    if (area->run > area->largest + PARAGRAPH)
        area->largest = area->run - PARAGRAPH;
}

static void walk_chain(struct area *low, struct area *high)
{
    struct dos_mcb block = {.kind = MCB_MORE};
    uint8_t was_linked = dos(DOS_GET_UPPER_LINK, 0, 0, 0);

    dos(DOS_SET_UPPER_LINK, true, 0, 0);
    for (unsigned at = first_block(); block.kind == MCB_MORE; at += block.paragraphs + 1) {
        dos_peek(at, 0, &block, sizeof block);
        if (at < CONVENTIONAL_END && at + block.paragraphs >= CONVENTIONAL_END)
            continue; /* It only spans the video memory. */
        if (given('C'))
            show_block(at, &block);
        count_block(at < CONVENTIONAL_END ? low : high, at, &block);
    }
    dos(DOS_SET_UPPER_LINK, was_linked, 0, 0);
    low->total = CONVENTIONAL_END * PARAGRAPH;
}

static void show_row(const char *name, unsigned total_kb, unsigned free_kb)
{
    printf("%-24s %8uK %8uK %8uK\n", name, total_kb, total_kb - free_kb, free_kb);
}

int main(int argc, char **argv)
{
    struct area low = {0}, high = {0};
    struct atrium_memory machine;

    if (take_switches(argc, argv, "C") > 1)
        fail_with_usage();
    if (given('C'))
        puts("Segment    Bytes  Owner");
    walk_chain(&low, &high);

    printf("%s%-24s %9s %9s %9s\n", given('C') ? "\n" : "", "Memory", "Total", "Used", "Free");
    show_row("Conventional", low.total / KB, low.free / KB);
    show_row("Upper", high.total / KB, high.free / KB);
    if (atrium_memory(&machine) == 0) {
        show_row("Extended, this session", machine.allowance_kb,
                 machine.allowance_kb - machine.allowance_used_kb);
        show_row("RAM, all sessions", machine.total_kb, machine.free_kb);
        show_row("Swap", machine.swap_kb, machine.swap_kb - machine.swap_used_kb);
    }
    printf("\nLargest program: %u bytes (%uK)\n", low.largest, low.largest / KB);
    return EXIT_SUCCESS;
}
