/* Mappable bytes for the length of a graph: a ring that grows by whole chunks. */
#ifndef TUFF_RECORD_CHUNKS_H
#define TUFF_RECORD_CHUNKS_H

#include "device/memory/frame_memory.h"

/* A multiple of every texel and block size, for bytes that may be copied to or from an image. */
enum {
    TEXEL_ALIGNMENT = 96
};

typedef struct used_chunk {
    resource *chunk;
    uint64_t used, flushed;
} used_chunk;

/* All zeros is an empty stream. One stream has one kind of memory. */
typedef struct chunk_stream {
    ARRAY(used_chunk) chunks; /* the last is the one being filled */
    uint64_t bytes;           /* of all its chunks */
    bool is_staging;          /* the GPU only copies from it */
} chunk_stream;

typedef struct chunk_range {
    resource *chunk;
    uint64_t offset;
} chunk_range;

static inline bool chunks_have_room(const chunk_stream *stream, uint64_t size) {
    const used_chunk *last = stream->chunks.count ? &stream->chunks.items[stream->chunks.count - 1] : NULL;
    return last && last->used + size <= last->chunk->value.size;
}

/* Takes room in the chunk that is being filled, if it has enough. `alignment` is a power of two. */
static ALWAYS_INLINE bool chunks_try_take(chunk_stream *stream, uint64_t size, uint64_t alignment, chunk_range *range) {
    if (UNLIKELY(!stream->chunks.count)) {
        return false;
    }
    used_chunk *last = &stream->chunks.items[stream->chunks.count - 1];
    *range = (chunk_range){.chunk = last->chunk, .offset = align_up(last->used, alignment)};
    if (UNLIKELY(size > UINT32_MAX || range->offset + size > last->chunk->value.size)) {
        return false;
    }
    last->used = range->offset + size;
    return true;
}

tuff_result chunks_take(tuff_device *device, chunk_stream *stream, tuff_memory memory, uint64_t size,
                        uint64_t alignment, chunk_range *range, tuff_error *error);

/* Makes what the host has written since the last flush visible to the device. */
tuff_result chunks_flush(tuff_device *device, chunk_stream *stream, tuff_error *error);

/* Says that no queues but these, as bits, have used the chunks for the stream's owner. */
void chunks_track(const chunk_stream *stream, uint32_t queues);

/* Moves the chunks to another stream. If that is null or has no room they are released, which is as safe. */
void chunks_move(tuff_device *device, chunk_stream *from, chunk_stream *to);

/* Gives the chunks back. With `idle`, the caller knows that the GPU is done with them. */
void chunks_give_back(tuff_device *device, chunk_stream *stream, bool idle);
void chunks_release(tuff_device *device, chunk_stream *stream);

#endif
