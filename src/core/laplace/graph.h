/* An objective and its derivatives as expressions, in which each subexpression stands once. */
#ifndef SHOAL_CORE_LAPLACE_GRAPH_H
#define SHOAL_CORE_LAPLACE_GRAPH_H

#include "shoal/tape.h"

#include <stdbool.h>

/* What derivatives need beyond the tape's operations. */
enum {
  SHOAL_OP_CHAIN = SHOAL_OP_TANH + 1, /* a b, but 0 if either is: a branch not chosen passes on no NaN */
  SHOAL_OP_DIGAMMA,
  SHOAL_OP_TRIGAMMA,
  SHOAL_OP_INPUT,
  SHOAL_OP_CONSTANT,
  SHOAL_OP_COUNT,
};

typedef struct shoal_term {
  uint8_t operation;
  bool random; /* whether it depends on a random effect */
  union {
    struct {
      shoal_node a, b;
    };
    double constant;
  };
} shoal_term;

/* An entry of the Hessian's upper triangle. Rows and columns are the random effects' own nodes. */
typedef struct shoal_entry {
  shoal_node row, column, node;
} shoal_entry;

/* The first terms are the tape's inputs, under the same numbers. Operands come before their results. */
typedef struct shoal_graph {
  shoal_term *terms;
  size_t count, capacity, inputs;
  shoal_node *table; /* open addressing, twice the capacity */
  shoal_node zero, one, objective;
  shoal_node *gradient; /* by term of the objective */
  shoal_entry *entries; /* with every random effect's diagonal */
  size_t entry_count;
  bool failed; /* memory ran out, and later results mean nothing */
} shoal_graph;

/* Copies the objective. The tape's nodes from `inputs` on are never replaced. `random` is by parameter. */
void shoal_graph_read(shoal_graph *graph, const shoal_tape *tape, size_t inputs, const bool *random);

/* Adds the gradient and the Hessian by the random effects. */
void shoal_graph_differentiate(shoal_graph *graph);
void shoal_graph_release(shoal_graph *graph);

shoal_node shoal_graph_constant(shoal_graph *graph, double value);

/* An operation on one number takes it twice. */
shoal_node shoal_graph_apply(shoal_graph *graph, int operation, shoal_node a, shoal_node b);

/* Any operation on plain numbers. */
double shoal_graph_operate(int operation, double a, double b);

static inline double shoal_chain(double a, double b) {
  double product = a * b;
  return __builtin_expect(product != product, 0) && (a == 0 || b == 0) ? 0 : product;
}

#endif
