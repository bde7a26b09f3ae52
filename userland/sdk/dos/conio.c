/* The keyboard and the text screen, through the BIOS and video memory. */
#include <conio.h>
#include <string.h>
#include <unistd.h>

#include "userland/sdk/dos/calls.h"

enum { READ_KEY = 0x0000, PEEK_KEY = 0x0100 };
enum { SET_CURSOR = 0x0200, GET_CURSOR = 0x0300, CLEAR_WINDOW = 0x0600 };
enum { BIOS_COLUMNS = 0x4A, BIOS_LAST_ROW = 0x84, VIDEO_SEGMENT = 0xB800, MAX_COLUMNS = 132 };

struct cell {
    char character;
    uint8_t attribute;
};

bool kbhit(void)
{
    struct regs regs = {.eax = PEEK_KEY};
    dos_interrupt(INT_KEYBOARD, &regs);
    return !(regs.flags & FLAG_ZERO);
}

int getch(void)
{
    struct regs regs = {.eax = READ_KEY};
    dos_interrupt(INT_KEYBOARD, &regs);
    return regs.al ? regs.al : KEY_SPECIAL + regs.ah;
}

static int bios_byte(unsigned offset)
{
    uint8_t value;
    dos_peek(BIOS_DATA, offset, &value, sizeof value);
    return value;
}

int screen_columns(void)
{
    return bios_byte(BIOS_COLUMNS);
}

int screen_rows(void)
{
    return bios_byte(BIOS_LAST_ROW) + 1;
}

void screen_clear(void)
{
    struct regs regs = {
        .eax = CLEAR_WINDOW, .bh = LIGHT_GREY, .dl = screen_columns() - 1, .dh = screen_rows() - 1};
    dos_interrupt(INT_VIDEO, &regs);
    screen_move_cursor(0, 0);
}

struct position screen_cursor(void)
{
    struct regs regs = {.eax = GET_CURSOR};
    dos_interrupt(INT_VIDEO, &regs);
    return (struct position){regs.dl, regs.dh};
}

void screen_move_cursor(int column, int row)
{
    dos_interrupt(INT_VIDEO, &(struct regs){.eax = SET_CURSOR, .dl = column, .dh = row});
}

void screen_write(int column, int row, int attribute, const char *text, size_t length)
{
    struct cell cells[MAX_COLUMNS];
    int columns = screen_columns(), count = 0;

    for (; (size_t)count < length && count < MAX_COLUMNS && column + count < columns; count++)
        cells[count] = (struct cell){text[count], attribute};
    dos_poke(VIDEO_SEGMENT, (row * columns + column) * sizeof *cells, cells, count * sizeof *cells);
}

void cprintf(int attribute, const char *format, ...)
{
    char text[MAX_COLUMNS + 1];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fputs(text, stdout);
    if (!isatty(STDOUT_FILENO))
        return;

    fflush(stdout);
    int length = (int)strlen(text);
    struct position end = screen_cursor();
    if (end.column >= length)
        screen_write(end.column - length, end.row, attribute, text, length);
}
