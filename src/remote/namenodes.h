/* From the start of an HDFS URL to the addresses at which its namenodes speak WebHDFS. */
#pragma once

#include "base/error.h"

/* Returns one or more, each like http://HOST:PORT. `settings` are Hadoop's. */
GPtrArray *hf_find_namenodes(const char *origin, GHashTable *settings, GError **error);
