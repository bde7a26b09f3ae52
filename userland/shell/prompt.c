/* The prompt, and DATE and TIME, which it can show. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "userland/shell/shell.h"

#define DEFAULT_PROMPT "$P$G"

enum { REFUSED = 0xFF, FIRST_YEAR = 1980 };

static void show_date(void)
{
    struct regs date = {.eax = DOS_GET_DATE};
    dos_call(&date);
    printf("%.3s %02u-%02u-%u", &"SunMonTueWedThuFriSat"[3 * date.al], date.dh, date.dl, date.cx);
}

static void show_time(void)
{
    struct regs now = {.eax = DOS_GET_TIME};
    dos_call(&now);
    printf("%2u:%02u:%02u.%02u", now.ch, now.cl, now.dh, now.dl);
}

static void show_code(int code)
{
    static const char codes[] = "GLBQ$_ES", characters[] = "><|=$\n\x1B ";
    char folder[PATH_MAX];

    if (strchr(codes, code)) {
        putchar(characters[strchr(codes, code) - codes]);
    } else if (code == 'P' || code == 'N') {
        bool known = dos_current_folder(0, folder) == 0;
        printf("%.*s", code == 'P' && known ? PATH_MAX : 1, folder);
    } else if (code == 'H') {
        fputs("\b \b", stdout);
    } else if (code == 'V') {
        fputs("Atrium", stdout);
    } else if (code == 'D') {
        show_date();
    } else if (code == 'T') {
        show_time();
    }
}

void show_prompt(void)
{
    const char *prompt = variable("PROMPT");
    for (prompt = prompt ? prompt : DEFAULT_PROMPT; echo_is_on && *prompt; prompt++) {
        if (*prompt == '$' && prompt[1])
            show_code(toupper(*++prompt));
        else
            putchar(*prompt);
    }
}

/* Reads up to three numbers with one character between them. Returns how many, or 0 if it is bad.
 */
static int read_numbers(char *text, unsigned numbers[3])
{
    int count = 0;
    for (; count < 3 && isdigit(*text); text += *text && strchr("-/.:", *text))
        numbers[count++] = strtoul(text, &text, 10);
    return *skip_any(text, BLANKS) ? 0 : count;
}

static bool show_current(const char *what, void (*show)(void))
{
    printf("Current %s is ", what);
    show();
    putchar('\n');
    return true;
}

/* DATE [MM-DD-YY | MM-DD-YYYY | YYYY-MM-DD] */
bool do_date(char *tail)
{
    unsigned numbers[3];
    if (!*(tail = skip_any(tail, BLANKS)) || after_keyword(tail, "/T"))
        return show_current("date", show_date);
    if (read_numbers(tail, numbers) != 3)
        return complain("Invalid date");

    bool year_first = numbers[0] >= FIRST_YEAR;
    unsigned year = numbers[year_first ? 0 : 2], month = numbers[year_first],
             day = numbers[1 + year_first];
    if (year < 100)
        year += year < FIRST_YEAR % 100 ? 2000 : 1900;
    return (year <= UINT16_MAX && (month | day) <= UINT8_MAX &&
            (uint8_t)dos(DOS_SET_DATE, 0, year, month << 8 | day) != REFUSED) ||
           complain("Invalid date");
}

/* TIME [HH[:MM[:SS]]] */
bool do_time(char *tail)
{
    unsigned numbers[3] = {0};
    if (!*(tail = skip_any(tail, BLANKS)) || after_keyword(tail, "/T"))
        return show_current("time", show_time);
    return (read_numbers(tail, numbers) && (numbers[0] | numbers[1] | numbers[2]) <= UINT8_MAX &&
            (uint8_t)dos(DOS_SET_TIME, 0, numbers[0] << 8 | numbers[1], numbers[2] << 8) !=
                REFUSED) ||
           complain("Invalid time");
}
