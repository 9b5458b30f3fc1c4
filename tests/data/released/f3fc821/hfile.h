/* libhfile reads and writes HBase's HFiles, versions 1 to 3. Build with `pkg-config --cflags --libs hfile`.
 *
 * Any thread may use a reader, and several at once. A cursor or a writer is for one thread at a time.
 * Options are text, NAME=VALUE with commas between, or NULL for none. hfile(1) describes each.
 * The structures here will never change, and no function will change its meaning. */
#ifndef HFILE_H
#define HFILE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Later releases may add failures: take any status but HFILE_OK as one. */
typedef enum {
    HFILE_OK = 0,
    HFILE_NOT_FOUND = 1,   /* no such cell or fact; a cursor has run off either end */
    HFILE_DAMAGED = 2,     /* the file's bytes break the format */
    HFILE_NOT_HFILE = 3,   /* some other kind of file */
    HFILE_UNSUPPORTED = 4, /* such as a codec that this build lacks */
    HFILE_NO_KEY = 5,      /* the master key or zstd dictionary is missing or wrong */
    HFILE_IO = 6,          /* the system failed, or the file does not exist */
    HFILE_INVALID = 7      /* a bad option or cell, or a call out of turn */
} hfile_status;

/* One line on the calling thread's last failure, with file, offset and cause. Valid until its next failure.
 */
const char *hfile_error(void);

const char *hfile_version(void);

typedef struct {
    const void *data;
    size_t size;
} hfile_bytes;

/* For bytes that a function says the caller owns. Such bytes are followed by a NUL that `size` does not
 * count. */
void hfile_free(hfile_bytes bytes);

enum {
    HFILE_PUT = 4,
    HFILE_DELETE = 8,
    HFILE_DELETE_FAMILY_VERSION = 10,
    HFILE_DELETE_COLUMN = 12,
    HFILE_DELETE_FAMILY = 14
};

/* Keys sort by row, family and qualifier, and then by timestamp and type, descending. In a file of raw keys,
 * the key is the row, with timestamp 0 and type HFILE_PUT. */
typedef struct {
    hfile_bytes row, family, qualifier;
    int64_t timestamp;
    int type;
} hfile_key;

typedef struct {
    hfile_key key;
    hfile_bytes value;
    hfile_bytes tags;    /* as stored: each is a 16-bit big-endian length, then a type byte and the rest */
    int64_t sequence_id; /* 0 if there is none */
} hfile_cell;

/* Reading */

typedef struct hfile_reader hfile_reader;

/* `path` may be a URL. Options: cache, now, key, keystore, keystore_password_file, zstd_dictionary, and those
 * for remote sources. It succeeds if the trailer is readable; whatever needs a damaged part fails then. */
hfile_status hfile_open(const char *path, const char *options, hfile_reader **reader);

/* Free its cursors first. Like the other functions that free, it takes NULL. */
void hfile_close(hfile_reader *reader);

/* The content of a file in the tree that hfilefs shows, such as "trailer/entry_count", "fileinfo/.raw/NAME",
 * "meta/NAME" or "summary.json". The caller owns it. */
hfile_status hfile_fact(hfile_reader *reader, const char *path, hfile_bytes *content);

/* What an HBase Get returns: the value of the newest Put that no delete marker hides. The caller owns it. */
hfile_status hfile_get(hfile_reader *reader, hfile_bytes row, hfile_bytes family, hfile_bytes qualifier,
                       hfile_bytes *value);

/* Sets `maybe` to 0 if the Bloom filter rules the row out (a ROWCOL filter: that column of it), else to 1. */
hfile_status hfile_bloom_test(hfile_reader *reader, hfile_bytes row, hfile_bytes qualifier, int *maybe);

/* Checks the whole file. On HFILE_OK and HFILE_DAMAGED, `report` is "ok ..." or one line a fault, and the
 * caller owns it. It may be NULL. */
hfile_status hfile_verify(hfile_reader *reader, hfile_bytes *report);

/* A cursor moves among all stored cells, delete markers too. Each move sets `cell`, whose bytes last until
 * the next. After any status but HFILE_OK the cursor is on no cell, and next and previous are HFILE_INVALID
 * until a seek. */
typedef struct hfile_cursor hfile_cursor;

hfile_status hfile_cursor_new(hfile_reader *reader, hfile_cursor **cursor);
void hfile_cursor_free(hfile_cursor *cursor);

/* To the first cell of the first row at or after `row`. The empty row is the start of the file. */
hfile_status hfile_cursor_seek(hfile_cursor *cursor, hfile_bytes row, hfile_cell *cell);

/* To the first cell at or after `key`; of the file, for NULL. */
hfile_status hfile_cursor_ceiling(hfile_cursor *cursor, const hfile_key *key, hfile_cell *cell);

/* To the last cell at or before `key`; of the file, for NULL. */
hfile_status hfile_cursor_floor(hfile_cursor *cursor, const hfile_key *key, hfile_cell *cell);

hfile_status hfile_cursor_next(hfile_cursor *cursor, hfile_cell *cell);
hfile_status hfile_cursor_previous(hfile_cursor *cursor, hfile_cell *cell);

/* Writing */

typedef struct hfile_writer hfile_writer;

/* Options: format-version, compression, encoding, bloom, comparator, block-size, index-block-size,
 * bloom-block-size, memory, threads, key; and `force` to replace an existing file. Nothing is at `path` until
 * the commit. */
hfile_status hfile_writer_new(const char *path, const char *options, hfile_writer **writer);

/* Cells of one family, in any order; sorted ones are quickest. After any failure but a refusal
 * (HFILE_INVALID) of a cell or a name, the writer can only be freed. */
hfile_status hfile_writer_add(hfile_writer *writer, const hfile_cell *cell);
hfile_status hfile_writer_add_info(hfile_writer *writer, hfile_bytes name, hfile_bytes value);
hfile_status hfile_writer_add_meta(hfile_writer *writer, hfile_bytes name, hfile_bytes content);

/* Completes the file, flushes it to the disk and gives it its name. */
hfile_status hfile_writer_commit(hfile_writer *writer);

/* Leaves nothing behind of a file that was not committed. */
void hfile_writer_free(hfile_writer *writer);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
