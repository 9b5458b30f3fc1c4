/* What the subcommands of hfile share. */
#pragma once

#include "hfile.h"
#include "query/filters.h"
#include "table/open.h"
#include "write/creation.h"

typedef enum { EXIT_DONE, EXIT_NEGATIVE, EXIT_ERROR } ExitStatus;

/* Lists of these end with a NULL name. */
typedef struct {
    const char *name;
    const char *value; /* what to call it in the help; NULL if it takes none */
    const char *help;
    bool repeats;
} Flag;

typedef struct {
    const Flag *flag;
    const char *value;
} Given;

typedef struct {
    GPtrArray *words; /* the arguments that are not flags */
    GArray *given;
    HfBuffer options; /* those of -o, with commas between */
    HfSettings settings;
    HfContext *context; /* for a command that writes cells */
    hfile_source *source;
    bool wants_help;
    ExitStatus status; /* for a command to raise when it goes on after trouble */
} Call;

enum { MAX_FLAG_LISTS = 4 };

typedef struct {
    const char *name, *usage, *summary, *example;
    unsigned least_words, most_words;
    const Flag *flags[MAX_FLAG_LISTS];
    bool (*run)(Call *call, GError **error);
    bool writes_cells; /* any other does all through hfile.h */
} Command;

extern const Command info_command, ls_command, cat_command, get_command, scan_command, diff_command,
    schema_command, export_command, verify_command, splits_command, create_command, rewrite_command,
    salvage_command;
extern const Flag filter_flags[], format_flags[], write_flags[], copy_flags[];

/* arguments.c */

bool call_parse(Call *call, const Command *command, char **arguments, GError **error);
void call_clear(Call *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Call, call_clear)

/* NULL if there is no such word or the flag was not given. A flag that takes no value gives "". */
const char *call_word(const Call *call, unsigned number);
const char *call_flag(const Call *call, const char *name);

void print_command_help(const Command *command);

/* Keeps in `*best` whichever of it and `name` is the likelier meaning of `typed`, if either is likely. */
void consider_suggestion(const char *typed, const char *name, const char **best);

/* Appends the bytes that an argument spells in \xNN notation. */
bool unescape_argument(HfSlice text, HfBuffer *out, GError **error);

/* reading.c */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(hfile_stream, hfile_stream_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hfile_records, hfile_records_free)

static inline void bytes_clear(hfile_bytes *bytes) {
    hfile_free(*bytes);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(hfile_bytes, bytes_clear)

static inline HfSlice slice_of(hfile_bytes bytes) {
    return hf_slice(bytes.data, bytes.size);
}

static inline hfile_bytes bytes_of(HfSlice slice) {
    return (hfile_bytes){slice.data, slice.size};
}

/* Turns the library's last failure into an error, unless `status` is HFILE_OK. */
bool succeeds(hfile_status status, GError **error);

/* The call owns it, until it opens another. Its warnings are printed unless it `is_quiet`. */
hfile_source *call_open(Call *call, const char *location, bool is_quiet, GError **error);

/* An array of hfile_bytes, which it owns. */
GArray *terms_new(void);
void terms_add(GArray *terms, const char *name, HfSlice value);

/* Adds each flag of `flags` that was given. */
bool call_add_terms(const Call *call, const Flag *flags, GArray *terms, GError **error);

static inline hfile_query query_of(const GArray *terms) {
    return (hfile_query){(const hfile_bytes *)terms->data, terms->len};
}

bool call_text_format(const Call *call, const char **format, GError **error);

/* Prints the rest of a stream by `print`. */
bool print_stream(hfile_stream *stream, bool (*print)(HfSlice, GError **), GError **error);

/* Prints the message. Something not found raises the status to 1, and anything else to 2. */
void call_complain(Call *call, const GError *fault);

/* copying.c */

HfStore *call_open_store(Call *call, const char *source, GError **error);
bool call_filters(const Call *call, HfFilters *filters, GError **error);

/* The same, with one version unless a flag asks for more. */
bool call_visible_filters(const Call *call, HfFilters *filters, GError **error);

/* writing.c */

/* Fails if replacing `out` would destroy `input`, which the message calls `role`. NULL is no input. */
bool check_spares_input(const char *out, const char *input, const char *role, GError **error);

/* From --timestamp, which may be `now`, as it is if it was not given. */
bool call_timestamp(const Call *call, int64_t *timestamp, GError **error);

/* Takes the flags on top of whatever `options` has inherited, and starts the output. */
HfCreation *call_start_creation(Call *call, const char *path, HfWriteOptions *options, GError **error);

/* An HfCellSink for a Destination, which applies --drop. */
typedef struct {
    HfCreation *creation;
    bool drops_tags, drops_sequence_ids;
    uint64_t cells;
} Destination;

Destination call_destination(const Call *call, HfCreation *creation);
bool destination_add(void *destination, const HfCell *cell, GError **error);

/* Completes OUT and gives it its name. Warns if it has no cell. */
bool destination_finish(Destination *destination, GError **error);

/* terminal.c */

/* Standard output is buffered here. Append to it, and then call output_check(). */
HfBuffer *output(void);
bool output_check(GError **error);
bool output_flush(GError **error);

/* Lines that are fit for a terminal. */
bool output_lines(HfSlice lines, GError **error);

/* Exact bytes; but on a terminal, those that it would act on are escaped. */
bool output_raw(HfSlice bytes, GError **error);

/* To standard error, clear of any progress line. */
void say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Shows progress on a terminal once the work has taken a while. */
void progress_start(HfContext *context);
void progress_follow(hfile_source *source, const char *unit);
void progress_count_cell(void);
void progress_stop(void);

/* From now on a signal to stop ends the work with an error, so that it can clean up; and then
 * end_if_signalled() ends the process by that signal. */
void catch_signals(void);
void end_if_signalled(void);
