/* The FCB calls, on the current drive. */
#include "tests/guest/file_calls.h"

struct __attribute__((packed)) fcb {
    uint8_t drive;
    char name[11];
    uint16_t block, record_size;
    uint32_t size;
    uint8_t other[12], record;
    uint32_t random_record;
};

static char area[512];

static struct fcb named(const char *name)
{
    struct fcb fcb = {0};
    CALL(0x2900, .si = AT(name), .di = AT(&fcb));
    return fcb;
}

static unsigned fcb_call(unsigned function, void *fcb, unsigned count)
{
    NAMED(function << 8, fcb, .cx = count);
    return r.al;
}

static void records(void)
{
    struct fcb fcb = named("r.dat");
    expect("create", fcb_call(0x16, &fcb, 0), 0);
    fcb.record_size = 4;
    strcpy(area, "aaaabbbbcccc");
    expect("block write", fcb_call(0x28, &fcb, 3), 0);
    check("moves on", fcb.random_record == 3 && fcb.record == 3 && fcb.size == 12);
    fcb.random_record = 130;
    expect("random write", fcb_call(0x22, &fcb, 0), 0);
    check("sets the current record", fcb.block == 1 && fcb.record == 2 && fcb.size == 524);
    fcb.random_record = 3;
    fcb_call(0x28, &fcb, 0);
    expect("close", fcb_call(0x10, &fcb, 0), 0);

    fcb = named("R.DAT");
    fcb.random_record = 0x12345678;
    expect("open", fcb_call(0x0F, &fcb, 0), 0);
    expect("writing no records has cut it", fcb.size, 12);
    expect("open leaves the random record", fcb.random_record, 0x12345678);
    fcb.record_size = 8;
    expect("read", fcb_call(0x14, &fcb, 0), 0);
    expect("a part of a record", fcb_call(0x14, &fcb, 0), 3);
    check("is padded", memcmp(area, "cccc\0\0\0\0", 8) == 0);
    expect("the end", fcb_call(0x14, &fcb, 0), 1);
    expect("set random record", (fcb_call(0x24, &fcb, 0), fcb.random_record), 2);
    expect("more than the segment holds", fcb_call(0x27, &fcb, 0x2000), 2);
    fcb.record_size = 5;
    expect("size in records", (fcb_call(0x23, &fcb, 0), fcb.random_record), 3);
}

static void never_closed(void)
{
    struct fcb first = named("R.DAT");
    fcb_call(0x0F, &first, 0);
    unsigned failed = 0;
    for (unsigned i = 0; i < 300; i++) {
        struct fcb other = named("R.DAT");
        failed += fcb_call(0x0F, &other, 0) != 0;
    }
    expect("FCBs need no closing", failed, 0);
    check("and the first still reads", fcb_call(0x14, &first, 0) == 3 && area[4] == 'b');
}

static void wildcards(void)
{
    put_file("A1.OLD", "1"), put_file("A2.OLD", "22");
    struct fcb fcb = named("a?.old");
    memcpy((char *)&fcb + 17, "B???????NEW", 11);
    expect("rename", fcb_call(0x17, &fcb, 0), 0);
    fcb = named("*.new");
    check("find first", fcb_call(0x11, &fcb, 0) == 0 && memcmp(area + 1, "B1      NEW", 11) == 0);
    check("find next, with the size", fcb_call(0x12, &fcb, 0) == 0 && area[1 + 28] == 2);
    expect("no more", fcb_call(0x12, &fcb, 0), 0xFF);
    expect("delete", fcb_call(0x13, &fcb, 0), 0);
    expect("took both", count_matches("*.NEW", 0), 0);
    NAMED(0x1A00, area);
}

static void extended(void)
{
    struct __attribute__((packed)) {
        uint8_t mark, reserved[5], attributes;
        struct fcb fcb;
    } extended = {0xFF, .attributes = DOS_FOLDER, named("sub")};
    NAMED(0x3900, "SUB");
    expect("a plain FCB finds no folder", fcb_call(0x11, &extended.fcb, 0), 0xFF);
    check("an extended one does",
          fcb_call(0x11, &extended, 0) == 0 && area[0] == '\xFF' && area[8] == 'S');
    extended.attributes = DOS_LABEL;
    memcpy(extended.fcb.name, "MY DISK 123", 11);
    expect("a label is made", fcb_call(0x16, &extended, 0), 0);
    memset(extended.fcb.name, '?', 11);
    check("and found",
          fcb_call(0x11, &extended, 0) == 0 && memcmp(area + 8, "MY DISK 123", 11) == 0);
}

static void parsing(void)
{
    struct fcb fcb = named("keep.ext");
    const char *line = " , q:x y";
    CALL(0x2909, .si = AT(line), .di = AT(&fcb));
    expect("a bad drive", r.al, 0xFF);
    check("an extension is kept on request", memcmp(fcb.name, "X       EXT", 11) == 0);
    expect("the text is passed", r.si, AT(line + 6));
}

int main(void)
{
    NAMED(0x1A00, area);
    records();
    never_closed();
    wildcards();
    extended();
    parsing();
    return done();
}
