/* What the files of draws share. A draw writes the state that has changed since the one before, then itself. */
#ifndef TUFF_RECORD_DRAW_H
#define TUFF_RECORD_DRAW_H

#include "record/recorder.h"

/* Writes all that a draw needs, and returns the recorder, or null. `stage` is the vertex or the mesh
 * stage, which the bound program must have. */
recorder *draw_begin(tuff_pass *pass, VkShaderStageFlags stage, bool indexed);

/* Its first half, for when the program or the state has changed, or something is wrong. */
recorder *draw_begin_changed(tuff_pass *pass, VkShaderStageFlags stage);

void draw_end_live(recorder *recorder);

static ALWAYS_INLINE void draw_end(recorder *recorder) {
    if (UNLIKELY(recorder->live)) {
        draw_end_live(recorder);
    }
}

/* Marks those aspects of the depth attachment as written, or fails if it is read-only. */
bool draw_note_depth_writes(recorder *recorder, bool depth, bool stencil);

/* In place of all that, for a draw that has no work. */
void draw_nothing(tuff_pass *pass, VkShaderStageFlags stage);

#endif
