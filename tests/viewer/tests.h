/* What the tests of the viewer share: one viewer, a scene that each test fills, and a small screen of floats. */
#ifndef TUFF_TESTS_VIEWER_TESTS_H
#define TUFF_TESTS_VIEWER_TESTS_H

#include "support/suite.h"
#include "temple.h"
#include "viewer.h"

enum {
    WIDTH = 128,
    HEIGHT = 96
};

extern viewer test_viewer;
extern scene test_scene;
extern settings test_settings;
extern vec4s test_pixels[HEIGHT][WIDTH];

/* Starts a test with an empty scene and only the floor turned on, so that a pixel is the light that reaches it. The
 * camera looks along -z at the origin, from a distance of 3. */
void begin_scene(void);

/* Lights the scene with a white sky of this brightness. */
void light_evenly(float brightness);

/* Adds a sun to a sky of this brightness. A surface that faces it gets pi from it, and so shows its own colour. */
void light_with_sun(float brightness, vec3s direction);

/* Draws some frames of 1/60 s, and leaves the last in test_pixels. */
void draw_frames(int count);

/* The pixel that shows a point. This is worked out from the orbit, and not with the viewer's matrices. */
vec2s place_on_screen(vec3s point);
vec3s pixel_at(vec3s point);

#define expect_light(actual, red, green, blue, tolerance) \
    test_expect_light(TEST_HERE, actual, (vec3s){{red, green, blue}}, tolerance)
void test_expect_light(test_place place, vec3s actual, vec3s expected, float tolerance);

#endif
