/* The shapes and patterns that the generated scene is made of. */
#ifndef VIEWER_TEMPLE_H
#define VIEWER_TEMPLE_H

#include "scene.h"

enum {
    MOST_SHAPE_VERTICES = 24000 /* of all the shapes together */
};

/* A point of an outline that is turned about the y axis, from the bottom up. A point that comes twice is a sharp edge.
 */
typedef struct outline_point {
    float radius, height;
} outline_point;

mesh shape_turned(scene *scene, const outline_point *outline, int count, int sides);
mesh shape_sphere(scene *scene); /* of radius 1 */
mesh shape_shaft(scene *scene);  /* fluted, of radius 1 at its foot and height 1 */
mesh shape_knot(scene *scene);   /* upright, within about 1 of the origin */

/* Each gives a material maps that repeat without a seam. */
void pattern_paving(scene *scene, material *material);
void pattern_marble(scene *scene, material *material);
void pattern_ripples(scene *scene, material *material);
void pattern_lattice(scene *scene, material *material);

#endif
