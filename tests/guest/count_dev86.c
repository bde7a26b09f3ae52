/* Counts the lines and bytes of a file. It is built by bcc, whose C is older than the standard. */
#include <stdio.h>

int main(argc, argv)
int argc;
char **argv;
{
    long lines = 0, bytes = 0;
    int letter;
    FILE *file = fopen(argv[1], "rb");
    if (!file)
        return 1;
    for (; (letter = getc(file)) != EOF; bytes++)
        lines += letter == '\n';
    printf("%ld %ld\n", lines, bytes);
    return 0;
}
