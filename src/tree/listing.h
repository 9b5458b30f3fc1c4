/* Listing a folder, from any position. */
#pragma once

#include "tree/node.h"

/* Takes an entry, or returns false to stop before it. `child` is borrowed, and NULL where only a lookup can
 * tell what it is. */
typedef bool HfEntrySink(const char *name, HfNode *child, void *data);

/* An open folder, for one thread at a time. Entries are numbered from 0, the same in every listing. */
typedef struct HfListing HfListing;

HfListing *hf_listing_new(HfNode *folder);
void hf_listing_free(HfListing *listing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfListing, hf_listing_free)

/* Gives `sink` the entries from `position` on. It may have taken some before a failure. */
bool hf_listing_read(HfListing *listing, uint64_t position, HfEntrySink *sink, void *data, GError **error);

bool hf_folder_is_empty(HfNode *folder, bool *is_empty, GError **error);

/* The rest is for the folders' `list` functions. */

struct HfLister {
    HfSlice resume; /* a checkpoint that this folder gave earlier: begin with that entry. Empty to begin with
                       the first. */

    /* Private. */
    HfNode *folder;
    HfCheckpoints *checkpoints;
    HfEntrySink *sink;
    void *data;
    uint64_t position, first_wanted;
    bool is_stopped;
    HfBuffer name, last_cut;
};

/* These take over `child`, and return false when the listing should stop. `checkpoint` lets it resume at this
 * entry, and may be empty in a small folder. */
bool hf_lister_add(HfLister *lister, const char *name, HfNode *child, HfSlice checkpoint);

/* Spells the name of `key`; or, if that is too long, adds the cut folder that leads to it, once. Ignores a
 * key that does not extend the folder's prefix. */
bool hf_lister_add_key(HfLister *lister, HfSlice key, HfNode *child, HfSlice checkpoint);

/* For folders that resume by a number. */
bool hf_lister_add_numbered(HfLister *lister, const char *name, HfNode *child, uint64_t number);
uint64_t hf_lister_resume_number(const HfLister *lister);
