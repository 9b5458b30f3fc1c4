#include "context/context.h"

#include "base/lock.h"
#include "base/parse.h"
#include "codec/keystore.h"
#include "remote/volume.h"

enum { FAULTS_KEPT = 100 };

static bool load_key(HfContext *context, const char *path, GError **error) {
    g_auto(HfSecret) content = {0};
    return (hf_load_user_file(path, &content, error) &&
            hf_keys_from_plain(hf_buffer_slice(&content), context->master_keys, error)) ||
           hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool load_keystore(HfContext *context, const char *path, const char *password_path, GError **error) {
    if (!path || !password_path)
        return hf_invalid(error, "-o keystore=FILE and -o keystore_password_file=FILE go together");
    g_auto(HfSecret) content = {0};
    g_auto(HfSecret) password_file = {0};
    if (!hf_load_user_file(path, &content, error) || !hf_load_user_file(password_path, &password_file, error))
        return false;
    char *password = hf_buffer_text(&password_file);
    password[strcspn(password, "\r\n")] = '\0';
    return hf_keys_from_keystore(hf_buffer_slice(&content), password, context->master_keys, error) ||
           hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool load_user_files(HfContext *context, GError **error) {
    const HfSettings *settings = context->settings;
    bool has_keystore = settings->keystore || settings->keystore_password_file;
    return (!settings->key || load_key(context, settings->key, error)) &&
           (!has_keystore ||
            load_keystore(context, settings->keystore, settings->keystore_password_file, error)) &&
           (!hf_settings_schema_file(settings) ||
            hf_load_user_file(settings->schema, &context->schema_file, error)) &&
           (!settings->zstd_dictionary ||
            hf_load_user_file(settings->zstd_dictionary, &context->dictionary, error));
}

static bool check_settings_agree(const HfSettings *settings, GError **error) {
    if (settings->sized && settings->unsized)
        return hf_invalid(error, "give -o sized or -o unsized, not both");
    if (settings->misfit && !hf_settings_null_misfits(settings) && !g_str_equal(settings->misfit, "error"))
        return hf_invalid(error, "-o misfit is null or error");
    if (settings->until.is_given && !hf_settings_replay(settings))
        return hf_invalid(error,
                          "-o until applies to the edits in logs, and -o logs=none leaves out all of them");
    return settings->table || !hf_settings_need_table(settings) ||
           hf_invalid(error, "-o logs, -o until and -o base need -o table");
}

HfContext *hf_context_new(const HfSettings *settings, GError **error) {
    g_autoptr(HfContext) context = g_new0(HfContext, 1);
    context->settings = settings;
    context->budget.limit = settings->cache;
    context->volume = hf_any_volume_new(&settings->remote, &context->traffic, &context->budget);
    context->cache = hf_cache_new(&context->budget);
    context->pool = hf_pool_new(&context->budget);
    context->workers = hf_workers_new();
    context->scratch = hf_scratch_new(&context->budget, settings->key || settings->keystore);
    context->master_keys = g_array_new(FALSE, FALSE, sizeof(HfAesKey));
    pthread_mutex_init(&context->faults_lock, NULL);
    return check_settings_agree(settings, error) && load_user_files(context, error)
               ? g_steal_pointer(&context)
               : NULL;
}

void hf_context_free(HfContext *context) {
    if (context->master_keys->len)
        explicit_bzero(context->master_keys->data, context->master_keys->len * sizeof(HfAesKey));
    g_array_unref(context->master_keys);
    hf_buffer_clear(&context->dictionary);
    hf_buffer_clear(&context->schema_file);
    hf_workers_free(context->workers);
    hf_pool_free(context->pool);
    hf_cache_free(context->cache);
    hf_scratch_free(context->scratch);
    context->volume->free(context->volume);
    g_queue_clear_full(&context->faults, (GDestroyNotify)g_error_free);
    pthread_mutex_destroy(&context->faults_lock);
    g_free(context);
}

static int compare_faults(const void *a, const void *b) {
    return strcmp(((const GError *)a)->message, ((const GError *)b)->message);
}

void hf_context_report(HfContext *context, const GError *fault) {
    HF_LOCK(&context->faults_lock);
    GList *known = g_queue_find_custom(&context->faults, fault, compare_faults);
    if (known) {
        g_queue_unlink(&context->faults, known);
        g_queue_push_tail_link(&context->faults, known);
        return;
    }
    g_queue_push_tail(&context->faults, g_error_copy(fault));
    if (context->faults.length > FAULTS_KEPT)
        g_error_free(g_queue_pop_head(&context->faults));
    if (context->log)
        context->log(fault->message, context->log_data);
}

void hf_context_doubt_time(HfContext *context, const char *name, int64_t milliseconds) {
    g_autofree char *doubt = hf_doubt_time(name, milliseconds);
    if (doubt)
        hf_context_warn(context, doubt);
}

void hf_context_put_faults(HfContext *context, HfBuffer *out) {
    HF_LOCK(&context->faults_lock);
    for (const GList *link = context->faults.head; link; link = link->next) {
        const GError *fault = link->data;
        hf_put_format(out, "%s\t", hf_error_file(fault) ? hf_error_file(fault) : "-");
        if (hf_error_offset(fault) == HF_NO_OFFSET)
            hf_put_text(out, "-");
        else
            hf_put_format(out, "%" PRIu64, hf_error_offset(fault));
        hf_put_format(out, "\t%s\n", hf_error_cause(fault));
    }
}
