/*
 * Writing and scrolling text. A program may have put anything in the data area, so every address
 * is kept within text memory.
 */
#include "vdm/bios/text.h"
#include "vdm/bios/bios.h"
#include "vdm/session.h"

enum { CELL = 2, CURSORS = BDA_ADDRESS + offsetof(struct bios_data_area, cursors) };

static unsigned columns(void)
{
    unsigned stated = BDA_GET(columns);
    return stated && stated <= SCREEN_MAX_COLUMNS ? stated : 80;
}

struct position text_cursor(unsigned page)
{
    uint16_t stored = peek(CURSORS + page % VIDEO_PAGES * 2, 2);
    return (struct position){stored, stored >> 8};
}

uint32_t text_cell(unsigned page, struct position position)
{
    uint32_t offset = page % VIDEO_PAGES * BDA_GET(page_size) +
                      (position.row * columns() + position.column) * CELL;
    return TEXT_MEMORY + offset % TEXT_MEMORY_SIZE;
}

void text_move_cursor(struct session *session, unsigned page, struct position position)
{
    poke(CURSORS + page % VIDEO_PAGES * 2, 2, position.row << 8 | position.column);
    if (page == BDA_GET(page))
        vga_set_cell_address(&session->vga, CRTC_CURSOR_HIGH,
                             (text_cell(page, position) - TEXT_MEMORY) / CELL);
}

static void fill(uint32_t address, uint8_t character, int attribute, unsigned count)
{
    for (; count && address < TEXT_MEMORY + TEXT_MEMORY_SIZE; count--, address += CELL) {
        if (attribute == KEEP_ATTRIBUTE)
            poke(address, 1, character);
        else
            poke(address, CELL, attribute << 8 | character);
    }
}

void text_put(unsigned page, uint8_t character, int attribute, unsigned count)
{
    fill(text_cell(page, text_cursor(page)), character, attribute, count);
}

void text_scroll(unsigned page, struct position first, struct position last, int lines,
                 uint8_t attribute)
{
    int width = MIN(last.column + 1, (int)columns()) - first.column;
    int height = MIN(last.row, (int)BDA_GET(last_row)) + 1 - first.row,
        distance = lines < 0 ? -lines : lines;
    uint32_t stride = columns() * CELL, top = text_cell(page, first);
    if (width <= 0 || height <= 0 ||
        top + (height - 1) * stride + width * CELL > TEXT_MEMORY + TEXT_MEMORY_SIZE)
        return;
    for (int i = 0; i < height; i++) {
        uint32_t row = top + (lines < 0 ? height - 1 - i : i) * stride;
        if (lines && i + distance < height)
            user_move(row, row + lines * stride, width * CELL);
        else
            fill(row, ' ', attribute, width);
    }
}

static void line_feed(unsigned page, struct position *cursor)
{
    if (cursor->row < BDA_GET(last_row)) {
        cursor->row++;
        return;
    }
    cursor->row = BDA_GET(last_row);
    uint8_t attribute = peek(text_cell(page, *cursor) + 1, 1);
    text_scroll(page, (struct position){0, 0}, (struct position){UINT8_MAX, UINT8_MAX}, 1,
                attribute);
}

void text_print(unsigned page, struct position *cursor, uint8_t character, int attribute)
{
    if (character == '\r') {
        cursor->column = 0;
    } else if (character == '\n') {
        line_feed(page, cursor);
    } else if (character == '\b') {
        cursor->column -= cursor->column > 0;
    } else if (character != '\a') {
        fill(text_cell(page, *cursor), character, attribute, 1);
        if (++cursor->column >= columns()) {
            cursor->column = 0;
            line_feed(page, cursor);
        }
    }
}

void bios_teletype(struct session *session, const char *text, size_t length)
{
    unsigned page = BDA_GET(page);
    struct position cursor = text_cursor(page);
    for (size_t i = 0; i < length; i++)
        text_print(page, &cursor, text[i], KEEP_ATTRIBUTE);
    text_move_cursor(session, page, cursor);
    idle_reset(&session->idleness);
}
