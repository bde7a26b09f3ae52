/*
 * WITNESS INDEX FOLDER: an honest program. In each turn it takes the board's lock, checks the file
 * that the last turn wrote, and writes the next. It also sums in the FPU across its sleeps.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/guest/hostile/board.h"

enum { WORDS = 700, REST_MS = 5 };

static volatile struct board *board;
static unsigned words[WORDS];

static void insist(bool holds, const char *what)
{
    if (!holds && board->mistakes++ < 5)
        perror(what);
}

static void take_turn(const char *path)
{
    unsigned turn = board->turns[0] + board->turns[1];
    int file = open(path, O_RDWR | O_CREAT);
    insist(file >= 0, "open");
    insist(!turn || read(file, words, sizeof words) == sizeof words, "read");
    for (unsigned i = 0; i < WORDS; i++) {
        insist(words[i] == turn * i, "the file's contents");
        words[i] += i;
    }
    lseek(file, 0, SEEK_SET);
    insist(write(file, words, sizeof words) == sizeof words, "write");
    insist(close(file) == 0, "close");
}

int main(int argc, char **argv)
{
    char path[80];
    struct shm *block = open_board();
    board = block->data;
    volatile unsigned *turns = &board->turns[argv[argc - 2][0] - '0'];
    sprintf(path, "%s\\LEDGER", argv[argc - 1]);
    __asm__ volatile("fldz");
    while (!board->dismissed) {
        insist(shm_lock(block, SHM_EXCLUSIVE) == 0, "lock");
        take_turn(path);
        unsigned sum;
        __asm__ volatile("fld1; faddp; fistl %0" : "=m"(sum));
        insist(++*turns == sum, "the FPU's sum");
        insist(shm_unlock(block, SHM_EXCLUSIVE) == 0, "unlock");
        sleep_ms(REST_MS);
    }
    return 0;
}
