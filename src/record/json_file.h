/* A JSON file as people save it, with the means to say on which line something is wrong. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

#include <jansson.h>

/* Start one as {0}. */
typedef struct {
    const char *path;
    HfBuffer text; /* UTF-8 */
    json_t *root;
} HfJsonFile;

void hf_json_file_clear(HfJsonFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfJsonFile, hf_json_file_clear)

/* It takes UTF-8, or UTF-16 after a byte-order mark. Borrows `path`. */
bool hf_json_file_parse(HfJsonFile *file, HfSlice content, const char *path, GError **error);

/* Adds the file and a line to `*error`, and returns false. `names` lead from the top to a member, and end
 * with NULL. The line is that of the last of them that is there. */
bool hf_json_file_fail_at(const HfJsonFile *file, const char *const *names, GError **error);
