/* A folder of FAMILY/FILE that HBase can bulk-load, with a file for each family in each stretch between split
 * rows. */
#pragma once

#include "write/writer.h"

typedef struct HfBulkload HfBulkload;

/* An HfRemovalGuard, which protects a folder that holds anything but an earlier bulk load. */
bool hf_bulkload_check_removal(const char *path, GError **error);

HfBulkload *hf_bulkload_new(HfContext *context, const char *path, const HfWriteOptions *options,
                            HfCellLayout layout, GError **error);
void hf_bulkload_free(HfBulkload *load);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfBulkload, hf_bulkload_free)

/* An HfCellSink. Cells must come in order, and fit the layout. */
bool hf_bulkload_add(void *load, const HfCell *cell, GError **error);

/* False before the first cell. Valid until the next. */
bool hf_bulkload_last_key(const HfBulkload *load, HfKey *key);

/* Changes to a layout with room for more. The files that are under way are written anew. */
bool hf_bulkload_widen(HfBulkload *load, HfCellLayout layout, GError **error);

/* Gives `sink` the cells so far, file by file. After this the load can only be freed. */
bool hf_bulkload_take_back(HfBulkload *load, HfCellSink *sink, void *data, GError **error);

bool hf_bulkload_commit(HfBulkload *load, GError **error);
