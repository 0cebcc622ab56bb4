/* shoal.native.inputs: carries the names of the files that workers read to the script's own state. */
#include "bind/embedded.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *posted;
static size_t posted_size;

/* post(bytes) */
static int post(lua_State *L) {
  size_t size = 0;
  const char *bytes = luaL_checklstring(L, 1, &size);
  luaL_argcheck(L, size > 0, 1, "empty");
  pthread_mutex_lock(&lock);
  char *grown = realloc(posted, posted_size + size);
  if (grown) {
    memcpy(grown + posted_size, bytes, size);
    posted = grown;
    posted_size += size;
  }
  pthread_mutex_unlock(&lock);
  return grown ? 0 : luaL_error(L, "not enough memory for the list of inputs");
}

/* collect() -> all that was posted since the last call, end to end. No worker may be running. */
static int collect(lua_State *L) {
  lua_pushlstring(L, posted, posted_size);
  free(posted);
  posted = NULL;
  posted_size = 0;
  return 1;
}

SHOAL_MODULE(inputs);
SHOAL_MODULE(inputs) {
  static const luaL_Reg functions[] = {{"post", post}, {"collect", collect}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
