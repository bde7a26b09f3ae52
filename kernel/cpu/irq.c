/*
 * The real pair of 8259 interrupt controllers, and the handlers of their lines.
 */
#include "kernel/cpu/irq.h"
#include "kernel/cpu/port.h"
#include "kernel/lib/log.h"

enum { MASTER_COMMAND = 0x20, MASTER_DATA = 0x21, SLAVE_COMMAND = 0xA0, SLAVE_DATA = 0xA1 };
enum { INITIALIZE = 0x11, MODE_8086 = 0x01, SPECIFIC_END_OF_INTERRUPT = 0x60 };
enum { CASCADE_LINE = 2, LINES_PER_CHIP = 8, MAX_HANDLERS = 48 };

static struct {
    unsigned line;
    void (*function)(void *context);
    void *context;
} handlers[MAX_HANDLERS];
static unsigned handler_count;
static uint16_t masked_lines = (uint16_t) ~(1u << CASCADE_LINE);

static void write_masks(void)
{
    port_out8(MASTER_DATA, masked_lines);
    port_out8(SLAVE_DATA, masked_lines >> LINES_PER_CHIP);
}

static void initialize_chip(uint16_t command_port, uint8_t first_vector, uint8_t wiring)
{
    port_out8(command_port, INITIALIZE);
    port_out8(command_port + 1, first_vector);
    port_out8(command_port + 1, wiring);
    port_out8(command_port + 1, MODE_8086);
}

void irq_init(void)
{
    initialize_chip(MASTER_COMMAND, IRQ_FIRST_VECTOR, 1 << CASCADE_LINE);
    initialize_chip(SLAVE_COMMAND, IRQ_FIRST_VECTOR + LINES_PER_CHIP, CASCADE_LINE);
    write_masks();
}

void irq_attach(unsigned line, void (*handler)(void *context), void *context)
{
    ASSERT(line < IRQ_COUNT && handler_count < MAX_HANDLERS);
    handlers[handler_count].line = line;
    handlers[handler_count].function = handler;
    handlers[handler_count++].context = context;
    masked_lines &= ~(1u << line);
    write_masks();
}

void irq_dispatch(unsigned line)
{
    for (unsigned i = 0; i < handler_count; i++)
        if (handlers[i].line == line)
            handlers[i].function(handlers[i].context);

    /* Naming the line makes this harmless after a spurious interrupt. */
    if (line >= LINES_PER_CHIP) {
        port_out8(SLAVE_COMMAND, SPECIFIC_END_OF_INTERRUPT | line % LINES_PER_CHIP);
        line = CASCADE_LINE;
    }
    port_out8(MASTER_COMMAND, SPECIFIC_END_OF_INTERRUPT | line);
}
