/*
 * QEMU's firmware configuration device: small named files from the host.
 */
#pragma once

/* The file's contents and a NUL, on the heap; NULL if there is no such file or no such device. */
char *fw_cfg_read_file(const char *name);
