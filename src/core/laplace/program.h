/* A graph laid out to be run quickly: in stages, and within a stage in runs of one operation. */
#ifndef SHOAL_CORE_LAPLACE_PROGRAM_H
#define SHOAL_CORE_LAPLACE_PROGRAM_H

#include "core/laplace/graph.h"
#include "core/laplace/pool.h"

/* Each stage needs only those before it. The first is all that no random effect moves. */
typedef enum shoal_stage {
  SHOAL_STAGE_PARAMETERS,
  SHOAL_STAGE_OBJECTIVE,
  SHOAL_STAGE_GRADIENT,
  SHOAL_STAGE_HESSIAN,
  SHOAL_STAGES,
} shoal_stage;

typedef struct shoal_operands {
  shoal_node a, b;
} shoal_operands;

typedef struct shoal_run {
  int operation;
  shoal_node first, end;
} shoal_run;

typedef struct shoal_program {
  size_t count;
  double *values, *adjoints; /* the inputs come first, under the tape's numbers */
  shoal_operands *operands;
  shoal_run *runs;
  size_t first_run[SHOAL_STAGES + 1];
  size_t end[SHOAL_STAGES]; /* the node after each stage's last */
} shoal_program;

/* Renumbers the graph's objective, entries and inputs' gradient as nodes of the program. */
void shoal_program_lay_out(shoal_program *program, shoal_graph *graph, shoal_pool *pool);

void shoal_program_run(shoal_program *program, shoal_stage stage);

/* Carries the adjoints back from the stage `last` to the inputs. */
void shoal_program_reverse(shoal_program *program, shoal_stage last);

#endif
