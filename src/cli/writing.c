/* For the subcommands that write. */
#include "base/parse.h"
#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"
#include "input/lines.h"

const Flag write_flags[] = {
    {"format-version", "N", "1, 2 or 3", false},
    {"compression", "CODEC", "none, gz, snappy, lz4, lzo, bzip2, zstd, zstd-hadoop, brotli or lzma", false},
    {"encoding", "NAME", "none, prefix, diff, fast_diff or row_index_v1", false},
    {"bloom", "TYPE", "none, row, rowcol or rowprefix_fixed_length:LENGTH", false},
    {"comparator", "NAME", "cell, meta or raw", false},
    {"block-size", "N", "bytes of cells a block (64K)", false},
    {"index-block-size", "N", "bytes an index block (128K)", false},
    {"bloom-block-size", "N", "bytes a Bloom chunk (128K)", false},
    {"meta", "NAME=FILE", "add a meta block; may be repeated", true},
    {"info", "KEY=VALUE", "add a file info entry; may be repeated", true},
    {"drop", "WHAT", "leave out tags or sequence-ids; may be repeated", true},
    {"bulkload", NULL, "make OUT a folder of FAMILY/FILE for HBase to load", false},
    {"splits", "FILE", "cut a bulk load at these rows, one a line", false},
    {"memory", "N", "bytes for sorting (256M)", false},
    {"threads", "N", "for compressing (one a core)", false},
    {"force", NULL, "replace OUT", false},
    {0},
};

const Flag copy_flags[] = {{"decrypt", NULL, "write an encrypted source's cells in plain", false}, {0}};

static bool add_pair(HfWriteOptions *options, const Given *given, GError **error) {
    const char *equals = strchr(given->value, '=');
    g_auto(HfBuffer) name = {0};
    g_auto(HfBuffer) value = {0};
    if (!equals)
        return hf_invalid(error, "--%s needs %s", given->flag->name, given->flag->value);
    if (!unescape_argument(hf_slice(given->value, (size_t)(equals - given->value)), &name, error))
        return false;
    if (g_str_equal(given->flag->name, "meta"))
        return hf_load_user_file(equals + 1, &value, error) &&
               hf_write_options_add_meta(options, hf_buffer_slice(&name), hf_buffer_slice(&value), error);
    return unescape_argument(hf_slice_of(equals + 1), &value, error) &&
           hf_write_options_add_info(options, hf_buffer_slice(&name), hf_buffer_slice(&value), error);
}

static void warn_of_spaces(const HfLines *lines, uint64_t number, HfSlice split) {
    if (hf_trim(split).size != split.size) {
        g_autofree char *shown = hf_excerpt(split), *where = hf_lines_describe(lines, number);
        say("warning: %s: the split \"%s\" begins or ends with a space, which is part of the row; remove it, "
            "or "
            "write \\x20 if it is meant",
            where, shown);
    }
}

/* Only a line's first field counts, so that a list of row ranges serves too. */
static bool read_splits(HfWriteOptions *options, const char *path, GError **error) {
    g_autoptr(HfLines) lines = hf_lines_open(path, NULL, error);
    g_auto(HfBuffer) row = {0};
    for (HfLine line; lines && hf_lines_next(lines, &line, error); row.size = 0) {
        if (line.is_end)
            return true;
        HfSlice split = hf_slice_head(line.text, hf_slice_find(line.text, '\t'));
        if (!unescape_argument(split, &row, error))
            return hf_lines_fail_at(lines, line.number, error);
        warn_of_spaces(lines, line.number, split);
        if (row.size)
            g_ptr_array_add(options->splits, hf_slice_to_bytes(hf_buffer_slice(&row)));
    }
    return false;
}

static int compare_splits(const void *a, const void *b, void *options) {
    return hf_row_compare(((HfWriteOptions *)options)->order, hf_slice_of_bytes(*(GBytes *const *)a),
                          hf_slice_of_bytes(*(GBytes *const *)b));
}

static bool apply_flag(HfWriteOptions *options, const Given *given, GError **error) {
    const char *name = given->flag->name;
    if (g_str_equal(name, "meta") || g_str_equal(name, "info"))
        return add_pair(options, given, error);
    if (g_str_equal(name, "splits"))
        return read_splits(options, given->value, error);
    if (g_str_equal(name, "drop"))
        return g_str_equal(given->value, "tags") || g_str_equal(given->value, "sequence-ids") ||
               hf_invalid(error, "bad --drop: expected tags or sequence-ids");
    return !hf_write_options_know(name) || hf_write_options_set(options, name, given->value, error);
}

Destination call_destination(const Call *call, HfCreation *creation) {
    Destination destination = {.creation = creation};
    for (unsigned i = 0; i < call->given->len; i++) {
        const Given *given = &g_array_index(call->given, Given, i);
        bool is_drop = g_str_equal(given->flag->name, "drop");
        destination.drops_tags |= is_drop && g_str_equal(given->value, "tags");
        destination.drops_sequence_ids |= is_drop && g_str_equal(given->value, "sequence-ids");
    }
    return destination;
}

bool destination_add(void *data, const HfCell *cell, GError **error) {
    Destination *destination = data;
    HfCell kept = *cell;
    if (destination->drops_tags)
        kept.tags = HF_EMPTY;
    if (destination->drops_sequence_ids)
        kept.sequence_id = kept.has_sequence_id = false;
    progress_count_cell();
    destination->cells++;
    return hf_creation_add(destination->creation, &kept, error);
}

bool destination_finish(Destination *destination, GError **error) {
    if (!hf_creation_finish(destination->creation, error) ||
        !hf_creation_commit(destination->creation, error))
        return false;
    if (!destination->cells)
        say("warning: no cell was written, so the output is empty");
    return true;
}

static bool apply_flags(const Call *call, HfWriteOptions *options, GError **error) {
    for (unsigned i = 0; i < call->given->len; i++)
        if (!apply_flag(options, &g_array_index(call->given, Given, i), error))
            return false;
    g_ptr_array_sort_with_data(options->splits, compare_splits, options);
    options->replaces = call_flag(call, "force");
    options->is_bulkload |= call_flag(call, "bulkload") != NULL;
    Destination destination = call_destination(call, NULL);
    options->layout.has_tags &= !destination.drops_tags;
    options->layout.has_sequence_ids &= !destination.drops_sequence_ids;
    if (!call_flag(call, "decrypt"))
        return hf_write_options_use_key(options, call->context, error);
    options->master_key = (HfAesKey){0};
    return true;
}

bool check_spares_input(const char *out, const char *input, const char *role, GError **error) {
    return !input || !hf_path_is_within(g_str_equal(input, "-") ? "/dev/stdin" : input, out) ||
           hf_invalid(error, "OUT must not be, or hold, %s; choose another name", role) ||
           hf_fail_at(error, out, HF_NO_OFFSET);
}

static bool check_spares_side_files(const Call *call, const char *out, GError **error) {
    const HfSettings *settings = &call->settings;
    const char *const paths[] = {call_flag(call, "splits"),
                                 settings->key,
                                 settings->keystore,
                                 settings->keystore_password_file,
                                 settings->zstd_dictionary,
                                 settings->remote.ca_file,
                                 settings->remote.delegation_token_file};
    static const char role[] = "a file that an option names";
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++)
        if (!check_spares_input(out, paths[i], role, error))
            return false;
    for (unsigned i = 0; i < call->given->len; i++) {
        const Given *given = &g_array_index(call->given, Given, i);
        const char *equals = g_str_equal(given->flag->name, "meta") ? strchr(given->value, '=') : NULL;
        if (equals && !check_spares_input(out, equals + 1, role, error))
            return false;
    }
    return true;
}

bool call_timestamp(const Call *call, int64_t *timestamp, GError **error) {
    const char *text = call_flag(call, "timestamp");
    *timestamp = g_get_real_time() / 1000;
    if (text && !g_str_equal(text, "now") && !hf_parse_time(hf_slice_of(text), timestamp, error))
        return false;
    hf_context_doubt_time(call->context, "--timestamp", *timestamp);
    return *timestamp >= 0 || hf_invalid(error, "bad --timestamp: it is negative, which HBase refuses");
}

HfCreation *call_start_creation(Call *call, const char *path, HfWriteOptions *options, GError **error) {
    if (!apply_flags(call, options, error))
        return NULL;
    bool changes_encoding = !options->encoding->put && !options->has_chosen_encoding;
    if (!hf_write_options_settle(options, error))
        return NULL;
    if (changes_encoding)
        say("note: the source's encoding cannot be written, so the copy has %s", options->encoding->name);
    catch_signals();
    g_autoptr(HfCreation) creation = hf_creation_new(call->context, path, options, error);
    return creation && check_spares_side_files(call, path, error) ? g_steal_pointer(&creation) : NULL;
}
