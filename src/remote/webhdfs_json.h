/* WebHDFS's answers. */
#pragma once

#include "remote/service.h"

/* Of GETFILESTATUS. */
bool hf_webhdfs_parse_status(HfSlice json, HfObject *object, GError **error);

/* Of LISTSTATUS_BATCH or LISTSTATUS. `*last` is set to the name to go on after, if more remain. */
bool hf_webhdfs_parse_page(HfSlice json, GArray *entries, char **last, GError **error);

/* "EXCEPTION: MESSAGE"; NULL if the answer is none of Hadoop's. */
char *hf_webhdfs_parse_exception(HfSlice json);
