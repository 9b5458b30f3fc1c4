#include "api/api.h"
#include "write/creation.h"

struct hfile_writer {
    HfSettings settings;
    HfWriteOptions options;
    HfContext *context;
    HfCreation *creation; /* NULL once committed or broken */
};

static bool set_option(hfile_writer *writer, const char *option, GError **error) {
    g_auto(GStrv) parts = g_strsplit(option, "=", 2);
    if (g_str_equal(option, "force"))
        return writer->options.replaces = true;
    if (g_str_equal(option, "bulkload"))
        return writer->options.is_bulkload = true;
    return hf_write_options_know(parts[0])
               ? hf_write_options_set(&writer->options, parts[0], parts[1] ? parts[1] : "", error)
               : hf_settings_set(&writer->settings, option, error);
}

static bool start(hfile_writer *writer, const char *path, const char *options, GError **error) {
    g_auto(GStrv) parts = hf_options_split(options ? options : "");
    for (char **option = parts; *option; option++)
        if (!set_option(writer, *option, error))
            return false;
    writer->context = hf_context_new(&writer->settings, error);
    if (!writer->context || !hf_write_options_use_key(&writer->options, writer->context, error) ||
        !hf_write_options_settle(&writer->options, error))
        return false;
    writer->creation = hf_creation_new(writer->context, path, &writer->options, error);
    return writer->creation != NULL;
}

hfile_status hfile_writer_new(const char *path, const char *options, hfile_writer **writer) {
    GError *fault = NULL;
    *writer = g_new(hfile_writer, 1);
    **writer = (hfile_writer){.settings = HF_SETTINGS_INIT};
    hf_write_options_init(&(*writer)->options);
    if (!start(*writer, path, options, &fault))
        g_clear_pointer(writer, hfile_writer_free);
    return hf_api_io_status(fault);
}

void hfile_writer_free(hfile_writer *writer) {
    if (!writer)
        return;
    g_clear_pointer(&writer->creation, hf_creation_free);
    g_clear_pointer(&writer->context, hf_context_free);
    hf_write_options_clear(&writer->options);
    hf_settings_clear(&writer->settings);
    g_free(writer);
}

static bool check_open(const hfile_writer *writer, GError **error) {
    return writer->creation || hf_invalid(error, "the writer has failed or was committed");
}

hfile_status hfile_writer_add(hfile_writer *writer, const hfile_cell *cell) {
    GError *fault = NULL;
    HfCell own = hf_api_cell(cell);
    if (check_open(writer, &fault) && !hf_creation_add(writer->creation, &own, &fault) &&
        !hf_error_is(fault, HF_ERROR_INVALID))
        g_clear_pointer(&writer->creation, hf_creation_free);
    return hf_api_io_status(fault);
}

hfile_status hfile_writer_add_info(hfile_writer *writer, hfile_bytes name, hfile_bytes value) {
    GError *fault = NULL;
    if (check_open(writer, &fault))
        hf_write_options_add_info(&writer->options, hf_api_slice(name), hf_api_slice(value), &fault);
    return hf_api_status(fault);
}

hfile_status hfile_writer_add_meta(hfile_writer *writer, hfile_bytes name, hfile_bytes content) {
    GError *fault = NULL;
    if (check_open(writer, &fault))
        hf_write_options_add_meta(&writer->options, hf_api_slice(name), hf_api_slice(content), &fault);
    return hf_api_status(fault);
}

hfile_status hfile_writer_commit(hfile_writer *writer) {
    GError *fault = NULL;
    if (check_open(writer, &fault) && hf_creation_finish(writer->creation, &fault))
        hf_creation_commit(writer->creation, &fault);
    g_clear_pointer(&writer->creation, hf_creation_free);
    return hf_api_io_status(fault);
}
