/* TUFF_DEBUG_LINT, as far as it looks at the nodes that run. record/lint.h has the checks that only a recorder can
 * make. */
#ifndef TUFF_INSPECT_LINT_H
#define TUFF_INSPECT_LINT_H

#include "record/walk.h"

/* What has been written of one image or buffer, at the node at hand. */
typedef struct written_memory {
    bool *cells;         /* of an image: see model/state.h */
    uint64_t begin, end; /* of a buffer: nothing outside these bytes has been */
} written_memory;

/* The lint of one plan. It goes through the nodes in call order, and through the commands of each. */
typedef struct linter {
    tuff_device *device;
    const plan *plan;
    arena arena;
    written_memory *written; /* by the plan's resources */
    map resources;           /* the plan's, by their values */

    const plan_node *step;
    node_walk walk;
    uint32_t blank_slots; /* a bit for each attachment of the step that lacks contents at the command at hand */
} linter;

/* Warns of what is likely unmeant. It gives false when there is no memory. */
bool lint_plan(tuff_device *device, const plan *plan);

/* The rest is for the parts of the lint. */

/* Logs a warning about the command at hand, or the step if there is none; once for each pass, `format` and `subject`.
 */
void lint_warn(const linter *linter, const char *subject, const value *about, const char *format, ...) PRINTF_LIKE(4);

/* The checks of memory that nothing wrote: once for the plan, and then around each step and each of its commands. */
bool unwritten_start(linter *linter);
void unwritten_check_loads(linter *linter);
void unwritten_check_attachments(linter *linter);
void unwritten_check_binding(const linter *linter, const walk_binding *bound);
void unwritten_note_writes(const linter *linter);

#endif
