/*
 * DOS's file tables in guest memory. Programs read them, so they are kept true; but DOS itself
 * never reads them back, so no program can confuse it by writing there.
 */
#pragma once

#include "vdm/dos/files/open_file.h"

/* A volume, told as the FAT16 disk of at most 2 GB that old programs can compute with. */
struct disk_shape {
    uint16_t cluster_sectors, clusters, free_clusters;
};

enum {
    FIXED_DISK_MEDIUM = 0xF8,
    SHAPE_ROOT_SLOTS = 512,
    SHAPE_TABLES = 2,
    SHAPE_TABLE_SECTORS = 256
};

enum { CLUSTER_SECTORS_MAX = 64, CLUSTERS_MAX = 65524 };

void tables_init(struct dos *dos);

far_pointer tables_file_entry(unsigned index);
void tables_show_file(struct open_file *file);      /* all of its entry; may sleep */
void tables_show_use(const struct open_file *file); /* its position, information and references */
void tables_show_growth(const struct open_file *file); /* it reaches at least to its position */

void tables_show_folder(struct dos *dos, unsigned drive);

/* Returns the drive's parameter block. */
far_pointer tables_show_drive(struct dos *dos, unsigned drive, const struct disk_shape *shape);
far_pointer tables_medium_byte(unsigned drive);
