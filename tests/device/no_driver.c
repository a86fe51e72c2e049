/* Run with the loader pointed at a driver file that does not exist. */
#include "support/harness.h"

#include <stdlib.h>

TEST(no_driver_is_an_error_that_says_what_to_install) {
    unsetenv("TUFF_VALIDATION");
    tuff_error error;
    assert_null(tuff_create_device(NULL, &error));
    assert_int_equal(error.code, TUFF_ERROR_NO_DEVICE);
    expect_text(error.message, "Vulkan driver", "lavapipe");
    assert_null(tuff_create_device(NULL, NULL));
    assert_int_equal(tuff_list_adapters(NULL, NULL, 0, &error), 0);
    assert_int_equal(error.code, TUFF_ERROR_NO_DEVICE);
}

TEST(a_null_device_is_safe) {
    const tuff_buffer buffer = tuff_create_buffer(NULL, &(tuff_buffer_desc){.size = 4});
    assert_int_equal(buffer.value.id, 0);
    assert_int_equal(tuff_create_image(NULL, NULL).value.id, 0);
    assert_int_equal(tuff_create_query(NULL, NULL).value.id, 0);
    assert_int_equal(tuff_create_sampler(NULL, NULL).id, 0);
    assert_int_equal(tuff_get_sampler(NULL, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT).id, 0);
    assert_int_equal(tuff_map_unsynchronized(NULL, buffer).result, TUFF_ERROR_ARGUMENT);
    assert_int_equal(tuff_wait_idle(NULL), TUFF_ERROR_ARGUMENT);
    assert_int_equal(tuff_lock_queue(NULL, TUFF_QUEUE_ANY), TUFF_ERROR_ARGUMENT);
    assert_int_equal(tuff_reimport(NULL, buffer.value, NULL), TUFF_ERROR_ARGUMENT);
    assert_int_equal(tuff_get_device_info(NULL)->features, 0);
    assert_int_equal(tuff_get_depth_format(NULL, false), VK_FORMAT_UNDEFINED);
    assert_false(tuff_supports_format(NULL, VK_FORMAT_R8_UNORM, 0, 1));
    tuff_unlock_queue(NULL, TUFF_QUEUE_ANY);
    tuff_destroy_buffer(NULL, buffer);
    tuff_destroy_device(NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_driver_is_an_error_that_says_what_to_install),
                                       cmocka_unit_test(a_null_device_is_safe)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
