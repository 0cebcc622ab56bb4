/* shoal.native.jobs: runs packed Lua functions, each in a new state. See lua/shoal/internal/runtime/jobs.lua.
 */
#include "bind/embedded.h"
#include "bind/interrupt.h"
#include "bind/progress.h"
#include "bind/state.h"
#include "core/fail.h"
#include "engine/parallel.h"

#include <stdlib.h>
#include <string.h>

enum { PARCELS = 1, THREADS, PROGRESS };

typedef struct job {
  const char *parcel;
  char *reply;
  size_t parcel_size, reply_size;
} job;

/* A userdata, so that the replies are freed whatever happens. */
typedef struct batch {
  lua_State *L;
  size_t count;
  job jobs[];
} batch;

static int release(lua_State *L) {
  batch *self = lua_touserdata(L, 1);
  for (; self->count > 0; self->count--)
    free(self->jobs[self->count - 1].reply);
  return 0;
}

static int work(lua_State *L) {
  job *self = lua_touserdata(L, 1);
  shoal_push_function(L, "shoal.internal.runtime.jobs", "work");
  lua_pushlstring(L, self->parcel, self->parcel_size);
  lua_call(L, 1, 1);
  const char *reply = luaL_checklstring(L, -1, &self->reply_size);
  if (!(self->reply = malloc(self->reply_size)))
    return luaL_error(L, "not enough memory");
  memcpy(self->reply, reply, self->reply_size);
  return 0;
}

static shoal_status run_job(void *context, int worker, size_t task, shoal_error *error) {
  (void)worker;
  lua_State *L = shoal_worker_state_new();
  if (!L)
    return shoal_fail(error, SHOAL_NO_MEMORY, "not enough memory for a worker's Lua state");
  lua_pushcfunction(L, work);
  lua_pushlightuserdata(L, &((batch *)context)->jobs[task]);
  shoal_status status = SHOAL_OK;
  if (lua_pcall(L, 1, 0, 0) != LUA_OK)
    status = shoal_fail(error, SHOAL_CALLBACK, "a worker failed: %s", lua_tostring(L, -1));
  shoal_worker_state_close(L);
  return status;
}

static shoal_status watch(void *context, size_t finished, shoal_error *error) {
  const batch *self = context;
  return shoal_show_progress(self->L, PROGRESS, (double)finished / (double)self->count, error);
}

static batch *push_batch(lua_State *L) {
  size_t count = lua_rawlen(L, PARCELS);
  batch *self = lua_newuserdatauv(L, sizeof *self + count * sizeof(job), 0);
  *self = (batch){.L = L};
  lua_newtable(L);
  lua_pushcfunction(L, release);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  for (; self->count < count; self->count++) {
    job *next = &self->jobs[self->count];
    *next = (job){0};
    lua_rawgeti(L, PARCELS, (lua_Integer)self->count + 1);
    next->parcel = luaL_checklstring(L, -1, &next->parcel_size);
    lua_pop(L, 1);
  }
  return self;
}

/* run(parcels, threads, progress) -> replies */
static int run(lua_State *L) {
  luaL_checktype(L, PARCELS, LUA_TTABLE);
  int threads = (int)luaL_checkinteger(L, THREADS);
  luaL_checktype(L, PROGRESS, LUA_TFUNCTION);
  batch *self = push_batch(L);
  shoal_error error;
  if (shoal_run_tasks(&(shoal_tasks){self->count, threads, self, run_job, watch}, &error) != SHOAL_OK)
    return luaL_error(L, "%s", error.message);
  lua_newtable(L);
  for (size_t index = 0; index < self->count; index++) {
    lua_pushlstring(L, self->jobs[index].reply, self->jobs[index].reply_size);
    lua_rawseti(L, -2, (lua_Integer)index + 1);
  }
  return 1;
}

SHOAL_MODULE(jobs);
SHOAL_MODULE(jobs) {
  static const luaL_Reg functions[] = {{"run", run}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
