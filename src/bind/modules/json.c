/* shoal.native.json: cJSON's printer and parser, for lua/shoal/internal/base/json.lua. */
#include "bind/embedded.h"

#include <cJSON.h>
#include <stdbool.h>
#include <string.h>

typedef struct document {
  cJSON *root;
  char *text;
} document;

static int release(lua_State *L) {
  document *owner = lua_touserdata(L, 1);
  cJSON_Delete(owner->root);
  cJSON_free(owner->text);
  *owner = (document){NULL, NULL};
  return 0;
}

static document *push_document(lua_State *L) {
  document *owner = lua_newuserdatauv(L, sizeof *owner, 0);
  *owner = (document){NULL, NULL};
  if (luaL_newmetatable(L, "shoal.json")) {
    lua_pushcfunction(L, release);
    lua_setfield(L, -2, "__close");
  }
  lua_setmetatable(L, -2);
  lua_toclose(L, -1);
  return owner;
}

static cJSON *new_item(const char *kind, const char *text) {
  if (strcmp(kind, "array") == 0)
    return cJSON_CreateArray();
  if (strcmp(kind, "object") == 0)
    return cJSON_CreateObject();
  return strcmp(kind, "string") == 0 ? cJSON_CreateString(text) : cJSON_CreateRaw(text);
}

static const char *text_field(lua_State *L, int node, const char *name) {
  lua_getfield(L, node, name);
  return lua_tostring(L, -1);
}

/* Adds the node on top of the stack, { kind, text?, key?, children... }, to `parent`, and pops it. */
static void add_node(lua_State *L, cJSON *parent) {
  luaL_checkstack(L, 5, "JSON is nested too deeply");
  int node = lua_gettop(L);
  const char *key = text_field(L, node, "key");
  const char *kind = text_field(L, node, "kind");
  cJSON *item = new_item(kind, text_field(L, node, "text"));
  if (!(key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))) {
    cJSON_Delete(item);
    luaL_error(L, "not enough memory");
    return;
  }
  for (lua_Integer child = 1; lua_rawgeti(L, node, child) == LUA_TTABLE; child++)
    add_node(L, item);
  lua_settop(L, node - 1);
}

/* print(node) -> text */
static int print(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  document *owner = push_document(L);
  owner->root = cJSON_CreateArray();
  lua_pushvalue(L, 1);
  add_node(L, owner->root);
  owner->text = cJSON_Print(cJSON_GetArrayItem(owner->root, 0));
  if (!owner->text)
    return luaL_error(L, "not enough memory");
  lua_pushstring(L, owner->text);
  return 1;
}

/* cJSON keeps only a double, so each number is read again from the text, which `*cursor` walks in step. */
static void push_next_number(lua_State *L, const char **cursor, double parsed) {
  const char *start = *cursor;
  for (bool quoted = false; *start && (quoted || !strchr("-0123456789", *start)); start++) {
    if (*start == '"')
      quoted = !quoted;
    else if (*start == '\\' && start[1])
      start++;
  }
  *cursor = start + strspn(start, "+-.eE0123456789");
  if (!lua_stringtonumber(L, lua_pushlstring(L, start, (size_t)(*cursor - start))))
    lua_pushnumber(L, parsed);
  lua_remove(L, -2);
}

static void push_item(lua_State *L, const cJSON *item, const char **cursor) {
  luaL_checkstack(L, 4, "JSON is nested too deeply");
  if (cJSON_IsNumber(item)) {
    push_next_number(L, cursor, item->valuedouble);
  } else if (cJSON_IsBool(item)) {
    lua_pushboolean(L, cJSON_IsTrue(item));
  } else if (cJSON_IsString(item) || cJSON_IsNull(item)) {
    lua_pushstring(L, item->valuestring);
  } else {
    lua_newtable(L);
    lua_Integer index = 0;
    for (const cJSON *child = item->child; child; child = child->next) {
      push_item(L, child, cursor);
      if (child->string)
        lua_setfield(L, -2, child->string);
      else
        lua_rawseti(L, -2, ++index);
    }
  }
}

/* parse(text) -> value, or nil and the offset of the fault */
static int parse(lua_State *L) {
  size_t size = 0;
  const char *text = luaL_checklstring(L, 1, &size);
  document *owner = push_document(L);
  const char *end = text;
  owner->root = cJSON_ParseWithOpts(text, &end, true);
  if (!owner->root || end != text + size) {
    lua_pushnil(L);
    lua_pushinteger(L, end - text);
    return 2;
  }
  push_item(L, owner->root, &text);
  return 1;
}

SHOAL_MODULE(json);
SHOAL_MODULE(json) {
  static const luaL_Reg functions[] = {{"print", print}, {"parse", parse}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
