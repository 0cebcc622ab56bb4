/* Building expressions: each is simplified, then looked up among those that exist. */
#include "core/laplace/graph.h"

#include "core/tape_internal.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1 << 12, MOST_TERMS = 1 << 26 };

static shoal_node *find(const shoal_graph *graph, shoal_term term) {
  uint64_t hash = (((uint64_t)term.a << 32 | term.b) + term.operation * 0x632BE59BD9B4E019U);
  hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15U;
  for (size_t place = hash >> 36;; place++) {
    shoal_node *slot = &graph->table[place & (2 * graph->capacity - 1)];
    if (*slot == SHOAL_NO_NODE)
      return slot;
    const shoal_term *other = &graph->terms[*slot];
    if (other->a == term.a && other->b == term.b && other->operation == term.operation)
      return slot;
  }
}

static bool grow(shoal_graph *graph) {
  size_t capacity = graph->capacity ? 4 * graph->capacity : FIRST_CAPACITY;
  shoal_term *terms = capacity <= MOST_TERMS ? realloc(graph->terms, capacity * sizeof *terms) : NULL;
  if (!terms)
    return false;
  graph->terms = terms;
  free(graph->table);
  graph->table = malloc(2 * capacity * sizeof *graph->table);
  if (!graph->table)
    return false;
  graph->capacity = capacity;
  memset(graph->table, 0xFF, 2 * capacity * sizeof *graph->table);
  for (shoal_node node = 0; node < graph->count; node++)
    *find(graph, terms[node]) = node;
  return true;
}

static shoal_node intern(shoal_graph *graph, shoal_term term) {
  graph->failed = graph->failed || (graph->count == graph->capacity && !grow(graph));
  if (graph->failed)
    return 0;
  shoal_node *slot = find(graph, term);
  if (*slot == SHOAL_NO_NODE) {
    *slot = (shoal_node)graph->count++;
    graph->terms[*slot] = term;
  }
  return *slot;
}

shoal_node shoal_graph_constant(shoal_graph *graph, double value) {
  return intern(graph, (shoal_term){.operation = SHOAL_OP_CONSTANT, .constant = value});
}

double shoal_graph_operate(int operation, double a, double b) {
  if (operation == SHOAL_OP_CHAIN)
    return shoal_chain(a, b);
  if (operation == SHOAL_OP_DIGAMMA || operation == SHOAL_OP_TRIGAMMA)
    return operation == SHOAL_OP_DIGAMMA ? shoal_digamma(a) : shoal_trigamma(a);
  return shoal_operate((shoal_operation)operation, a, b);
}

static shoal_node plain(shoal_graph *graph, int operation, shoal_node a, shoal_node b) {
  bool random = graph->terms[a].random || graph->terms[b].random;
  return intern(graph, (shoal_term){.operation = (uint8_t)operation, .random = random, .a = a, .b = b});
}

static shoal_node negate(shoal_graph *graph, shoal_node a) {
  if (graph->terms[a].operation == SHOAL_OP_CONSTANT)
    return shoal_graph_constant(graph, 0 - graph->terms[a].constant);
  return graph->terms[a].operation == SHOAL_OP_NEGATE ? graph->terms[a].a
                                                      : plain(graph, SHOAL_OP_NEGATE, a, a);
}

/* Takes a minus sign off a node. Signs move outwards, where they cancel or turn a sum into a difference. */
static bool take_sign(shoal_graph *graph, shoal_node *node) {
  shoal_term term = graph->terms[*node];
  bool negative =
      term.operation == SHOAL_OP_NEGATE || (term.operation == SHOAL_OP_CONSTANT && term.constant < 0);
  if (negative)
    *node = negate(graph, *node);
  return negative;
}

static shoal_node sum(shoal_graph *graph, shoal_node a, shoal_node b, bool subtract) {
  if (b == graph->zero)
    return a;
  if (a == graph->zero)
    return subtract ? negate(graph, b) : b;
  bool minus_a = take_sign(graph, &a);
  bool minus_b = take_sign(graph, &b) != subtract;
  if (minus_a != minus_b)
    return plain(graph, SHOAL_OP_SUBTRACT, minus_a ? b : a, minus_a ? a : b);
  shoal_node total = plain(graph, SHOAL_OP_ADD, a < b ? a : b, a < b ? b : a);
  return minus_a ? negate(graph, total) : total;
}

static shoal_node product(shoal_graph *graph, int operation, shoal_node a, shoal_node b) {
  if (a == graph->zero || b == graph->zero)
    return graph->zero;
  bool negative = take_sign(graph, &a);
  negative = take_sign(graph, &b) != negative;
  shoal_node result = a == graph->one ? b : a;
  if (a != graph->one && b != graph->one)
    result = plain(graph, a == b ? SHOAL_OP_SQUARE : operation, a < b ? a : b, a < b ? b : a);
  return negative ? negate(graph, result) : result;
}

shoal_node shoal_graph_apply(shoal_graph *graph, int operation, shoal_node a, shoal_node b) {
  if (graph->failed)
    return 0;
  shoal_term left = graph->terms[a];
  shoal_term right = graph->terms[b];
  if (left.operation == SHOAL_OP_CONSTANT && right.operation == SHOAL_OP_CONSTANT)
    return shoal_graph_constant(graph, shoal_graph_operate(operation, left.constant, right.constant) + 0.0);
  switch (operation) {
  case SHOAL_OP_ADD:
  case SHOAL_OP_SUBTRACT:
    return sum(graph, a, b, operation == SHOAL_OP_SUBTRACT);
  case SHOAL_OP_MULTIPLY:
  case SHOAL_OP_CHAIN:
    return product(graph, operation, a, b);
  case SHOAL_OP_NEGATE:
    return negate(graph, a);
  case SHOAL_OP_DIVIDE:
  case SHOAL_OP_POWER:
    return b == graph->one ? a : plain(graph, operation, a, b);
  default:
    return plain(graph, operation, a, b);
  }
}

static shoal_node copy_of(shoal_graph *graph, const shoal_tape *tape, const shoal_node *copies,
                          shoal_node node) {
  if (node < graph->inputs)
    return node;
  return copies[node] ? copies[node] - 1 : shoal_graph_constant(graph, tape->values[node]);
}

void shoal_graph_read(shoal_graph *graph, const shoal_tape *tape, size_t inputs, const bool *random) {
  shoal_node *copies = calloc(tape->nodes, sizeof *copies); /* counted from 1 */
  *graph = (shoal_graph){.inputs = inputs, .failed = !copies};
  for (shoal_node node = 0; node < inputs; node++) {
    bool is_random = node < tape->parameters && random[node];
    intern(graph, (shoal_term){.operation = SHOAL_OP_INPUT, .random = is_random, .a = node, .b = node});
  }
  graph->zero = shoal_graph_constant(graph, 0);
  graph->one = shoal_graph_constant(graph, 1);
  for (size_t index = 0; copies && index < tape->objective_steps; index++) {
    const shoal_step *step = &tape->steps[index];
    shoal_node a = copy_of(graph, tape, copies, step->a);
    shoal_node b = copy_of(graph, tape, copies, step->b);
    copies[step->node] = shoal_graph_apply(graph, (int)step->operation, a, b) + 1;
  }
  if (copies)
    graph->objective = copy_of(graph, tape, copies, tape->objective);
  free(copies);
}

void shoal_graph_release(shoal_graph *graph) {
  free(graph->terms);
  free(graph->table);
  free(graph->gradient);
  free(graph->entries);
}
