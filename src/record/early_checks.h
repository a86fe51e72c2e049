/* What can be refused at the call, before sizes are final. A loop over absurd parts then ends at the first. */
#ifndef TUFF_RECORD_EARLY_CHECKS_H
#define TUFF_RECORD_EARLY_CHECKS_H

#include "record/script.h"

/* Fails if a part can never be right, whatever is inferred later. Any thread: it goes by what was stated. */
tuff_result check_part_early(const operand *part, tuff_error *error);

/* The same for what is bound as BOUND_BAD_PART, which always fails. */
tuff_result check_bound_part(const operand *part, tuff_error *error);

#endif
