/* DEMO's panels. They only look, and take a lock only where a half-made change would mislead. */
#include <string.h>

#include "userland/demos/panel.h"

enum { LABEL = LIGHT_GREY, FAINT = DARK_GREY, GOOD = LIGHT_GREEN, BAD = LIGHT_RED, VALUE = WHITE };

#define FULL_BLOCK "\xDB"
#define SHADES "\xFA\xB0\xB1\xB2\xDB"
#define SQUARE "\xFE"
#define DOT "\xFA"

/* ---- The banks */

static struct shm *banks[2]; /* with the lock, and without */

static void open_banks(void)
{
    banks[0] = demo_open(LOCKED_BANK, sizeof(struct bank));
    banks[1] = demo_open(UNLOCKED_BANK, sizeof(struct bank));
}

static void draw_bank(const char *name, struct shm *block)
{
    demo_lock(block, SHM_SHARED);
    struct bank bank = *(struct bank *)block->data;
    shm_unlock(block, SHM_SHARED);

    int drift = bank_total(&bank) - ACCOUNTS * OPENING_BALANCE;
    pen(LABEL, "%-17s", name);
    pen(VALUE, "$%-6d", bank_total(&bank));
    pen(drift ? BAD : GOOD, drift ? "off by %+d" : "right", drift);
    pen_end_line(LABEL);
    for (int i = 0; i < ACCOUNTS; i++) {
        int wealth = (OPENING_BALANCE + bank.gains[i]) / (OPENING_BALANCE / 3);
        char shade = SHADES[wealth < (int)strlen(SHADES) ? wealth : (int)strlen(SHADES) - 1];
        pen(drift ? RED : GREEN, "%c%c", shade, shade);
    }
    pen(FAINT, " %u transfers", bank.transfers);
    pen_end_line(LABEL);
}

static void draw_banks(void)
{
    draw_bank("With the lock", banks[0]);
    pen_end_line(LABEL);
    draw_bank("Without it", banks[1]);
}

static bool report_banks(void)
{
    for (int i = 0; i < 2; i++) {
        const struct bank *bank = banks[i]->data;
        printf("Bank %s the lock: %u transfers, %u bad audits, total $%d\n", i ? "without" : "with",
               bank->transfers, bank->bad_audits, bank_total(bank));
    }
    return ((const struct bank *)banks[0]->data)->bad_audits == 0;
}

const struct panel bank_panel = {
    "BANK",
    "Bank: two tellers each",
    "A teller reads two balances, dawdles, and writes them back with money moved.\n"
    "The first bank's tellers serialize on its block, and its total stays right.\n"
    "The second bank's do not, so one teller's write can undo another's.",
    {"BANK", "BANK", "BANK UNLOCKED", "BANK UNLOCKED"},
    {0, 1, 40, 7},
    open_banks,
    draw_banks,
    report_banks,
};

/* ---- The philosophers */

static const struct table *table;

static void open_table(void)
{
    table = demo_open(TABLE, sizeof *table)->data;
}

static void draw_table(void)
{
    static const char *const names[SEATS] = {"Plato", "Hypatia", "Laozi", "Hume", "Arendt"};
    static const struct {
        const char *forks, *words;
        int attribute;
    } looks[] = {
        [AWAY] = {"   ", "away", FAINT},
        [THINKING] = {" \x01 ", "thinks", LABEL},
        [WANTS_LEFT] = {" \x01 ", "wants a fork", BROWN},
        [HAS_LEFT] = {"Y\x01 ", "has one fork", CYAN},
        [WANTS_RIGHT] = {"Y\x01 ", "waits for the other", YELLOW},
        [EATING] = {"Y\x02Y", "eats", GOOD},
        [BACKING_OFF] = {" \x01 ", "deadlock! backs off", WHITE | ON(RED)},
    };

    for (int i = 0; i < SEATS; i++) {
        struct seat seat = table->seats[i];
        seat.doing = seat.doing <= BACKING_OFF ? seat.doing : AWAY;
        pen(LABEL, "%-8s", names[i]);
        pen(looks[seat.doing].attribute, "%s %-19s", looks[seat.doing].forks,
            looks[seat.doing].words);
        pen(FAINT, "%5u", seat.meals);
        pen_end_line(LABEL);
    }
}

static bool report_table(void)
{
    unsigned meals = 0, deadlocks = 0;
    for (int i = 0; i < SEATS; i++) {
        meals += table->seats[i].meals;
        deadlocks += table->seats[i].deadlocks;
    }
    printf("Philosophers: %u meals, %u deadlocks refused\n", meals, deadlocks);
    return true;
}

const struct panel diners_panel = {
    "DINERS",
    "Dining philosophers, and their meals",
    "Each fork is the lock of an empty block, and all five take the left one first.\n"
    "The wait that would close the circle fails with 8004h, a deadlock.\n"
    "That philosopher puts a fork down, and the others eat in turn.",
    {"DINER 1", "DINER 2", "DINER 3", "DINER 4", "DINER 5"},
    {40, 1, 40, 7},
    open_table,
    draw_table,
    report_table,
};

/* ---- The ring buffer */

static const struct ring *ring;

static void open_ring(void)
{
    ring = demo_open(RING, sizeof *ring)->data;
}

static void draw_ring(void)
{
    uint32_t taken = ring->taken, waiting = ring->put - taken;
    for (uint32_t slot = 0; slot < RING_SLOTS; slot++) {
        bool is_full = (slot + RING_SLOTS - taken % RING_SLOTS) % RING_SLOTS < waiting;
        pen(is_full ? LIGHT_CYAN : FAINT, is_full ? SQUARE : DOT);
    }
    pen_end_line(LABEL);
    pen(LABEL, "%-20s", "32-bit producer put");
    pen(VALUE, "%7u", ring->put);
    pen_end_line(LABEL);
    pen(LABEL, "%-20s", "16-bit consumer took");
    pen(VALUE, "%7u", ring->taken_by_16_bit);
    pen_end_line(LABEL);
    pen(LABEL, "%-20s", "32-bit consumer took");
    pen(VALUE, "%7u", ring->taken_by_32_bit);
    pen_end_line(LABEL);
}

static bool report_ring(void)
{
    printf("Ring: %u put, %u taken by 16-bit code, %u by 32-bit code, %u left, %u damaged\n",
           ring->put, ring->taken_by_16_bit, ring->taken_by_32_bit, ring->put - ring->taken,
           ring->damaged);
    return ring->damaged == 0;
}

const struct panel ring_panel = {
    "RING",
    "Ring buffer",
    "One producer fills the ring, now quickly and now slowly. Two consumers drain it\n"
    "and check each item: one is a 16-bit DPMI client, the other a 32-bit one.",
    {"RING32 PUT", "RING16", "RING32"},
    {0, 8, 40, 6},
    open_ring,
    draw_ring,
    report_ring,
};

/* ---- The library */

static const struct library *library;

static void open_library(void)
{
    library = demo_open(LIBRARY, sizeof *library)->data;
}

static void draw_library(void)
{
    if (!library->loaded_by)
        return;
    pen(LABEL, "Session %u loaded code at ", library->loaded_by);
    pen(LIGHT_MAGENTA, "%08X", (uintptr_t)library->code);
    pen_end_line(LABEL);
    for (int i = 0; i < LIBRARY_CALLERS && library->latest[i].session; i++) {
        pen(FAINT, "Session %-3u", library->latest[i].session);
        pen(LABEL, "fib(%2u) = ", library->latest[i].argument);
        pen(VALUE, "%u", library->latest[i].result);
        pen_end_line(LABEL);
    }
}

static bool report_library(void)
{
    printf("Library: loaded %u time(s), called %u times\n", library->loads, library->calls);
    return library->loads <= 1;
}

const struct panel library_panel = {
    "LIBRARY",
    "Shared subroutine library",
    "The first client finds the block's first paragraph empty, and loads code into\n"
    "it under the lock. The others find it set, and call that same code.",
    {"LIBRARY", "LIBRARY", "LIBRARY"},
    {40, 8, 40, 6},
    open_library,
    draw_library,
    report_library,
};

/* ---- The search for primes */

static const struct primes *primes;

static void open_primes(void)
{
    primes = demo_open(PRIMES, sizeof *primes)->data;
}

static void draw_primes(void)
{
    for (int kind = 0; kind < WORKER_KINDS; kind++) {
        const struct prime_worker *worker = &primes->workers[kind];
        pen(LABEL, "%-15s sees the block at ",
            kind == NATIVE_WORKER ? "Native process" : "DPMI client");
        pen(LIGHT_MAGENTA, "%08X", worker->address);
        pen(FAINT, "%6u ranges     ", worker->ranges);
        pen(LABEL, kind ? "largest " : "primes  ");
        pen(VALUE, "%8u", kind ? primes->largest : primes->count);
        pen_end_line(LABEL);
    }
}

static bool report_primes(void)
{
    const struct prime_worker *dos = &primes->workers[DPMI_WORKER],
                              *native = &primes->workers[NATIVE_WORKER];
    printf("Primes: %u below %u; %u ranges by a DPMI client, %u by a native process\n",
           primes->count, primes->ranges_given * PRIME_RANGE, dos->ranges, native->ranges);
    return dos->ranges + native->ranges == primes->ranges_given;
}

const struct panel primes_panel = {
    "PRIMES",
    "A search for primes, shared between DOS and a native process",
    "One source file is built twice. The DPMI client reaches the block by 0D00h,\n"
    "the native process by OS/2's calls, and they share its address and its lock.",
    {"PRIMES", "NPRIMES"},
    {0, 14, 80, 4},
    open_primes,
    draw_primes,
    report_primes,
};

/* ---- The chat */

enum { SHOWN_MESSAGES = 4 };

static struct shm *room;
static struct draft draft;

static void open_room(void)
{
    room = demo_open(CHAT, sizeof(struct chat));
}

void chat_panel_type(int key)
{
    if (room)
        chat_type(room, "You", &draft, key);
}

static void draw_chat(void)
{
    const struct chat *chat = room->data;

    demo_lock(room, SHM_SHARED);
    for (int number = (int)chat->count - SHOWN_MESSAGES; number < (int)chat->count; number++) {
        if (number >= 0) {
            const struct message *message = &chat->messages[number % CHAT_SLOTS];
            pen(chat_colour(message), "%-10s", message->name);
            pen(LABEL, "%s", message->text);
        }
        pen_end_line(LABEL);
    }
    shm_unlock(room, SHM_SHARED);
    pen(VALUE, "%-10s%s" FULL_BLOCK, "You", draft.text);
    pen(FAINT, "%s", draft.length ? "" : " Type a line, and press Enter.");
    pen_end_line(LABEL);
}

static bool report_chat(void)
{
    printf("Chat: %u messages\n", ((const struct chat *)room->data)->count);
    return true;
}

const struct panel chat_panel = {
    "CHAT",
    "Chat between sessions",
    "The messages are a ring in one block. Writers take its lock exclusively, and\n"
    "readers share it. Ctrl-] c opens a session, where CHAT joins in.",
    {"CHAT Ping", "CHAT Pong"},
    {0, 18, 80, 7},
    open_room,
    draw_chat,
    report_chat,
};
