/* MORE: text a screen at a time. Enter shows one more line; Q, Esc and Ctrl-C end it. */
#include <conio.h>
#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "userland/utilities/utility.h"

#define MORE "-- More --"

const char usage[] = "MORE [file]...";

enum { TAB_STOP = 8 };

/* Returns how many more rows the reader wants. */
static int ask_for_rows(void)
{
    cprintf(BLACK | ON(LIGHT_GREY), MORE);
    int key = toupper(getch());
    putchar('\r');
    cprintf(LIGHT_GREY, "%*s", (int)sizeof MORE, "");
    putchar('\r');
    if (key == 'Q' || key == KEY_ESCAPE || key == KEY_CTRL_C)
        exit(EXIT_SUCCESS);
    return key == '\r' ? 1 : screen_rows() - 1;
}

static int column_after(int column, int character)
{
    if (character == '\t')
        return column + TAB_STOP - column % TAB_STOP;
    return character == '\n' || character == '\r' ? 0 : column + 1;
}

/* A NULL path names standard input. */
static void show(const char *path)
{
    static int rows_shown;
    FILE *file = open_input(path);
    bool pauses = isatty(STDOUT_FILENO);
    int column = 0, columns = screen_columns(), rows = screen_rows() - 1;

    for (int c; (c = fgetc(file)) != EOF;) {
        if (pauses && rows_shown >= rows)
            rows_shown -= ask_for_rows();
        putchar(c);
        column = column_after(column, c);
        if (c == '\n' || column >= columns) {
            rows_shown++;
            column = 0;
        }
    }
    fclose(file);
}

int main(int argc, char **argv)
{
    argc = take_switches(argc, argv, "");
    setvbuf(stdout, NULL, _IOFBF, 0);
    if (argc == 1)
        show(NULL);
    for (int i = 1; i < argc; i++)
        show(argv[i]);
    return EXIT_SUCCESS;
}
