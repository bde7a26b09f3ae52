/* SHM alone: a table of the blocks, with their sessions, holders and waiters. */
#include <stdlib.h>
#include <string.h>

#include "userland/utilities/shm/verbs.h"

enum { WIDEST_COLUMN = 32 };
enum { HOLDS = ATRIUM_USER_HOLDS_EXCLUSIVE | ATRIUM_USER_HOLDS_SHARED, ALL_USERS = 0 };
enum { NAME, ADDRESS, SIZE, SESSIONS, HOLDERS, WAITERS, COLUMNS };

struct row {
    char cells[COLUMNS][ATRIUM_BLOCK_USERS * sizeof "65535" + sizeof " (s)..."];
};

static int by_number(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

/* The users that do one of `flags`, in order. Returns how many. */
static int pick_users(const struct atrium_block *block, unsigned flags, int *numbers)
{
    int count = 0;
    for (unsigned i = 0; i < block->user_count && i < ATRIUM_BLOCK_USERS; i++)
        if (block->users[i].flags & flags || flags == ALL_USERS)
            numbers[count++] = block->users[i].number;
    qsort(numbers, count, sizeof *numbers, by_number);
    return count;
}

/* Writes them as in "1,4-7". */
static void name_users(char *cell, const struct atrium_block *block, unsigned flags,
                       const char *note)
{
    int numbers[ATRIUM_BLOCK_USERS], count = pick_users(block, flags, numbers);

    for (int i = 0; i < count; i++) {
        bool follows = i > 0 && numbers[i] == numbers[i - 1] + 1;
        bool is_followed = i + 1 < count && numbers[i + 1] == numbers[i] + 1;
        if (follows && is_followed)
            continue;
        if (i > 0)
            *cell++ = follows ? '-' : ',';
        cell += sprintf(cell, "%d", numbers[i]);
    }
    sprintf(cell, "%s%s", count ? note : "-", block->user_count > ATRIUM_BLOCK_USERS ? "..." : "");
}

static void fill_row(struct row *row, const struct atrium_block *block)
{
    int exclusive[ATRIUM_BLOCK_USERS];
    bool is_shared = pick_users(block, ATRIUM_USER_HOLDS_EXCLUSIVE, exclusive) == 0;

    strcpy(row->cells[NAME], *block->name ? block->name : "(unnamed)");
    sprintf(row->cells[ADDRESS], "%08X", block->address);
    sprintf(row->cells[SIZE], "%u", block->length);
    name_users(row->cells[SESSIONS], block, ALL_USERS, "");
    name_users(row->cells[HOLDERS], block, HOLDS, is_shared ? " (s)" : "");
    name_users(row->cells[WAITERS], block, ATRIUM_USER_WAITS, "");
}

/* A very long cell pushes its own row aside, rather than make every row wrap. */
static void widen_columns(const struct row *row, int *widths)
{
    for (int i = 0; i < COLUMNS; i++) {
        int length = strlen(row->cells[i]);
        if (length > widths[i] && length <= WIDEST_COLUMN)
            widths[i] = length;
    }
}

static void show_row(const struct row *row, int *widths)
{
    for (int i = 0; i < WAITERS; i++)
        printf(i == SIZE ? "%*s " : "%-*s ", widths[i], row->cells[i]);
    puts(row->cells[WAITERS]);
}

static void for_each_row(void (*visit)(const struct row *, int *), int *widths)
{
    struct row row = {{"Name", "Address", "Size", "Sessions", "Holders", "Waiters"}};
    visit(&row, widths);
    for (struct atrium_block block = {0}; atrium_next_block(&block);) {
        fill_row(&row, &block);
        visit(&row, widths);
    }
}

int list(void)
{
    int widths[COLUMNS] = {0};
    for_each_row(widen_columns, widths);
    for_each_row(show_row, widths);
    return EXIT_SUCCESS;
}
