/* Gives a table's regions their edits from logs, so that it shows what HBase would serve after recovering it.
 */
#pragma once

#include "table/table.h"
#include "wal/root_logs.h"

/* It does not change once its table is open. */
struct HfReplay {
    HfRootLogs *logs;
    const HfEdits *edits; /* NULL if the table takes none */
    GError *fault;        /* of a log that may have had edits for any region */
    uint64_t size;        /* of the table's edits in those logs, flushed or not */

    /* Private. */
    HfRootLogs own_logs;
    GPtrArray *later_regions;
};

/* Reads the logs for a table whose regions have been arranged, and sets table->replay. `logs` are those of a
 * mounted root, or NULL. If `is_as_it_stands`, -o until does not apply and no snapshot is rolled forward. */
bool hf_replay_start(HfTable *table, HfRootLogs *logs, bool is_as_it_stands, GError **error);

/* Before the table's regions are freed. */
void hf_replay_end(HfTable *table);

/* Lists the logs that the table's edits come from, or would without -o logs=none. `found` must be cleared. */
bool hf_replay_find_logs(const HfTable *table, HfLogFiles *found, GError **error);

/* The remarks that the regions have made so far. */
void hf_replay_visit_remarks(const HfTable *table, HfRemarkVisitor *visit, void *data);
