/*
 * QEMU's firmware configuration device: small named files from the host.
 */
#pragma once

#include "kernel/lib/base.h"

/* The file's contents and a NUL, on the heap; NULL if there is no such file or no such device. */
char *fw_cfg_read_file(const char *name);

bool fw_cfg_has_dma(void);

/* Has the device fill memory with zeros, by DMA. False if it has failed. */
bool fw_cfg_zero(uint32_t physical, uint32_t size);
