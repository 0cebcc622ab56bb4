/* A sparse symmetric matrix H and its factors L D L'. SuiteSparse's AMD and LDL use no BLAS, so they give the
 * same bits on every CPU. */
#ifndef SHOAL_CORE_LAPLACE_SPARSE_H
#define SHOAL_CORE_LAPLACE_SPARSE_H

#include "core/laplace/graph.h"
#include "core/laplace/pool.h"

/* Rows are in the order of elimination. */
typedef struct shoal_sparse {
  int size;
  shoal_node *effects; /* by row: the random effect's node */
  int *starts, *rows;  /* the upper triangle by columns, each with its diagonal first */
  shoal_node *nodes;   /* by entry: where its value is worked out */
  int *mirrors;        /* by entry off the diagonal: its place in L */
  double *values;
  int *factor_starts, *factor_rows; /* L by columns, without its unit diagonal */
  double *factor, *pivots;
  double *inverse, *inverse_diagonal; /* of H, where L has entries */
  int *parents, *lengths, *pattern, *flags;
  double *work;
} shoal_sparse;

/* Orders the graph's Hessian and finds the pattern of L. */
void shoal_sparse_analyse(shoal_sparse *matrix, const shoal_graph *graph, shoal_pool *pool);

/* Returns the first row whose pivot is not clearly positive, or `size` when H is positive definite. */
int shoal_sparse_factor(shoal_sparse *matrix);

/* After a factorisation that failed at `row`: whether the pivot is clearly negative, rather than zero. */
bool shoal_sparse_is_indefinite(const shoal_sparse *matrix, int row);

/* The rest need the factors. These replace x by H^-1 x, by D^-1/2 L^-1 x, and by L'^-1 D^-1/2 x. */
void shoal_sparse_solve(const shoal_sparse *matrix, double *x);
void shoal_sparse_whiten(const shoal_sparse *matrix, double *x);
void shoal_sparse_colour(const shoal_sparse *matrix, double *x);

double shoal_sparse_log_determinant(const shoal_sparse *matrix);

/* Sets `inverse` and `inverse_diagonal` (Takahashi, Fagan and Chin 1973). */
void shoal_sparse_invert(shoal_sparse *matrix);

#endif
