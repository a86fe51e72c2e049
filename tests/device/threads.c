/* Threads that look up, replace and destroy each other's handles. */
#include "support/harness.h"

#include "device/memory/frame_memory.h"

#include <pthread.h>
#include <stdio.h>

enum {
    THREADS = 4,
    SLOTS = 3,
    ROUNDS = 300
};

static _Atomic uint64_t shared_ids[SLOTS];
static atomic_uint faults, found;

static void look_at_image(tuff_device *device, uint32_t slot, uint32_t layer) {
    tuff_error error;
    VkImageView view;
    resource *image = object_acquire(device, shared_ids[slot], ID_IMAGE);
    if (image) {
        const image_part part = {.layer = layer, .layer_count = 1};
        faults += image->shape.width != slot + 1;
        faults += image_get_view(device, image, part_pack(&part), VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_USAGE_SAMPLED_BIT,
                                 &view, &error) != TUFF_OK;
        found++;
        object_release(device, &image->object);
    }
}

static void *churn(void *argument) {
    tuff_device *device = argument;
    char own[32];
    snprintf(own, sizeof own, "%llu", (unsigned long long)os_thread_id());
    for (uint32_t round = 0; round < ROUNDS; round++) {
        uint32_t slot = round % SLOTS;
        tuff_error error;
        tuff_image image =
            tuff_create_image(device, &(tuff_image_desc){.format = VK_FORMAT_R8_UNORM, .width = slot + 1, .layers = 8});
        tuff_destroy_image(device, (tuff_image){{atomic_exchange(&shared_ids[slot], image.value.id)}});
        for (uint32_t layer = 0; layer < 6; layer++) {
            look_at_image(device, (slot + 1) % SLOTS, layer);
        }
        resource *chunk = NULL;
        faults += chunk_acquire(device, TUFF_MEMORY_UPLOAD, 1, &chunk, &error) != TUFF_OK;
        chunk_release_idle(device, chunk);
        faults += !tuff_get_sampler(device, (VkFilter)(round % 2), (VkSamplerAddressMode)(round % 4)).id;
        tuff_report(device, TUFF_ERROR_CALLBACK, own);
        faults += tuff_get_last_error(device, &error) != TUFF_ERROR_CALLBACK || strcmp(error.message, own) != 0;
    }
    return NULL;
}

static void count_other_messages(void *user, const tuff_log_message *message) {
    (void)user;
    if (message->level != TUFF_LOG_INFO && message->code != TUFF_ERROR_CALLBACK) {
        fprintf(stderr, "%s\n", message->text);
        faults++;
    }
}

TEST(look_ups_race_with_destruction_and_each_thread_has_its_own_error) {
    tuff_device *device =
        tuff_create_device(&(tuff_device_desc){.validation = true, .log.write = count_other_messages}, NULL);
    assert_non_null(device);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, churn, device), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    tuff_destroy_device(device);
    assert_int_equal(faults, 0);
    assert_true(found > ROUNDS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(look_ups_race_with_destruction_and_each_thread_has_its_own_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
