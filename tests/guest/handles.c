/* Handles, paths, searches and DOS's tables, on the current drive. */
#include "tests/guest/file_calls.h"
#include "tests/guest/pc.h"

static char text[300];

static void extended_open(void)
{
    expect("6Ch, missing", CALL(0x6C00, .bx = 2, .dx = 0x01, .si = AT("E")), 2);
    static const struct {
        uint8_t action, result;
    } steps[] = {{0x10, 2}, {0x11, 1}, {0x12, 3}};
    for (unsigned i = 0; i < 3; i++) {
        CALL(0x6C00, .bx = 2, .dx = steps[i].action, .si = AT("E"));
        expect("6Ch says what it did", r.cx, steps[i].result);
        close_handle(r.ax);
    }
    expect("6Ch, there already", CALL(0x6C00, .bx = 2, .dx = 0x10, .si = AT("E")), 0x50);
    expect("a bad mode", NAMED(0x3D03, "E"), 0x0C);
    strcpy(text, "\\");
    expect("a temporary file", NAMED(0x5A00, text), 0);
    close_handle(r.ax);
    expect("has the name that was returned", NAMED(0x4100, text), 0);
}

static void many_handles(void)
{
    expect("67h", CALL(0x6700, .bx = 100), 0);
    unsigned last = 0;
    for (unsigned handle; (handle = open_handle("E", 0)) != 0xFFFF;)
        last = handle;
    expect("gives that many", last, 99);
    expect("and cannot take them back", CALL(0x6700, .bx = 20), 4);
    while (last > 4)
        close_handle(last--);
    expect("until they are closed", CALL(0x6700, .bx = 20), 0);
}

static void system_file_table(void)
{
    unsigned handle = create_handle("sft.x");
    write_handle(handle, "12345", 5);
    seek_handle(handle, 0, 3);
    struct regs regs = {.ax = 0x1220, .bx = handle};
    interrupt(INT_MULTIPLEX, &regs);
    regs = (struct regs){.ax = 0x1216, .bx = peek_real(regs.es, regs.di, 1)};
    interrupt(INT_MULTIPLEX, &regs);
    dos_peek(regs.es, regs.di + 0x20, text, 11);
    check("the SFT has the name", memcmp(text, "SFT     X  ", 11) == 0);
    expect("the size", peek_real(regs.es, regs.di + 0x11, 4), 5);
    expect("the position", peek_real(regs.es, regs.di + 0x15, 4), 3);
    expect("a seek before the start", seek_handle(handle, 1, -4), -1);
    expect("cannot be written at", write_handle(handle, "x", 1), 0xFFFF);
    close_handle(handle);
    expect("and no references after the close", peek_real(regs.es, regs.di, 2), 0);
}

static void check_true_name(const char *name, const char *wanted)
{
    CALL(0x6000, .si = AT(name), .di = AT(text));
    check_text(name, text + 1, wanted);
}

static void paths(void)
{
    check_true_name("verylongname.text", ":\\VERYLONG.TEX");
    check_true_name("a/b/../c*.", ":\\A\\C???????");
    check_true_name("nul.txt", ":/NUL.TXT");
    expect("above the root", NAMED(0x3B00, "\\.."), 3);
    expect("no such drive", NAMED(0x3D00, "Q:X"), 3);
    expect("a device in a missing folder", NAMED(0x3D00, "NONE\\NUL"), 3);
    expect("a wildcard in a new name", NAMED(0x3C00, "A?"), 3);
    expect("a file as a folder", NAMED(0x3D00, "E\\X"), 3);
    NAMED(0x3900, "D");
    expect("a folder as a file", NAMED(0x3D00, "D"), 5);
    expect("rename to what exists", NAMED(0x5600, "E", .di = AT("D")), 5);
    expect("rename to another drive", NAMED(0x5600, "E", .di = AT("Z:\\E")), 0x11);
    NAMED(0x3B00, "D");
    expect("remove the current folder", NAMED(0x3A00, "\\D"), 0x10);
    NAMED(0x3B00, "\\");
}

static void searches(void)
{
    for (unsigned i = 0; i < 100; i++) {
        sprintf(text, "D\\%u", i);
        NAMED(0x3900, text);
    }
    struct found outer, inner, copy;
    unsigned count = 0;
    for (unsigned error = find_first(&outer, "D\\*", 0x10); !error; error = find_next(&outer)) {
        sprintf(text, "D\\%s\\*.*", outer.name);
        count += outer.name[0] != '.' && !find_first(&inner, text, 0x10);
    }
    expect("a search outlives a hundred that were abandoned", count, 100);
    find_first(&outer, "D\\??", 0x10);
    copy = outer;
    find_next(&outer), find_next(&copy);
    check_text("a copied search goes on alike", copy.name, outer.name);
    for (unsigned error = find_first(&outer, "D\\*", 0x10); !error; error = find_next(&outer)) {
        sprintf(text, "D\\%s", outer.name);
        if (outer.name[0] != '.')
            NAMED(0x3A00, text);
    }
    expect("removing during a search misses nothing", count_matches("D\\*.*", 0x10), 2);
    expect("a device is found", (find_first(&outer, "D\\NUL", 0), outer.attributes), 0x40);
    expect("a missing folder is not", find_first(&outer, "NONE\\*.*", 0), 3);
}

static void disks(void)
{
    CALL(0x3600);
    check("free space", r.ax != 0xFFFF && r.cx == 512 && r.bx > 0 && r.bx <= r.dx);
    expect("of no drive", (CALL(0x3600, .dx = 17), r.ax), 0xFFFF);
    unsigned drive = (CALL(0x1900), r.al);
    expect("selecting no drive changes nothing", (CALL(0x0E00, .dx = 16), CALL(0x1900), r.al),
           drive);
    CALL(0x3200);
    expect("the drive's parameters", peek_real(r.ds, r.bx, 1), drive);
    expect("no drive is removable", (CALL(0x4408), r.ax), 1);
}

int main(void)
{
    extended_open();
    many_handles();
    system_file_table();
    paths();
    searches();
    disks();
    return done();
}
