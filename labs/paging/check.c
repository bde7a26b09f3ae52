/* Pages that come on demand, with the rights of their mapping. */
#include "labs/native.h"

enum { PAGES = 64, SURVIVED = 0 };

static void pages_start_as_zeros_and_keep_their_words(void)
{
    volatile uint32_t *words = allocate(PAGES, PAG_COMMIT | PAG_READ | PAG_WRITE);
    for (uint32_t page = 0; page < PAGES; page++) {
        REQUIRE(words[page * WORDS_PER_PAGE] == 0);
        words[page * WORDS_PER_PAGE] = page + 1;
    }
    for (uint32_t page = 0; page < PAGES; page++)
        REQUIRE(words[page * WORDS_PER_PAGE] == page + 1);
}

static void read_then_write(void)
{
    volatile uint32_t *word = allocate(1, PAG_COMMIT | PAG_READ);
    *word = *word + 1;
}

static void a_read_only_page_refuses_writes(void)
{
    REQUIRE(wait_for(START(read_then_write)) != SURVIVED);
    REQUIRE(SYSCALL(SYS_TIME, allocate(1, PAG_COMMIT | PAG_READ)) == -SYS_INVALID_PARAMETER);
}

static void read_a_reserved_page(void)
{
    (void)*allocate(1, PAG_READ | PAG_WRITE);
}

static void read_nowhere(void)
{
    (void)*(volatile uint32_t *)0x70000000;
}

static void a_missing_page_ends_only_its_program(void)
{
    REQUIRE(wait_for(START(read_a_reserved_page)) != SURVIVED);
    REQUIRE(wait_for(START(read_nowhere)) != SURVIVED);
}

static void write_42(void)
{
    *(uint32_t *)shared("word") = 42;
}

static void two_spaces_show_one_frame(void)
{
    volatile uint32_t *word = shared("word");
    REQUIRE(*word == 0 && wait_for(START(write_42)) == SURVIVED && *word == 42);
}

PLAY(ROLE(pages_start_as_zeros_and_keep_their_words), ROLE(read_then_write),
     ROLE(a_read_only_page_refuses_writes), ROLE(read_a_reserved_page), ROLE(read_nowhere),
     ROLE(a_missing_page_ends_only_its_program), ROLE(write_42), ROLE(two_spaces_show_one_frame))
