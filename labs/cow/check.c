/* Snapshots of private memory. */
#include "labs/native.h"

enum { SYS_SNAPSHOT_CALL = 28, SYS_FREE_FRAMES_CALL = 29, PAGES = 512, OVERHEAD = 16 };

static volatile uint32_t *original;

static void fill(volatile uint32_t *words, uint32_t first)
{
    for (uint32_t page = 0; page < PAGES; page++)
        words[page * WORDS_PER_PAGE] = first + page;
}

static bool holds(const volatile uint32_t *words, uint32_t first)
{
    for (uint32_t page = 0; page < PAGES; page++)
        if (words[page * WORDS_PER_PAGE] != first + page || words[page * WORDS_PER_PAGE + 1])
            return false;
    return true;
}

static int free_frames(void)
{
    return SYSCALL((enum syscall)SYS_FREE_FRAMES_CALL);
}

static void make_original(void)
{
    original = allocate(PAGES, PAG_COMMIT | PAG_READ | PAG_WRITE);
    fill(original, 1000);
}

static volatile uint32_t *snapshot(volatile uint32_t *base)
{
    int copy = SYSCALL((enum syscall)SYS_SNAPSHOT_CALL, base);
    REQUIRE(copy > 0);
    return (uint32_t *)copy;
}

static void each_side_keeps_its_own_writes(void)
{
    make_original();
    volatile uint32_t *first = snapshot(original), *second = snapshot(first);
    fill(original, 2000);
    REQUIRE(holds(first, 1000));
    fill(first, 3000);
    REQUIRE(holds(original, 2000) && holds(first, 3000) && holds(second, 1000));
}

static void only_a_write_costs_a_frame(void)
{
    make_original();
    int before = free_frames();
    volatile uint32_t *copy = snapshot(original);
    REQUIRE(holds(copy, 1000) && holds(original, 1000));
    REQUIRE(before - free_frames() < OVERHEAD);
    fill(copy, 2000);
    REQUIRE(before - free_frames() >= PAGES);
}

static void the_kernels_writes_copy_too(void)
{
    make_original();
    volatile uint32_t *copy = snapshot(original);
    REQUIRE(holds(copy, 1000) && SYSCALL(SYS_TIME, copy) == 0);
    REQUIRE(copy[0] != 1000 && holds(original, 1000));
}

static void the_last_user_frees_a_frame(void)
{
    int before = free_frames();
    make_original();
    volatile uint32_t *copy = snapshot(original);
    DosFreeMem((void *)original);
    make_original();
    fill(original, 2000);
    REQUIRE(holds(copy, 1000));
    DosFreeMem((void *)original);
    DosFreeMem((void *)copy);
    REQUIRE(before - free_frames() < OVERHEAD);
}

PLAY(ROLE(each_side_keeps_its_own_writes), ROLE(only_a_write_costs_a_frame),
     ROLE(the_kernels_writes_copy_too), ROLE(the_last_user_frees_a_frame))
