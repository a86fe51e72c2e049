/* The properties of values as inference variables. */
#ifndef TUFF_GRAPH_PROPERTIES_H
#define TUFF_GRAPH_PROPERTIES_H

#include "graph/graph.h"

/* Gives the inference variable of a property of a part, or with PROPERTY_SIZE of a buffer's. Fills `graph->error`. */
tuff_result graph_property(tuff_graph *graph, const operand *part, uint32_t property, uint32_t *variable);
tuff_result graph_compute(tuff_graph *graph, infer_op op, uint32_t a, uint32_t b, uint32_t *variable);
tuff_result graph_constant(tuff_graph *graph, uint64_t number, uint32_t *variable);
tuff_result graph_give_variables(tuff_graph *graph, value *declared);
tuff_result graph_match(tuff_graph *graph, const operand *a, const operand *b, uint32_t properties);
tuff_result graph_infer_all_mips(tuff_graph *graph, value *image);

/* Adds what a node's transfer or attachments suggest. */
tuff_result graph_suggest(tuff_graph *graph, const node *node);

/* Gives their defaults to the properties that are still unknown: of all values, or of those that the plan uses. */
tuff_result graph_apply_defaults(tuff_graph *graph, bool only_planned);

#endif
