/* What the Laplace approximation's source files share. */
#ifndef SHOAL_CORE_LAPLACE_INTERNAL_H
#define SHOAL_CORE_LAPLACE_INTERNAL_H

#include "core/laplace/laplace.h"
#include "core/laplace/program.h"
#include "core/laplace/sparse.h"

struct shoal_laplace {
  shoal_pool pool;
  shoal_tape *tape;
  shoal_program program; /* its inputs hold the point that is being tried */
  shoal_sparse hessian;
  size_t inputs, parameter_count, effect_count, integrated_count;
  shoal_node objective;
  shoal_node *parameters;
  shoal_mode mode;
  bool factored;    /* whether `hessian` has factors, from here or from somewhere near */
  double *accepted; /* by the tape's parameters: the point that the search last accepted */
  double *vector;   /* as long, for work */
  double *slopes;   /* G: for each row, a vector by parameter */
  double *ahead;    /* by parameter, for work */
  double *spans;    /* by parameter: the step of its difference */
  /* By row of the Hessian. */
  shoal_node *gradient_nodes;
  bool *held;
  double *gradient, *step, *origin;
};

/* Moves the random effects to their mode, until the squared Newton step is under `tolerance` squared standard
 * errors. Sets `mode`. If it is found, the program's values and the factors are those at the mode. */
bool shoal_laplace_find_mode(shoal_laplace *laplace, double tolerance);

/* The marginal objective at the program's parameters, searching from its random effects. NaN without a mode.
 */
double shoal_laplace_value(shoal_laplace *laplace, double tolerance);

/* At the latest value, which must be finite. */
void shoal_laplace_gradient(shoal_laplace *laplace, double *gradient);

/* As shoal_objective's `hessian`. Sets `slopes`. */
shoal_status shoal_laplace_hessian(void *context, const shoal_hessian_request *request, shoal_error *error);

/* The tolerance of the modes. The log determinant's error is of first order in theirs. */
#define SHOAL_MODE_TOLERANCE 1e-18

#endif
