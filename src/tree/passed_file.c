/* A file or symbolic link that a real folder passes through as it is. */
#include "base/url.h"
#include "file/open.h"
#include "table/store_file_name.h"
#include "tree/branches.h"

typedef struct {
    HfSubject subject;
    char *path;
    HfSource *source; /* NULL if it would not open, and then each use tries again */
} Passed;

static void passed_free(HfSubject *subject) {
    Passed *passed = (Passed *)subject;
    g_clear_pointer(&passed->source, hf_source_unref);
    g_free(passed->path);
    g_free(passed);
}

static HfSource *open_source(const Passed *passed, GError **error) {
    HfVolume *volume = passed->subject.context->volume;
    HfSource *source =
        passed->source ? hf_source_ref(passed->source) : volume->open(volume, passed->path, error);
    hf_error_require(error);
    return source;
}

static bool read_file(HfNode *node, uint64_t offset, size_t size, HfBuffer *out, GError **error) {
    g_autoptr(HfSource) source = open_source((Passed *)node->subject, error);
    return source && hf_source_append(source, offset, size, out, error);
}

static bool render_link(HfNode *node, HfBuffer *out, GError **error) {
    HfVolume *volume = node->subject->context->volume;
    g_autofree char *target = volume->read_link(volume, ((Passed *)node->subject)->path, error);
    if (target)
        hf_put_text(out, target);
    return target != NULL;
}

static const HfNodeClass file_class = {.read = read_file},
                         link_class = {.kind = HF_NODE_LINK, .render = render_link};

HfNode *hf_passed_node_new(HfNode *parent, const char *path, HfStat stat, HfSource *source) {
    Passed *passed = g_new(Passed, 1);
    *passed = (Passed){{parent->subject->context, stat, passed_free, NULL},
                       g_strdup(path),
                       source ? hf_source_ref(source) : NULL};
    HfNode *node = hf_branch_new(S_ISLNK(stat.mode) ? &link_class : &file_class, parent, &passed->subject);
    if (node->class == &file_class)
        node->size = source ? source->stat.size : stat.size;
    return node;
}

bool hf_tree_check_passed_file(HfNode *node, GError **error) {
    const Passed *passed = (Passed *)node->subject;
    HfContext *context = passed->subject.context;
    bool is_store_file = hf_path_is_store_file(context->volume, passed->path);
    if (!is_store_file && !passed->source && !S_ISREG(passed->subject.stat.mode))
        return true;
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfSource) source = open_source(passed, &fault);
    g_autoptr(HfFile) file = source ? hf_file_open(context, source, &fault) : NULL;
    if (!hf_error_is(fault, HF_ERROR_NOT_HFILE))
        return hf_check(fault, error);
    fault->code = HF_ERROR_DAMAGED;
    if (is_store_file)
        g_propagate_error(error, hf_error_extend(fault, "by its name and place it should be a store file"));
    return !is_store_file;
}
