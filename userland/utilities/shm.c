/* SHM: lists shared blocks, keeps one alive, runs a command under one's lock, or shows one. */
#include <atrium.h>
#include <ctype.h>
#include <dpmi.h>
#include <errno.h>
#include <shm.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "userland/utilities/utility.h"

const char usage[] = "SHM [HOLD name size | LOCK name command | DUMP name [bytes]]";

enum { BYTES_PER_ROW = 16, WIDEST_COLUMN = 32, POLL_MS = 5, WATCH_MS = 100 };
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
        if (!follows || i + 1 == count || numbers[i + 1] != numbers[i] + 1)
            cell += sprintf(cell, "%s%d", follows ? "-" : i > 0 ? "," : "", numbers[i]);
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

static int list(void)
{
    int widths[COLUMNS] = {0};
    for_each_row(widen_columns, widths);
    for_each_row(show_row, widths);
    return EXIT_SUCCESS;
}

static bool find(const char *name, struct atrium_block *block)
{
    for (*block = (struct atrium_block){0}; atrium_next_block(block);)
        if (strcmp(block->name, name) == 0)
            return true;
    return false;
}

/* A block that exists under exactly the user's name, as a DPMI client may make it; or else the
 * name's place under \SHAREMEM\. */
static const char *resolve(const char *name)
{
    static char full[SHM_NAME_SIZE];
    struct atrium_block block;

    if (*name && find(name, &block))
        return name;
    if (shm_full_name(name, full) < 0)
        fail("Invalid name - %s", name);
    return full;
}

static struct dpmi_shared attach(const char *name, unsigned size)
{
    struct dpmi_shared block;
    int error = dpmi_allocate_shared(name, size, &block);
    if (error)
        fail("Cannot have %s with %u bytes: DPMI error %04Xh", name, size, error);
    return block;
}

static bool is_used_by(const char *name, unsigned session)
{
    struct atrium_block block;
    if (!find(name, &block))
        return false;
    for (unsigned i = 0; i < block.user_count && i < ATRIUM_BLOCK_USERS; i++)
        if (block.users[i].number == session)
            return true;
    return block.user_count > ATRIUM_BLOCK_USERS;
}

static bool describe(unsigned number, struct atrium_session *session)
{
    session->number = number - 1;
    return atrium_next_session(session) && session->number == number;
}

static bool is_all_that_session_does(void)
{
    struct atrium_session own;
    describe(atrium_session_number(), &own);
    const char *name = strtok(own.command, " \t"), *folder_end = name ? strrchr(name, '\\') : NULL;
    name = folder_end ? folder_end + 1 : name;
    return name && (strcasecmp(name, "SHM") == 0 || strcasecmp(name, "SHM.EXE") == 0);
}

/* Holds on until the session `client` has ended; with no client, until we are killed. */
static int keep(unsigned client)
{
    struct atrium_session session;
    while (!client || describe(client, &session))
        sleep_ms(client ? WATCH_MS : UINT16_MAX);
    return EXIT_SUCCESS;
}

/* A block lives while a client has it. So that our caller can go on, the client is another SHM, in
 * a session of its own that ends when the caller's does. */
static int hold(const char *program, const char *name, unsigned size)
{
    char command[PATH_MAX + 2 * SHM_NAME_SIZE];
    struct atrium_session session;

    attach(name, size);
    if (given('S') || is_all_that_session_does())
        return keep(given('S') ? number_from(given('S')) : 0);

    sprintf(command, "%s HOLD \"%s\" %u /S:%d", program, name, size, atrium_session_number());
    int keeper = atrium_start(command, 0);
    while (keeper > 0 && describe(keeper, &session) && !is_used_by(name, keeper))
        sleep_ms(POLL_MS);
    if (keeper < 0 || !is_used_by(name, keeper))
        fail("Cannot start a session to hold %s", name);
    return EXIT_SUCCESS;
}

static int lock(const char *name, const char *command)
{
    struct dpmi_shared block = attach(name, 0);
    int error = dpmi_serialize(block.handle, 0);
    if (error)
        fail("Cannot lock %s: %s", name, error == DPMI_DEADLOCK ? strerror(EDEADLK) : "it is gone");

    int errorlevel = system(command);
    if (errorlevel < 0)
        fail("Cannot run %s: %s", command, strerror(errno));
    return errorlevel; /* The lock goes with us. */
}

static void dump_row(unsigned offset, const uint8_t *bytes, unsigned count)
{
    printf("%08X ", offset);
    for (unsigned i = 0; i < BYTES_PER_ROW; i++)
        printf(i < count ? " %02X" : "   ", i < count ? bytes[i] : 0);
    fputs("  ", stdout);
    for (unsigned i = 0; i < count; i++)
        putchar(isprint(bytes[i]) ? bytes[i] : '.');
    putchar('\n');
}

/* A star stands for rows that repeat the one before. */
static int dump(const char *name, unsigned limit)
{
    struct atrium_block listed;
    if (!find(name, &listed))
        fail("There is no block %s; SHM lists them.", name);

    struct dpmi_shared block = attach(name, 0);
    const uint8_t *bytes = dpmi_pointer(block.address);
    unsigned size = block.length < limit ? block.length : limit;
    bool skipping = false;

    for (unsigned at = 0; at < size; at += BYTES_PER_ROW) {
        bool is_last = size - at <= BYTES_PER_ROW;
        bool repeats =
            at && !is_last && memcmp(bytes + at, bytes + at - BYTES_PER_ROW, BYTES_PER_ROW) == 0;
        if (!repeats)
            dump_row(at, bytes + at, is_last ? size - at : BYTES_PER_ROW);
        else if (!skipping)
            puts("*");
        skipping = repeats;
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *verb = argc > 1 ? argv[1] : "";
    require_atrium();

    if (strcasecmp(verb, "LOCK") == 0 && argc >= 4)
        return lock(resolve(argv[2]),
                    argc == 4 && strpbrk(argv[3], "<>|") ? argv[3] : tail_after(2));
    argc = take_switches(argc, argv, "S");
    if (strcasecmp(verb, "HOLD") == 0 && argc == 4)
        return hold(argv[0], resolve(argv[2]), number_from(argv[3]));
    if (strcasecmp(verb, "DUMP") == 0 && (argc == 3 || argc == 4))
        return dump(resolve(argv[2]), argc == 4 ? number_from(argv[3]) : UINT32_MAX);
    if (argc > 1)
        fail_with_usage();
    return list();
}
