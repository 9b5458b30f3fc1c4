/* S3's answers: a page of ListObjectsV2, and an error. */
#pragma once

#include "remote/service.h"

typedef struct {
    char *next;    /* the token for the next page; NULL on the last */
    bool has_keys; /* even if only the folder's own marker */
} HfS3Page;

/* Adds what is directly below `prefix` to `entries`, where a folder can come more than once. */
bool hf_s3_parse_page(HfSlice xml, const char *prefix, GArray *entries, HfS3Page *page, GError **error);

/* Such as NoSuchKey; NULL if there is none. The rest is left unread, as it can quote the request's secrets.
 */
char *hf_s3_error_code(HfSlice xml);
