#ifndef SHOAL_BIND_STATE_H
#define SHOAL_BIND_STATE_H

#include <lua.h>

/* The one factory for Lua states, the script's and each worker's. NULL when memory runs out. */
lua_State *shoal_state_new(void);
void shoal_state_close(lua_State *L);

/* Pushes require(module)[name]. Raises a Lua error on failure. */
void shoal_push_function(lua_State *L, const char *module, const char *name);

#endif
