/* Reads numbers that may differ by member. Where they do, the plan has { by_member = { first's, ... } }. */
#include "bind/reader.h"

#include <lauxlib.h>

/* `false` stands for a member that lacks the field. The list is on top of the stack, above its table. */
static void refuse_gaps(lua_State *L) {
  for (lua_Integer member = (lua_Integer)lua_rawlen(L, -1); member > 0; member--) {
    if (lua_rawgeti(L, -1, member) == LUA_TBOOLEAN) {
      lua_getfield(L, -3, "refusal");
      lua_error(L);
    }
    lua_pop(L, 1);
  }
}

/* Pushes a list of the members' values, with one item if they agree and none for nil. Returns its length. */
static int push_members(lua_State *L, const char *field) {
  luaL_checkstack(L, 8, NULL);
  if (lua_getfield(L, -1, field) == LUA_TTABLE) {
    if (lua_getfield(L, -1, "by_member") == LUA_TTABLE) {
      refuse_gaps(L);
      lua_remove(L, -2);
      return (int)lua_rawlen(L, -1);
    }
    lua_pop(L, 1);
  }
  lua_createtable(L, 1, 0);
  lua_insert(L, -2);
  lua_rawseti(L, -2, 1);
  return (int)lua_rawlen(L, -1);
}

/* Of the number or list on top of the stack. */
static int length_of(lua_State *L) {
  return lua_istable(L, -1) ? (int)lua_rawlen(L, -1) : 1;
}

static int longest(lua_State *L, int members) {
  int count = 0;
  for (int member = 1; member <= members; member++) {
    lua_rawgeti(L, -1, member);
    count = length_of(L) > count ? length_of(L) : count;
    lua_pop(L, 1);
  }
  return count;
}

/* A list that ends early repeats its last row. */
static void copy_member(lua_State *L, const shoal_varying *varying, int width, double *values) {
  int length = length_of(L);
  ptrdiff_t stride = varying->members;
  if (!lua_istable(L, -1))
    values[0] = lua_tonumber(L, -1);
  else
    for (int index = 0; index < length; index++) {
      lua_rawgeti(L, -1, index + 1);
      values[index * stride] = lua_tonumber(L, -1);
      lua_pop(L, 1);
    }
  for (int index = length; index < varying->count; index++)
    values[index * stride] = values[(index - width) * stride];
}

shoal_varying shoal_read_varying_rows(const shoal_reader *reader, const char *field, int rows, int width) {
  lua_State *L = reader->L;
  shoal_varying varying = {.members = push_members(L, field)};
  varying.count = longest(L, varying.members);
  double *values =
      shoal_read_allocate(reader, (size_t)varying.count * (size_t)varying.members, sizeof *values);
  for (int member = 0; member < varying.members; member++) {
    lua_rawgeti(L, -1, member + 1);
    int length = length_of(L);
    if (length < width || length > rows * width || (width > 0 && length % width != 0))
      luaL_error(L, "internal error: the plan's %s has %d numbers, not rows of %d", field, length, width);
    copy_member(L, &varying, width, values + member);
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
  varying.values = varying.members > 0 ? values : NULL;
  return varying;
}

shoal_varying shoal_read_varying(const shoal_reader *reader, const char *field, int count) {
  return shoal_read_varying_rows(reader, field, 1, count);
}

shoal_varying shoal_read_varying_choice(const shoal_reader *reader, const char *field,
                                        const char *const *words) {
  lua_State *L = reader->L;
  int members = push_members(L, field);
  double *values = shoal_read_allocate(reader, (size_t)members, sizeof *values);
  for (int member = 0; member < members; member++) {
    lua_rawgeti(L, -1, member + 1);
    values[member] = luaL_checkoption(L, lua_gettop(L), NULL, words);
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
  return (shoal_varying){values, 1, members};
}
