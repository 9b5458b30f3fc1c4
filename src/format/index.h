/* Index blocks. A root, which is also the form of the meta and Bloom indexes, is a run of entries. Any other
 * block has a table of its entries' positions in front, and is searched as it lies. */
#pragma once

#include "format/block.h"

typedef struct {
    HfExtent extent;
    HfSlice key;
} HfIndexEntry;

/* Points into the block's content. */
typedef struct {
    uint32_t count;
    HfIndexEntry *entries;  /* a root's, which hf_index_clear() frees */
    HfSlice positions, run; /* any other block's */
} HfIndex;

/* Where the middle data block's entry is. It follows the root of an index with more than one level. */
typedef struct {
    HfExtent leaf;
    uint32_t entry;
} HfMidKeyPointer;

/* `mid_key` is NULL where none is expected. The entries must fill `content` exactly, which is what tells a
 * wrong count in the trailer. */
bool hf_index_parse_root(HfIndex *index, HfSlice content, uint32_t count, HfMidKeyPointer *mid_key,
                         GError **error);

/* The size of the `count` root entries that `content` begins with; all of it, if they are malformed. */
size_t hf_index_root_size(HfSlice content, uint32_t count);

/* Checks the table of positions, but no entry. */
bool hf_index_parse_inner(HfIndex *index, HfSlice content, GError **error);

/* False if the entry is malformed. */
bool hf_index_entry(const HfIndex *index, uint32_t number, HfIndexEntry *entry);

void hf_index_clear(HfIndex *index);

/* Entries being gathered for one block. Start one as {0}. */
typedef struct {
    uint32_t count;
    HfBuffer positions, run;
} HfIndexBuilder;

void hf_index_builder_add(HfIndexBuilder *builder, HfExtent extent, HfSlice key);
size_t hf_index_builder_size(const HfIndexBuilder *builder);

/* The entries so far. Valid until the builder next changes. */
HfIndex hf_index_builder_view(const HfIndexBuilder *builder);

void hf_index_builder_clear(HfIndexBuilder *builder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfIndexBuilder, hf_index_builder_clear)

void hf_put_root_index(HfBuffer *out, const HfIndexBuilder *builder, const HfMidKeyPointer *mid_key);
void hf_put_inner_index(HfBuffer *out, const HfIndexBuilder *builder);
