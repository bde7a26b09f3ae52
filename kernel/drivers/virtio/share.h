/*
 * virtio-9p: a queue that carries 9P messages to a folder of the host, known by its tag.
 */
#pragma once

#include "kernel/drivers/virtio/queue.h"

enum { SHARE_TAG_SIZE = 64 };

struct virtio_share {
    char tag[SHARE_TAG_SIZE];
    struct virtqueue *queue;
    struct list link;
};

/* NULL past the last one. */
struct virtio_share *virtio_share_at(unsigned index);
