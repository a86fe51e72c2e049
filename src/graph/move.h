/* Declared images that turn out to need more than they were made for. */
#ifndef TUFF_GRAPH_MOVE_H
#define TUFF_GRAPH_MOVE_H

#include "graph/graph.h"

/* Notes what a declared image must be made for. `viewed` may be undefined. A transfer needs no view: see
 * execute/detours.c. */
static inline void graph_note_image_use(value *image, tuff_access access, VkFormat viewed) {
    declared_image *declared = declared_image_of(image);
    declared->accesses |= access;
    if (UNLIKELY(viewed && viewed != declared->shape.format) && (access & ~TUFF_ACCESS_TRANSFER_RW)) {
        declared->view_formats = format_set_add(declared->view_formats, viewed);
    }
}

typedef struct image_moves {
    bool any;
    bool in_heap; /* descriptors name the old image, so the graph's work must end before they are written again */
} image_moves;

/* For each declared image whose VkImage does not allow what the culled plan needs, puts a copy to a new one at the head
 * of `pending`. The plan must then be gathered again. Fills `graph->error`. */
tuff_result graph_move_images(tuff_graph *graph, image_moves *moves);

#endif
