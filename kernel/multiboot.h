/*
 * What a Multiboot loader hands to the kernel. All addresses in it are physical.
 */
#pragma once

#include "kernel/lib/base.h"

enum { MULTIBOOT_LOADER_MAGIC = 0x2BADB002 };

enum {
    MULTIBOOT_HAS_COMMAND_LINE = 1 << 2,
    MULTIBOOT_HAS_MODULES = 1 << 3,
    MULTIBOOT_HAS_MEMORY_MAP = 1 << 6,
};

struct multiboot_info {
    uint32_t flags;
    uint32_t lower_kb, upper_kb;
    uint32_t boot_device;
    uint32_t command_line;
    uint32_t module_count, modules;
    uint32_t symbols[4];
    uint32_t memory_map_size, memory_map;
};
_Static_assert(offsetof(struct multiboot_info, memory_map) == 48, "Multiboot 0.6.96");

struct multiboot_module {
    uint32_t start, end;
    uint32_t name;
    uint32_t reserved;
};

enum { MULTIBOOT_USABLE_RAM = 1 };

struct PACKED multiboot_region {
    uint32_t size; /* of the rest of this entry */
    uint64_t start, length;
    uint32_t type;
};
