/* One family of one region, which HBase calls a store, as it was listed. A table can have a million of them,
 * so this is only a packed list of names. table/live_files.h opens it. */
#pragma once

#include "table/store_file.h"
#include "verify/remarks.h"

#define HF_RECOVERED_FILES "recovered.hfiles"

typedef struct {
    HfFamilyRules rules;
    bool uses_file_list; /* its store file tracker is FILE */
    bool is_mob;
} HfFamilyDescriptor;

typedef struct {
    char *name;
    char *folder;                         /* NULL if it is the usual one, in its region's */
    const HfFamilyDescriptor *descriptor; /* NULL if the table has none */
    HfBuffer files;
    GPtrArray *untracked; /* the paths of store files that its .filelist does not name; NULL for none */
    bool has_recovered_files;

    /* These are for table/live_files.h. The remarks are complete once it has been opened. */
    HfPoolSlot slot;
    HfRemarks remarks;
    atomic_bool has_been_opened;
} HfFamily;

HfFamily *hf_family_new(HfContext *context, const char *name);
void hf_family_free(HfFamily *family);

typedef struct {
    const char *name;
    bool is_in_folder; /* and not only in a list or manifest */
    bool has_split;
    HfSplit split;
    uint64_t size;   /* as listed; 0 if that is unknown */
    size_t position; /* in the list */
} HfListedFile;

/* Only the thread that lists the table adds files. `split` may be NULL. */
void hf_family_add_file(HfFamily *family, const char *name, bool is_in_folder, uint64_t size,
                        const HfSplit *split);

/* Reads the file at `*position`, which starts at 0, and moves that on. False past the last. */
bool hf_family_next_file(const HfFamily *family, size_t *position, HfListedFile *file);

/* Keeps a file's fingerprint the first time, and later says whether it is still the same. It is for the
 * thread that is opening the family. */
bool hf_family_recognises(HfFamily *family, const HfListedFile *file, uint32_t fingerprint);
