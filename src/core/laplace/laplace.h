/* The Laplace approximation. With J the tape's objective, u its minimum over n random effects and H its
 * Hessian there, the marginal objective is J + log det H / 2 - n log(2 pi) / 2. One thread uses it at a time.
 */
#ifndef SHOAL_CORE_LAPLACE_LAPLACE_H
#define SHOAL_CORE_LAPLACE_LAPLACE_H

#include "core/objective.h"

typedef struct shoal_laplace shoal_laplace;

typedef enum shoal_mode_cause {
  SHOAL_MODE_FOUND,
  SHOAL_MODE_SINGULAR,
  SHOAL_MODE_INDEFINITE,
  SHOAL_MODE_NOT_FINITE,
  SHOAL_MODE_UNSETTLED,
} shoal_mode_cause;

/* How the latest search for the random effects ended. */
typedef struct shoal_mode {
  shoal_mode_cause cause;
  size_t effect; /* which of the tape's parameters is at fault */
  double joint, log_determinant;
} shoal_mode;

/* `random` marks some of the tape's parameters; the rest, in order, are the marginal objective's. The tape's
 * first `inputs` nodes are its parameters and all the data that may be replaced. NULL when memory runs out.
 */
shoal_laplace *shoal_laplace_new(shoal_tape *tape, size_t inputs, const bool *random);
void shoal_laplace_free(shoal_laplace *laplace);

shoal_objective shoal_laplace_objective(shoal_laplace *laplace);

/* Forgets all earlier searches, and reads the tape's data. The random effects start from `x`, and stay there
 * if their bounds are equal. The three vectors are by the tape's parameters. */
void shoal_laplace_start(shoal_laplace *laplace, const double *x, const double *lower, const double *upper);

/* Keeps only the marginal objective's parameters, at the front of a vector by the tape's. */
void shoal_laplace_narrow(const shoal_laplace *laplace, double *vector);

/* Sets `x` to the parameters and modes that the search last accepted. */
void shoal_laplace_point(const shoal_laplace *laplace, double *x);

shoal_mode shoal_laplace_mode(const shoal_laplace *laplace);

/* These two follow a search by `optimiser` that was not quick and ended positive definite, and their vectors
 * are by the tape's parameters. Var(u) = H^-1 + G Var(parameters) G', where G is the modes' slope by the
 * parameters. The first is as shoal_optimiser_loadings, and the second as shoal_optimiser_deviation. */
void shoal_laplace_loadings(shoal_laplace *laplace, shoal_optimiser *optimiser, double *gradient);
void shoal_laplace_deviation(shoal_laplace *laplace, shoal_optimiser *optimiser, double *errors);

#endif
