#include "bind/state.h"

#include "bind/embedded.h"
#include "core/memory.h"

#include <lualib.h>
#include <stdio.h>

static int load_embedded(lua_State *L) {
  const shoal_embedded_script *script = &shoal_embedded_scripts[lua_tointeger(L, lua_upvalueindex(1))];
  if (luaL_loadbufferx(L, (const char *)script->bytecode, script->size, script->chunk_name, "b") != LUA_OK)
    return lua_error(L);
  lua_pushstring(L, script->module);
  lua_call(L, 1, 1);
  return 1;
}

static void preload_modules(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  luaL_setfuncs(L, shoal_native_modules, 0);
  for (lua_Integer index = 0; shoal_embedded_scripts[index].module; index++) {
    lua_pushinteger(L, index);
    lua_pushcclosure(L, load_embedded, 1);
    lua_setfield(L, -2, shoal_embedded_scripts[index].module);
  }
  lua_pop(L, 1);
}

void shoal_push_function(lua_State *L, const char *module, const char *name) {
  lua_getglobal(L, "require");
  lua_pushstring(L, module);
  lua_call(L, 1, 1);
  lua_getfield(L, -1, name);
  lua_remove(L, -2);
}

static int prepare(lua_State *L) {
  luaL_openlibs(L);
  preload_modules(L);
  shoal_push_function(L, "shoal.internal.runtime.environment", "prepare");
  lua_call(L, 0, 0);
  return 0;
}

static void *resize(void *heap, void *block, size_t old_size, size_t size) {
  return shoal_heap_resize(heap, block, old_size, size);
}

static void show_warning(void *context, const char *piece, int continues) {
  (void)context;
  if (continues || piece[0] != '@')
    (void)fprintf(stderr, "%s%s", piece, continues ? "" : "\n");
}

/* A sanitizer sees only the objects that come from malloc. */
static lua_State *empty_state(void) {
  if (SHOAL_SANITIZED)
    return luaL_newstate();
  shoal_heap *heap = shoal_heap_new();
  lua_State *L = heap ? lua_newstate(resize, heap) : NULL;
  if (!L)
    shoal_heap_free(heap);
  return L;
}

void shoal_state_close(lua_State *L) {
  void *heap = NULL;
  lua_getallocf(L, &heap);
  lua_close(L);
  shoal_heap_free(heap);
}

lua_State *shoal_state_new(void) {
  lua_State *L = empty_state();
  if (!L)
    return NULL;
  lua_setwarnf(L, show_warning, NULL);
  lua_pushcfunction(L, prepare);
  if (lua_pcall(L, 0, 0, 0) != LUA_OK) {
    shoal_state_close(L);
    return NULL;
  }
  return L;
}
