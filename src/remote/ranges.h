/* Opening and reading by HTTP's Range header, for a web server and for object stores. */
#pragma once

#include "remote/service.h"

typedef struct {
    HfService base;

    /* `range` is the header's line. Fails unless the status is 200, 206 or 416, and then leaves it in
     * `response`. */
    bool (*get)(HfService *service, const char *url, const char *range, size_t max_size, HfResponse *response,
                GError **error);

    bool lacks_suffix_ranges;
} HfRangeService;

static inline bool hf_is_range_status(long status) {
    return status == HF_HTTP_OK || status == HF_HTTP_PARTIAL || status == HF_HTTP_BAD_RANGE;
}

/* For the base of an HfRangeService. */
bool hf_ranges_open(HfService *service, const char *url, HfObject *object, HfBuffer *tail, GError **error);
bool hf_ranges_read(HfService *service, const char *url, const HfObject *object, uint64_t offset, size_t size,
                    HfBuffer *out, GError **error);

/* Where in the file an answer's body lies, and the file's size. False unless the answer is whole and says so.
 */
bool hf_response_range(const HfResponse *response, uint64_t *offset, uint64_t *total);
