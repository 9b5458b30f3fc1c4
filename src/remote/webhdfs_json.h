/* WebHDFS's answers. */
#pragma once

#include "remote/service.h"

/* Of GETFILESTATUS. */
bool hf_webhdfs_parse_status(HfSlice json, HfObject *object, GError **error);

/* Of LISTSTATUS_BATCH or LISTSTATUS. `*last` is set to the name to go on after, if more remain. */
bool hf_webhdfs_parse_page(HfSlice json, GArray *entries, char **last, GError **error);

/* "EXCEPTION: MESSAGE"; NULL if the answer is none of Hadoop's. */
char *hf_webhdfs_parse_exception(HfSlice json);

/* Of GETDELEGATIONTOKEN, or NULL; and of RENEWDELEGATIONTOKEN, or 0. */
char *hf_webhdfs_parse_token(HfSlice json);
int64_t hf_webhdfs_parse_long(HfSlice json);

/* Of GET_BLOCK_LOCATIONS: IP:PORT, by which the namenode knows the datanode that serves HTTP at `authority`;
 * or NULL. */
char *hf_webhdfs_find_datanode(HfSlice json, const char *authority);
