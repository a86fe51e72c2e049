/* The bytes of a snapshot as a capture holds them: perhaps scaled down, then run-length coded, then in base64.
 *
 * The code is a series of runs of units. A byte below 128 is followed by that many units and one more. Any other is
 * followed by one unit, which stands for that many less 126. */
#ifndef TUFF_INSPECT_PACKING_H
#define TUFF_INSPECT_PACKING_H

#include "inspect/snapshot.h"
#include "inspect/text.h"

/* How one snapshot goes into a capture. Of an image, one texel in each square of `step` by `step` is kept: the first,
 * or the first that is not finite. Of a buffer, the first bytes are kept, one part in `step` of them. */
typedef struct packing {
    const snapshot *part;
    uint32_t step;
    uint64_t packed_size;
    uint64_t nans, infinities; /* texels, before any scaling */
    uint64_t first_bad;        /* the index of the first NaN, or else of the first infinity */
} packing;

/* Fills in a packing that has its snapshot, at full size. */
void packing_start(packing *packing);

/* Scales down the largest, again and again, until all fit the budget or none can be made smaller. */
void packings_fit(packing *packings, uint32_t count, uint64_t budget);

/* The bytes of one unit, and how many bytes of a buffer are kept. */
uint32_t packing_unit(const packing *packing);
uint64_t packing_kept_bytes(const packing *packing);

void packing_write(text *out, const packing *packing);

#endif
