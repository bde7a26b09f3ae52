/* DOS apart from its files: memory, programs, the console's hooks, Ctrl-C and critical errors. */
#include <stdlib.h>
#include <string.h>

#include "tests/guest/check.h"
#include "tests/guest/hooks.h"

static struct regs r;

/* Gives the error, or 0. */
static unsigned call(struct regs regs)
{
    r = regs;
    return interrupt(INT_DOS, &r) ? r.ax : 0;
}
#define DOS(...) call((struct regs){.eax = __VA_ARGS__})

static uint16_t allocate(unsigned paragraphs)
{
    return DOS(0x4800, .ebx = paragraphs) ? 0 : r.ax;
}

static void memory(void)
{
    uint16_t large = allocate(0x40), wall = allocate(1), small = allocate(0x10), last = allocate(1);
    DOS(0x4900, .es = large);
    DOS(0x4900, .es = small);
    DOS(0x5801, .ebx = 1);
    expect("best fit", allocate(0x10), small);
    DOS(0x5801, .ebx = 2);
    expect("last fit", allocate(0x10), 0x9FFF - 0x10);
    DOS(0x5801, .ebx = 0x80);
    check("upper memory counts only when it is linked", allocate(0x30) == large);
    DOS(0x5803, .ebx = 1);
    check("then it comes first", allocate(0x10) > 0xC800);
    DOS(0x5803, .ebx = 0);
    expect("an unknown strategy", DOS(0x5801, .ebx = 7), 1);
    DOS(0x5801, .ebx = 0);
    expect("growing into a neighbour", DOS(0x4A00, .ebx = 9, .es = wall), 8);
    expect("freeing what is no block", DOS(0x4900, .es = large + 1), 9);
    dos_poke(last - 1, 0, "?", 1);
    expect("a broken chain", DOS(0x4800, .ebx = 0x1000), 7);
    dos_poke(last - 1, 0, "M", 1);
}

static char seen[40];
static unsigned seen_count, in_dos_seen, idle_calls;
static uint32_t in_dos;

static unsigned record_output(unsigned ax)
{
    seen[seen_count++] = (char)ax;
    in_dos_seen = peek_real(HIGH_WORD(in_dos), LOW_WORD(in_dos), 1);
    return HANDLED | ax;
}

static unsigned record_teletype(unsigned ax)
{
    return ax >> 8 == 0x0E ? record_output(ax) : CHAIN;
}

static void push_keys(const char *keys)
{
    for (; *keys; keys++)
        interrupt(INT_KEYBOARD, &(struct regs){.eax = 0x0500, .ecx = *keys});
}

static unsigned shift_keys(unsigned ax)
{
    if (ax >> 8 == 0x00)
        seen_count++;
    return CHAIN;
}

static unsigned type_when_idle(unsigned ax)
{
    if (++idle_calls == 2)
        push_keys("!");
    return HANDLED | ax;
}

static void console_hooks(void)
{
    DOS(0x3400);
    in_dos = JOIN_WORDS(r.es, r.bx);
    hook(0, 0x29, record_output);
    DOS(0x0900, .edx = (uint32_t) "fast$");
    unhook(0, 0x29);
    hook(0, 0x10, record_teletype);
    DOS(0x4000, .ebx = 1, .ecx = 4, .edx = (uint32_t) "bios");
    unhook(0, 0x10);
    check("CON prints through Int 29h and Int 10h", strcmp(seen, "fastbios") == 0);
    check("with InDOS raised meanwhile",
          in_dos_seen == 1 && peek_real(HIGH_WORD(in_dos), LOW_WORD(in_dos), 1) == 0);

    uint8_t line[12] = {10};
    seen_count = 0;
    hook(0, 0x16, shift_keys);
    push_keys("ax\bb\r");
    DOS(0x0A00, .edx = (uint32_t)line);
    unhook(0, 0x16);
    check("it edits a line that it reads through Int 16h",
          memcmp(line, "\n\2ab\r", 5) == 0 && seen_count == 5);
    hook(0, 0x28, type_when_idle);
    DOS(0x0800);
    unhook(0, 0x28);
    expect("and calls Int 28h while it waits", r.al, '!');
}

static unsigned breaks, critical_errors;

static unsigned ignore_break(unsigned ax)
{
    breaks++;
    return HANDLED | ax;
}

static unsigned retry_once(unsigned ax)
{
    return HANDLED | (++critical_errors == 1 ? 1 : 3);
}

static void errors(void)
{
    hook(0, 0x23, ignore_break);
    push_keys("\3k");
    DOS(0x0800);
    check("Ctrl-C calls Int 23h, and the call is repeated", breaks == 1 && r.al == 'k');
    push_keys("\3");
    DOS(0x0700);
    check("but not for function 07h", breaks == 1 && r.al == 3);
    unhook(0, 0x23);

    hook(0, 0x24, retry_once);
    expect("writing to Z: fails", DOS(0x3C00, .edx = (uint32_t) "Z:\\NEW"), 5);
    unhook(0, 0x24);
    expect("after Int 24h has retried and given up", critical_errors, 2);
    DOS(0x5900);
    check("59h says that it is write-protected", r.ax == 0x13 && r.bh == 11);
}

static unsigned run(const char *program, const char *tail)
{
    char packed[16] = {(char)strlen(tail)};
    strcat(strcpy(packed + 1, tail), "\r");
    const uint16_t block[] = {0, (uint32_t)packed, dos_psp, 0x5C, dos_psp, 0x6C, dos_psp};
    unsigned error = DOS(0x4B00, .ebx = (uint32_t)block, .edx = (uint32_t)program);
    DOS(0x4D00);
    return error ? error << 16 : r.ax;
}

static unsigned free_paragraphs(void)
{
    DOS(0x4800, .ebx = 0xFFFF);
    return r.bx;
}

static void programs(void)
{
    unsigned before = free_paragraphs();
    expect("an .EXE is relocated", run("RELOC.EXE", ""), 77);
    expect("a child that Ctrl-C ends", run("DOS_CORE.COM", " b"), 0x100);
    expect("one that crashes", run("DOS_CORE.COM", " c"), 255);
    expect("leaves no hook behind", peek_real(0, 4 * 0x1C + 2, 2), 0xF000);
    expect("nor any memory", free_paragraphs(), before);
    expect("a truncated file", run("SHORT.EXE", ""), 11 << 16);
    expect("a foreign one", run("FOREIGN.EXE", ""), 11 << 16);
    expect("one that needs too much", run("HUGE.EXE", ""), 8 << 16);

    uint16_t overlay[] = {allocate(0x20), 0x1234};
    expect("an overlay", DOS(0x4B03, .ebx = (uint32_t)overlay, .edx = (uint32_t) "RELOC.EXE"), 0);
    expect("gets the relocation asked for", peek_real(overlay[0], 1, 2), 0x1235);
    DOS(0x4900, .es = overlay[0]);

    expect("a program that stays resident", run("DOS_CORE.COM", " r"), 0x309);
    check("keeps its memory", free_paragraphs() < before - 0x100);
    r = (struct regs){.eax = 0xC000};
    interrupt(INT_MULTIPLEX, &r);
    expect("and its hook works", r.ax, 0x4242);
}

static void country(void)
{
    char text[] = "caf\x82 \x84", information[41];
    DOS(0x6522, .edx = (uint32_t)text);
    check("capitals in code page 437", strcmp(text, "CAFE \x8E") == 0);
    DOS(0x6501, .ebx = 0xFFFF, .ecx = sizeof information, .edx = 0xFFFF,
        .edi = (uint32_t)information);
    check("extended country information",
          r.cx == 41 && memcmp(information, "\1\x26\0\1\0\xB5\1\0\0$", 10) == 0);
    expect("another country", DOS(0x3831, .edx = (uint32_t)information), 2);
    expect("an unknown subfunction", DOS(0x5877), 1);
}

static unsigned answer_multiplex(unsigned ax)
{
    return ax == 0xC000 ? HANDLED | 0x4242 : CHAIN;
}

static void be_child(char role)
{
    if (role == 'b') {
        uint32_t own_handler = 0xF000008C;
        dos_poke(0, 4 * 0x23, &own_handler, 4);
        push_keys("\3");
        DOS(0x0100);
    } else if (role == 'c') {
        hook(0, 0x1C, ignore_break);
        __builtin_trap();
    } else {
        hook(0, INT_MULTIPLEX, answer_multiplex);
        DOS(0x3109, .edx = 0x1000);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        be_child(argv[1][0]);
        return 1;
    }
    country();
    console_hooks();
    errors();
    programs();
    memory();
    return done();
}
