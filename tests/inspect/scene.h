/* A small frame with one of everything that the inspector shows. */
#ifndef TUFF_TESTS_INSPECT_SCENE_H
#define TUFF_TESTS_INSPECT_SCENE_H

#include <tuff/tuff.h>

/* Markup, quotes, escapes, an entity, non-ASCII text, a control character and bytes that are not UTF-8. */
#define HOSTILE_NAME                                                         \
    "</script><!--<img src=x onerror=\"document.title='pwned'\"> \\N &amp; " \
    "\xC3\xA9\xE6\xAF\x9B\xF0\x9F\x90\x91\n\x01\xFF\xED\xA0\x80\\"

typedef struct scene {
    tuff_program increment, shade;
    tuff_buffer counter;
    tuff_image target;
} scene;

scene scene_create(tuff_device *device);

/* Sets the first word of `dst` to one more than that of `src`. */
void scene_increment(tuff_graph *graph, const scene *scene, const tuff_pass_desc *desc, tuff_buffer src,
                     tuff_buffer dst);

/* Draws `draws` times into `target`, with the first word of `counter`. */
void scene_shade(tuff_graph *graph, const scene *scene, const char *name, tuff_image target, uint32_t draws);

/* In call order: "simulate" on the compute queue; a folded "clear"; "sky" and "ground", which merge; "unused", which is
 * culled; "blur x" and "blur y", through images that can share memory; and HOSTILE_NAME, which writes the target. */
void scene_record(tuff_graph *graph, const scene *scene);

#endif
