#include "core/laplace/sparse.h"

#include <amd.h>
#include <ldl.h>
#include <math.h>
#include <string.h>

/* A pivot this small beside its diagonal is rounding error. */
static const double singular = 1e-13;

/* Far beyond what could be factored in useful time, and short of what overflows LDL's integers. */
static const double most_factor_entries = 2e8;

/* Stores the entries by columns, with the effect of each node in the row that `row_of` gives. */
static void arrange(shoal_sparse *m, const shoal_graph *graph, const int *row_of) {
  memset(m->starts, 0, ((size_t)m->size + 1) * sizeof *m->starts);
  for (const shoal_entry *entry = graph->entries; entry < graph->entries + graph->entry_count; entry++)
    m->starts[1 +
              (row_of[entry->row] > row_of[entry->column] ? row_of[entry->row] : row_of[entry->column])]++;
  for (int column = 0; column < m->size; column++) {
    m->starts[column + 1] += m->starts[column];
    m->lengths[column] = 1;
  }
  for (const shoal_entry *entry = graph->entries; entry < graph->entries + graph->entry_count; entry++) {
    int a = row_of[entry->row];
    int b = row_of[entry->column];
    int column = a > b ? a : b;
    int place = m->starts[column] + (a == b ? 0 : m->lengths[column]++);
    m->rows[place] = a + b - column;
    m->nodes[place] = entry->node;
    m->effects[b] = entry->column;
  }
}

static bool order(shoal_sparse *m, const shoal_graph *graph, int *row_of) {
  double info[AMD_INFO];
  for (int node = 0, row = 0; node < (int)graph->inputs; node++)
    row_of[node] = graph->terms[node].random ? row++ : 0;
  arrange(m, graph, row_of);
  if (amd_order(m->size, m->starts, m->rows, m->pattern, NULL, info) < AMD_OK ||
      info[AMD_LNZ] > most_factor_entries)
    return false;
  for (int row = 0; row < m->size; row++)
    row_of[m->effects[m->pattern[row]]] = row;
  arrange(m, graph, row_of);
  return true;
}

/* LDL lists the rows of L as it factors, so this factors the identity. */
static void find_mirrors(shoal_sparse *m) {
  for (int column = 0; column < m->size; column++)
    m->values[m->starts[column]] = 1;
  shoal_sparse_factor(m);
  int *next = memcpy(m->lengths, m->factor_starts, (size_t)m->size * sizeof *next);
  for (int column = 0; column < m->size; column++) {
    for (int entry = m->starts[column] + 1; entry < m->starts[column + 1]; entry++) {
      while (m->factor_rows[next[m->rows[entry]]] < column)
        next[m->rows[entry]]++;
      m->mirrors[entry] = next[m->rows[entry]];
    }
  }
}

void shoal_sparse_analyse(shoal_sparse *matrix, const shoal_graph *graph, shoal_pool *pool) {
  shoal_sparse *m = matrix;
  size_t size = 0;
  for (size_t node = 0; node < graph->inputs; node++)
    size += graph->terms[node].random;
  m->size = (int)size;
  int **by_row[] = {&m->starts, &m->factor_starts, &m->parents, &m->lengths, &m->pattern, &m->flags};
  for (size_t index = 0; index < sizeof by_row / sizeof *by_row; index++)
    *by_row[index] = shoal_pool_take(pool, size + 1, sizeof(int));
  m->effects = shoal_pool_take(pool, size, sizeof *m->effects);
  m->pivots = shoal_pool_take(pool, size, sizeof *m->pivots);
  m->inverse_diagonal = shoal_pool_take(pool, size, sizeof *m->inverse_diagonal);
  m->work = shoal_pool_take(pool, size, sizeof *m->work);
  m->rows = shoal_pool_take(pool, graph->entry_count, sizeof *m->rows);
  m->nodes = shoal_pool_take(pool, graph->entry_count, sizeof *m->nodes);
  m->mirrors = shoal_pool_take(pool, graph->entry_count, sizeof *m->mirrors);
  m->values = shoal_pool_take(pool, graph->entry_count, sizeof *m->values);
  int *row_of = shoal_pool_take(pool, graph->inputs, sizeof *row_of);
  pool->failed = pool->failed || !order(m, graph, row_of);
  if (pool->failed)
    return;
  ldl_symbolic(m->size, m->starts, m->rows, m->factor_starts, m->parents, m->lengths, m->flags, NULL, NULL);
  size_t entries = (size_t)m->factor_starts[size];
  m->factor_rows = shoal_pool_take(pool, entries, sizeof *m->factor_rows);
  m->factor = shoal_pool_take(pool, entries, sizeof *m->factor);
  m->inverse = shoal_pool_take(pool, entries, sizeof *m->inverse);
  if (!pool->failed)
    find_mirrors(m);
}

int shoal_sparse_factor(shoal_sparse *matrix) {
  shoal_sparse *m = matrix;
  int factored = ldl_numeric(m->size, m->starts, m->rows, m->values, m->factor_starts, m->parents, m->lengths,
                             m->factor_rows, m->factor, m->pivots, m->work, m->pattern, m->flags, NULL, NULL);
  for (int row = 0; row < factored; row++)
    if (!(m->pivots[row] > singular * fabs(m->values[m->starts[row]])))
      return row;
  return factored;
}

bool shoal_sparse_is_indefinite(const shoal_sparse *matrix, int row) {
  return matrix->pivots[row] < -1e-7 * fabs(matrix->values[matrix->starts[row]]);
}

void shoal_sparse_solve(const shoal_sparse *matrix, double *x) {
  ldl_lsolve(matrix->size, x, matrix->factor_starts, matrix->factor_rows, matrix->factor);
  ldl_dsolve(matrix->size, x, matrix->pivots);
  ldl_ltsolve(matrix->size, x, matrix->factor_starts, matrix->factor_rows, matrix->factor);
}

/* Unlike LDL's solver this passes over zeros, and a quantity's gradient is mostly zeros. */
void shoal_sparse_whiten(const shoal_sparse *matrix, double *x) {
  for (int column = 0; column < matrix->size; column++) {
    double solved = x[column];
    if (solved == 0)
      continue;
    for (int entry = matrix->factor_starts[column]; entry < matrix->factor_starts[column + 1]; entry++)
      x[matrix->factor_rows[entry]] -= matrix->factor[entry] * solved;
    x[column] = solved / sqrt(matrix->pivots[column]);
  }
}

void shoal_sparse_colour(const shoal_sparse *matrix, double *x) {
  for (int row = 0; row < matrix->size; row++)
    x[row] /= sqrt(matrix->pivots[row]);
  ldl_ltsolve(matrix->size, x, matrix->factor_starts, matrix->factor_rows, matrix->factor);
}

double shoal_sparse_log_determinant(const shoal_sparse *matrix) {
  double sum = 0;
  for (int row = 0; row < matrix->size; row++)
    sum += shoal_operate(SHOAL_OP_LOG, matrix->pivots[row], 0);
  return sum;
}

/* With Z the inverse, Z[i, j] = -sum over k > j of Z[i, k] L[k, j]. The rows of a column below k are all
 * among those of column k. */
static void invert_column(shoal_sparse *m, int column) {
  const int *rows = m->factor_rows;
  const double *factor = m->factor;
  double *inverse = m->inverse;
  int first = m->factor_starts[column];
  int end = m->factor_starts[column + 1];
  memset(inverse + first, 0, (size_t)(end - first) * sizeof *inverse);
  double diagonal = 1 / m->pivots[column];
  for (int k = first; k < end; k++) {
    double weight = factor[k];
    double sum = inverse[k] - m->inverse_diagonal[rows[k]] * weight;
    for (int i = k + 1, known = m->factor_starts[rows[k]]; i < end; i++, known++) {
      while (rows[known] != rows[i])
        known++;
      double value = inverse[known];
      inverse[i] -= value * weight;
      sum -= value * factor[i];
    }
    inverse[k] = sum;
    diagonal -= sum * weight;
  }
  m->inverse_diagonal[column] = diagonal;
}

void shoal_sparse_invert(shoal_sparse *matrix) {
  for (int column = matrix->size; column-- > 0;)
    invert_column(matrix, column);
}
