#include "tree/node.h"

#include "base/parse.h"

enum { OFFSET_DIGITS = 12 };

static HfNode *allocate(const HfNodeClass *class, HfNode *parent, HfSubject *subject, HfSlice key) {
    HfNode *node = g_malloc(sizeof *node + key.size);
    *node = (HfNode){
        .class = class,
        .parent = parent ? hf_node_ref(parent) : NULL,
        .subject = subject,
        .mtime = subject->stat.mtime,
        .key_size = (uint32_t)key.size,
    };
    node->size = class->kind != HF_NODE_FOLDER && class->sizing != HF_SIZE_LIVE ? HF_UNMEASURED : 0;
    atomic_init(&node->references, 1);
    if (key.size)
        memcpy(node->key, key.data, key.size);
    return node;
}

HfNode *hf_node_new(const HfNodeClass *class, HfNode *parent, uint64_t number, HfSlice key) {
    HfNode *node = allocate(class, parent, parent->subject, key);
    if (class->sizing == HF_SIZE_SCANNED)
        node->measurement = NULL;
    else
        node->number = number;
    return node;
}

HfNode *hf_branch_new(const HfNodeClass *class, HfNode *parent, HfSubject *subject) {
    return allocate(class, parent, subject, HF_EMPTY);
}

HfNode *hf_node_cut(HfNode *folder, HfSlice prefix) {
    HfNode *cut = hf_node_new(folder->class, folder, folder->number, prefix);
    cut->is_cut = true;
    return cut;
}

HfNode *hf_node_ref(HfNode *node) {
    hf_references_add(&node->references);
    return node;
}

static void measurement_free(HfMeasurement *measurement) {
    g_clear_pointer(&measurement->checkpoints, hf_checkpoints_free);
    g_bytes_unref(measurement->content);
    g_free(measurement);
}

static void release(HfNode *node) {
    if (node->class->sizing == HF_SIZE_SCANNED)
        g_clear_pointer(&node->measurement, measurement_free);
    if (!node->parent || node->parent->subject != node->subject)
        node->subject->free(node->subject);
    g_free(node);
}

void hf_node_unref(HfNode *node) {
    while (node && hf_references_drop(&node->references)) {
        HfNode *parent = node->parent;
        release(node);
        node = parent;
    }
}

HfNode *hf_node_not_found(GError **error) {
    hf_error_set(error, HF_ERROR_NOT_FOUND, "no such file or folder");
    return NULL;
}

bool hf_node_pin_file(const HfNode *node, HfPinnedFile **file, GError **error) {
    HfStore *store = node->subject->file;
    return !store ||
           (hf_file_store_prepare(store, error) && (*file = hf_file_pin(hf_store_as_file(store), error)));
}

bool hf_node_render(HfNode *node, HfBuffer *out, GError **error) {
    g_autoptr(HfPinnedFile) file = NULL;
    return hf_node_pin_file(node, &file, error) && node->class->render(node, out, error);
}

void hf_put_offset(HfBuffer *out, uint64_t offset) {
    hf_put_format(out, "%0*" PRIu64, OFFSET_DIGITS, offset);
}

bool hf_parse_offset(HfSlice name, uint64_t *offset) {
    int64_t number = 0;
    bool is_padded = name.size == OFFSET_DIGITS || (name.size > OFFSET_DIGITS && name.data[0] != '0');
    bool ok = is_padded && name.data[0] != '-' && hf_parse_integer(name, &number);
    *offset = (uint64_t)number;
    return ok;
}
