/* shoal.native.cluster: see lua/shoal/internal/runtime/cluster.lua. */
#include "engine/cluster.h"
#include "bind/embedded.h"
#include "bind/series.h"

#include <stdint.h>
#include <string.h>

/* Returns the rank, from 0, and the number of processes. */
static int start(lua_State *L) {
  shoal_cluster cluster = shoal_cluster_start();
  lua_pushinteger(L, cluster.rank);
  lua_pushinteger(L, cluster.size);
  return 2;
}

static int finish(lua_State *L) {
  (void)L;
  shoal_cluster_finish();
  return 0;
}

/* share_text(from, text) returns, in every process, the text that process `from` gave. The others give nil.
 */
static int share_text(lua_State *L) {
  int from = (int)luaL_checkinteger(L, 1);
  size_t size = 0;
  const char *own = luaL_optlstring(L, 2, NULL, &size);
  shoal_cluster_share_bytes(from, &size, sizeof size);
  luaL_Buffer buffer;
  char *bytes = luaL_buffinitsize(L, &buffer, size);
  if (own)
    memcpy(bytes, own, size);
  shoal_cluster_share_bytes(from, bytes, size);
  luaL_pushresultsize(&buffer, size);
  return 1;
}

/* share_replicates(from, series, first, last) */
static int share_replicates(lua_State *L) {
  const shoal_series *series = shoal_check_series(L, 2);
  lua_Integer first = luaL_checkinteger(L, 3);
  lua_Integer last = luaL_checkinteger(L, 4);
  luaL_argcheck(L, first >= 1 && first <= last && (size_t)last <= series->replicates, 3, "out of range");
  shoal_cluster_share_rows((int)luaL_checkinteger(L, 1), series->values + first - 1, (int)series->years,
                           (int)(last - first + 1), (int)series->stride);
  return 0;
}

SHOAL_MODULE(cluster);
SHOAL_MODULE(cluster) {
  static const luaL_Reg functions[] = {{"start", start},
                                       {"finish", finish},
                                       {"share_text", share_text},
                                       {"share_replicates", share_replicates},
                                       {NULL, NULL}};
  luaL_newlib(L, functions);
  lua_pushboolean(L, shoal_cluster_is_built_in());
  lua_setfield(L, -2, "is_built_in");
  return 1;
}
