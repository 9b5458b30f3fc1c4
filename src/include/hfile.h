/* libhfile reads HBase's HFiles, logs, tables and roots, and writes HFiles. Build with
 * `pkg-config --cflags --libs hfile`.
 *
 * Any thread may use a source, records or a reader, and several at once. All else is for one thread at a
 * time. The caller owns what a function gives it unless that says otherwise, and no function keeps a pointer
 * to the caller's bytes. The functions that free take NULL too. Options are text, NAME=VALUE with commas
 * between, or NULL for none. hfile(1) describes each. The structures here will never change, and no function
 * will change its meaning. */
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
    HFILE_INVALID = 7,     /* a bad option or cell, or a call out of turn */
    HFILE_CANCELLED = 8    /* see hfile_watch() */
} hfile_status;

/* One line on the calling thread's last failure, with file, offset and cause. Valid until its next failure.
 */
const char *hfile_error(void);

/* The parts of that failure, which are valid as long. */
typedef struct {
    hfile_status status;
    const char *file; /* with \xNN escapes; NULL if there is none */
    int64_t offset;   /* -1 if there is none */
    const char *cause;
} hfile_failure;

hfile_failure hfile_last_failure(void);

/* Has the calling thread's long calls ask `should_stop` often, about once a block, and end with
 * HFILE_CANCELLED once that is not 0. It must then go on saying so until the call returns. NULL ends the
 * watch. */
void hfile_watch(int (*should_stop)(void *data), void *data);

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

/* Sources: all that the command reads */

typedef struct hfile_source hfile_source;

typedef enum { HFILE_WARNING, HFILE_NOTE } hfile_level;

/* Is told of whatever is left out or guessed. Any thread may call it, also one of the library's own. It must
 * not call the library, and `message` is valid only during the call. */
typedef void hfile_listener(void *data, hfile_level level, const char *message);

/* Opens a file, log or folder; or with the option `table`, a table, snapshot or root. `location` may be a
 * URL. The options are those of -o, and `detect`, which means `table` for a folder. `listener` may be NULL,
 * and is not called once the source and all that was made from it are freed. */
hfile_status hfile_source_open(const char *location, const char *options, hfile_listener *listener,
                               void *data, hfile_source **source);

/* Whatever was made from it keeps what it needs, so things may be freed in any order. */
void hfile_source_free(hfile_source *source);

typedef enum {
    HFILE_STORE, /* cells in order: a file, a table or a snapshot */
    HFILE_LOG,   /* cells in the order of writing */
    HFILE_ROOT,  /* enter tables/NAMESPACE/NAME or snapshots/NAME */
    HFILE_FOLDER
} hfile_kind;

hfile_kind hfile_source_kind(const hfile_source *source);

/* A source for a folder of the tree that hfilefs would show. The two share their cache and their logs. */
hfile_status hfile_source_enter(hfile_source *source, const char *path, hfile_source **inner);

/* Gives `take` each name in a folder of the tree, until that returns other than 0. For a link it gives the
 * target, and for a file its own path. */
hfile_status hfile_source_list(hfile_source *source, const char *path,
                               int (*take)(void *data, const char *name), void *data);

/* `text` may be set even with a failure, which then tells of a part that could not be read. */
hfile_status hfile_source_summary(hfile_source *source, int as_json, hfile_bytes *text);

/* What an HBase Get returns. A row or column that is absent is HFILE_NOT_FOUND. */
hfile_status hfile_source_get(hfile_source *source, hfile_bytes row, hfile_bytes family,
                              hfile_bytes qualifier, hfile_bytes *value);

typedef enum {
    HFILE_SCHEMA_WHOLE,    /* where no schema declares the columns, it takes a pass to find them */
    HFILE_SCHEMA_DECLARED, /* there it is HFILE_NOT_FOUND instead */
    HFILE_SCHEMA_GUESSED   /* proposed from a sample */
} hfile_schema_kind;

/* The schema of its records, as a catalog file. */
hfile_status hfile_source_schema(hfile_source *source, hfile_schema_kind kind, hfile_bytes *text);

/* The result of checking one file, table or root. It is valid during the call that gives it. */
typedef struct {
    const char *path;    /* NULL if it is the whole source, or is not checked */
    hfile_status status; /* HFILE_DAMAGED for faults */
    const char *text;    /* "ok ...", or a line for each fault; and then any notes */
    int is_checked;      /* if not, `text` is one line that names it and says why */
} hfile_verdict;

typedef struct {
    uint64_t checked, skipped; /* the latter are files of a folder that are no HFiles */
    int has_folders;
} hfile_verified;

/* Checks every byte that can be checked, and gives `take` each verdict. It returns HFILE_OK only if all were,
 * and else the status of the last that was not. It adds to `counts`, which may be NULL. */
hfile_status hfile_source_verify(hfile_source *source, void (*take)(void *data, const hfile_verdict *verdict),
                                 void *data, hfile_verified *counts);

/* The cells or records that have been given so far, and the bytes read for them, by all that share a cache.
 */
void hfile_source_progress(const hfile_source *source, uint64_t *items, uint64_t *bytes);

/* A query is terms NAME=VALUE, as bytes with no escapes. They are the filters of scan/: from, to, prefix,
 * row, where, at, undelete, asof, versions, column, reverse and limit. A log takes table and region as well.
 */
typedef struct {
    const hfile_bytes *terms;
    size_t count;
} hfile_query;

/* Gives `take` the rows, in order, at which to cut the query's rows into up to `count` ranges of about equal
 * size. */
hfile_status hfile_source_splits(hfile_source *source, hfile_query query, uint64_t count,
                                 void (*take)(void *data, hfile_bytes row), void *data);

/* Goes through the cells that a query leaves: stored ones, or with `versions` those that a client sees. */
typedef struct hfile_scan hfile_scan;

hfile_status hfile_scan_new(hfile_source *source, hfile_query query, hfile_scan **scan);
void hfile_scan_free(hfile_scan *scan);

/* HFILE_NOT_FOUND at the end. The cell's bytes last until the next call. A failure is given again. */
hfile_status hfile_scan_next(hfile_scan *scan, hfile_cell *cell);

/* Where the last cell of a log's scan belongs. It lasts as long as that cell, and is empty for a store. */
typedef struct {
    hfile_bytes table, region;
    int64_t write_time;
} hfile_origin;

hfile_origin hfile_scan_origin(const hfile_scan *scan);

hfile_status hfile_source_count(hfile_source *source, hfile_query query, uint64_t *count);

/* Rows as typed fields. The query may also have these terms:
 *
 *     field=NAME       repeated: only these fields, in this order
 *     as=NAME=TYPE     in Arrow, give the field as text, decimal(P,S), or timestamp[ms], [us] or [ns]
 *     survey=no        make no first pass to check the columns that field= names, or to find the types that
 *                      the schema leaves open. A TIMESTAMP is then timestamp[us], a DECIMAL of no scale is
 *                      decimal(38,18), and `ordered` is text */
typedef struct hfile_records hfile_records;

hfile_status hfile_records_new(hfile_source *source, hfile_query query, hfile_records **records);
void hfile_records_free(hfile_records *records);

/* `format` is csv, jsonl or xlsx. The file appears whole or not at all. */
hfile_status hfile_records_export(hfile_records *records, const char *path, const char *format, int replaces);

/* Text that is made as it is read. */
typedef struct hfile_stream hfile_stream;

/* A file of the tree, such as "trailer/version" or "regions". */
hfile_status hfile_stream_path(hfile_source *source, const char *path, hfile_stream **stream);

/* `format` is tsv or jsonl. */
hfile_status hfile_stream_cells(hfile_source *source, hfile_query query, const char *format,
                                hfile_stream **stream);

/* `format` is csv or jsonl. */
hfile_status hfile_stream_records(hfile_records *records, const char *format, hfile_stream **stream);

/* The next piece, which lasts until the next call and is empty at the end. Cells and records come in whole
 * lines. All that precedes a fault is given before the failure. */
hfile_status hfile_stream_read(hfile_stream *stream, hfile_bytes *piece);
void hfile_stream_free(hfile_stream *stream);

/* Arrow: its C data and stream interfaces, whose structures its specification fixes. */

#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef ARROW_C_STREAM_INTERFACE
#define ARROW_C_STREAM_INTERFACE

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

#endif

/* These fill in a stream of batches of up to about 16 MiB, which the caller releases. A batch may outlast its
 * stream. Where get_next fails, hfile_last_failure() on that thread says why. */

/* The fields are row, family, qualifier, timestamp, type and value; and for a log table, region, sequence_id
 * and write_time. */
hfile_status hfile_arrow_cells(hfile_source *source, hfile_query query, struct ArrowArrayStream *stream);

/* No value is rounded: one that its type cannot hold is HFILE_UNSUPPORTED. The first call may take a pass
 * over the records, to find their columns or types. */
hfile_status hfile_arrow_records(hfile_records *records, struct ArrowArrayStream *stream);

/* Edits: so that many machines need not each read a table's logs, one scans the table's folder "unflushed".
 * Each of the others opens the table with logs=none, and lays its share of those cells over it. */
typedef struct hfile_edits hfile_edits;

hfile_status hfile_edits_new(hfile_source *table, hfile_edits **edits);
hfile_status hfile_edits_add(hfile_edits *edits, const hfile_cell *cell);

/* Gives the table with the edits. Afterwards, only free them. */
hfile_status hfile_edits_apply(hfile_edits *edits, hfile_source **source);
void hfile_edits_free(hfile_edits *edits);

/* Readers: one file, and what only a file has */

typedef struct hfile_reader hfile_reader;

/* `path` may be a URL. Options: cache, now, key, keystore, keystore_password_file, zstd_dictionary, and those
 * for remote sources. It succeeds if the trailer is readable; whatever needs a damaged part fails then. */
hfile_status hfile_open(const char *path, const char *options, hfile_reader **reader);

/* Free its cursors first. */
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
 * bloom-block-size, memory, threads, key; `force` to replace an existing file; and `bulkload` to write a
 * folder for HBase to load, with cells of any families. Nothing is at `path` until the commit. */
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
