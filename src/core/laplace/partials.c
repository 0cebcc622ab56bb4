#include "core/laplace/partials.h"

static shoal_node apply_to_one(shoal_graph *graph, int operation, shoal_node x) {
  return shoal_graph_apply(graph, operation, x, x);
}

/* These read `graph` from their surroundings, so that each derivative looks like its formula. */
#define NUMBER(x) shoal_graph_constant(graph, x)
#define OF(operation, x) apply_to_one(graph, SHOAL_OP_##operation, x)
#define DO(x, operation, y) shoal_graph_apply(graph, SHOAL_OP_##operation, x, y)

/* Of y = f(x). */
static shoal_node slope(shoal_graph *graph, int operation, shoal_node x, shoal_node y) {
  shoal_node one = graph->one;
  switch (operation) {
  case SHOAL_OP_NEGATE:
    return NUMBER(-1);
  case SHOAL_OP_SQUARE:
    return DO(x, ADD, x);
  case SHOAL_OP_ABS:
    return DO(DO(x, WHEN, one), SUBTRACT, DO(OF(NEGATE, x), WHEN, one));
  case SHOAL_OP_SQRT:
    return DO(NUMBER(0.5), DIVIDE, y);
  case SHOAL_OP_EXP:
    return y;
  case SHOAL_OP_LOG:
    return DO(one, DIVIDE, x);
  case SHOAL_OP_LOG1P:
    return DO(one, DIVIDE, DO(one, ADD, x));
  case SHOAL_OP_LOGISTIC:
    return DO(y, CHAIN, OF(LOGISTIC, OF(NEGATE, x)));
  case SHOAL_OP_LGAMMA:
    return OF(DIGAMMA, x);
  case SHOAL_OP_SIN:
    return OF(COS, x);
  case SHOAL_OP_COS:
    return OF(NEGATE, OF(SIN, x));
  case SHOAL_OP_ATAN:
    return DO(one, DIVIDE, DO(one, ADD, OF(SQUARE, x)));
  default: /* tanh */
    return DO(one, SUBTRACT, OF(SQUARE, y));
  }
}

/* Of y = f(x), whose slope is d. */
static shoal_node curvature(shoal_graph *graph, int operation, shoal_node x, shoal_node y, shoal_node d) {
  switch (operation) {
  case SHOAL_OP_SQUARE:
    return NUMBER(2);
  case SHOAL_OP_SQRT:
    return OF(NEGATE, DO(d, DIVIDE, DO(x, ADD, x)));
  case SHOAL_OP_EXP:
    return y;
  case SHOAL_OP_LOG:
  case SHOAL_OP_LOG1P:
    return OF(NEGATE, OF(SQUARE, d));
  case SHOAL_OP_LOGISTIC:
    return DO(d, CHAIN, DO(graph->one, SUBTRACT, DO(y, ADD, y)));
  case SHOAL_OP_LGAMMA:
    return OF(TRIGAMMA, x);
  case SHOAL_OP_SIN:
  case SHOAL_OP_COS:
    return OF(NEGATE, y);
  case SHOAL_OP_ATAN:
    return OF(NEGATE, DO(DO(x, ADD, x), CHAIN, OF(SQUARE, d)));
  case SHOAL_OP_TANH:
    return OF(NEGATE, DO(DO(y, ADD, y), CHAIN, d));
  default:
    return graph->zero;
  }
}

static void of_quotient(shoal_graph *graph, shoal_node b, shoal_node y, shoal_partials *by) {
  by->a = DO(graph->one, DIVIDE, b);
  if (!graph->terms[b].random)
    return;
  by->b = OF(NEGATE, DO(y, CHAIN, by->a));
  by->ab = OF(NEGATE, OF(SQUARE, by->a));
  by->bb = DO(DO(y, ADD, y), CHAIN, OF(SQUARE, by->a));
}

static void of_power(shoal_graph *graph, shoal_node a, shoal_node b, shoal_node y, shoal_partials *by) {
  shoal_node lower = DO(b, SUBTRACT, graph->one);
  shoal_node lowered = DO(a, POWER, lower);
  shoal_node twice_lowered = DO(a, POWER, DO(lower, SUBTRACT, graph->one));
  shoal_node log_a = OF(LOG, a);
  by->a = DO(b, CHAIN, lowered);
  by->b = DO(y, CHAIN, log_a);
  by->aa = DO(DO(b, CHAIN, lower), CHAIN, twice_lowered);
  by->ab = DO(lowered, CHAIN, DO(graph->one, ADD, DO(b, CHAIN, log_a)));
  by->bb = DO(by->b, CHAIN, log_a);
}

/* `a` is chosen unless `excess` is positive. */
static void of_choice(shoal_graph *graph, shoal_node excess, shoal_partials *by) {
  by->a = DO(excess, UNLESS, graph->one);
  by->b = DO(excess, WHEN, graph->one);
}

static void of_pair(shoal_graph *graph, shoal_term term, shoal_node y, shoal_partials *by) {
  switch (term.operation) {
  case SHOAL_OP_ADD:
  case SHOAL_OP_SUBTRACT:
    by->a = graph->one;
    by->b = term.operation == SHOAL_OP_ADD ? graph->one : NUMBER(-1);
    break;
  case SHOAL_OP_MULTIPLY:
    by->a = term.b;
    by->b = term.a;
    by->ab = graph->one;
    break;
  case SHOAL_OP_DIVIDE:
    of_quotient(graph, term.b, y, by);
    break;
  case SHOAL_OP_POWER:
    of_power(graph, term.a, term.b, y, by);
    break;
  case SHOAL_OP_MODULO:
    by->a = graph->one;
    by->b = OF(NEGATE, DO(term.a, FLOOR_DIVIDE, term.b));
    break;
  case SHOAL_OP_MAX:
    of_choice(graph, DO(term.b, SUBTRACT, term.a), by);
    break;
  case SHOAL_OP_MIN:
    of_choice(graph, DO(term.a, SUBTRACT, term.b), by);
    break;
  case SHOAL_OP_WHEN:
  case SHOAL_OP_UNLESS:
    by->b = shoal_graph_apply(graph, term.operation, term.a, graph->one);
    break;
  default:
    break;
  }
}

shoal_partials shoal_graph_partials(shoal_graph *graph, shoal_node node) {
  shoal_term term = graph->terms[node];
  shoal_node zero = graph->zero;
  shoal_partials by = {zero, zero, zero, zero, zero};
  if (term.operation >= SHOAL_OP_NEGATE) {
    by.a = slope(graph, term.operation, term.a, node);
    by.aa = curvature(graph, term.operation, term.a, node, by.a);
    return by;
  }
  of_pair(graph, term, node, &by);
  if (term.a == term.b) {
    by.a = DO(by.a, ADD, by.b);
    by.aa = DO(DO(by.aa, ADD, by.bb), ADD, DO(by.ab, ADD, by.ab));
  }
  if (!graph->terms[term.a].random)
    by.a = by.aa = by.ab = zero;
  if (!graph->terms[term.b].random || term.a == term.b)
    by.b = by.bb = by.ab = zero;
  return by;
}
