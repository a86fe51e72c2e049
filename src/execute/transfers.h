/* What the plain transfers and those that need a detour share. */
#ifndef TUFF_EXECUTE_TRANSFERS_H
#define TUFF_EXECUTE_TRANSFERS_H

#include "execute/translator.h"

/* Records the one Vulkan command of a copy, blit, resolve, clear or fill. It goes by the images' own formats. */
void transfer_directly(const translator *translator, const transfer *transfer, const resolved_transfer *resolved);

/* Whether Vulkan has no command that gives a transfer's result, so that it must go through scratch memory. */
bool transfer_needs_detour(const transfer *transfer, const resolved_transfer *resolved);

/* Records a transfer of any kind but TRANSFER_MIPS that does. To the planner it is still that one transfer. */
tuff_result transfer_by_detour(translator *translator, const transfer *transfer, const resolved_transfer *resolved);

#endif
