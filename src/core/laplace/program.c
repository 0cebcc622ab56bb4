/* Running a program forwards for values, and backwards for derivatives. */
#include "core/laplace/program.h"

#include "core/tape_internal.h"

#define INLINE static inline __attribute__((always_inline))

/* Gives each common operation a loop of its own, in which the compiler knows the operation. */
#define WITH_KNOWN_OPERATION(loop, program, run)                                                             \
  switch ((run).operation) {                                                                                 \
    KNOWN(loop, program, run, SHOAL_OP_ADD)                                                                  \
    KNOWN(loop, program, run, SHOAL_OP_SUBTRACT)                                                             \
    KNOWN(loop, program, run, SHOAL_OP_MULTIPLY)                                                             \
    KNOWN(loop, program, run, SHOAL_OP_CHAIN)                                                                \
    KNOWN(loop, program, run, SHOAL_OP_DIVIDE)                                                               \
    KNOWN(loop, program, run, SHOAL_OP_NEGATE)                                                               \
    KNOWN(loop, program, run, SHOAL_OP_SQUARE)                                                               \
  default:                                                                                                   \
    loop(program, run, (run).operation);                                                                     \
  }
#define KNOWN(loop, program, run, operation)                                                                 \
  case operation:                                                                                            \
    loop(program, run, operation);                                                                           \
    break;

INLINE double value_of(int operation, double a, double b) {
  switch (operation) {
  case SHOAL_OP_ADD:
    return a + b;
  case SHOAL_OP_SUBTRACT:
    return a - b;
  case SHOAL_OP_MULTIPLY:
    return a * b;
  case SHOAL_OP_CHAIN:
    return shoal_chain(a, b);
  case SHOAL_OP_DIVIDE:
    return a / b;
  case SHOAL_OP_NEGATE:
    return -a;
  case SHOAL_OP_SQUARE:
    return a * a;
  default:
    return shoal_graph_operate(operation, a, b);
  }
}

INLINE void forwards(const shoal_program *program, shoal_run run, int operation) {
  double *values = program->values;
  const shoal_operands *operands = program->operands;
  for (size_t node = run.first; node < run.end; node++)
    values[node] = value_of(operation, values[operands[node].a], values[operands[node].b]);
}

void shoal_program_run(shoal_program *program, shoal_stage stage) {
  for (size_t index = program->first_run[stage]; index < program->first_run[stage + 1]; index++)
    WITH_KNOWN_OPERATION(forwards, program, program->runs[index])
}

typedef struct shares {
  double a, b;
} shares;

static shares rare_shares(int operation, double adjoint, double a, double b) {
  if (operation == SHOAL_OP_DIGAMMA || operation == SHOAL_OP_TRIGAMMA)
    return (shares){
        shoal_chain(adjoint, operation == SHOAL_OP_DIGAMMA ? shoal_trigamma(a) : shoal_tetragamma(a)), 0};
  double values[] = {a, b, 0};
  shoal_step step = {.operation = (shoal_operation)operation, .node = 2, .a = 0, .b = 1};
  shoal_steps_forward(&step, 1, values);
  return (shares){shoal_chain(adjoint, step.da), shoal_chain(adjoint, step.db)};
}

/* What an operation passes back to its operands. */
INLINE shares shares_of(int operation, double adjoint, double a, double b, double value) {
  switch (operation) {
  case SHOAL_OP_ADD:
    return (shares){adjoint, adjoint};
  case SHOAL_OP_SUBTRACT:
    return (shares){adjoint, -adjoint};
  case SHOAL_OP_MULTIPLY:
  case SHOAL_OP_CHAIN:
    return (shares){shoal_chain(adjoint, b), shoal_chain(adjoint, a)};
  case SHOAL_OP_DIVIDE:
    adjoint = shoal_chain(adjoint, 1 / b);
    return (shares){adjoint, -shoal_chain(adjoint, value)};
  case SHOAL_OP_NEGATE:
    return (shares){-adjoint, 0};
  case SHOAL_OP_SQUARE:
    return (shares){shoal_chain(adjoint, 2 * a), 0};
  case SHOAL_OP_EXP:
    return (shares){shoal_chain(adjoint, value), 0};
  case SHOAL_OP_LOG:
    return (shares){shoal_chain(adjoint, 1 / a), 0};
  default:
    return rare_shares(operation, adjoint, a, b);
  }
}

INLINE void backwards(const shoal_program *program, shoal_run run, int operation) {
  const double *values = program->values;
  double *adjoints = program->adjoints;
  for (size_t node = run.end; node-- > run.first;) {
    shoal_operands of = program->operands[node];
    shares passed = shares_of(operation, adjoints[node], values[of.a], values[of.b], values[node]);
    adjoints[of.a] += passed.a;
    if (operation < SHOAL_OP_NEGATE || operation == SHOAL_OP_CHAIN)
      adjoints[of.b] += passed.b;
  }
}

void shoal_program_reverse(shoal_program *program, shoal_stage last) {
  for (size_t index = program->first_run[last + 1]; index-- > 0;)
    WITH_KNOWN_OPERATION(backwards, program, program->runs[index])
}
