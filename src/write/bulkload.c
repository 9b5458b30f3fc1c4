#include "write/bulkload.h"

#include "write/read_back.h"

#include <errno.h>
#include <sys/stat.h>

/* HBase's own store files have names of 32 random hex digits. Ours count up from 0, which tells an earlier
 * bulk load from a region's folder. */
#define FILE_NAME_FORMAT "%032x"
#define FILE_NAME_PATTERN "^0{24}[0-9a-f]{8}\\z"

struct HfBulkload {
    HfContext *context;
    const HfWriteOptions *options;
    HfCellLayout layout;
    HfOutput *folder;
    GHashTable *writers; /* by family, for the current stretch of rows */
    HfWriter *last_writer;
    GPtrArray *finished; /* the paths of the files of earlier stretches */
    unsigned splits_passed;
    HfBuffer family;
};

static bool refuse_removal(GError **error) {
    return hf_invalid(error,
                      "it holds more than a bulk load that hfile wrote, so even --force leaves it alone; "
                      "choose another name");
}

static bool check_family_is_ours(HfVolume *volume, const char *folder, GError **error) {
    g_autoptr(GArray) files = hf_volume_list(volume, folder, error);
    for (unsigned i = 0; files && i < files->len; i++) {
        const HfEntry *file = &g_array_index(files, HfEntry, i);
        if (!S_ISREG(file->stat.mode) || !g_regex_match_simple(FILE_NAME_PATTERN, file->name, G_REGEX_RAW, 0))
            return refuse_removal(error);
    }
    return files != NULL;
}

bool hf_bulkload_check_removal(const char *path, GError **error) {
    HfTraffic traffic = {0};
    HfVolume *volume = hf_local_volume_new(&traffic);
    g_autoptr(GArray) families = hf_volume_list(volume, path, error);
    bool ok = families;
    for (unsigned i = 0; ok && i < families->len; i++) {
        const HfEntry *family = &g_array_index(families, HfEntry, i);
        g_autofree char *folder = g_build_filename(path, family->name, NULL);
        ok = S_ISDIR(family->stat.mode) ? check_family_is_ours(volume, folder, error) : refuse_removal(error);
    }
    volume->free(volume);
    return ok;
}

HfBulkload *hf_bulkload_new(HfContext *context, const char *path, const HfWriteOptions *options,
                            HfCellLayout layout, GError **error) {
    HfOutput *folder = hf_output_new(path, hf_bulkload_check_removal, error);
    if (!folder)
        return NULL;
    HfBulkload *load = g_new(HfBulkload, 1);
    *load = (HfBulkload){
        .context = context,
        .finished = g_ptr_array_new_with_free_func(g_free),
        .options = options,
        .layout = layout,
        .folder = folder,
        .writers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)hf_writer_free)};
    return load;
}

void hf_bulkload_free(HfBulkload *load) {
    g_hash_table_unref(load->writers);
    g_ptr_array_unref(load->finished);
    hf_output_free(load->folder);
    hf_buffer_clear(&load->family);
    g_free(load);
}

static bool finish_files(HfBulkload *load, GError **error) {
    GHashTableIter each;
    load->last_writer = NULL;
    g_hash_table_iter_init(&each, load->writers);
    for (void *writer; g_hash_table_iter_next(&each, NULL, &writer); g_hash_table_iter_remove(&each)) {
        HfOutput *output = ((HfWriter *)writer)->output;
        if (!hf_writer_finish(writer, error) || !hf_output_commit(output, false, error))
            return false;
        g_ptr_array_add(load->finished, g_strdup(output->path));
    }
    return true;
}

/* The family's name was admitted, so it is one harmless path component. */
static HfWriter *start_file(HfBulkload *load, const char *family, GError **error) {
    g_autofree char *folder = g_build_filename(load->folder->temporary, family, NULL);
    g_autofree char *path = g_strdup_printf("%s/" FILE_NAME_FORMAT, folder, load->splits_passed);
    if (mkdir(folder, 0777) != 0 && errno != EEXIST) {
        hf_error_set_system(error, folder, "create it", errno);
        return NULL;
    }
    HfWriter *writer = hf_writer_new(load->context, path, load->options, load->layout, error);
    if (writer)
        g_hash_table_insert(load->writers, g_strdup(family), writer);
    return writer;
}

bool hf_bulkload_add(void *data, const HfCell *cell, GError **error) {
    HfBulkload *load = data;
    const GPtrArray *splits = load->options->splits;
    for (; load->splits_passed < splits->len &&
           hf_row_compare(load->options->order, cell->key.row,
                          hf_slice_of_bytes(splits->pdata[load->splits_passed])) >= 0;
         load->splits_passed++)
        if (!finish_files(load, error))
            return false;
    hf_buffer_set(&load->family, cell->key.family);
    HfWriter *writer = g_hash_table_lookup(load->writers, hf_buffer_text(&load->family));
    if (!writer)
        writer = start_file(load, hf_buffer_text(&load->family), error);
    load->last_writer = writer;
    return writer && hf_writer_add(writer, cell, error);
}

bool hf_bulkload_last_key(const HfBulkload *load, HfKey *key) {
    return load->last_writer && hf_writer_last_key(load->last_writer, key);
}

static bool write_anew(HfBulkload *load, GHashTableIter *entry, HfWriter *old, GError **error) {
    g_autoptr(HfWriter) writer =
        hf_writer_new(load->context, old->output->path, load->options, load->layout, error);
    if (!writer || !hf_writer_finish(old, error) || !hf_output_close(old->output, error) ||
        !hf_read_back(load->context, old->output->temporary, hf_writer_sink, writer, error))
        return false;
    if (load->last_writer == old)
        load->last_writer = writer;
    g_hash_table_iter_replace(entry, g_steal_pointer(&writer));
    return true;
}

bool hf_bulkload_widen(HfBulkload *load, HfCellLayout layout, GError **error) {
    GHashTableIter each;
    load->layout = layout;
    g_hash_table_iter_init(&each, load->writers);
    for (void *writer; g_hash_table_iter_next(&each, NULL, &writer);)
        if (!write_anew(load, &each, writer, error))
            return false;
    return true;
}

bool hf_bulkload_take_back(HfBulkload *load, HfCellSink *sink, void *data, GError **error) {
    bool ok = finish_files(load, error);
    for (unsigned i = 0; ok && i < load->finished->len; i++)
        ok = hf_read_back(load->context, load->finished->pdata[i], sink, data, error);
    return ok;
}

bool hf_bulkload_commit(HfBulkload *load, GError **error) {
    return finish_files(load, error) && hf_output_commit(load->folder, load->options->replaces, error);
}
