/* What /proc tells of the thread that made a request. The kernel gives 0 for one in another PID namespace, of
 * which nothing can be learnt. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* The process that `thread` belongs to; `thread` itself if that cannot be told. */
pid_t process_of(pid_t thread);

/* Whether SIGINT, SIGTERM or SIGKILL is waiting for it. True also if that cannot be told. */
bool process_is_being_stopped(pid_t thread);

/* Whether it certainly has no descriptor for any file called `name`. */
bool process_has_closed(pid_t process, const char *name);

/* Whether it is certainly in a call to open or access, where the kernel asks for attributes only to check
 * permissions. */
bool process_is_opening(pid_t thread);
