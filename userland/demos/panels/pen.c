/* Drawing in DEMO's panels. */
#include <string.h>

#include "userland/demos/panels/panel.h"

enum { FRAME = LIGHT_BLUE, TITLE = WHITE };

/* The left corner, the edge and the right corner, in code page 437. */
#define TOP "\xDA\xC4\xBF"
#define MIDDLE "\xB3 \xB3"
#define BOTTOM "\xC0\xC4\xD9"

static struct area paper;
static int column, row;

void pen_start(struct area area)
{
    paper = area;
    column = area.column;
    row = area.row;
}

void pen(int attribute, const char *format, ...)
{
    char text[SCREEN_WIDTH + 1];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, paper.column + paper.width - column + 1, format, arguments);
    va_end(arguments);
    screen_write(column, row, attribute, text, strlen(text));
    column += (int)strlen(text);
}

void pen_end_line(int attribute)
{
    pen(attribute, "%*s", paper.width, "");
    column = paper.column;
    row++;
}

void draw_frame(struct area area, const char *title)
{
    for (int y = 0; y < area.height; y++) {
        const char *parts = y == 0 ? TOP : y == area.height - 1 ? BOTTOM : MIDDLE;
        char line[SCREEN_WIDTH];
        memset(line, parts[1], area.width);
        line[0] = parts[0];
        line[area.width - 1] = parts[2];
        screen_write(area.column, area.row + y, FRAME, line, area.width);
    }
    pen_start((struct area){area.column + 1, area.row, area.width - 2, 1});
    pen(TITLE, " %s ", title);
}
