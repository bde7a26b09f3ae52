/*
 * PCI configuration space, through the address and data ports.
 */
#include "kernel/drivers/pci.h"

#include "kernel/cpu/port.h"

enum { ADDRESS_PORT = 0xCF8, DATA_PORT = 0xCFC };
enum { SLOTS = 32, FUNCTIONS = 8, NO_VENDOR = 0xFFFF };
enum { IDENTITY = 0x00, COMMAND = 0x04, HEADER = 0x0C, BASE_ADDRESS = 0x10, INTERRUPT = 0x3C };
enum { COMMAND_IO = 1 << 0, COMMAND_MEMORY = 1 << 1, COMMAND_BUS_MASTER = 1 << 2 };
enum { HEADER_MULTIFUNCTION = 1 << 23 };
enum { BASE_IS_IO = 1, BASE_IO_FLAGS = 0x3, BASE_MEMORY_FLAGS = 0xF };

#define ADDRESS_ENABLE 0x80000000u

static uint32_t read_config(const struct pci_function *function, unsigned offset)
{
    port_out32(ADDRESS_PORT, function->address | offset);
    return port_in32(DATA_PORT);
}

static void scan_slot(unsigned slot, void (*visit)(const struct pci_function *function))
{
    for (unsigned number = 0; number < FUNCTIONS; number++) {
        struct pci_function function = {.address = ADDRESS_ENABLE | slot << 11 | number << 8};
        uint32_t identity = read_config(&function, IDENTITY);
        function.vendor = (uint16_t)identity;
        function.device = identity >> 16;
        bool present = function.vendor != NO_VENDOR;
        if (present)
            visit(&function);
        if (number == 0 && !(present && read_config(&function, HEADER) & HEADER_MULTIFUNCTION))
            return;
    }
}

void pci_scan(void (*visit)(const struct pci_function *function))
{
    for (unsigned slot = 0; slot < SLOTS; slot++)
        scan_slot(slot, visit);
}

void pci_enable(const struct pci_function *function)
{
    uint16_t command = read_config(function, COMMAND);
    port_out16(DATA_PORT, command | COMMAND_IO | COMMAND_MEMORY | COMMAND_BUS_MASTER);
}

uint32_t pci_base_address(const struct pci_function *function, unsigned index)
{
    uint32_t base = read_config(function, BASE_ADDRESS + index * sizeof(uint32_t));
    return base & ~(uint32_t)(base & BASE_IS_IO ? BASE_IO_FLAGS : BASE_MEMORY_FLAGS);
}

unsigned pci_interrupt_line(const struct pci_function *function)
{
    return (uint8_t)read_config(function, INTERRUPT);
}
