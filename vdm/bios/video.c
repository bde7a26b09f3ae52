/*
 * Int 10h, for a colour VGA in its text modes.
 */
#include "vdm/bios/bios.h"
#include "vdm/bios/text.h"
#include "vdm/monitor/interrupt.h"
#include "vdm/session.h"

enum { MODE_KEEPS_MEMORY = 0x80, LAST_TEXT_MODE = 3, MONOCHROME_MODE = 7, SCAN_LINES = 400 };
enum { CRTC_PORT = 0x3D4, DEFAULT_CURSOR_SHAPE = 0x0607, DISPLAY_COLOUR_VGA = 0x08 };
enum { VIDEO_CONTROL_256_KB = 0x60, SWITCHES_COLOUR = 0xF9, OPTIONS_VGA_400_LINES = 0x11 };
enum { STRING_MOVES_CURSOR = 1 << 0, STRING_HAS_ATTRIBUTES = 1 << 1 };

static struct position position_in(uint16_t word)
{
    return (struct position){word, word >> 8};
}

static void set_character_height(struct session *session, uint8_t height)
{
    session->vga.rows = SCAN_LINES / height;
    BDA_SET(character_height, height);
    BDA_SET(last_row, session->vga.rows - 1);
    BDA_SET(page_size, ROUND_UP(session->vga.columns * session->vga.rows * 2, 2 * KB));
}

static void show_page(struct session *session, uint8_t page)
{
    uint32_t start = text_cell(page, (struct position){0, 0}) - TEXT_MEMORY;
    BDA_SET(page, page % VIDEO_PAGES);
    BDA_SET(page_start, start);
    vga_set_cell_address(&session->vga, CRTC_START_HIGH, start / 2);
    text_move_cursor(session, page, text_cursor(page));
}

static void shape_cursor(struct session *session, uint16_t shape)
{
    BDA_SET(cursor_shape, shape);
    session->vga.crtc[CRTC_CURSOR_START] = shape >> 8;
    session->vga.crtc[CRTC_CURSOR_END] = shape;
}

void bios_set_video_mode(struct session *session, uint8_t request)
{
    uint8_t mode = request & ~MODE_KEEPS_MEMORY;
    if (mode > LAST_TEXT_MODE && mode != MONOCHROME_MODE) {
        log_unimplemented(INT_VIDEO, mode);
        return;
    }
    session->vga.columns = mode < 2 ? 40 : 80;
    BDA_SET(video_mode, MIN(mode, LAST_TEXT_MODE));
    BDA_SET(columns, session->vga.columns);
    BDA_SET(crtc_port, CRTC_PORT);
    BDA_SET(video_control, VIDEO_CONTROL_256_KB | (request & MODE_KEEPS_MEMORY));
    BDA_SET(video_switches, SWITCHES_COLOUR);
    BDA_SET(video_options, OPTIONS_VGA_400_LINES);
    set_character_height(session, 16);
    for (uint32_t at = 0; !(request & MODE_KEEPS_MEMORY) && at < TEXT_MEMORY_SIZE; at += 2)
        poke(TEXT_MEMORY + at, 2, PLAIN_ATTRIBUTE << 8 | ' ');
    for (unsigned page = 0; page < VIDEO_PAGES; page++)
        text_move_cursor(session, page, (struct position){0, 0});
    shape_cursor(session, DEFAULT_CURSOR_SHAPE);
    show_page(session, 0);
}

static void set_mode(struct session *session, struct user_regs *regs)
{
    bios_set_video_mode(session, regs->al);
}

static void set_cursor_shape(struct session *session, struct user_regs *regs)
{
    shape_cursor(session, regs->cx);
}

static void set_cursor(struct session *session, struct user_regs *regs)
{
    text_move_cursor(session, regs->bh, position_in(regs->dx));
}

static void get_cursor(struct session *session, struct user_regs *regs)
{
    struct position cursor = text_cursor(regs->bh);
    regs->dx = cursor.row << 8 | cursor.column;
    regs->cx = BDA_GET(cursor_shape);
}

static void select_page(struct session *session, struct user_regs *regs)
{
    show_page(session, regs->al);
}

/* AL: lines. BH: the attribute of new ones. CX, DX: the corners. */
static void scroll(struct session *session, struct user_regs *regs)
{
    text_scroll(BDA_GET(page), position_in(regs->cx), position_in(regs->dx),
                regs->ah == 0x06 ? regs->al : -regs->al, regs->bh);
}

static void read_cell(struct session *session, struct user_regs *regs)
{
    regs->ax = peek(text_cell(regs->bh, text_cursor(regs->bh)), 2);
}

static void write_cells(struct session *session, struct user_regs *regs)
{
    text_put(regs->bh, regs->al, regs->bl, regs->cx);
}

static void write_characters(struct session *session, struct user_regs *regs)
{
    text_put(regs->bh, regs->al, KEEP_ATTRIBUTE, regs->cx);
}

static void teletype(struct session *session, struct user_regs *regs)
{
    bios_teletype(session, (const char *)&regs->al, 1);
}

static void get_mode(struct session *session, struct user_regs *regs)
{
    regs->al = BDA_GET(video_mode) | (BDA_GET(video_control) & MODE_KEEPS_MEMORY);
    regs->ah = BDA_GET(columns);
    regs->bh = BDA_GET(page);
}

/* Choosing a smaller font is how a program gets more rows. */
static void character_generator(struct session *session, struct user_regs *regs)
{
    if (regs->al == 0x11 || regs->al == 0x12 || regs->al == 0x14) {
        set_character_height(session, regs->al == 0x11 ? 14 : regs->al == 0x12 ? 8 : 16);
    } else if (regs->al == 0x30) {
        regs->cx = BDA_GET(character_height);
        regs->dl = BDA_GET(last_row);
    } else {
        log_unimplemented(INT_VIDEO, regs->ax);
    }
}

static void alternate_select(struct session *session, struct user_regs *regs)
{
    if (regs->bl != 0x10) {
        log_unimplemented(INT_VIDEO, regs->ah << 8 | regs->bl);
        return;
    }
    regs->bx = 3; /* colour, 256 KB */
    regs->cx = BDA_GET(video_switches) & 0x0F;
}

/* AL: STRING_ flags. BH: page. BL: attribute. CX: length. DX: where. ES:BP: the string. */
static void write_string(struct session *session, struct user_regs *regs)
{
    unsigned step = regs->al & STRING_HAS_ATTRIBUTES ? 2 : 1;
    uint32_t address = guest_address(session, regs->es, regs->ebp, regs->cx * step);
    struct position cursor = position_in(regs->dx);
    for (unsigned i = 0; i < regs->cx; i++, address += step)
        text_print(regs->bh, &cursor, peek(address, 1),
                   step == 2 ? (int)peek(address + 1, 1) : regs->bl);
    if (regs->al & STRING_MOVES_CURSOR)
        text_move_cursor(session, regs->bh, cursor);
}

static void get_display_combination(struct session *session, struct user_regs *regs)
{
    if (regs->al == 0)
        regs->bx = DISPLAY_COLOUR_VGA;
    regs->al = regs->ah;
}

/* Int 10h, by AH. */
static const struct service_call video_calls[] = {
    [0x00] = {"set mode", set_mode},
    [0x01] = {"set cursor shape", set_cursor_shape},
    [0x02] = {"set cursor", set_cursor},
    [0x03] = {"get cursor", get_cursor},
    [0x05] = {"select page", select_page},
    [0x06] = {"scroll up", scroll},
    [0x07] = {"scroll down", scroll},
    [0x08] = {"read cell", read_cell},
    [0x09] = {"write cells", write_cells},
    [0x0A] = {"write characters", write_characters},
    [0x0E] = {"teletype", teletype},
    [0x0F] = {"get mode", get_mode},
    [0x11] = {"character generator", character_generator},
    [0x12] = {"alternate select", alternate_select},
    [0x13] = {"write string", write_string},
    [0x1A] = {"get display combination", get_display_combination},
};

void bios_video(struct session *session)
{
    service_dispatch(session, INT_VIDEO, video_calls, ARRAY_SIZE(video_calls), session->regs.ah);
}
