/* A short, honest program that needs a little of everything, and gives up at the first error. */
#include <shm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 100000 };

int main(void)
{
    struct shm *block = shm_open("errand", SIZE);
    FILE *file = fopen("D:\\ERRAND", "wb");
    if (!block || !file || shm_lock(block, SHM_EXCLUSIVE) != 0)
        exit(1);
    char *bytes = malloc(SIZE);
    if (!bytes)
        exit(1);
    memcpy(block->data, memset(bytes, 'x', SIZE), SIZE);
    free(bytes);
    return fwrite(block->data, 1, SIZE / 10, file) != SIZE / 10 || fclose(file) != 0;
}
