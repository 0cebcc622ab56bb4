#include "bind/recording.h"

shoal_recording *shoal_check_recording(lua_State *L) {
  return luaL_checkudata(L, 1, SHOAL_RECORDING);
}

shoal_recording *shoal_check_finished(lua_State *L) {
  shoal_recording *recording = shoal_check_recording(L);
  luaL_argcheck(L, recording->optimiser, 1, "the tape is not finished");
  return recording;
}

void shoal_check_tape_status(lua_State *L, shoal_status status, const shoal_error *error) {
  if (status != SHOAL_OK)
    luaL_error(L, "%s", error->message);
}

double *shoal_scratch(lua_State *L, size_t count) {
  return lua_newuserdatauv(L, count * sizeof(double), 0);
}

double *shoal_check_vector(lua_State *L, int index, size_t count) {
  luaL_checktype(L, index, LUA_TTABLE);
  double *vector = shoal_scratch(L, count);
  for (size_t i = 0; i < count; i++) {
    lua_geti(L, index, (lua_Integer)i + 1);
    vector[i] = luaL_checknumber(L, -1);
    lua_pop(L, 1);
  }
  return vector;
}

void shoal_push_vector(lua_State *L, size_t count, const double *vector) {
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    lua_pushnumber(L, vector[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

shoal_node shoal_check_own(lua_State *L, const shoal_recording *recording, int index) {
  const shoal_traced *traced = shoal_test_traced(L, index);
  luaL_argcheck(L, traced && traced->recording == recording, 2, "not a traced number of this tape");
  return traced->node;
}
