/* Subpasses that read their inputs in tile memory, with VK_KHR_dynamic_rendering_local_read.
 *
 * A subpass is always recorded as one that samples its inputs. When it ends, it is turned into one that reads them
 * locally if it can be: the inputs stay attached, their sampled uses go, and its programs give way to variants. It then
 * has the target of the subpass before it, so the planner merges the two into one Vulkan render pass. Nothing depends
 * on that merge, since a render pass can also read locally what it has loaded. */
#ifndef TUFF_RECORD_LOCAL_READ_H
#define TUFF_RECORD_LOCAL_READ_H

#include "record/recorder.h"

/* For a subpass with inputs, just before its node ends. Returns whether it now reads them locally. */
bool recorder_try_local_read(recorder *recorder);

/* After the last subpass, if any has read locally: gives each attachment one layout in all of them, as merging needs.
 */
void recorder_share_local_layouts(recorder *recorder);

#endif
