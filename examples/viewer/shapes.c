/* Meshes from formulas. Each is a grid that wraps around, with normals from the neighbouring points. */
#include "temple.h"

#define TAU (2 * GLM_PIf)

typedef vec3s (*surface)(const void *data, float around, float along);

static vec3s position_at(const vertex *grid, int columns, int column, int row) {
    const float *at = grid[row * (columns + 1) + (column + columns) % columns].position;
    return (vec3s){{at[0], at[1], at[2]}};
}

static void find_normals(vertex *grid, int columns, int rows) {
    for (int row = 0; row <= rows; row++) {
        for (int column = 0; column <= columns; column++) {
            vec3s across =
                glms_vec3_sub(position_at(grid, columns, column + 1, row), position_at(grid, columns, column - 1, row));
            vec3s along = glms_vec3_sub(position_at(grid, columns, column, row < rows ? row + 1 : row),
                                        position_at(grid, columns, column, row ? row - 1 : row));
            vec3s normal = glms_cross(glms_normalize(across), glms_normalize(along));
            if (glms_vec3_norm(across) < 1e-5f) { // at a pole
                normal = (vec3s){{0, row ? 1 : -1, 0}};
            }
            glm_vec3_normalize_to(normal.raw, grid[row * (columns + 1) + column].normal);
        }
    }
}

/* The first texture coordinates follow the grid. The second are a view from above. */
static mesh add_grid(scene *scene, surface surface, const void *data, int columns, int rows) {
    size_t first_vertex = scene->count.vertices, first_index = scene->count.indices;
    if (first_vertex + (size_t)(columns + 1) * (size_t)(rows + 1) > MOST_SHAPE_VERTICES) {
        return (mesh){0};
    }
    for (int row = 0; row <= rows; row++) {
        for (int column = 0; column <= columns; column++) {
            float u = (float)column / (float)columns, v = (float)row / (float)rows;
            vec3s at = surface(data, column < columns ? u : 0, v);
            uint32_t here = (uint32_t)scene->count.vertices++, above = here + (uint32_t)columns + 1;
            scene->vertices[here] =
                (vertex){{at.x, at.y, at.z}, {{u, v}, {at.x, at.z}}, {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF}};
            const uint32_t corners[] = {here, here + 1, above, above, here + 1, above + 1};
            for (int i = 0; i < 6 && row < rows && column < columns; i++) {
                scene->indices[scene->count.indices++] = corners[i];
            }
        }
    }
    find_normals(scene->vertices + first_vertex, columns, rows);
    return scene_end_mesh(scene, first_index);
}

static vec3s turn(float radius, float height, float around) {
    return (vec3s){{radius * sinf(TAU * around), height, radius * cosf(TAU * around)}};
}

typedef struct turned {
    const outline_point *outline;
    int count;
} turned;

static vec3s turned_point(const void *data, float around, float along) {
    const turned *shape = data;
    outline_point point = shape->outline[lrintf(along * (float)(shape->count - 1))];
    return turn(point.radius, point.height, around);
}

mesh shape_turned(scene *scene, const outline_point *outline, int count, int sides) {
    return add_grid(scene, turned_point, &(turned){outline, count}, sides, count - 1);
}

static vec3s sphere_point(const void *data, float around, float along) {
    (void)data;
    return turn(sinf(GLM_PIf * along), -cosf(GLM_PIf * along), around);
}

mesh shape_sphere(scene *scene) {
    return add_grid(scene, sphere_point, NULL, 48, 24);
}

static vec3s shaft_point(const void *data, float around, float along) {
    (void)data;
    float flutes = 1 - 0.085f * fabsf(sinf(16 * GLM_PIf * around));
    return turn(flutes * (1 - 0.17f * along * along), along, around);
}

mesh shape_shaft(scene *scene) {
    return add_grid(scene, shaft_point, NULL, 96, 4);
}

static vec3s trefoil(float angle) {
    float radius = 0.6f + 0.26f * cosf(3 * angle);
    return (vec3s){{radius * sinf(2 * angle), -radius * cosf(2 * angle), 0.3f * sinf(3 * angle)}};
}

static vec3s knot_point(const void *data, float around, float along) {
    (void)data;
    float angle = TAU * along;
    vec3s center = trefoil(angle),
          ahead = glms_normalize(glms_vec3_sub(trefoil(angle + 0.01f), trefoil(angle - 0.01f)));
    vec3s side = glms_normalize(glms_cross(ahead, GLMS_ZUP)), up = glms_cross(ahead, side);
    float thickness = 0.15f + 0.014f * cosf(5 * TAU * around + 15 * angle); // strands, as of a rope
    center = glms_vec3_muladds(side, thickness * cosf(TAU * around), center);
    return glms_vec3_muladds(up, thickness * sinf(TAU * around), center);
}

mesh shape_knot(scene *scene) {
    return add_grid(scene, knot_point, NULL, 40, 280);
}
