/* Reads a write-ahead log from its start, one whole entry at a time. One thread at a time may use a reader.
 */
#pragma once

#include "context/context.h"
#include "wal/cell_codec.h"

/* Whether a source begins as a log does. */
bool hf_wal_identify(HfSource *source, bool *is_log, GError **error);

/* The source to read a log by, from the one that its volume gave. A log that was never closed may still grow,
 * or be longer than its server says. */
HfSource *hf_wal_complete_source(HfContext *context, HfSource *listed, GError **error);

typedef struct HfWalReader HfWalReader;

/* Reads the header. A file that ends within it is a log with no entry, and one that begins otherwise is
 * HF_ERROR_NOT_HFILE. It takes its own reference to `source`. */
HfWalReader *hf_wal_open(HfContext *context, HfSource *source, GError **error);
void hf_wal_close(HfWalReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfWalReader, hf_wal_close)

const HfWalFormat *hf_wal_format(const HfWalReader *reader);

/* Why the cells cannot be decrypted, or NULL. The entries can be read all the same, without their cells. */
const GError *hf_wal_lock(const HfWalReader *reader);

/* Sets `*entry`, which is valid until the next call, or to NULL at the end. An entry that is cut short is
 * left out, and is no failure. After a failure, only close the reader. */
bool hf_wal_next(HfWalReader *reader, const HfWalEntry **entry, GError **error);

/* Where the next entry begins, or 0 if reading could not be taken up there. */
uint64_t hf_wal_checkpoint(const HfWalReader *reader);

/* Moves a new reader to a checkpoint. */
void hf_wal_resume(HfWalReader *reader, uint64_t checkpoint);

typedef enum {
    HF_WAL_UNCLOSED, /* it ends after a whole entry */
    HF_WAL_CLOSED,
    HF_WAL_CUT,
    HF_WAL_ZEROS, /* as a file system can leave when it loses the last writes */
} HfWalEnding;

/* These are for a reader that has come to the end. */
HfWalEnding hf_wal_ending(const HfWalReader *reader);

/* Says what was left out at the end, or gives NULL if nothing was. The caller frees it. */
GError *hf_wal_describe_tail(const HfWalReader *reader);
