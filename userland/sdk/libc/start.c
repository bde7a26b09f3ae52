/* From a command tail to main(). Blanks separate arguments, but not between quotation marks. */
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "userland/sdk/libc/system.h"

int main(int argc, char **argv);

/* Copies the argument at `tail` to `word`. Returns where it ends. \" is a plain quotation mark. */
static const char *copy_argument(const char *tail, char *word)
{
    for (bool quoted = false; *tail && (quoted || !isblank(*tail)); tail++) {
        if (tail[0] == '\\' && tail[1] == '"')
            *word++ = *++tail;
        else if (*tail == '"')
            quoted = !quoted;
        else
            *word++ = *tail;
    }
    *word = '\0';
    return tail;
}

void run_main(char *program, const char *tail)
{
    size_t length = strlen(tail);
    char words[length + 1], *word = words;
    char *argv[length / 2 + 3];
    int argc = 0;

    argv[argc++] = program;
    while (*(tail += strspn(tail, " \t"))) {
        tail = copy_argument(tail, word);
        argv[argc++] = word;
        word += strlen(word) + 1;
    }
    argv[argc] = NULL;
    exit(main(argc, argv));
}
