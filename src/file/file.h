/* An open HFile. Any thread may use it.
 *
 * A file opens if its trailer is readable. Each other part that is read on opening has its own error, NULL if
 * the part is sound, so that one bad part leaves the rest in use. */
#pragma once

#include "context/context.h"
#include "format/bloom.h"
#include "format/encodings/encoding.h"
#include "format/file_info.h"
#include "format/order.h"
#include "format/trailer.h"

typedef enum { HF_GENERAL_BLOOM, HF_DELETE_FAMILY_BLOOM, HF_BLOOM_KINDS } HfBloomKind;

typedef struct {
    HfBloom filter; /* its type is HF_BLOOM_NONE if the file has none */
    GError *error;
} HfFileBloom;

typedef struct {
    HfPooled pooled;
    HfContext *context;
    HfSource *source;
    uint64_t id; /* of its blocks in the cache */
    HfOrder order;
    HfTrailer trailer;

    HfBlockFormat format;
    HfAesKey master_key;
    GError *format_error; /* no block can be unpacked: the codec or the key is missing */

    HfFileInfo *info;
    HfCellLayout layout;
    HfSlice last_key; /* flat; empty if not recorded */
    GError *info_error;

    HfIndex root, meta_index;
    HfBlock *root_block;
    HfMidKeyPointer mid_key;
    GError *root_error, *meta_index_error;

    /* Private. */
    HfFileBloom blooms[HF_BLOOM_KINDS];
    HfOnce flat_bloom_once;
    pthread_mutex_t held_lock;
    GPtrArray *held; /* the blocks that the parts point into */
} HfFile;

void hf_file_free(HfFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfFile, hf_file_free)

/* Reports the parts that could not be read to the context. */
void hf_file_report_faults(HfFile *file);

/* Fails unless the parts that cells need are sound. */
static inline bool hf_file_check_cells(const HfFile *file, GError **error) {
    return hf_check(file->format_error, error) && hf_check(file->info_error, error) &&
           hf_check(file->root_error, error);
}

/* The file's trailer or index says that a block of type `type` is at `extent`. These fail unless it is, and
 * is sound. Where there is a header, HF_BLOCK_UNKNOWN stands for any type. */

/* From the disk. */
HfBlock *hf_file_load_block(HfFile *file, HfExtent extent, HfBlockType type, GError **error);

/* A data block from the disk, which is checked whole but may be left for its one cursor to decompress. */
HfBlock *hf_file_load_lazily(HfFile *file, HfExtent extent, GError **error);

/* From the cache if it is there. */
HfBlock *hf_file_block(HfFile *file, HfExtent extent, HfBlockType type, HfReadMode mode, GError **error);

/* From its bytes as on disk, which were read already. */
HfBlock *hf_file_unpack_block(HfFile *file, HfExtent extent, HfBlockType type, HfSlice raw, GError **error);

/* Keeps `block` for as long as the file, and returns its content. */
HfSlice hf_file_hold(HfFile *file, HfBlock *block);

/* False if there is no such meta block, or the meta index is damaged. */
bool hf_file_find_meta(const HfFile *file, HfSlice name, HfExtent *extent);

/* Stands for `hf_fail_at` where the file is an HfFile. */
#define hf_file_fail_at(file, offset, error) hf_fail_at(error, (file)->source->path, offset)
