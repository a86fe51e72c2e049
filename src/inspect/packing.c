#include "inspect/packing.h"

enum {
    LONGEST_LITERAL = 128,
    LONGEST_REPEAT = 129,
    LEAST_KEPT_BYTES = 256,
    BASE64_BATCH = 3 * 1024
};

/* Counts bytes, and with `out` also writes them in base64. */
typedef struct byte_sink {
    text *out;
    uint64_t size;
    uint32_t waiting;
    unsigned char batch[BASE64_BATCH];
} byte_sink;

/* Only the last batch may be short of a multiple of three bytes. */
static void flush_batch(byte_sink *sink) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char letters[BASE64_BATCH / 3 * 4];
    size_t length = 0;
    for (uint32_t i = 0; i < sink->waiting; i += 3) {
        uint32_t present = MIN(sink->waiting - i, 3), word = 0;
        for (uint32_t j = 0; j < 3; j++) {
            word = word << 8 | (j < present ? sink->batch[i + j] : 0);
        }
        for (uint32_t j = 0; j < 4; j++) {
            letters[length++] = (char)(j <= present ? digits[word >> (18 - 6 * j) & 63] : '=');
        }
    }
    text_add(sink->out, letters, length);
    sink->waiting = 0;
}

static void put_bytes(byte_sink *sink, const unsigned char *bytes, uint32_t count) {
    sink->size += count;
    for (uint32_t i = 0; sink->out && i < count; i++) {
        sink->batch[sink->waiting++] = bytes[i];
        if (sink->waiting == BASE64_BATCH) {
            flush_batch(sink);
        }
    }
}

/* Gathers units into runs. It holds either some that differ from their neighbours, or one that repeats. */
typedef struct run_coder {
    byte_sink sink;
    uint32_t unit;
    const unsigned char *held[LONGEST_LITERAL];
    uint32_t held_count, repeats;
} run_coder;

static void end_run(run_coder *coder) {
    if (coder->held_count) {
        unsigned char head = (unsigned char)(coder->repeats ? coder->repeats + 126 : coder->held_count - 1);
        put_bytes(&coder->sink, &head, 1);
    }
    for (uint32_t i = 0; i < coder->held_count; i++) {
        put_bytes(&coder->sink, coder->held[i], coder->unit);
    }
    coder->held_count = coder->repeats = 0;
}

static void add_unit(run_coder *coder, const unsigned char *unit) {
    bool repeats = coder->held_count && !memcmp(coder->held[coder->held_count - 1], unit, coder->unit);
    if (repeats && !coder->repeats) {
        coder->held_count--;
        end_run(coder);
        coder->held[coder->held_count++] = unit;
        coder->repeats = 2;
    } else if (repeats && coder->repeats < LONGEST_REPEAT) {
        coder->repeats++;
    } else {
        if (coder->repeats || coder->held_count == LONGEST_LITERAL) {
            end_run(coder);
        }
        coder->held[coder->held_count++] = unit;
    }
}

/* A bad number must not vanish when its image is scaled down. */
static const unsigned char *choose_texel(const packing *packing, uint32_t left, uint32_t top, uint32_t plane) {
    const snapshot *image = packing->part;
    const unsigned char *chosen = snapshot_texel(image, left, top, plane);
    if (packing->step == 1 || !(packing->nans + packing->infinities)) {
        return chosen;
    }
    float_class worst = FLOAT_FINITE;
    for (uint32_t y = top; y < MIN(top + packing->step, image->extent.height); y++) {
        for (uint32_t x = left; x < MIN(left + packing->step, image->extent.width); x++) {
            float_class severity = texel_classify(&image->texels, snapshot_texel(image, x, y, plane));
            if (severity > worst) {
                worst = severity;
                chosen = snapshot_texel(image, x, y, plane);
            }
        }
    }
    return chosen;
}

uint32_t packing_unit(const packing *packing) {
    if (packing->part->format) {
        return packing->part->texels.bytes;
    }
    return packing->part->size % 4 ? 1 : 4;
}

uint64_t packing_kept_bytes(const packing *packing) {
    return packing->step == 1 ? packing->part->size : packing->part->size / packing->step / 4 * 4;
}

/* Returns the size before base64. `out` may be null. */
static uint64_t pack(text *out, const packing *packing) {
    const snapshot *part = packing->part;
    run_coder coder = {.sink = {.out = out}, .unit = packing_unit(packing)};
    if (!part->format) {
        for (uint64_t at = 0, end = packing_kept_bytes(packing); at < end; at += coder.unit) {
            add_unit(&coder, part->bytes + at);
        }
    }
    for (uint32_t plane = 0; part->format && plane < snapshot_planes(part); plane++) {
        for (uint32_t y = 0; y < part->extent.height; y += packing->step) {
            for (uint32_t x = 0; x < part->extent.width; x += packing->step) {
                add_unit(&coder, choose_texel(packing, x, y, plane));
            }
        }
    }
    end_run(&coder);
    if (out) {
        flush_batch(&coder.sink);
    }
    return coder.sink.size;
}

void packing_write(text *out, const packing *packing) {
    (void)pack(out, packing);
}

static void count_bad_texels(packing *packing) {
    const snapshot *image = packing->part;
    uint64_t count = image->size / image->texels.bytes;
    for (uint64_t i = texel_skip_finite(&image->texels, image->bytes, 0, count); i < count;
         i = texel_skip_finite(&image->texels, image->bytes, i + 1, count)) {
        bool is_nan = texel_classify(&image->texels, image->bytes + i * image->texels.bytes) == FLOAT_NAN;
        if (!packing->nans && (is_nan || !packing->infinities)) {
            packing->first_bad = i;
        }
        packing->nans += is_nan;
        packing->infinities += !is_nan;
    }
}

void packing_start(packing *packing) {
    packing->step = 1;
    if (packing->part->format && packing->part->texels.kind == TEXEL_FLOAT) {
        count_bad_texels(packing);
    }
    packing->packed_size = pack(NULL, packing);
}

static bool can_shrink(const packing *packing) {
    if (!packing->packed_size) {
        return false;
    }
    if (packing->part->format) {
        return packing->step < MAX(packing->part->extent.width, packing->part->extent.height);
    }
    return packing_kept_bytes(packing) >= 2 * LEAST_KEPT_BYTES;
}

void packings_fit(packing *packings, uint32_t count, uint64_t budget) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += packings[i].packed_size;
    }
    while (total > budget) {
        packing *largest = NULL;
        for (packing *item = packings; item < packings + count; item++) {
            if (can_shrink(item) && (!largest || item->packed_size > largest->packed_size)) {
                largest = item;
            }
        }
        if (!largest) {
            return;
        }
        total -= largest->packed_size;
        largest->step *= 2;
        largest->packed_size = pack(NULL, largest);
        total += largest->packed_size;
    }
}
