/*
 * A virtqueue: the ring through which a driver hands requests to a virtio device.
 *
 * A request and its buffers belong to the device from virtqueue_submit until `done` is set.
 * Only virtqueue_create allocates.
 */
#pragma once

#include "kernel/drivers/virtio/virtio.h"
#include "kernel/sched/wait.h"

struct virtio_buffer {
    const void *bytes;
    uint32_t size;      /* may be 0 */
    bool device_writes; /* such buffers come last */
};

struct virtio_request {
    bool polled;           /* spin where others would sleep */
    void (*on_done)(void); /* optional; runs in the interrupt handler */
    bool done;
    uint32_t received; /* bytes that the device wrote */
};

struct virtqueue {
    struct list link; /* in its device */
    uint16_t notify_port, index, size;
    struct ring_descriptor *descriptors;
    volatile struct ring_available *available;
    volatile struct ring_used *used;
    uint16_t first_free, free_count;
    uint16_t collected; /* how far the used ring has been read */
    struct wait_queue progress;
    struct virtio_request *requests[]; /* by first descriptor */
};

/* NULL if the device has no such queue, or memory is short. */
struct virtqueue *virtqueue_create(struct virtio_device *device, unsigned index);

/* Sleeps, or spins, while the ring is full. */
void virtqueue_submit(struct virtqueue *queue, struct virtio_request *request,
                      const struct virtio_buffer *buffers, unsigned count);

/* Sleeps, or spins, until the request is done. */
void virtqueue_wait(struct virtqueue *queue, const struct virtio_request *request);

/* Marks the requests that the device has finished. */
void virtqueue_collect(struct virtqueue *queue);
