/* shoal.native.quantiles: the quantiles of many columns, on several threads. */
#include "bind/column.h"
#include "bind/embedded.h"
#include "core/fail.h"
#include "core/resampling.h"
#include "engine/parallel.h"
#include "shoal/statistics.h"

#include <stdlib.h>

enum { POOLS = 1, WEIGHTS, PROBABILITIES, RULE, THREADS };
enum { VALUES_PER_THREAD = 1 << 18 }; /* fewer do not repay starting one */

static const char *const rules[] = {[SHOAL_QUANTILE_TYPE7] = "type7", [SHOAL_QUANTILE_ORDER] = "order", NULL};

typedef struct batch {
  shoal_quantile_request request; /* its samples are those of all pools, end to end */
  size_t pools, capacity;
  shoal_quantile_workspace **workspaces;
  shoal_quantile_result *results;
} batch;

static shoal_status run_pool(void *context, int worker, size_t pool, shoal_error *error) {
  const batch *work = context;
  if (!work->workspaces[worker])
    work->workspaces[worker] = shoal_quantile_workspace_new(work->capacity);
  if (!work->workspaces[worker])
    return shoal_fail(error, SHOAL_NO_MEMORY, "not enough memory for the quantiles");
  shoal_quantile_request request = work->request;
  request.samples += pool * request.sample_count;
  return shoal_quantiles(&request, work->workspaces[worker], &work->results[pool], error);
}

static shoal_status run_batch(batch *work, int threads, shoal_error *error) {
  work->workspaces = calloc((size_t)threads, sizeof(shoal_quantile_workspace *));
  if (!work->workspaces)
    return shoal_fail(error, SHOAL_NO_MEMORY, "not enough memory for the quantiles");
  shoal_status status = SHOAL_OK;
  if (threads > 1)
    status = shoal_run_tasks(&(shoal_tasks){work->pools, threads, work, run_pool, NULL}, error);
  for (size_t pool = 0; threads == 1 && pool < work->pools && status == SHOAL_OK; pool++)
    status = run_pool(work, 0, pool, error);
  for (int worker = 0; worker < threads; worker++)
    shoal_quantile_workspace_free(work->workspaces[worker]);
  free(work->workspaces);
  return status;
}

static double number_at(lua_State *L, int list, size_t index) {
  lua_rawgeti(L, list, (lua_Integer)index + 1);
  double number = luaL_checknumber(L, -1);
  lua_pop(L, 1);
  return number;
}

static void read_samples(lua_State *L, batch *work) {
  size_t parts = work->request.sample_count;
  shoal_sample *samples = lua_newuserdatauv(L, work->pools * parts * sizeof *samples, 0);
  for (size_t pool = 0; pool < work->pools; pool++) {
    luaL_argcheck(L, lua_rawgeti(L, POOLS, (lua_Integer)pool + 1) == LUA_TTABLE, POOLS, "lists of columns");
    size_t size = 0;
    for (size_t part = 0; part < parts; part++) {
      lua_rawgeti(L, -1, (lua_Integer)part + 1);
      const shoal_column *column = shoal_check_column(L, -1);
      samples[pool * parts + part] =
          (shoal_sample){column->values, column->count, number_at(L, WEIGHTS, part)};
      size += column->count;
      lua_pop(L, 1);
    }
    work->capacity = size > work->capacity ? size : work->capacity;
    lua_pop(L, 1);
  }
  work->request.samples = samples;
}

static void push_results(lua_State *L, const batch *work) {
  lua_newtable(L);
  for (size_t pool = 0; pool < work->pools; pool++) {
    lua_createtable(L, (int)work->request.count, 1);
    for (size_t i = 0; i < work->request.count; i++) {
      lua_pushnumber(L, work->results[pool].quantiles[i]);
      lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_pushinteger(L, (lua_Integer)work->results[pool].missing);
    lua_setfield(L, -2, "missing");
    lua_rawseti(L, -2, (lua_Integer)pool + 1);
  }
}

/* of(pools, weights, probabilities, rule, threads). A pool is a list of columns, one for each weight.
 * Returns { quantile, ..., missing = count } for each pool. */
static int quantiles_of(lua_State *L) {
  for (int list = POOLS; list <= PROBABILITIES; list++)
    luaL_checktype(L, list, LUA_TTABLE);
  double probabilities[SHOAL_MAX_QUANTILES];
  batch work = {.pools = lua_rawlen(L, POOLS),
                .request = {.sample_count = lua_rawlen(L, WEIGHTS),
                            .probabilities = probabilities,
                            .count = lua_rawlen(L, PROBABILITIES),
                            .rule = (shoal_quantile_rule)luaL_checkoption(L, RULE, "type7", rules)}};
  lua_Integer threads = luaL_optinteger(L, THREADS, 1);
  luaL_argcheck(L, threads >= 1, THREADS, "at least one thread");
  luaL_argcheck(L, work.request.count <= SHOAL_MAX_QUANTILES, PROBABILITIES, "too many");
  for (size_t i = 0; i < work.request.count; i++)
    probabilities[i] = number_at(L, PROBABILITIES, i);
  read_samples(L, &work);
  work.results = lua_newuserdatauv(L, work.pools * sizeof *work.results, 0);

  lua_Integer useful = work.pools > 1 ? (lua_Integer)(work.pools * work.capacity / VALUES_PER_THREAD) + 1 : 1;
  shoal_error error;
  if (run_batch(&work, (int)(threads < useful ? threads : useful), &error) != SHOAL_OK)
    return luaL_error(L, "%s", error.message);
  push_results(L, &work);
  return 1;
}

/* resampled_error({ pool }, weights, probability, rule) */
static int resampled_error(lua_State *L) {
  luaL_checktype(L, POOLS, LUA_TTABLE);
  luaL_checktype(L, WEIGHTS, LUA_TTABLE);
  double probability = luaL_checknumber(L, PROBABILITIES);
  batch work = {.pools = 1,
                .request = {.sample_count = lua_rawlen(L, WEIGHTS),
                            .probabilities = &probability,
                            .count = 1,
                            .rule = (shoal_quantile_rule)luaL_checkoption(L, RULE, "type7", rules)}};
  luaL_argcheck(L, work.request.sample_count > 0, WEIGHTS, "empty");
  read_samples(L, &work);
  const shoal_sample *samples = work.request.samples;
  for (size_t part = 0; part < work.request.sample_count; part++)
    luaL_argcheck(L, samples[part].count == samples->count && samples->count >= 3, POOLS,
                  "equal columns of at least 3");
  double standard_error = 0;
  shoal_error error;
  if (shoal_resampled_quantile_error(&work.request, &standard_error, &error) != SHOAL_OK)
    return luaL_error(L, "%s", error.message);
  lua_pushnumber(L, standard_error);
  return 1;
}

SHOAL_MODULE(quantiles);
SHOAL_MODULE(quantiles) {
  static const luaL_Reg functions[] = {
      {"of", quantiles_of}, {"resampled_error", resampled_error}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
