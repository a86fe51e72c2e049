#include "record/chunks.h"

static NOINLINE tuff_result add_chunk(tuff_device *device, chunk_stream *stream, tuff_memory memory, uint64_t size,
                                      chunk_range *range, tuff_error *error) {
    if (!ARRAY_RESERVE(&device->allocator, &stream->chunks, stream->chunks.count + 1)) {
        return FAIL_MEMORY(error);
    }
    used_chunk added = {.used = size};
    if (stream->is_staging) {
        TRY(chunk_acquire_staging(device, size, &added.chunk, error));
    } else {
        TRY(chunk_acquire(device, memory, size, &added.chunk, error));
    }
    stream->bytes += added.chunk->value.size;
    *range = (chunk_range){.chunk = added.chunk};

    used_chunk *last = &stream->chunks.items[stream->chunks.count++];
    *last = added;
    if (stream->chunks.count > 1 &&
        last[-1].chunk->value.size - MIN(last[-1].used, last[-1].chunk->value.size) > added.chunk->value.size - size) {
        *last = last[-1];
        last[-1] = added;
    }
    return TUFF_OK;
}

tuff_result chunks_take(tuff_device *device, chunk_stream *stream, tuff_memory memory, uint64_t size,
                        uint64_t alignment, chunk_range *range, tuff_error *error) {
    if (LIKELY(stream->chunks.count)) {
        used_chunk *last = &stream->chunks.items[stream->chunks.count - 1];
        uint64_t offset =
            alignment & (alignment - 1) ? round_up(last->used, alignment) : align_up(last->used, alignment);
        if (LIKELY(offset <= last->chunk->value.size && size <= last->chunk->value.size - offset)) {
            last->used = offset + size;
            *range = (chunk_range){.chunk = last->chunk, .offset = offset};
            return TUFF_OK;
        }
    }
    return add_chunk(device, stream, memory, size, range, error);
}

tuff_result chunks_flush(tuff_device *device, chunk_stream *stream, tuff_error *error) {
    for (uint32_t i = 0; i < stream->chunks.count; i++) {
        used_chunk *item = &stream->chunks.items[i];
        if (item->used > item->flushed) {
            TRY(buffer_flush(device, item->chunk, item->flushed, item->used - item->flushed, error));
            // A later flush must not reach back into these bytes, which a shader may have written by then.
            item->used = item->flushed = align_up(item->used, device_limits(device)->nonCoherentAtomSize);
        }
    }
    return TUFF_OK;
}

void chunks_track(const chunk_stream *stream, uint32_t queues) {
    for (uint32_t i = 0; i < stream->chunks.count; i++) {
        object_note_queues(&stream->chunks.items[i].chunk->object, queues);
        object_track(&stream->chunks.items[i].chunk->object);
    }
}

void chunks_move(tuff_device *device, chunk_stream *from, chunk_stream *to) {
    if (!to || !from->chunks.count ||
        !ARRAY_RESERVE(&device->allocator, &to->chunks, to->chunks.count + from->chunks.count)) {
        chunks_give_back(device, from, false);
        return;
    }
    memcpy(to->chunks.items + to->chunks.count, from->chunks.items, from->chunks.count * sizeof(used_chunk));
    to->chunks.count += from->chunks.count;
    to->bytes += from->bytes;
    from->chunks.count = 0;
    from->bytes = 0;
}

void chunks_give_back(tuff_device *device, chunk_stream *stream, bool idle) {
    for (uint32_t i = 0; i < stream->chunks.count; i++) {
        if (idle) {
            chunk_release_idle(device, stream->chunks.items[i].chunk);
        } else {
            object_release(device, &stream->chunks.items[i].chunk->object);
        }
    }
    stream->chunks.count = 0;
    stream->bytes = 0;
}

void chunks_release(tuff_device *device, chunk_stream *stream) {
    chunks_give_back(device, stream, false);
    ARRAY_RELEASE(&device->allocator, &stream->chunks);
}
