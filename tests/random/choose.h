/* Picks parts, steps and render passes at random. */
#ifndef TUFF_TESTS_RANDOM_CHOOSE_H
#define TUFF_TESTS_RANDOM_CHOOSE_H

#include "program.h"

enum {
    MAX_LASTING = 12,
    MAX_DECLARED = 8
};

/* Each program has a few of these and none of the others, so that the values which must meet for one do meet. */
typedef struct themes {
    bool heap, addresses;
    bool formats; /* colour formats other than FORMAT_UINT, and views */
    bool volumes, samples, stencil, subpasses, views, conditions;
    bool reloads;
    bool sharing; /* with a second device */
} themes;

/* The values of a program, and what steers the choice among them. */
typedef struct chooser {
    dice dice;
    themes themes;
    value values[MAX_LASTING + MAX_DECLARED]; /* the lasting ones first */
    uint32_t value_count, lasting_count;
    bool lasting_only;
    bool for_recording;    /* only values that are `in_recording` */
    bool spares_constants; /* a `constant` value is not written */
    value *target;         /* if not null, it is the value that is written */
    part just_written;     /* by the step before in the same pass, which has not been interpreted yet */
    part last_cleared;     /* a render pass often draws to it next, so that the clear folds */
    render last_render;    /* later steps often use its targets, so that passes merge and clears fold */
} chooser;

static inline uint32_t below(chooser *chooser, uint32_t count) {
    return dice_below(&chooser->dice, count);
}

static inline bool percent(chooser *chooser, uint32_t chance) {
    return dice_percent(&chooser->dice, chance);
}

/* What a part is needed for. */
enum {
    ANY_IMAGE = 1 << COLOR_IMAGE | 1 << DEPTH_IMAGE,
    ANY_KIND = 1 << BUFFER | ANY_IMAGE,
    ONE_MIP = 1 << 3,
    BINDABLE = 1 << 4,
    READABLE = 1 << 5, /* something in it is defined */
    WRITABLE = 1 << 6,
    ONE_SAMPLE = 1 << 7,
    MULTISAMPLED = 1 << 8,
    ONE_ASPECT = 1 << 9
};

/* `needs` has a bit for each kind of value that will do, and any of the above. The part is null if none was found. */
part choose_part(chooser *chooser, uint32_t needs);

/* Finds a part of an image with the extent, mips and layers of another. */
part choose_like(chooser *chooser, part given, uint32_t needs);

/* Returns a box in the image's first mip, with this chance, or else one with no width. */
VkRect2D choose_box(chooser *chooser, part image, uint32_t chance);

/* Returns some of the layers of an attachment. */
uint32_t choose_view_mask(chooser *chooser, part color);

/* Gives a dispatch or a draw a condition, now and then. */
void choose_condition(chooser *chooser, step *step);

format choose_color_format(chooser *chooser);
step_kind choose_kind(chooser *chooser);

/* `hidden` allows routes that no binding shows. */
route choose_route(chooser *chooser, part part, bool hidden);

/* Each returns false if it found nothing that fits. */
bool choose_step(chooser *chooser, step_kind kind, bool hidden, step *step);
bool choose_render(chooser *chooser, bool late, render *render);

/* Gives the part this format, through a view if it has another. The rules say whether it can have one. */
static inline part viewed_as(part part, format format) {
    if (part.value) {
        part.view = format == part.value->format ? NO_FORMAT : format;
    }
    return part;
}

#endif
