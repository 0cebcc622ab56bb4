/* shoal.native.raw: `next`, `rawget` and `rawlen` that see the content of Shoal's read-only tables, which are
 * empty stand-ins. These have the metamethods __next and __rawget. */
#include "bind/embedded.h"

/* Calls the metamethod on the first two arguments, if there is one. */
static int call_metamethod(lua_State *L, const char *name, int results) {
  if (luaL_getmetafield(L, 1, name) == LUA_TNIL)
    return 0;
  lua_insert(L, 1);
  lua_call(L, 2, results);
  return 1;
}

static int next(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_settop(L, 2);
  if (call_metamethod(L, "__next", LUA_MULTRET))
    return lua_gettop(L);
  if (lua_next(L, 1))
    return 2;
  lua_pushnil(L);
  return 1;
}

static int get(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  luaL_checkany(L, 2);
  lua_settop(L, 2);
  if (!call_metamethod(L, "__rawget", 1))
    lua_rawget(L, 1);
  return 1;
}

static int length(lua_State *L) {
  luaL_argexpected(L, lua_istable(L, 1) || lua_type(L, 1) == LUA_TSTRING, 1, "table or string");
  int is_stand_in = luaL_getmetafield(L, 1, "__next") != LUA_TNIL;
  lua_pushinteger(L, is_stand_in ? luaL_len(L, 1) : (lua_Integer)lua_rawlen(L, 1));
  return 1;
}

SHOAL_MODULE(raw);
SHOAL_MODULE(raw) {
  static const luaL_Reg functions[] = {{"next", next}, {"rawget", get}, {"rawlen", length}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
