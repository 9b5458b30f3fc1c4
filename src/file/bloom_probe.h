/* Questions to a file's Bloom filters. */
#pragma once

#include "cursor/cursor.h"
#include "file/file.h"

static inline bool hf_file_has_bloom(const HfFile *file, HfBloomKind kind) {
    return file->blooms[kind].filter.type != HF_BLOOM_NONE;
}

/* The file must have this filter. NULL if its header is damaged. */
const HfBloom *hf_file_bloom(HfFile *file, HfBloomKind kind, GError **error);

/* Version 1's one array counts as a chunk with an empty first key. */
uint32_t hf_bloom_chunk_count(const HfBloom *bloom);
HfSlice hf_bloom_chunk_key(const HfBloom *bloom, uint32_t number);
HfBlock *hf_file_bloom_chunk(HfFile *file, const HfBloom *bloom, uint32_t number, GError **error);

/* Whether the filter holds exactly this row and, for ROWCOL, this qualifier. */
bool hf_file_bloom_holds(HfFile *file, const HfBloom *bloom, HfSlice row, HfSlice qualifier, bool *maybe,
                         GError **error);

/* As HBase decides it for a Get, which also heeds the filter's last key and, for ROWCOL, the row's family
 * markers. */
bool hf_file_bloom_passes(HfFile *file, HfBloomKind kind, HfSlice row, HfSlice qualifier, bool *maybe,
                          GError **error);

/* Whether lookups can believe a "no". */
bool hf_file_bloom_is_usable(const HfFile *file, const HfBloom *bloom);

/* True if the general filter shows that `range` holds nothing. A damaged filter is reported and shows
 * nothing. */
bool hf_file_bloom_rejects(HfFile *file, HfRange range);
