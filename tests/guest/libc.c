/* The SDK's C library, checked against values that the C standard fixes. For every target. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tests/guest/check.h"

#define CHECK_FORMAT(wanted, ...)                 \
    do {                                          \
        char text[64];                            \
        snprintf(text, sizeof text, __VA_ARGS__); \
        check(wanted, strcmp(text, wanted) == 0); \
    } while (0)

static void formats(void)
{
    CHECK_FORMAT("[  -42|42   |-0042|+7]", "[%5d|%-5d|%05d|%+d]", -42, 42, -42, 7);
    CHECK_FORMAT("0x1f 00FF 17 0", "%#x %.4X %o %u", 31, 255, 15, 0);
    CHECK_FORMAT("-9223372036854775808", "%lld", LLONG_MIN);
    CHECK_FORMAT("-56 -25536 200", "%hhd %hd %hhu", (unsigned char)200, (unsigned short)40000,
                 (signed char)-56);
    CHECK_FORMAT("[ab|  x|%]", "[%.2s|%*c|%%]", "abc", 3, 'x');
#ifndef __ATRIUM_16BIT__
    CHECK_FORMAT("3.14 -0.001 10.0 2 0.00", "%.2f %.3f %.1f %.0f %.2f", 3.14159, -0.00051, 9.99,
                 2.5, 1e-9);
    CHECK_FORMAT("1.500000e+10 0.0001 1e+06 100", "%e %g %g %g", 1.5e10, 1e-4, 1e6, 100.0);
#endif
}

static void numbers(void)
{
    char *end, word[8];
    int whole = 0;
    double real = 0;

    expect("strtol", strtol(" -0x1Fg", &end, 0), -31);
    expect("strtol's end", *end, 'g');
    check("strtol's range", strtol("9999999999", NULL, 10) == LONG_MAX && errno == ERANGE);
    expect("sscanf", sscanf("12, abc 2.5e1", "%d, %7s %lf", &whole, word, &real), 3);
    check("sscanf's values", whole == 12 && strcmp(word, "abc") == 0 && real == 25);
    expect("sscanf at the end", sscanf(" ", "%d", &whole), EOF);
}

static int by_value(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static void strings_and_sorting(void)
{
    char text[] = "one,,two three";
    int items[] = {5, 3, 9, 1, 3}, sorted[] = {1, 3, 3, 5, 9};

    check("strstr", strstr(text, "two") == text + 5 && !strstr(text, "four"));
    check("strtok", !strcmp(strtok(text, ", "), "one") && !strcmp(strtok(NULL, ", "), "two"));
    check("memmove", memcmp(memmove(text + 1, text, 3), "one", 3) == 0);
    qsort(items, 5, sizeof *items, by_value);
    check("qsort", memcmp(items, sorted, sizeof items) == 0);
    check("bsearch", bsearch(&sorted[3], items, 5, sizeof *items, by_value) == &items[3]);
}

static void heap(void)
{
    bool reused = true;
    for (int i = 0; i < 2000; i++) {
        char *block = calloc(1, 1000 + i);
        reused &= block && block[i] == 0;
        free(block ? memset(block, 1, 1000 + i) : NULL);
    }
    check("freed memory is used again", reused);

    void *too_much = malloc(INT_MAX);
    check("malloc fails", !too_much && errno == ENOMEM);
    free(too_much);
}

static void files(void)
{
    char line[16];
    FILE *file = fopen("LIBC.TMP", "w+");

    for (int i = 0; i < 9000; i++)
        fprintf(file, "%05d\n", i);
    expect("a text line ends in CR LF", ftell(file), 9000 * 7);
    fseek(file, 8000 * 7, SEEK_SET);
    check("fgets", fgets(line, sizeof line, file) && strcmp(line, "08000\n") == 0);
    expect("ftell after a read", ftell(file), 8001 * 7);
    expect("fclose", fclose(file), 0);

    file = fopen("LIBC.TMP", "ab+");
    fputs("end\n", file);
    fseek(file, -6, SEEK_END);
    check("append", fread(line, 1, sizeof line, file) == 6 && !memcmp(line, "\r\nend\n", 6));
    check("feof", feof(file));
    fclose(file);

    check("rename and remove", rename("LIBC.TMP", "LIBC.OLD") == 0 && remove("LIBC.OLD") == 0);
    check("a missing file", !fopen("LIBC.OLD", "r") && errno == ENOENT);
}

static void calendar(void)
{
    time_t leap_day = 951827696;
    check("ctime", strcmp(ctime(&leap_day), "Tue Feb 29 12:34:56 2000\n") == 0);
    expect("mktime", mktime(localtime(&leap_day)), leap_day);
    check("time", time(NULL) > leap_day);
}

int main(int argc, char **argv)
{
    check("argv", argc == 3 && !strcmp(argv[1], "one") && !strcmp(argv[2], "two \"words\""));
    check("getenv", getenv("COMSPEC") && !getenv("COMSPE"));
    formats();
    numbers();
    strings_and_sorting();
    heap();
    files();
    calendar();
    return done();
}
