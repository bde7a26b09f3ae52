/*
 * What is loaded of a DOS program lies inside its file, and fits the memory that is asked for.
 *
 * Sources: vdm/dos/programs/mz.c
 */
#include "tests/fuzz/fuzz.h"
#include "vdm/dos/programs/mz.h"

void fuzz(struct input *input)
{
    struct mz_header header;
    uint32_t file_size = take_number(input, 4);
    take(input, &header, sizeof header);
    struct image image = image_examine(&header, file_size);
    if (image.kind != IMAGE_COM && image.kind != IMAGE_EXE)
        return;
    REQUIRE((uint64_t)image.start + image.length <= file_size);
    REQUIRE(image.length <= image.least * 16);
    REQUIRE(image_exact_length(&image) <= image.length);
}
