/* What the subcommands of hfile share. */
#pragma once

#include "format/cell_text.h"
#include "query/filters.h"
#include "table/open.h"
#include "tree/node.h"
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
    HfSettings settings;
    HfContext *context;
    bool wants_help;
    ExitStatus status; /* for a command to raise when it goes on after trouble */
} Call;

enum { MAX_FLAG_LISTS = 4 };

typedef struct {
    const char *name, *usage, *summary, *example;
    unsigned least_words, most_words;
    const Flag *flags[MAX_FLAG_LISTS];
    bool (*run)(Call *call, GError **error);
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

HfNode *call_open_tree(Call *call, const char *source, GError **error);
HfStore *call_open_store(Call *call, const char *source, HfCollection *collection, GError **error);

/* As hf_node_resolve(), but an error names the path. */
HfNode *resolve_path(HfNode *root, const char *path, bool follows, GError **error);

bool call_filters(const Call *call, HfFilters *filters, GError **error);

/* The same, with one version unless a flag asks for more. */
bool call_visible_filters(const Call *call, HfFilters *filters, GError **error);

/* Gives `add` each flag of `flags` that was given, as a filter's text. */
typedef bool FilterAdder(void *filters, HfSlice text, GError **error);
bool call_add_filters(const Call *call, const Flag *flags, FilterAdder *add, void *filters, GError **error);

bool call_text_format(const Call *call, HfTextFormat *format, GError **error);

/* Prints the message. Something not found raises the status to 1, and anything else to 2. */
void call_complain(Call *call, const GError *fault);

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

/* Exact bytes; but on a terminal, those that it would act on are escaped. */
bool output_raw(HfSlice bytes, GError **error);

/* To standard error, clear of any progress line. */
void say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Shows progress on a terminal once the work has taken a while. */
void progress_start(HfContext *context);
void progress_count_cell(void);
void progress_count_record(void);
void progress_stop(void);

/* From now on a signal to stop ends the work with an error, so that it can clean up; and then
 * end_if_signalled() ends the process by that signal. */
void catch_signals(void);
void end_if_signalled(void);
