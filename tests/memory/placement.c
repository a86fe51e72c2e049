/* Which memory a resource gets, and what is reported of the heaps. */
#include "suite.h"

#include "device/resources/resource.h"

#define LOCAL VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
#define MAPPABLE VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT

static VkMemoryType type_of(const resource *buffer) {
    return test_device->properties.memory.memoryTypes[buffer->memory_type];
}

static VkMemoryType type_of_buffer(tuff_buffer buffer) {
    return type_of((const resource *)object_slot(&test_device->pools[ID_BUFFER], buffer.value.id));
}

static tuff_memory_heap_info get_heap(uint32_t index) {
    tuff_memory_heap_info heaps[VK_MAX_MEMORY_HEAPS];
    assert_true(index < tuff_list_memory_heaps(test_device, heaps, VK_MAX_MEMORY_HEAPS));
    return heaps[index];
}

/* Counts the live buffers with this name that are, or are not, in device-local memory. */
static uint32_t count_buffers(const char *name, bool local) {
    const object_pool *pool = &test_device->pools[ID_BUFFER];
    uint32_t count = 0;
    for (uint32_t i = 0; i < pool_count(&pool->slots); i++) {
        const resource *buffer = pool_at(&pool->slots, i, pool->slot_size);
        count += atomic_get(&buffer->object.references) && strcmp(buffer->value.name, name) == 0 &&
                 ((type_of(buffer).propertyFlags & LOCAL) != 0) == local;
    }
    return count;
}

/* AMD's and NVIDIA's cards have mappable memory of both kinds. */
static void require_a_choice(void) {
    if (!test_driver_is("radeon") && !test_driver_is("nvidia")) {
        skip();
    }
}

static tuff_buffer create_mappable(tuff_memory memory, uint64_t size, VkBufferUsageFlags usage) {
    tuff_buffer buffer =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = size, .memory = memory, .usage = usage});
    assert_true(type_of_buffer(buffer).propertyFlags & MAPPABLE);
    return buffer;
}

GPU_TEST(upload_buffer_is_device_local_unless_it_is_only_copied_from) {
    require_a_choice();
    assert_true(type_of_buffer(create_mappable(TUFF_MEMORY_UPLOAD, 64, 0)).propertyFlags & LOCAL);
    tuff_buffer staging = create_mappable(TUFF_MEMORY_UPLOAD, 64, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    assert_false(type_of_buffer(staging).propertyFlags & LOCAL);
    assert_false(type_of_buffer(create_mappable(TUFF_MEMORY_READBACK, 64, 0)).propertyFlags & LOCAL);
}

GPU_TEST(bound_bytes_are_device_local_and_staged_uploads_are_not) {
    require_a_choice();
    static const uint32_t words[4];
    tuff_buffer dst = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = sizeof words});
    tuff_program program = test_compute_program("layout(binding = 0) uniform Src { uvec4 src; };\n"
                                                "layout(binding = 1) buffer Dst { uvec4 dst; };\n"
                                                "void main() { dst += src; }\n");
    tuff_update_buffer(test_graph, dst, words, sizeof words);
    assert_int_equal(count_buffers("upload memory", false), 1);
    assert_int_equal(count_buffers("upload memory", true), 0);

    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_bytes(pass, "Src", words, sizeof words);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(count_buffers("upload memory", false), 1);
    assert_int_equal(count_buffers("upload memory", true), 1);
}

GPU_TEST(shader_table_is_device_local) {
    require_a_choice();
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    const char *glsl = "#version 460\n#extension GL_EXT_ray_tracing : require\n"
                       "layout(binding = 0) writeonly buffer Dst { uint dst; };\nvoid main() { dst = 1; }\n";
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(
        pass, tuff_create_ray_program(test_device,
                                      &(tuff_ray_program_desc){.generation = {.name = "a.rgen", .source = glsl}}));
    tuff_bind_buffer(pass, "Dst", tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4}));
    tuff_trace_rays(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(count_buffers("shader binding table", true), 1);
}

GPU_TEST(upload_buffers_keep_to_their_share_of_the_budget_and_get_it_back) {
    require_a_choice();
    enum {
        COUNT = 14
    };
    uint32_t heap = type_of_buffer(create_mappable(TUFF_MEMORY_UPLOAD, 64, 0)).heapIndex;
    // The discrete AMD card has a window of 256 MiB. The others map their main heap.
    uint64_t divisor = get_heap(heap).size == 256 * MIB ? 2 : 8, size = get_heap(heap).budget / divisor / 10;
    for (int round = 0; round < 2; round++) {
        tuff_buffer buffers[COUNT];
        uint64_t local = 0;
        for (uint32_t i = 0; i < COUNT; i++) {
            buffers[i] = create_mappable(TUFF_MEMORY_UPLOAD, size, 0);
            local += type_of_buffer(buffers[i]).heapIndex == heap;
        }
        assert_in_range(local, 8, 10);
        for (uint32_t i = 0; i < COUNT; i++) {
            tuff_destroy_buffer(test_device, buffers[i]);
        }
    }
    assert_int_equal(test_count_warnings(NULL), 0);
}

GPU_TEST(heaps_are_vulkans_and_count_a_new_buffer) {
    const VkPhysicalDeviceMemoryProperties *memory = &test_device->properties.memory;
    assert_int_equal(tuff_list_memory_heaps(test_device, NULL, 0), memory->memoryHeapCount);
    assert_int_equal(tuff_list_memory_heaps(NULL, NULL, 0), 0);
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8 * MIB, .dedicated = true});
    uint32_t heap = type_of_buffer(buffer).heapIndex;
    tuff_memory_heap_info with = get_heap(heap);
    assert_true(with.device_local);
    assert_int_equal(with.size, memory->memoryHeaps[heap].size);
    assert_in_range(with.budget, 1, with.size);
    assert_true(with.used_bytes <= with.allocated_bytes && with.allocated_bytes <= with.process_bytes);
    tuff_destroy_buffer(test_device, buffer);
    assert_int_equal(with.used_bytes - get_heap(heap).used_bytes, 8 * MIB);
    assert_int_equal(with.allocated_bytes - get_heap(heap).allocated_bytes, 8 * MIB);
    if (!with.estimated) {
        test_layer_get()->limit_device_heap(64 * MIB);
        assert_int_equal(get_heap(heap).budget, 64 * MIB);
    }
}

GPU_TEST(fallback_to_system_memory_is_a_warning_that_comes_ever_less_often) {
    if (!test_driver_is("discrete") && !test_driver_is("radeon") && !test_driver_is("nvidia")) {
        skip(); // All of its memory is device-local.
    }
    tuff_device *device = test_create_device(NULL);
    const tuff_image_desc desc = {
        .name = "albedo", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 64, .height = 64, .dedicated = true};
    assert_int_not_equal(tuff_create_image(device, &desc).value.id, 0);
    assert_int_equal(test_count_warnings(NULL), 0);
    test_layer_get()->limit_device_heap(1);
    for (int i = 0; i < 20; i++) {
        assert_int_not_equal(tuff_create_image(device, &desc).value.id, 0);
    }
    assert_int_equal(test_count_warnings("image \"albedo\""), 5); // Numbers 1, 2, 4, 8 and 16.
    assert_int_equal(test_count_warnings("went to system memory"), 5);
    tuff_destroy_device(device);
}
