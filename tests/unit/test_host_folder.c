/*
 * The 9P client against a small server, whose replies can be damaged.
 *
 * Sources: kernel/fs/[bcflnprsv]*.c kernel/fs/host/[a-z]*.c kernel/fs/fat/[a-z]*.c
 * Sources: kernel/lib/sort.c kernel/lib/calendar.c kernel/lib/format.c tests/unit/fs/image.c
 */
#include <stdio.h>
#include <string.h>

#include "kernel/fs/host/host.h"
#include "kernel/fs/host/message.h"
#include "tests/unit/fs/image.h"

enum { HEADER_SIZE = 7, FILE_COUNT = 40, FILE_SIZE = 100000, ROOT_FID = 1, FIDS = 1 << 16 };

/* One folder of files that are all alike. It agrees to every change, and makes none. */
static struct {
    unsigned requests, live_fids;
    unsigned damage_odds; /* one reply in so many; 0 for none */
    bool is_folder[FIDS];
    uint8_t reply[VFS_TRANSFER_MAX + P9_MESSAGE_SIZE];
    uint32_t length;
} server;

static void answer(const void *bytes, size_t size)
{
    memcpy(server.reply + server.length, bytes, size);
    server.length += size;
}

static uint32_t field_at(const uint8_t *message, size_t offset)
{
    uint32_t value;
    memcpy(&value, message + HEADER_SIZE + offset, sizeof value);
    return value;
}

static void answer_walk(const uint8_t *message)
{
    uint16_t steps = field_at(message, 8);
    server.is_folder[field_at(message, 4) % FIDS] =
        !steps && server.is_folder[field_at(message, 0) % FIDS];
    server.live_fids++;
    answer(&steps, sizeof steps);
    answer(&(struct p9_qid){.path = 2}, steps * sizeof(struct p9_qid));
}

static void answer_listing(uint32_t offset)
{
    uint32_t start = server.length += sizeof(uint32_t);
    for (uint64_t next = offset + 1; next <= FILE_COUNT; next++) {
        char name[32];
        uint16_t length = snprintf(name, sizeof name, "File number %u", (unsigned)next);
        answer(&(struct p9_qid){.path = next}, sizeof(struct p9_qid));
        answer(&next, sizeof next);
        answer("", 1);
        answer(&length, sizeof length);
        answer(name, length);
    }
    memcpy(server.reply + HEADER_SIZE, &(uint32_t){server.length - start}, sizeof(uint32_t));
}

static void answer_read(uint32_t offset, uint32_t count)
{
    count = MIN(count, FILE_SIZE - MIN(offset, FILE_SIZE));
    answer(&count, sizeof count);
    memset(server.reply + server.length, 'x', count);
    server.length += count;
}

static void serve(const uint8_t *message)
{
    enum p9_type type = message[4];
    bool is_folder = server.is_folder[field_at(message, 0) % FIDS];
    struct p9_attributes attributes = {.mode = 0644 | (is_folder ? P9_MODE_FOLDER : P9_MODE_FILE),
                                       .size = FILE_SIZE};
    server.length = 0;
    answer((uint8_t[HEADER_SIZE]){[4] = type + 1}, HEADER_SIZE);
    server.live_fids += (type == P9_ATTACH) - (type == P9_CLUNK);
    if (type == P9_WALK)
        answer_walk(message);
    else if (type == P9_READDIR)
        answer_listing(field_at(message, 4));
    else if (type == P9_READ)
        answer_read(field_at(message, 4), field_at(message, 12));
    else if (type == P9_VERSION || type == P9_WRITE)
        answer(&(uint32_t){field_at(message, type == P9_WRITE ? 12 : 0)}, sizeof(uint32_t));
    else
        answer(&attributes, sizeof attributes);
}

static void damage(void)
{
    if (random_below(4) == 0)
        server.length = random_below(server.length);
    else
        server.reply[random_below(MIN(server.length, 80))] = random_below(256);
}

void virtqueue_submit(struct virtqueue *queue, struct virtio_request *request,
                      const struct virtio_buffer *buffers, unsigned count)
{
    server.requests++;
    serve(buffers[0].bytes);
    if (server.damage_odds && random_below(server.damage_odds) == 0)
        damage();
    request->received = 0;
    for (const struct virtio_buffer *buffer = buffers; buffer < buffers + count; buffer++) {
        uint32_t size =
            buffer->device_writes ? MIN(buffer->size, server.length - request->received) : 0;
        if (size)
            memcpy((void *)buffer->bytes, server.reply + request->received, size);
        request->received += size;
    }
}

void virtqueue_wait(struct virtqueue *queue, const struct virtio_request *request)
{
}

static struct vfs_volume *mount(void)
{
    struct vfs_volume *volume = NULL;
    server.is_folder[ROOT_FID] = true;
    host_mount(NULL, &(struct host_settings){0}, &volume);
    return volume;
}

static void small_transfers_share_round_trips(void **state)
{
    struct vfs_volume *volume = mount();
    struct vfs_file *file = open_file(volume, "FILE NUMBER 7", VFS_READ | VFS_WRITE);
    char bytes[10] = "";
    uint32_t done;
    server.requests = 0;
    for (uint32_t offset = 0; offset < FILE_SIZE; offset += sizeof bytes)
        assert_int_equal(vfs_write(file, offset, bytes, sizeof bytes, &done), OK);
    for (uint32_t offset = 0; offset < FILE_SIZE; offset += done) {
        assert_int_equal(vfs_read(file, offset, bytes, sizeof bytes, &done), OK);
        assert_int_equal(done, sizeof bytes);
    }
    assert_in_range(server.requests, 8, 12);
    vfs_close(file);
    vfs_unmount(volume);
}

static void do_typical_work(void)
{
    static uint8_t bytes[20 * KB];
    struct vfs_volume *volume = mount();
    struct vfs_file *file;
    uint32_t done;
    if (!volume)
        return;
    if (vfs_open(volume, "file number 3", &(struct vfs_opening){.flags = VFS_READ}, &file) == OK) {
        vfs_read(file, 0, bytes, 100, &done);
        vfs_read(file, 5000, bytes, sizeof bytes, &done);
        try_open(volume, "file number 3", VFS_WRITE | VFS_TRUNCATE);
        vfs_close(file);
    }
    put_file(volume, "NEW", bytes, sizeof bytes);
    vfs_rename(volume, "NEW", "Another name", NULL);
    vfs_remove(volume, "file number 9", NULL);
    vfs_space(volume, &(struct vfs_space){0});
    vfs_unmount(volume);
}

static void every_allocation_may_fail(void **state)
{
    unsigned nth = 0;
    do {
        heap_fail_nth(++nth);
        do_typical_work();
        assert_int_equal(heap_live_blocks(), 0);
        assert_int_equal(server.live_fids, 0);
    } while (!heap_failure_pending());
    heap_fail_nth(0);
    assert_true(nth > 2 * FILE_COUNT);
}

/* The sanitizers and the count of blocks are the judges. */
static void damaged_replies_break_nothing(void **state)
{
    server.damage_odds = 10;
    for (unsigned round = 0; round < 3000; round++) {
        do_typical_work();
        assert_int_equal(heap_live_blocks(), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_transfers_share_round_trips),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(damaged_replies_break_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
