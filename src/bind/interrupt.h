/* Ctrl-C: says which line of the script was running, and exits with 130. Nothing needs tidying first, because
 * saving holds the signal back until its files are whole. */
#ifndef SHOAL_BIND_INTERRUPT_H
#define SHOAL_BIND_INTERRUPT_H

#include <lua.h>

/* NULL stops catching them. */
void shoal_catch_interrupts(lua_State *script);

/* As shoal_state_new, for a state that runs on another thread and that Ctrl-C should reach. */
lua_State *shoal_worker_state_new(void);
void shoal_worker_state_close(lua_State *L);

/* For the thread that waits on the workers. After an interrupt, it gives them the first chance to report. */
void shoal_pass_on_interrupt(void);

#endif
