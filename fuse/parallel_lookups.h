/* Lets the kernel send several lookups in one folder at once.
 *
 * Otherwise one reader that waits for a server holds up every other in its folder, and no signal can free
 * those. Before 3.17, libfuse takes this wish but leaves it out of its answer to the kernel. From 3.13 on we
 * can add it as the answer is written. */
#pragma once

#include <fuse_lowlevel.h>

/* Call the first once the session is mounted, and the second from its `init`. */
void parallel_lookups_prepare(struct fuse_session *session);
void parallel_lookups_ask(struct fuse_conn_info *connection);
