/* The sparse Hessian as expressions, by edge pushing (Gower and Mello 2012). An edge holds the objective's
 * second derivative by two terms. Working backwards, each term hands its edges on to its operands. */
#include "core/laplace/partials.h"
#include "core/laplace/pool.h"

#include <stdlib.h>

/* Edges are listed at the later of their two terms. Edge 0 ends a list. */
typedef struct edge {
  shoal_node other, weight;
  uint32_t next;
} edge;

typedef struct pushing {
  shoal_graph *graph;
  edge *edges;
  size_t count, capacity;
  uint32_t spare;  /* a list of edges to use again */
  uint32_t *first; /* by term */
  uint32_t *seen;  /* by term: its edge in the list that is being merged */
} pushing;

enum { FIRST_EDGES = 1024, MOST_EDGES = 1 << 26 };

static shoal_node chain(pushing *p, shoal_node a, shoal_node b) {
  return shoal_graph_apply(p->graph, SHOAL_OP_CHAIN, a, b);
}

static shoal_node add(pushing *p, shoal_node a, shoal_node b) {
  return shoal_graph_apply(p->graph, SHOAL_OP_ADD, a, b);
}

static uint32_t new_edge(pushing *p) {
  uint32_t index = p->spare;
  if (index) {
    p->spare = p->edges[index].next;
    return index;
  }
  if (p->count >= p->capacity) {
    size_t capacity = 2 * p->capacity;
    edge *edges = capacity < MOST_EDGES ? realloc(p->edges, capacity * sizeof *edges) : NULL;
    if (!edges) {
      p->graph->failed = true;
      return 0;
    }
    p->edges = edges;
    p->capacity = capacity;
  }
  return (uint32_t)p->count++;
}

static void connect(pushing *p, shoal_node a, shoal_node b, shoal_node weight) {
  uint32_t index = weight == p->graph->zero ? 0 : new_edge(p);
  if (!index)
    return;
  uint32_t *first = &p->first[a > b ? a : b];
  p->edges[index] = (edge){a > b ? b : a, weight, *first};
  *first = index;
}

/* Unlinks the edge that `link` leads to. */
static edge take(pushing *p, uint32_t *link) {
  uint32_t index = *link;
  edge taken = p->edges[index];
  *link = taken.next;
  p->edges[index].next = p->spare;
  p->spare = index;
  return taken;
}

/* Sums a term's edges to the same other term. */
static void merge(pushing *p, shoal_node node) {
  for (uint32_t *link = &p->first[node]; *link;) {
    uint32_t *twin = &p->seen[p->edges[*link].other];
    if (*twin) {
      p->edges[*twin].weight = add(p, p->edges[*twin].weight, take(p, link).weight);
    } else {
      *twin = *link;
      link = &p->edges[*link].next;
    }
  }
  for (uint32_t index = p->first[node]; index; index = p->edges[index].next)
    p->seen[p->edges[index].other] = 0;
}

static void hand_on(pushing *p, shoal_node operand, shoal_node partial, edge taken) {
  shoal_node weight = chain(p, partial, taken.weight);
  connect(p, operand, taken.other, operand == taken.other ? add(p, weight, weight) : weight);
}

static void push(pushing *p, shoal_node node) {
  shoal_node *adjoints = p->graph->gradient;
  shoal_term term = p->graph->terms[node];
  shoal_partials by = shoal_graph_partials(p->graph, node);
  while (p->first[node]) {
    edge taken = take(p, &p->first[node]);
    if (taken.other == node) {
      shoal_node along_a = chain(p, by.a, taken.weight);
      connect(p, term.a, term.a, chain(p, by.a, along_a));
      connect(p, term.a, term.b, chain(p, by.b, along_a));
      connect(p, term.b, term.b, chain(p, by.b, chain(p, by.b, taken.weight)));
    } else {
      hand_on(p, term.a, by.a, taken);
      hand_on(p, term.b, by.b, taken);
    }
  }
  connect(p, term.a, term.a, chain(p, adjoints[node], by.aa));
  connect(p, term.a, term.b, chain(p, adjoints[node], by.ab));
  connect(p, term.b, term.b, chain(p, adjoints[node], by.bb));
  adjoints[term.a] = add(p, adjoints[term.a], chain(p, adjoints[node], by.a));
  adjoints[term.b] = add(p, adjoints[term.b], chain(p, adjoints[node], by.b));
}

static void list_entries(pushing *p) {
  shoal_graph *graph = p->graph;
  graph->entries = calloc(p->count + graph->inputs, sizeof *graph->entries);
  graph->failed = graph->failed || !graph->entries;
  for (shoal_node column = 0; !graph->failed && column < graph->inputs; column++) {
    if (!graph->terms[column].random)
      continue;
    shoal_entry *diagonal = &graph->entries[graph->entry_count++];
    *diagonal = (shoal_entry){column, column, graph->zero};
    for (uint32_t index = p->first[column]; index; index = p->edges[index].next) {
      edge found = p->edges[index];
      *(found.other == column ? diagonal : &graph->entries[graph->entry_count++]) =
          (shoal_entry){found.other, column, found.weight};
    }
  }
}

void shoal_graph_differentiate(shoal_graph *graph) {
  size_t count = graph->count;
  shoal_pool pool = {0};
  pushing p = {
      .graph = graph, .edges = calloc(FIRST_EDGES, sizeof(edge)), .count = 1, .capacity = FIRST_EDGES};
  p.first = shoal_pool_take(&pool, count, sizeof *p.first);
  p.seen = shoal_pool_take(&pool, count, sizeof *p.seen);
  graph->gradient = calloc(count + 1, sizeof *graph->gradient);
  graph->failed = graph->failed || pool.failed || !p.edges || !graph->gradient;
  for (size_t node = 0; !graph->failed && node < count; node++)
    graph->gradient[node] = node == graph->objective ? graph->one : graph->zero;
  for (shoal_node node = (shoal_node)count; !graph->failed && node-- > 0;) {
    merge(&p, node);
    if (node >= graph->inputs && graph->terms[node].random)
      push(&p, node);
  }
  list_entries(&p);
  free(p.edges);
  shoal_pool_release(&pool);
}
