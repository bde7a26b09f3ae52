/*
 * What a DOS executable's first bytes say about it. Nothing here reads a file or touches a guest,
 * so it runs on the host too.
 */
#pragma once

#include "kernel/lib/base.h"

struct mz_header {
    uint16_t signature;
    uint16_t bytes_in_last_page, pages;
    uint16_t relocation_count;
    uint16_t header_paragraphs;
    uint16_t least_extra, most_extra; /* paragraphs wanted beyond the image */
    uint16_t ss, sp;
    uint16_t checksum;
    uint16_t ip, cs;
    uint16_t relocations_at;
    uint16_t overlay;
};

struct mz_relocation {
    uint16_t offset, segment;
};

enum image_kind { IMAGE_INVALID, IMAGE_COM, IMAGE_EXE, IMAGE_ELF };

struct image {
    enum image_kind kind;
    struct mz_header header; /* of an .EXE; else zeros */
    uint32_t start, length;  /* the part of the file that is loaded */
    uint32_t least, most;    /* paragraphs of memory, without the PSP */
};

/* `header` holds the start of the file, and zeros after its end. */
struct image image_examine(const struct mz_header *header, uint32_t file_size);

/* Without the rest of the last page: an overlay's place may have no room for that. */
uint32_t image_exact_length(const struct image *image);
