/* The marginal objective and its exact gradient (Kristensen and others 2016). */
#include "core/laplace/internal.h"
#include "core/tape_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double log_two_pi = 1.8378770664093454836;

static void allocate(shoal_laplace *l) {
  shoal_pool *pool = &l->pool;
  l->effect_count = (size_t)l->hessian.size;
  l->parameter_count = l->tape->parameters - l->effect_count;
  l->parameters = shoal_pool_take(pool, l->parameter_count, sizeof *l->parameters);
  l->gradient_nodes = shoal_pool_take(pool, l->effect_count, sizeof *l->gradient_nodes);
  l->held = shoal_pool_take(pool, l->effect_count, sizeof *l->held);
  l->slopes = shoal_pool_take(pool, l->parameter_count * l->effect_count, sizeof *l->slopes);
  double **vectors[] = {&l->accepted, &l->vector, &l->ahead, &l->spans, &l->gradient, &l->step, &l->origin};
  for (size_t index = 0; index < sizeof vectors / sizeof *vectors; index++)
    *vectors[index] = shoal_pool_take(pool, l->tape->parameters, sizeof(double));
}

static bool build(shoal_laplace *l, shoal_graph *graph) {
  shoal_graph_differentiate(graph);
  if (graph->failed)
    return false;
  shoal_program_lay_out(&l->program, graph, &l->pool);
  shoal_sparse_analyse(&l->hessian, graph, &l->pool);
  allocate(l);
  if (l->pool.failed)
    return false;
  l->objective = graph->objective;
  for (size_t row = 0; row < l->effect_count; row++)
    l->gradient_nodes[row] = graph->gradient[l->hessian.effects[row]];
  for (shoal_node node = 0, count = 0; node < l->tape->parameters; node++)
    if (!graph->terms[node].random)
      l->parameters[count++] = node;
  return true;
}

shoal_laplace *shoal_laplace_new(shoal_tape *tape, size_t inputs, const bool *random) {
  shoal_laplace *l = calloc(1, sizeof *l);
  if (!l)
    return NULL;
  *l = (shoal_laplace){.tape = tape, .inputs = inputs};
  shoal_graph graph;
  shoal_graph_read(&graph, tape, inputs, random);
  bool built = build(l, &graph);
  shoal_graph_release(&graph);
  if (!built)
    shoal_laplace_free(l);
  return built ? l : NULL;
}

void shoal_laplace_free(shoal_laplace *laplace) {
  if (laplace)
    shoal_pool_release(&laplace->pool);
  free(laplace);
}

void shoal_laplace_start(shoal_laplace *laplace, const double *x, const double *lower, const double *upper) {
  shoal_laplace *l = laplace;
  memcpy(l->program.values, l->tape->values, l->inputs * sizeof *x);
  memcpy(l->accepted, x, l->tape->parameters * sizeof *x);
  l->factored = false;
  l->integrated_count = 0;
  for (size_t row = 0; row < l->effect_count; row++) {
    l->held[row] = lower[l->hessian.effects[row]] == upper[l->hessian.effects[row]];
    l->integrated_count += !l->held[row];
  }
}

void shoal_laplace_narrow(const shoal_laplace *laplace, double *vector) {
  for (size_t index = 0; index < laplace->parameter_count; index++)
    vector[index] = vector[laplace->parameters[index]];
}

void shoal_laplace_point(const shoal_laplace *laplace, double *x) {
  memcpy(x, laplace->accepted, laplace->tape->parameters * sizeof *x);
}

shoal_mode shoal_laplace_mode(const shoal_laplace *laplace) {
  return laplace->mode;
}

double shoal_laplace_value(shoal_laplace *laplace, double tolerance) {
  shoal_laplace *l = laplace;
  if (!shoal_laplace_find_mode(l, tolerance))
    return NAN;
  return l->mode.joint + (l->mode.log_determinant - (double)l->integrated_count * log_two_pi) / 2;
}

/* The derivative of log det H / 2 by an entry is half the inverse's, and twice that off the diagonal. */
static void weigh_entries(shoal_laplace *l) {
  shoal_sparse *h = &l->hessian;
  shoal_sparse_invert(h);
  for (int column = 0; column < h->size; column++) {
    if (l->held[column])
      continue;
    l->program.adjoints[h->nodes[h->starts[column]]] += h->inverse_diagonal[column] / 2;
    for (int entry = h->starts[column] + 1; entry < h->starts[column + 1]; entry++)
      l->program.adjoints[h->nodes[entry]] += h->inverse[h->mirrors[entry]];
  }
}

/* One sweep gives the derivatives with the modes held still. The modes move by -H^-1 times the derivative of
 * the inner gradient, so a second sweep, back from that gradient, adds their share. */
void shoal_laplace_gradient(shoal_laplace *laplace, double *gradient) {
  shoal_laplace *l = laplace;
  double *adjoints = l->program.adjoints;
  memset(adjoints, 0, l->program.count * sizeof *adjoints);
  adjoints[l->objective] = 1;
  weigh_entries(l);
  shoal_program_reverse(&l->program, SHOAL_STAGE_HESSIAN);
  for (size_t row = 0; row < l->effect_count; row++)
    l->step[row] = l->held[row] ? 0 : adjoints[l->hessian.effects[row]];
  shoal_sparse_solve(&l->hessian, l->step);
  memset(adjoints + l->inputs, 0, (l->program.end[SHOAL_STAGE_GRADIENT] - l->inputs) * sizeof *adjoints);
  for (size_t row = 0; row < l->effect_count; row++)
    adjoints[l->gradient_nodes[row]] -= l->step[row];
  shoal_program_reverse(&l->program, SHOAL_STAGE_GRADIENT);
  for (size_t index = 0; index < l->parameter_count; index++)
    gradient[index] = adjoints[l->parameters[index]];
}

static double value_at(void *context, const double *parameters) {
  shoal_laplace *l = context;
  shoal_laplace_point(l, l->program.values);
  for (size_t index = 0; index < l->parameter_count; index++)
    l->program.values[l->parameters[index]] = parameters[index];
  return shoal_laplace_value(l, SHOAL_MODE_TOLERANCE);
}

static void gradient_there(void *context, double *gradient) {
  shoal_laplace_gradient(context, gradient);
}

static void accept(void *context) {
  shoal_laplace *l = context;
  memcpy(l->accepted, l->program.values, l->tape->parameters * sizeof *l->accepted);
}

shoal_objective shoal_laplace_objective(shoal_laplace *laplace) {
  return (shoal_objective){.size = laplace->parameter_count,
                           .context = laplace,
                           .value = value_at,
                           .gradient = gradient_there,
                           .accept = accept,
                           .hessian = shoal_laplace_hessian,
                           .is_marginal = true};
}
