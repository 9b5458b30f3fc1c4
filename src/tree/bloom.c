/* bloom/. A filter's folder has the HfBloomKind as its number, and a chunk's folder the chunk's. */
#include "base/parse.h"
#include "base/text.h"
#include "file/bloom_probe.h"
#include "format/cell_text.h"
#include "tree/branches.h"

static const HfNodeClass filter_class;

static HfBloomKind kind_of(const HfNode *node) {
    while (node->class != &filter_class)
        node = node->parent;
    return (HfBloomKind)node->number;
}

/* The filter's folder has checked that the header is sound. */
static const HfBloom *filter_of(const HfNode *node) {
    return &hf_node_file(node)->blooms[kind_of(node)].filter;
}

typedef enum { TYPE, HASH, HASH_COUNT, KEY_COUNT, MAX_KEYS, BYTE_SIZE } Fact;

static bool render_fact(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    const HfBloom *bloom = filter_of(node);
    const uint64_t numbers[] = {[HASH_COUNT] = bloom->hash_count,
                                [KEY_COUNT] = bloom->key_count,
                                [MAX_KEYS] = bloom->max_keys,
                                [BYTE_SIZE] = bloom->byte_size};
    if (node->number == TYPE || node->number == HASH)
        hf_put_format(out, "%s\n",
                      node->number == TYPE ? hf_bloom_type_name(bloom->type) : hf_hash_name(bloom->hash));
    else
        hf_put_format(out, "%" PRIu64 "\n", numbers[node->number]);
    return true;
}

static bool render_first_key(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    const HfBloom *bloom = filter_of(node);
    HfSlice flat = hf_bloom_chunk_key(bloom, (uint32_t)node->parent->number);
    HfKey key;
    if (hf_bloom_key_format(bloom) == HF_KEYS_CELL && hf_key_parse(HF_KEYS_CELL, flat, &key))
        hf_put_key_fields(out, &key);
    else
        hf_put_name(out, flat);
    hf_put_u8(out, '\n');
    return true;
}

static bool render_bits(HfNode *node, HfBuffer *out, GError **error) {
    g_autoptr(HfBlock) chunk =
        hf_file_bloom_chunk(hf_node_file(node), filter_of(node), (uint32_t)node->parent->number, error);
    if (chunk)
        hf_put(out, chunk->content);
    return chunk != NULL;
}

static bool render_fill(HfNode *node, HfBuffer *out, GError **error) {
    g_auto(HfBuffer) bits = {0};
    if (!render_bits(node, &bits, error))
        return false;
    uint64_t set = 0;
    for (size_t i = 0; i < bits.size; i++)
        set += (unsigned)__builtin_popcount(bits.data[i]);
    hf_put_format(out, "%.6f\n", (double)set / (double)(bits.size * 8));
    return true;
}

static const HfNodeClass first_key_class = {.render = render_first_key}, bits_class = {.render = render_bits},
                         fill_class = {.render = render_fill};

static const HfChild chunk_children[] = {
    {.name = "first_key", .class = &first_key_class},
    {.name = "bits", .class = &bits_class},
    {.name = "fill", .class = &fill_class},
    {0},
};

static const HfNodeClass chunk_class = {.kind = HF_NODE_FOLDER, .children = chunk_children};

static HfNode *lookup_chunk(HfNode *folder, HfSlice name, GError **error) {
    int64_t number = 0;
    bool exists =
        hf_parse_integer(name, &number) && number >= 0 && number < hf_bloom_chunk_count(filter_of(folder));
    return exists ? hf_node_new(&chunk_class, folder, (uint64_t)number, HF_EMPTY) : hf_node_not_found(error);
}

static bool list_chunks(HfNode *folder, HfLister *lister, G_GNUC_UNUSED GError **error) {
    for (uint64_t number = hf_lister_resume_number(lister); number < hf_bloom_chunk_count(filter_of(folder));
         number++) {
        g_autofree char *name = g_strdup_printf("%" PRIu64, number);
        if (!hf_lister_add_numbered(lister, name, hf_node_new(&chunk_class, folder, number, HF_EMPTY),
                                    number))
            break;
    }
    return true;
}

/* Its key is the row; or, below a row's folder, the qualifier. */
static bool render_answer(HfNode *node, HfBuffer *out, GError **error) {
    bool has_column = filter_of(node)->type == HF_BLOOM_ROWCOL, maybe = false;
    HfSlice row = has_column ? hf_node_row(node->parent) : hf_node_key(node);
    if (!hf_file_bloom_passes(hf_node_file(node), kind_of(node), row,
                              has_column ? hf_node_key(node) : HF_EMPTY, &maybe, error))
        return false;
    hf_put_text(out, maybe ? "maybe\n" : "no\n");
    return true;
}

static const HfNodeClass answer_class = {.render = render_answer};

static HfNode *lookup_column(HfNode *folder, HfSlice column, GError **error) {
    HfKey key;
    return hf_column_parse(column, &key) ? hf_node_new(&answer_class, folder, 0, key.qualifier)
                                         : hf_node_not_found(error);
}

static const HfNodeClass row_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_column};

static HfNode *lookup_row(HfNode *folder, HfSlice row, G_GNUC_UNUSED GError **error) {
    return hf_node_new(filter_of(folder)->type == HF_BLOOM_ROWCOL ? &row_class : &answer_class, folder, 0,
                       row);
}

static const HfNodeClass fact_class = {.render = render_fact},
                         chunks_class = {.kind = HF_NODE_FOLDER, .lookup = lookup_chunk, .list = list_chunks},
                         test_class = {.kind = HF_NODE_FOLDER, .lookup_key = lookup_row};

static const HfChild filter_children[] = {
    {"type", &fact_class, TYPE, NULL},
    {"hash", &fact_class, HASH, NULL},
    {"hash_count", &fact_class, HASH_COUNT, NULL},
    {"key_count", &fact_class, KEY_COUNT, NULL},
    {"max_keys", &fact_class, MAX_KEYS, NULL},
    {"byte_size", &fact_class, BYTE_SIZE, NULL},
    {.name = "chunks", .class = &chunks_class},
    {.name = "test", .class = &test_class},
    {0},
};

static bool check_filter(HfNode *folder, GError **error) {
    return hf_file_bloom(hf_node_file(folder), kind_of(folder), error) != NULL;
}

static const HfNodeClass filter_class = {
    .kind = HF_NODE_FOLDER, .prepare = check_filter, .children = filter_children};

static bool has_filter(const HfNode *folder, uint64_t kind) {
    return hf_file_has_bloom(hf_node_file(folder), (HfBloomKind)kind);
}

/* Only the file info tells which filters there should be. */
static bool check_info(HfNode *folder, GError **error) {
    return hf_check(hf_node_file(folder)->info_error, error);
}

static const HfChild children[] = {
    {"general", &filter_class, HF_GENERAL_BLOOM, has_filter},
    {"delete_family", &filter_class, HF_DELETE_FAMILY_BLOOM, has_filter},
    {0},
};

const HfNodeClass hf_blooms_class = {.kind = HF_NODE_FOLDER, .prepare = check_info, .children = children};
