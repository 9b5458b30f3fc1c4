/* Serves the kernel's requests on several threads.
 *
 * Each reader that waits for a server takes up a thread, and one must be left for the readers that need no
 * server. So there can be no limit. Without one, libfuse's own loop starts a thread whenever none is free,
 * and on a busy core that came to a hundred threads for one reader. This loop goes beyond ten only while
 * every thread is stuck. */
#pragma once

#include <fuse_lowlevel.h>

/* Returns when the session has ended and every thread has stopped: 0, or a negative errno. The calling thread
 * takes the signals. */
int threads_serve(struct fuse_session *session);
