/* What the methods of a tape share. Vectors are Lua lists. */
#ifndef SHOAL_BIND_RECORDING_H
#define SHOAL_BIND_RECORDING_H

#include "bind/traced.h"

#include <lauxlib.h>

#define SHOAL_RECORDING "shoal.tape"

/* The first argument. */
shoal_recording *shoal_check_recording(lua_State *L);
shoal_recording *shoal_check_finished(lua_State *L);

void shoal_check_tape_status(lua_State *L, shoal_status status, const shoal_error *error);
shoal_node shoal_check_own(lua_State *L, const shoal_recording *recording, int index);

/* These two leave the storage on the stack. */
double *shoal_scratch(lua_State *L, size_t count);
double *shoal_check_vector(lua_State *L, int index, size_t count);

void shoal_push_vector(lua_State *L, size_t count, const double *vector);

/* The methods that search, and that describe a search's uncertainty. */
extern const luaL_Reg shoal_search_methods[];

#endif
