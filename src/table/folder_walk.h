/* What the parts that read a table's folders share. One thread uses it, while the table is being opened. */
#pragma once

#include "table/table.h"

typedef struct {
    HfTable *table;
    HfVolume *volume;
    GHashTable *listings; /* of all the table's folders, where one request gave them; else NULL */
    GError *outage; /* a transient failure, which ends the opening: the table might look other than it is */
    HfTally folder_marks, missing_families;
    char *unread_data; /* the path of the first thing that was left out and may hold cells */
} HfFolderWalk;

/* A copy of a folder's entries, with links followed and EMR's folder marks left out. */
GArray *hf_walk_sift(HfFolderWalk *walk, const char *folder, const GArray *entries);

/* Lists a folder, and sifts its entries. */
GArray *hf_walk_list(HfFolderWalk *walk, const char *folder, GError **error);

bool hf_walk_has_entry(HfFolderWalk *walk, const char *folder, const char *name);

/* Keeps `fault`, which may be NULL, if it is the first transient one. */
void hf_walk_note_outage(HfFolderWalk *walk, const GError *fault);

/* Warns that an entry is left out, and why. */
void hf_walk_leave_out(HfFolderWalk *walk, const char *folder, const HfEntry *entry, const char *reason);

/* Whether HBase and Hadoop keep their own things under this name, and never cells. */
bool hf_name_is_hidden(const char *name);

/* Whether any entry is a file that is not hidden. */
bool hf_entries_have_files(const GArray *entries);
