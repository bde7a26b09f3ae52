/*
 * A task copies the focused console's screen to the real one. It sleeps until that console's
 * session has run, so an idle machine draws nothing.
 */
#include "kernel/console/display.h"
#include "kernel/console/prefix.h"
#include "kernel/drivers/vga_text.h"
#include "kernel/host/link.h"
#include "kernel/host/options.h"
#include "kernel/lib/format.h"
#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "kernel/sched/task.h"

/* The first pause lets a session finish echoing a key; both together make about 60 frames a second.
 */
#define PAUSE_BEFORE_DRAWING (2 * MILLISECOND)
#define PAUSE_AFTER_DRAWING (14 * MILLISECOND)

enum { STATUS_ROW = VGA_TEXT_ROWS - 1, LONGEST_TAB = 24 };
enum { COLOUR_PLAIN = 0x07, COLOUR_STATUS = 0x70, COLOUR_FOCUS = 0x1F, COLOUR_ALERT = 0x4F };

struct row {
    uint16_t cells[VGA_TEXT_COLUMNS];
    unsigned length;
};

static struct wait_queue changes = {{&changes.sleepers, &changes.sleepers}};
static bool stale, finished;
static struct host_frame frame;

static void put_row(unsigned y, const struct row *row)
{
    vga_text_put_row(y, row->cells);
    memcpy(frame.cells[y], row->cells, sizeof row->cells);
}

/* A launcher that shows the screen in a terminal wants each frame that is new. May sleep. */
static void send_frame(unsigned session)
{
    static struct host_frame sent;
    if (option("frames", 0) && memcmp(&frame, &sent, sizeof frame) != 0) {
        sent = frame;
        host_send(HOST_FRAME, session, &sent, sizeof sent);
    }
}

static void append(struct row *row, uint8_t colour, const char *text, unsigned end)
{
    for (; *text && row->length < end; text++)
        row->cells[row->length++] = colour << 8 | (uint8_t)*text;
}

static void pad(struct row *row, uint8_t colour, unsigned end)
{
    while (row->length < end)
        append(row, colour, " ", end);
}

/* A tab for each console that fits. With many, they start near the focused one. */
static void append_tabs(struct row *row, unsigned end)
{
    const struct list *first = &focused_console->link;
    for (int before = 0; before < 3 && first->previous != &consoles; before++)
        first = first->previous;
    for (const struct list *link = first; link != &consoles; link = link->next) {
        const struct console *console = CONTAINER_OF(link, struct console, link);
        char tab[LONGEST_TAB];
        if (format(tab, sizeof tab, " %u %s ", console->number, console->title) >
            end - row->length) {
            append(row, COLOUR_STATUS, " ...", end);
            return;
        }
        append(row, console == focused_console ? COLOUR_FOCUS : COLOUR_STATUS, tab, end);
    }
}

static void draw_status_line(void)
{
    static const char hint[] = " Ctrl-] for sessions ";
    struct row row = {.length = 0};
    if (prefix_is_pending()) {
        append(&row, COLOUR_ALERT, prefix_help, VGA_TEXT_COLUMNS);
        pad(&row, COLOUR_ALERT, VGA_TEXT_COLUMNS);
    } else {
        unsigned tabs_end = VGA_TEXT_COLUMNS - (sizeof hint - 1);
        append_tabs(&row, tabs_end);
        pad(&row, COLOUR_STATUS, tabs_end);
        append(&row, COLOUR_STATUS, hint, VGA_TEXT_COLUMNS);
    }
    put_row(STATUS_ROW, &row);
}

static void draw(void)
{
    static uint16_t cells[SCREEN_MAX_ROWS * SCREEN_MAX_COLUMNS];
    if (!focused_console)
        return;
    unsigned session = focused_console->number;
    draw_status_line();
    struct text_screen screen;
    console_read_screen(focused_console, &screen, cells);

    /* Of a screen that is too tall, show the part with the cursor. */
    unsigned cursor_row = MIN(screen.cursor_row, screen.rows - 1);
    unsigned top = cursor_row < STATUS_ROW ? 0 : cursor_row - STATUS_ROW + 1;
    for (unsigned y = 0; y < STATUS_ROW; y++) {
        struct row row = {.length = 0};
        for (; top + y < screen.rows && row.length < MIN(screen.columns, VGA_TEXT_COLUMNS);
             row.length++)
            row.cells[row.length] = cells[(top + y) * screen.columns + row.length];
        pad(&row, COLOUR_PLAIN, VGA_TEXT_COLUMNS);
        put_row(y, &row);
    }
    frame.cursor_row = cursor_row - top;
    frame.cursor_column = screen.cursor_column;
    frame.cursor_visible = screen.cursor_visible && screen.cursor_row < screen.rows;
    vga_text_put_cursor(frame.cursor_row, frame.cursor_column, frame.cursor_visible);
    send_frame(session);
}

static void keep_drawing(void *unused)
{
    for (;;) {
        while (!stale)
            wait_on(&changes);
        wait_until(NULL, clock_now() + PAUSE_BEFORE_DRAWING);
        if (finished)
            return;
        stale = false;
        draw();
        wait_until(NULL, clock_now() + PAUSE_AFTER_DRAWING);
    }
}

void display_init(void)
{
    vga_text_init();
    if (!task_start("display", keep_drawing, NULL))
        panic("no memory for the display");
}

void display_refresh(void)
{
    if (stale)
        return;
    stale = true;
    wake_all(&changes);
}

void display_finish(void)
{
    finished = true;
    draw();
}

void display_show_panic(const char *report)
{
    for (unsigned y = 0; y < VGA_TEXT_ROWS; y++) {
        struct row row = {.length = 0};
        for (; *report && *report != '\n' && row.length < VGA_TEXT_COLUMNS; report++)
            if (*report != '\r')
                row.cells[row.length++] = COLOUR_ALERT << 8 | (uint8_t)*report;
        report += *report == '\n';
        pad(&row, COLOUR_ALERT, VGA_TEXT_COLUMNS);
        vga_text_put_row(y, row.cells);
    }
}
