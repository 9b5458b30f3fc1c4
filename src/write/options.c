#include "write/options.h"

#include "base/jobs.h"
#include "base/limits.h"
#include "base/parse.h"
#include "base/text.h"
#include "format/file_info_text.h"

#define KEY_VALUE "org.apache.hadoop.hbase.KeyValue$"

enum { MAX_THREADS = 256, MAX_CHOSEN_BLOCK_SIZE = HF_MAX_BLOCK_SIZE / 4 };

void hf_write_options_init(HfWriteOptions *options) {
    *options = (HfWriteOptions){
        .major = 3,
        .minor = 3,
        .codec = &hf_codec_none,
        .encoding = &hf_encoding_none,
        .bloom = HF_BLOOM_ROW,
        .block_size = 64 << 10,
        .index_block_size = 128 << 10,
        .bloom_block_size = 128 << 10,
        .memory = 256 << 20,
        .threads = MIN(hf_core_count(), MAX_THREADS),
        .info = hf_file_info_new(),
        .meta_blocks = hf_file_info_new(),
        .splits = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref),
    };
}

void hf_write_options_clear(HfWriteOptions *options) {
    g_bytes_unref(options->comparator);
    g_tree_unref(options->info);
    g_tree_unref(options->meta_blocks);
    g_ptr_array_unref(options->splits);
    explicit_bzero(&options->master_key, sizeof options->master_key);
}

static bool set_version(HfWriteOptions *options, const char *value, GError **error) {
    /* 2 alone is 2.1, the last that HBase 0.94 reads. HBase 2 reads only 2.3. */
    static const struct {
        const char *name;
        unsigned major, minor;
    } versions[] = {{"1", 1, 0},   {"1.0", 1, 0}, {"2", 2, 1}, {"2.0", 2, 0}, {"2.1", 2, 1},
                    {"2.2", 2, 2}, {"2.3", 2, 3}, {"3", 3, 3}, {"3.0", 3, 0}, {"3.3", 3, 3}};
    for (size_t i = 0; i < G_N_ELEMENTS(versions); i++) {
        if (g_str_equal(value, versions[i].name)) {
            options->major = versions[i].major;
            options->minor = versions[i].minor;
            return true;
        }
    }
    return hf_invalid(error, "expected 1, 2 or 3, or a minor version from 2.0 to 2.3");
}

static bool set_codec(HfWriteOptions *options, const char *value, GError **error) {
    g_auto(HfBuffer) names = {0};
    hf_put_codec_names(&names);
    options->codec = hf_codec_by_name(value);
    return options->codec ? hf_codec_check(options->codec, error)
                          : hf_invalid(error, "expected one of: %s", hf_buffer_text(&names));
}

static bool set_encoding(HfWriteOptions *options, const char *value, GError **error) {
    options->encoding = hf_encoding_by_name(hf_slice_of(value));
    options->has_chosen_encoding = true;
    return options->encoding || hf_invalid(error, "expected one of: none prefix diff fast_diff row_index_v1");
}

static bool set_bloom(HfWriteOptions *options, const char *value, GError **error) {
    HfSlice text = hf_slice_of(value);
    size_t colon = hf_slice_find(text, ':');
    int64_t size = 0;
    options->bloom = hf_bloom_type_parse(hf_slice_head(text, colon));
    options->has_chosen_bloom = true;
    bool ok =
        options->bloom == HF_BLOOM_ROW_PREFIX
            ? hf_parse_integer(hf_slice_skip(text, colon + 1), &size) && size > 0 && size <= HF_MAX_ROW_SIZE
            : options->bloom != HF_BLOOM_UNKNOWN && colon == text.size;
    options->bloom_prefix_size = (uint32_t)size;
    return ok || hf_invalid(error, "expected one of: none row rowcol rowprefix_fixed_length:LENGTH");
}

static bool set_comparator(HfWriteOptions *options, const char *value, GError **error) {
    bool is_meta = !g_ascii_strcasecmp(value, "meta"), is_raw = !g_ascii_strcasecmp(value, "raw");
    options->order = is_meta ? HF_ORDER_META : HF_ORDER_BYTES;
    options->layout.keys = is_raw ? HF_KEYS_RAW : HF_KEYS_CELL;
    g_clear_pointer(&options->comparator, g_bytes_unref);
    return is_meta || is_raw || !g_ascii_strcasecmp(value, "cell") ||
           hf_invalid(error, "expected one of: cell meta raw");
}

static bool set_size(uint64_t *size, const char *value, GError **error) {
    return hf_parse_size(hf_slice_of(value), size, error) &&
           ((*size >= 1 && *size <= MAX_CHOSEN_BLOCK_SIZE) ||
            hf_invalid(error, "expected from 1 byte to %dM", MAX_CHOSEN_BLOCK_SIZE >> 20));
}

static bool set_block_size(HfWriteOptions *options, const char *value, GError **error) {
    return set_size(&options->block_size, value, error);
}

static bool set_index_block_size(HfWriteOptions *options, const char *value, GError **error) {
    return set_size(&options->index_block_size, value, error);
}

static bool set_bloom_block_size(HfWriteOptions *options, const char *value, GError **error) {
    return set_size(&options->bloom_block_size, value, error);
}

static bool set_memory(HfWriteOptions *options, const char *value, GError **error) {
    return hf_parse_size(hf_slice_of(value), &options->memory, error);
}

static bool set_threads(HfWriteOptions *options, const char *value, GError **error) {
    int64_t count = 0;
    bool ok = hf_parse_integer(hf_slice_of(value), &count) && count >= 1 && count <= MAX_THREADS;
    options->threads = (unsigned)count;
    return ok || hf_invalid(error, "expected from 1 to %d", MAX_THREADS);
}

typedef struct {
    const char *name;
    bool (*set)(HfWriteOptions *options, const char *value, GError **error);
} Setter;

static const Setter *find_setter(const char *name) {
    static const Setter setters[] = {
        {"format-version", set_version},
        {"compression", set_codec},
        {"encoding", set_encoding},
        {"bloom", set_bloom},
        {"comparator", set_comparator},
        {"block-size", set_block_size},
        {"index-block-size", set_index_block_size},
        {"bloom-block-size", set_bloom_block_size},
        {"memory", set_memory},
        {"threads", set_threads},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(setters); i++)
        if (g_str_equal(name, setters[i].name))
            return &setters[i];
    return NULL;
}

bool hf_write_options_know(const char *name) {
    return find_setter(name) != NULL;
}

bool hf_write_options_set(HfWriteOptions *options, const char *name, const char *value, GError **error) {
    if (find_setter(name)->set(options, value, error))
        return true;
    g_autofree char *shown = hf_excerpt(hf_slice_of(value));
    g_prefix_error(error, "bad --%s %s: ", name, shown);
    return false;
}

bool hf_write_options_add_info(HfWriteOptions *options, HfSlice name, HfSlice value, GError **error) {
    g_autofree char *shown = hf_excerpt(name);
    if (!name.size || hf_file_info_is_derived(name))
        return hf_invalid(error, "the file info entry %s is the writer's own to set", shown);
    hf_file_info_set(options->info, name, value);
    return true;
}

bool hf_write_options_add_meta(HfWriteOptions *options, HfSlice name, HfSlice content, GError **error) {
    g_autofree char *shown = hf_excerpt(name);
    if (!name.size || hf_slice_is(name, HF_BLOOM_HEADER_BLOCK) || hf_slice_is(name, HF_BLOOM_BITS_BLOCK))
        return hf_invalid(error, "the meta block name %s is reserved", shown);
    if (content.size > HF_MAX_CELL_SIZE)
        return hf_invalid(error, "the meta block %s is over the cell size limit of %d bytes", shown,
                          HF_MAX_CELL_SIZE);
    hf_file_info_set(options->meta_blocks, name, content);
    return true;
}

bool hf_write_options_use_key(HfWriteOptions *options, const HfContext *context, GError **error) {
    const GArray *keys = context->master_keys;
    if (options->master_key.size || !keys->len)
        return true;
    options->master_key = g_array_index(keys, HfAesKey, 0);
    return context->settings->key || keys->len == 1 ||
           hf_invalid(error, "the keystore holds %u keys; give the one to encrypt under with -o key=FILE",
                      keys->len);
}

/* HBase 3 has forgotten the names from before 0.96, and those releases know no others. The trailer's own
 * format changed at the same time, so the version tells which readers a file can have. */
HfSlice hf_write_options_comparator(const HfWriteOptions *options) {
    bool is_modern = hf_version_has_protobuf(options->major, options->minor);
    if (options->comparator)
        return hf_slice_of_bytes(options->comparator);
    if (options->layout.keys == HF_KEYS_RAW)
        return hf_slice_of(HF_BYTES_COMPARATOR);
    if (options->order == HF_ORDER_ROOT)
        return hf_slice_of(KEY_VALUE "RootKeyComparator");
    if (options->order == HF_ORDER_META)
        return hf_slice_of(is_modern ? KEY_VALUE "MetaComparator" : KEY_VALUE "MetaKeyComparator");
    return hf_slice_of(is_modern ? KEY_VALUE "KVComparator" : KEY_VALUE "KeyComparator");
}
