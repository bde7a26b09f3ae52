/*
 * FRACTAL: shows what the painters put in the shared block, through VBE's linear framebuffer. When
 * a picture has been whole for a while, it sets them to work on the next.
 */
#include <dpmi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userland/demos/blocks.h"
#include "userland/demos/demo.h"

enum {
    VBE_DESCRIBE_MODE = 0x4F01,
    VBE_SET_MODE = 0x4F02,
    VBE_SET_PALETTE = 0x4F09,
    VBE_OK = 0x004F
};
enum { MODE_640_BY_480 = 0x101, MODE_LINEAR = 0x4000, MODE_TEXT = 0x03, MAP_PHYSICAL = 0x0800 };
enum { COLOURS = 256, FRAME_MS = 50, FRAMES_TO_ADMIRE = 80 };

struct mode_information {
    uint8_t before[40];
    uint32_t linear_address;
    uint8_t after[212];
};

static bool call_vbe(struct regs regs)
{
    dos_interrupt(INT_VIDEO, &regs);
    return regs.ax == VBE_OK;
}

/* NULL if the mode cannot be set. */
static uint8_t *open_screen(void)
{
    static struct mode_information mode;
    uint16_t shared = dos_share(&mode, sizeof mode);
    if (!call_vbe((struct regs){.eax = VBE_DESCRIBE_MODE, .ecx = MODE_640_BY_480, .edi = shared}))
        return NULL;
    dos_fetch(&mode, shared, sizeof mode);
    const uint32_t size = FRACTAL_WIDTH * FRACTAL_HEIGHT;
    struct regs map = {.eax = MAP_PHYSICAL,
                       .ebx = HIGH_WORD(mode.linear_address),
                       .ecx = LOW_WORD(mode.linear_address),
                       .esi = HIGH_WORD(size),
                       .edi = LOW_WORD(size)};
    if (dpmi_call(&map) ||
        !call_vbe((struct regs){.eax = VBE_SET_MODE, .ebx = MODE_640_BY_480 | MODE_LINEAR}))
        return NULL;
    return dpmi_pointer(JOIN_WORDS(map.bx, map.cx));
}

/* From night through blue, white and gold, and round again. Colour 0, the set itself, is black. */
static void load_palette(void)
{
    enum { SPAN = 12, STOPS = 5 };
    static const uint8_t stops[STOPS][3] = {
        {20, 2, 0}, {51, 27, 8}, {63, 63, 59}, {0, 42, 63}, {4, 6, 24}};
    static uint8_t palette[COLOURS][4]; /* blue, green, red, and a spare byte */
    for (int i = 1; i < COLOURS; i++) {
        const uint8_t *from = stops[i / SPAN % STOPS], *to = stops[(i / SPAN + 1) % STOPS];
        for (int part = 0; part < 3; part++)
            palette[i][part] = from[part] + (to[part] - from[part]) * (i % SPAN) / SPAN;
    }
    call_vbe((struct regs){
        .eax = VBE_SET_PALETTE, .ecx = COLOURS, .edi = dos_share(palette, sizeof palette)});
}

/* Returns whether the picture is whole. */
static bool show_new_bands(const struct fractal *fractal, uint8_t *screen, bool *shown)
{
    const size_t band_size = BAND_HEIGHT * FRACTAL_WIDTH;
    bool whole = true;
    for (int band = 0; band < BANDS; band++) {
        if (fractal->painted_by[band] && !shown[band])
            memcpy(screen + band * band_size, fractal->pixels[band * BAND_HEIGHT], band_size);
        shown[band] = fractal->painted_by[band];
        whole &= shown[band];
    }
    return whole;
}

static void begin_next_scene(struct fractal *fractal)
{
    memset(fractal->painted_by, 0, sizeof fractal->painted_by);
    fractal->bands_given = 0;
    fractal->scene++;
}

int main(int argc, char **argv)
{
    static bool shown[BANDS];
    demo_start(argc, argv);
    struct shm *block = demo_open(FRACTAL, sizeof(struct fractal));
    struct fractal *fractal = block->data;
    uint8_t *screen = open_screen();
    if (!screen) {
        fputs("There is no memory for a graphics mode.\n", stderr);
        return EXIT_FAILURE;
    }
    load_palette();
    for (int admired = 0; demo_goes_on(); sleep_ms(FRAME_MS)) {
        demo_lock(block, SHM_EXCLUSIVE);
        admired = show_new_bands(fractal, screen, shown) ? admired + 1 : 0;
        if (admired == FRAMES_TO_ADMIRE) {
            begin_next_scene(fractal);
            memset(shown, 0, sizeof shown);
        }
        shm_unlock(block, SHM_EXCLUSIVE);
    }
    dos_interrupt(INT_VIDEO, &(struct regs){.eax = MODE_TEXT});
    return EXIT_SUCCESS;
}
