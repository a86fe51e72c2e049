/* The commands of the inspector's copies. */
#ifndef TUFF_EXECUTE_PROBE_COPIES_H
#define TUFF_EXECUTE_PROBE_COPIES_H

#include "execute/translator.h"

/* Records some of the probe's copies, outside any render pass. Even none leaves a full barrier. */
void translate_probe_copies(translator *translator, uint32_t first, uint32_t count);

#endif
