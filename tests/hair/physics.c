/* The simulation alone, for longer than the pictures run it. */
#include "tests.h"

/* Returns the guides after a second of this wind, in the longest steps that a frame takes. */
static const vec4s *blow(const subject *bust, float wind) {
    renderer renderer = renderer_create(test_device, test_programs(), bust);
    settings settings = default_settings;
    settings.wind = wind;
    for (uint32_t i = 0; i < 30; i++) {
        hair_step(&renderer, test_graph, &settings, 2 * STEP);
    }
    const vec4s *guides =
        read_buffer_bytes(renderer.positions[0], sizeof(vec4s) * bust->guide_count * bust->guide_points);
    renderer_destroy(&renderer);
    return guides;
}

/* Returns how far the tips have risen, on average. */
static float check_guides(const subject *bust, const vec4s *guides) {
    float risen = 0;
    for (uint32_t root = 0; root < bust->guide_count * bust->guide_points; root += bust->guide_points) {
        uint32_t tip = root + bust->guide_points - 1;
        float length = 0, groomed = 0;
        for (uint32_t i = root + 1; i <= tip; i++) {
            vec3s point = glms_vec3(guides[i]);
            length += glms_vec3_distance(point, glms_vec3(guides[i - 1]));
            groomed += glms_vec3_distance(glms_vec3(bust->guides[i]), glms_vec3(bust->guides[i - 1]));
            assert_true(glms_vec3_norm(glms_mat4_mulv3(bust->colliders[0].to_unit_sphere, point, 1)) > 0.95f);
        }
        assert_memory_equal(&guides[root], &bust->guides[root], sizeof(vec4s));
        assert_true(length > 0.95f * groomed && length < 1.05f * groomed);
        risen += guides[tip].y - bust->guides[tip].y;
    }
    return risen / (float)bust->guide_count;
}

GPU_TEST(guides_keep_their_roots_and_length_and_stay_out_of_the_skull) {
    const subject *bust = test_bust();
    assert_true(check_guides(bust, blow(bust, 0)) < -0.3f);
    assert_true(check_guides(bust, blow(bust, 3)) > 0.1f);
}
