#include "tests.h"

static subject bust, box;

const programs *test_programs(void) {
    static programs made;
    if (!made.show.id) {
        made = programs_create(&(example){.device = test_device});
    }
    return &made;
}

const subject *test_bust(void) {
    assert_null(bust.guides ? NULL : subject_make_bust(&bust, 0.04f));
    return &bust;
}

const subject *test_box(void) {
    assert_null(box.guides ? NULL : subject_load_model(&box, TEST_MODELS "OBJ/box.obj", 0.01f));
    return &box;
}

tuff_image test_screen(uint32_t width, uint32_t height) {
    return tuff_create_image(
        test_device,
        &(tuff_image_desc){.name = "screen", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = width, .height = height});
}

int main(void) {
    int status = run_gpu_suite(NULL);
    subject_free(&bust);
    subject_free(&box);
    return status;
}
