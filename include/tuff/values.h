/* Set the members of push constants and uniform blocks by name, so that no C struct has to match their layout.
 *
 *     tuff_bind_program(pass, lit);
 *     tuff_set_floats(pass, "camera.view", view, 16);
 *     tuff_set_floats(pass, "lights[2].color", (float[]){1, 0.9f, 0.7f}, 3);
 *     tuff_field model = tuff_find_field(pass, "model");
 *     for (uint32_t i = 0; i < count; i++) {
 *         tuff_set_floats_at(pass, model, objects[i].matrix, 16);
 *         tuff_draw(pass, 36, 1, 0, 0);
 *     }
 *
 * A name is a path to a member in the bound program. It may start with the name or the instance name of its block, and
 * it must do so if two blocks have such a member.
 *
 * Setting a member of a uniform block binds that block to bytes that the pass keeps, instead of any buffer. Those bytes
 * start as zeros, or as what tuff_bind_bytes() has bound there. A value is kept for the later commands of the pass, and
 * for later programs that have the same block at the same slot.
 */
#ifndef TUFF_VALUES_H
#define TUFF_VALUES_H

#include <tuff/pass.h>
#include <tuff/reflect.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A name that has been looked up. It is null when `id` is zero. */
typedef struct tuff_field {
    uint64_t id;
} tuff_field;

/* Each sets a scalar of 32 bits. The type must match the shader's. Set a shader's `bool` as a uint. */
TUFF_API void tuff_set_float(tuff_pass *pass, const char *name, float value);
TUFF_API void tuff_set_int(tuff_pass *pass, const char *name, int32_t value);
TUFF_API void tuff_set_uint(tuff_pass *pass, const char *name, uint32_t value);

/* Each sets a vector, a matrix, or whole elements of an array starting at the named element. The `count` components are
 * packed, in the order in which the shader indexes them: a GLSL matrix goes column by column, and a mat3 takes 9. */
TUFF_API void tuff_set_floats(tuff_pass *pass, const char *name, const float *values, uint32_t count);
TUFF_API void tuff_set_ints(tuff_pass *pass, const char *name, const int32_t *values, uint32_t count);
TUFF_API void tuff_set_uints(tuff_pass *pass, const char *name, const uint32_t *values, uint32_t count);

/* Like the functions above, for components of any type and width, such as TUFF_TYPE_FLOAT with 64 bits. */
TUFF_API void tuff_set_components(tuff_pass *pass, const char *name, tuff_base_type type, uint32_t bits,
                                  const void *values, uint32_t count);

/* Each sets something that is not known until the pass runs, as tuff_push_number() and tuff_push_address() do. A
 * number goes to an int or a uint, and an address to a buffer reference, a uint64_t or a uvec2. "size.x" names one
 * component. */
TUFF_API void tuff_set_number(tuff_pass *pass, const char *name, tuff_number number);
TUFF_API void tuff_set_address(tuff_pass *pass, const char *name, tuff_buffer buffer);

/* Looks a name up once, for use in a loop. The field is valid until the pass ends. If you bind another program, the
 * field refers to the same name in that one. */
TUFF_API tuff_field tuff_find_field(tuff_pass *pass, const char *name);

/* Each works like the function above of the same name, but needs no look-up. */
TUFF_API void tuff_set_floats_at(tuff_pass *pass, tuff_field field, const float *values, uint32_t count);
TUFF_API void tuff_set_ints_at(tuff_pass *pass, tuff_field field, const int32_t *values, uint32_t count);
TUFF_API void tuff_set_uints_at(tuff_pass *pass, tuff_field field, const uint32_t *values, uint32_t count);
TUFF_API void tuff_set_components_at(tuff_pass *pass, tuff_field field, tuff_base_type type, uint32_t bits,
                                     const void *values, uint32_t count);

#ifdef __cplusplus
}
#endif

#endif
