#include "api/source.h"

#include "base/url.h"
#include "tree/listing.h"
#include "tree/lookup.h"

static void pass_on_warning(const char *message, void *data) {
    const hfile_source *source = data;
    source->listener(source->listener_data, HFILE_WARNING, message);
}

void hf_api_note(const hfile_source *source, const char *message) {
    while (source->outer)
        source = source->outer;
    if (source->listener)
        source->listener(source->listener_data, HFILE_NOTE, message);
}

/* The caller may change its working directory while parts of the source are yet to be opened. */
static bool read_options(HfSettings *settings, const char *options, bool *detects, GError **error) {
    g_auto(GStrv) parts = hf_options_split(options ? options : "");
    for (char **option = parts; *option; option++)
        if (g_str_equal(*option, "detect"))
            *detects = true;
        else if (!hf_settings_set(settings, *option, error))
            return false;
    settings->table |= *detects && hf_settings_need_table(settings);
    hf_settings_make_absolute(settings);
    return true;
}

static bool open_tree(hfile_source *source, const char *location, const char *options, GError **error) {
    HfSettings *settings = &source->settings;
    bool detects = false;
    if (!read_options(settings, options, &detects, error))
        return false;
    if (!(source->context = hf_context_new(settings, error)))
        return false;
    source->context->log = source->listener ? pass_on_warning : NULL;
    source->context->log_data = source;
    hf_context_doubt_time(source->context, "-o now", settings->now.milliseconds);
    hf_context_doubt_time(source->context, "-o until", settings->until.milliseconds);
    source->node = hf_tree_open(source->context, location, error);
    if (source->node && detects && !settings->table && hf_tree_is_folder(source->node)) {
        hf_node_unref(source->node);
        settings->table = true;
        source->node = hf_tree_open(source->context, location, error);
    }
    return source->node != NULL;
}

hfile_status hfile_source_open(const char *location, const char *options, hfile_listener *listener,
                               void *data, hfile_source **source) {
    GError *fault = NULL;
    *source = g_new(hfile_source, 1);
    **source = (hfile_source){1, .name = hf_path_without_secrets(location), .settings = HF_SETTINGS_INIT,
                              listener, data};
    if (!open_tree(*source, location, options, &fault))
        g_clear_pointer(source, hfile_source_free);
    return hf_api_io_status(fault);
}

hfile_source *hf_api_source_ref(hfile_source *source) {
    hf_references_add(&source->references);
    return source;
}

hfile_source *hf_api_source_new(hfile_source *outer, HfNode *node, char *name) {
    hfile_source *source = g_new(hfile_source, 1);
    *source = (hfile_source){1, hf_api_source_ref(outer), .node = node, .context = outer->context};
    source->name = name;
    return source;
}

void hfile_source_free(hfile_source *source) {
    if (!source || !hf_references_drop(&source->references))
        return;
    hf_node_unref(source->node);
    if (!source->outer)
        g_clear_pointer(&source->context, hf_context_free);
    hfile_source_free(source->outer);
    hf_settings_clear(&source->settings);
    g_free(source->name);
    g_free(source);
}

hfile_kind hfile_source_kind(const hfile_source *source) {
    HfCollectionKind kind = hf_tree_kind(source->node);
    return kind == HF_COLLECTION_WAL    ? HFILE_LOG
           : kind == HF_COLLECTION_ROOT ? HFILE_ROOT
           : kind                       ? HFILE_FOLDER
                                        : HFILE_STORE;
}

HfStore *hf_api_store(const hfile_source *source, GError **error) {
    HfStore *store = hf_tree_store(source->node, error);
    if (!store)
        hf_error_locate(error, source->name, HF_NO_OFFSET);
    return store;
}

const HfSchema *hf_api_schema(const hfile_source *source, GError **error) {
    return hf_api_store(source, error) ? hf_tree_schema(source->node, error) : NULL;
}

HfNode *hf_api_resolve(const hfile_source *source, const char *path, bool follows, GError **error) {
    HfNode *node = hf_node_resolve(source->node, path, follows, error);
    if (!node)
        hf_error_locate(error, path, HF_NO_OFFSET);
    return node;
}

hfile_status hfile_source_enter(hfile_source *source, const char *path, hfile_source **inner) {
    GError *fault = NULL;
    g_autoptr(HfNode) node = hf_api_resolve(source, path, true, &fault);
    if (node && node->class->kind != HF_NODE_FOLDER) {
        hf_error_set(&fault, HF_ERROR_INVALID, "this is no folder");
        hf_error_locate(&fault, path, HF_NO_OFFSET);
    }
    *inner =
        fault ? NULL
              : hf_api_source_new(source, g_steal_pointer(&node), g_build_filename(source->name, path, NULL));
    return hf_api_status(fault);
}

typedef struct {
    int (*take)(void *data, const char *name);
    void *data;
} Taker;

static bool give_name(const char *name, G_GNUC_UNUSED HfNode *child, void *taker) {
    return !((Taker *)taker)->take(((Taker *)taker)->data, name);
}

static bool list(HfNode *node, const char *path, Taker taker, GError **error) {
    g_auto(HfBuffer) target = {0};
    if (node->class->kind == HF_NODE_FOLDER) {
        g_autoptr(HfListing) listing = hf_listing_new(node);
        return hf_listing_read(listing, 0, give_name, &taker, error);
    }
    if (node->class->kind == HF_NODE_LINK && !hf_node_render(node, &target, error))
        return false;
    taker.take(taker.data, node->class->kind == HF_NODE_LINK ? hf_buffer_text(&target) : path);
    return true;
}

hfile_status hfile_source_list(hfile_source *source, const char *path,
                               int (*take)(void *data, const char *name), void *data) {
    GError *fault = NULL;
    g_autoptr(HfNode) node = hf_api_resolve(source, path, false, &fault);
    if (node)
        list(node, path, (Taker){take, data}, &fault);
    return hf_api_status(fault);
}

void hfile_source_progress(const hfile_source *source, uint64_t *items, uint64_t *bytes) {
    *items = source->context->items_given;
    *bytes = source->context->traffic.bytes;
}
