#ifndef SHOAL_CORE_LAPLACE_PARTIALS_H
#define SHOAL_CORE_LAPLACE_PARTIALS_H

#include "core/laplace/graph.h"

/* An operation's first and second partial derivatives, as expressions. */
typedef struct shoal_partials {
  shoal_node a, b, aa, ab, bb;
} shoal_partials;

/* Those by an operand that no random effect moves are zero, and a repeated operand counts as `a` alone. */
shoal_partials shoal_graph_partials(shoal_graph *graph, shoal_node node);

#endif
