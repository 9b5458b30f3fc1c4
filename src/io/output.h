/* A file or folder that appears whole or not at all. It is made under a hidden name beside its own. */
#pragma once

#include "base/error.h"
#include "io/scratch.h"
#include "io/write_behind.h"

/* Fails unless the folder at `path` may be removed with all that is in it. */
typedef bool HfRemovalGuard(const char *path, GError **error);

typedef struct {
    char *path;      /* for messages, and where it goes in the end */
    char *temporary; /* where it is */
    int descriptor;
    uint64_t size;
    HfRemovalGuard *guard; /* NULL for a file */
    HfWorkers *workers;    /* set it before the first write to have another thread do the writing */
    HfWriteBehind *behind;
    HfSource *scratch; /* instead of a file */
} HfOutput;

/* In these two, a `guard` makes the output a folder, and says which folders it may replace. */

/* Returns the absolute path that `path` stands for, which all later steps must use. Fails if something is
 * there, unless `replaces`; and even then if it is of the other kind, or the guard protects it. */
char *hf_output_locate(const char *path, HfRemovalGuard *guard, bool replaces, GError **error);

/* `path` is one that hf_output_locate() gave, or lies in a temporary folder. */
HfOutput *hf_output_new(const char *path, HfRemovalGuard *guard, GError **error);

/* One that is only to be read back, and is never committed. */
HfOutput *hf_output_new_scratch(HfScratch *scratch);

/* What has been written and flushed. */
HfSource *hf_output_read_back(const HfOutput *output, HfVolume *volume, GError **error);

/* Removes whatever was not committed. */
void hf_output_free(HfOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfOutput, hf_output_free)

bool hf_output_write(HfOutput *output, HfSlice bytes, GError **error);

/* Must follow the last write. */
bool hf_output_flush(HfOutput *output, GError **error);

/* Gives up the descriptor of a file that is only to be read back. */
bool hf_output_close(HfOutput *output, GError **error);

/* Flushes it to the disk, and gives it its name and the access rights of what it replaces. */
bool hf_output_commit(HfOutput *output, bool replaces, GError **error);

/* Writes all of `bytes`, or returns false with errno set. */
bool hf_write_all(int descriptor, HfSlice bytes);
