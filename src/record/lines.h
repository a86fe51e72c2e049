/* The lines of C at which a script's passes, commands and values were made, if the application uses tuff/lines.h.
 *
 * Recording knows nothing of them. Around each call, graph/lines.c looks at what the call has added, and notes it here
 * by its address. Each look-up gives a text such as "main.c:12", which lasts as long as the device, or null. */
#ifndef TUFF_RECORD_LINES_H
#define TUFF_RECORD_LINES_H

#include "record/script.h"

/* `item` is the pass itself, one of its nodes, or the end of a command of its. With a null pass, it is a declared
 * value. Without memory, the line is not kept. */
void script_note_line(script *script, const tuff_pass *pass, const void *item, const char *line);

/* Of the call that made a node, or else of the one that began its pass. */
const char *node_line(const node *node);

/* Of the draw or dispatch that a command of a node leads up to, or else as node_line(). */
const char *command_line(const node *node, const command *command);

/* Of the first draw or dispatch of a node that has a value bound, or else as node_line(). */
const char *use_line(const node *node, const value *used);

/* Of the call that declared or created a value. */
const char *value_line(script *script, const value *made);

/* Puts the name of a pass, and a line that may be null, before a message. */
void error_name_pass(tuff_error *error, const tuff_pass *pass, const char *line);

/* Adds where a value was made to a message, if that is known. */
void error_add_origin(tuff_error *error, script *script, const value *made);

/* The same, for each value that the message names and that no other line has given the same name. The caller has the
 * script's lock. */
void error_add_origins(tuff_error *error, const script *script);

#endif
