/* Orders the terms that are needed by stage, then depth, then operation. Terms of one depth do not wait for
 * each other, so a run of them is a plain loop. */
#include "core/laplace/program.h"

#include <string.h>

enum { UNUSED = SHOAL_STAGES };

typedef struct layout {
  shoal_graph *graph;
  uint32_t *stage, *depth, *operation; /* by term */
  shoal_node *order, *sorted, *place;
  uint32_t *tally;
  size_t count; /* of the terms in `order` */
} layout;

static bool is_leaf(const shoal_term *term) {
  return term->operation >= SHOAL_OP_INPUT;
}

static void need(layout *l, shoal_node node, uint32_t stage) {
  stage = l->graph->terms[node].random ? stage : SHOAL_STAGE_PARAMETERS;
  if (stage < l->stage[node])
    l->stage[node] = stage;
}

static void find_stages(layout *l) {
  const shoal_graph *graph = l->graph;
  for (size_t node = 0; node < graph->count; node++)
    l->stage[node] = node < graph->inputs ? SHOAL_STAGE_PARAMETERS : UNUSED;
  need(l, graph->objective, SHOAL_STAGE_OBJECTIVE);
  for (size_t node = 0; node < graph->inputs; node++)
    need(l, graph->gradient[node], SHOAL_STAGE_GRADIENT);
  for (size_t index = 0; index < graph->entry_count; index++)
    need(l, graph->entries[index].node, SHOAL_STAGE_HESSIAN);
  for (size_t node = graph->count; node-- > 0;) {
    if (l->stage[node] != UNUSED && !is_leaf(&graph->terms[node])) {
      need(l, graph->terms[node].a, l->stage[node]);
      need(l, graph->terms[node].b, l->stage[node]);
    }
  }
}

static uint32_t depth_after(const layout *l, shoal_node operand, shoal_node node) {
  return l->stage[operand] == l->stage[node] ? l->depth[operand] + 1 : 1;
}

static void find_depths(layout *l) {
  for (shoal_node node = 0; node < l->graph->count; node++) {
    const shoal_term *term = &l->graph->terms[node];
    if (l->stage[node] == UNUSED)
      continue;
    l->order[l->count++] = node;
    l->operation[node] = term->operation;
    if (!is_leaf(term)) {
      uint32_t after_a = depth_after(l, term->a, node);
      uint32_t after_b = depth_after(l, term->b, node);
      l->depth[node] = after_a > after_b ? after_a : after_b;
    }
  }
}

/* A stable counting sort, by keys below `limit`. */
static void sort_by(layout *l, const uint32_t *keys, size_t limit) {
  memset(l->tally, 0, (limit + 1) * sizeof *l->tally);
  for (size_t index = 0; index < l->count; index++)
    l->tally[keys[l->order[index]] + 1]++;
  for (size_t key = 1; key < limit; key++)
    l->tally[key] += l->tally[key - 1];
  for (size_t index = 0; index < l->count; index++)
    l->sorted[l->tally[keys[l->order[index]]]++] = l->order[index];
  memcpy(l->order, l->sorted, l->count * sizeof *l->order);
}

static void fill(shoal_program *program, layout *l) {
  size_t runs = 0;
  shoal_node node = 0;
  for (uint32_t stage = 0; stage < SHOAL_STAGES; stage++) {
    for (; node < l->count && l->stage[l->order[node]] == stage; node++) {
      const shoal_term *term = &l->graph->terms[l->order[node]];
      l->place[l->order[node]] = node;
      program->values[node] = term->operation == SHOAL_OP_CONSTANT ? term->constant : 0;
      if (is_leaf(term))
        continue;
      program->operands[node] = (shoal_operands){l->place[term->a], l->place[term->b]};
      if (runs == program->first_run[stage] || program->runs[runs - 1].operation != term->operation)
        program->runs[runs++] = (shoal_run){term->operation, node, node};
      program->runs[runs - 1].end++;
    }
    program->first_run[stage + 1] = runs;
    program->end[stage] = node;
  }
}

static void renumber(shoal_graph *graph, const shoal_node *place) {
  graph->objective = place[graph->objective];
  for (size_t node = 0; node < graph->inputs; node++)
    graph->gradient[node] = place[graph->gradient[node]];
  for (size_t index = 0; index < graph->entry_count; index++)
    graph->entries[index].node = place[graph->entries[index].node];
}

static void lay_out(shoal_program *program, layout *l, shoal_pool *pool) {
  find_stages(l);
  find_depths(l);
  sort_by(l, l->operation, SHOAL_OP_COUNT);
  sort_by(l, l->depth, l->count);
  sort_by(l, l->stage, SHOAL_STAGES);
  *program = (shoal_program){.count = l->count};
  program->values = shoal_pool_take(pool, l->count, sizeof *program->values);
  program->adjoints = shoal_pool_take(pool, l->count, sizeof *program->adjoints);
  program->operands = shoal_pool_take(pool, l->count, sizeof *program->operands);
  program->runs = shoal_pool_take(pool, l->count, sizeof *program->runs);
  if (pool->failed)
    return;
  fill(program, l);
  renumber(l->graph, l->place);
}

void shoal_program_lay_out(shoal_program *program, shoal_graph *graph, shoal_pool *pool) {
  shoal_pool scratch = {0};
  layout l = {.graph = graph};
  uint32_t **arrays[] = {&l.stage, &l.depth, &l.operation, &l.order, &l.sorted, &l.place, &l.tally};
  for (size_t index = 0; index < sizeof arrays / sizeof *arrays; index++)
    *arrays[index] = shoal_pool_take(&scratch, graph->count + SHOAL_OP_COUNT, sizeof(uint32_t));
  if (scratch.failed)
    pool->failed = true;
  else
    lay_out(program, &l, pool);
  shoal_pool_release(&scratch);
}
