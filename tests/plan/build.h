/* Short ways to write small graphs. Each run of one is checked, and fails the test if it is wrong or wasteful. */
#ifndef TUFF_TESTS_PLAN_BUILD_H
#define TUFF_TESTS_PLAN_BUILD_H

#include "support/unit.h"
#include "world.h"

extern world *the_world;

int make_world(void **state);
int end_world(void **state);

#define MIB (1u << 20)
#define STAGE_BIT(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define ACCESS_BIT(name) VK_ACCESS_2_##name##_BIT

void begin(const char *queues, tuff_debug_flags debug);

uint32_t created_buffer(uint32_t cells);
uint32_t created_image(uint32_t cells);
uint32_t declared_buffer(uint32_t bytes);
uint32_t declared_image(uint32_t bytes);
uint32_t add_value(script_value value);

/* A use of a whole value, and changes to one. */
plan_use use(uint32_t value, tuff_access access);
plan_use overwrite(uint32_t value, tuff_access access);
plan_use part(plan_use whole, uint32_t begin, uint32_t end);
plan_use color(uint32_t value);
plan_use cleared(plan_use attachment);
plan_use depth(uint32_t value, tuff_access access);

#define NODE(node, ...) world_add_call(the_world, (script_call){node, {__VA_ARGS__}})
#define COMMAND(...) NODE((plan_node){0}, __VA_ARGS__)
#define COMMAND_ON(queue_role, ...) NODE((plan_node){.role = queue_role}, __VA_ARGS__)
#define FLAGGED(node_flags, ...) NODE((plan_node){.flags = node_flags}, __VA_ARGS__)
#define RENDER(number, ...) NODE(render_node(number), __VA_ARGS__)
#define CLEAR(value) NODE((plan_node){.kind = NODE_CLEAR}, overwrite(value, TUFF_ACCESS_CLEAR))

plan_node render_node(uint32_t target);
void discard(uint32_t value);
void release(uint32_t value, tuff_access access, uint8_t queue);

/* Each runs what is pending, and returns the plan. */
const plan *run(void);
const plan *submit(uint32_t value);

/* The group in which a node runs, and one of the node's uses. */
const plan_group *group_of(uint32_t node);
const plan_use *use_of(uint32_t node, uint32_t index);

uint64_t heap_bytes(void);

#define expect_masks(masks, from_stages, from_access, to_stages, to_access) \
    do {                                                                    \
        assert_int_equal((masks).src_stages, from_stages);                  \
        assert_int_equal((masks).src_access, from_access);                  \
        assert_int_equal((masks).dst_stages, to_stages);                    \
        assert_int_equal((masks).dst_access, to_access);                    \
    } while (0)

#endif
