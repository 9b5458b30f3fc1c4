/* A file or folder that appears whole or not at all. It is made under a hidden name beside its own. */
#pragma once

#include "base/error.h"
#include "io/write_behind.h"

typedef struct {
    char *path;      /* for messages, and where it goes in the end */
    char *temporary; /* where it is */
    int descriptor;
    uint64_t size;
    bool has_helper; /* set it before the first write to have another thread do the writing */
    HfWriteBehind *behind;
} HfOutput;

/* Fails if `path` exists, unless `replaces`; and, if it is of the other kind, even then. */
bool hf_output_check(const char *path, bool is_folder, bool replaces, GError **error);

HfOutput *hf_output_new(const char *path, bool is_folder, GError **error);

/* Removes whatever was not committed. */
void hf_output_free(HfOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfOutput, hf_output_free)

bool hf_output_write(HfOutput *output, HfSlice bytes, GError **error);

/* Must follow the last write. */
bool hf_output_flush(HfOutput *output, GError **error);

/* Gives up the descriptor of a file that is only to be read back. */
bool hf_output_close(HfOutput *output, GError **error);

/* Flushes it to the disk, and gives it its name. */
bool hf_output_commit(HfOutput *output, bool replaces, GError **error);

/* Writes all of `bytes`, or returns false with errno set. */
bool hf_write_all(int descriptor, HfSlice bytes);
