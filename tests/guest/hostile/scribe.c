/*
 * SCRIBE SEED: writes numbered files until the power is cut, and deletes and renames older ones.
 * File N has (N * 1237 mod 20000) bytes, all of them N's low byte. It reports each step that is
 * done.
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/guest/hostile/dice.h"

enum { LARGEST = 20000, KEPT = 40 };

static const char *name_of(unsigned number, const char *extension)
{
    static char names[2][40];
    char *name = names[*extension == 'T'];
    sprintf(name, number % 2 ? "%u.%s" : "SUB\\The file with number %u.%s", number, extension);
    return name;
}

static bool write_file(const char *name, unsigned number)
{
    static char bytes[LARGEST];
    memset(bytes, number, sizeof bytes);
    int file = open(name, O_WRONLY | O_CREAT);
    for (int left = number * 1237 % LARGEST, part; left; left -= part) {
        part = below(left) + 1;
        if (write(file, bytes, part) != part)
            return false;
    }
    return close(file) == 0;
}

int main(int argc, char **argv)
{
    seed_dice(argv[argc - 1]);
    mkdir("SUB");
    for (unsigned number = 0;; number++) {
        if (!write_file(name_of(number, "TMP"), number) ||
            rename(name_of(number, "TMP"), name_of(number, "DAT")) != 0)
            return 1;
        printf("%u\n", number);
        fflush(stdout);
        if (number >= KEPT)
            unlink(name_of(number - KEPT, "DAT"));
    }
}
