/*
 * BUSY SEED KB: holds and awaits locks, pages through so much memory, and writes files, until it is
 * killed. It checks what it reads back, and says "FAIL" if that is wrong.
 */
#include <fcntl.h>
#include <shm.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/guest/hostile/dice.h"

enum { PAGE_WORDS = 1024, PAGES_A_TURN = 64 };

static uint32_t *pages, *scratch, page_count, own_mark;

static void fail(const char *line)
{
    fputs(line, stderr);
    exit(2);
}

static void page_through(void)
{
    static uint32_t next, lap;
    for (int i = 0; i < PAGES_A_TURN; i++) {
        uint32_t *word = &pages[next * PAGE_WORDS + PAGE_WORDS / 2];
        if (*word != (lap ? own_mark + next + lap : 0))
            fail("FAIL: a page has changed\n");
        *word = own_mark + next + lap + 1;
        if (++next == page_count)
            next = 0, lap++;
    }
}

static void write_file(void)
{
    char path[] = "?:\\BUSY?";
    path[0] = "CDY"[below(3)];
    path[7] = '0' + below(4);
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC);
    write(file, below(2) ? scratch : pages + below(page_count - 8) * PAGE_WORDS, below(30000));
    close(open("\\SHAREMEM\\SCRATCH", O_WRONLY | O_TRUNC)); /* from under another's write */
    if (below(8))
        close(file);
    if (below(4) == 0)
        unlink(path);
}

int main(int argc, char **argv)
{
    seed_dice(argv[argc - 2]);
    own_mark = roll();
    page_count = strtoul(argv[argc - 1], NULL, 10) / 4;
    pages = malloc(page_count * PAGE_WORDS * sizeof *pages);
    struct shm *blocks[] = {shm_open("busy 1", 100000), shm_open("busy 2", 100000)};
    struct shm *scratch_block = shm_open("scratch", 30000);
    if (!pages || !blocks[0] || !blocks[1] || !scratch_block)
        return 1;
    scratch = scratch_block->data;
    for (;;) {
        struct shm *first = ANY_OF(blocks), *second = ANY_OF(blocks);
        int how = below(2) ? SHM_SHARED : SHM_EXCLUSIVE;
        shm_lock(first, SHM_EXCLUSIVE);
        volatile uint32_t *holder = (uint32_t *)first->data + below(20000);
        *holder = own_mark;
        page_through();
        bool has_both = shm_lock(second, how) == 0; /* else it would have been a deadlock */
        write_file();
        if (*holder != own_mark)
            fail("FAIL: two held the lock\n");
        if (has_both)
            shm_unlock(second, how);
        shm_unlock(first, SHM_EXCLUSIVE);
        page_through();
    }
}
