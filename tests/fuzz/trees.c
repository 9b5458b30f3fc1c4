/* Whole files, logs, tables and roots: each is opened, and its tree walked and read. */
#include "codec/keystore.h"
#include "fuzz.h"
#include "salvage/salvage.h"
#include "tree/handle.h"
#include "tree/listing.h"
#include "tree/lookup.h"
#include "tree/root.h"

enum { MAX_ENTRIES = 16, MAX_DEPTH = 6, MAX_NODES = 250, READ_SIZE = 16 << 10 };

#define ROOT "/none/root"
#define SOURCE ROOT "/data/default/t"

static void store_sum(HfBuffer *bytes, uint64_t position, HfChecksumType type, HfSlice covered) {
    if (position + sizeof(uint32_t) <= bytes->size)
        hf_buffer_patch_u32(bytes, position, hf_checksum(type, covered));
}

/* Makes every checksum right again, so that changed bytes get as far as the parsers. */
static void reseal_blocks(HfBuffer *bytes) {
    for (size_t offset = 0; offset < bytes->size; offset++) {
        HfSlice rest = hf_slice_skip(hf_buffer_slice(bytes), offset);
        HfBlockHeader header;
        if (!g_ascii_isupper(rest.data[0]) ||
            hf_block_type_of(hf_slice_head(rest, HF_MAGIC_SIZE)) == HF_BLOCK_UNKNOWN ||
            !hf_block_header_parse(HF_HEADER_SIZE, rest, &header, NULL) || header.size > rest.size ||
            !header.checksum_type)
            continue;
        HfSlice data = hf_slice_head(rest, header.data_size);
        for (uint64_t sum = offset + data.size; data.size;
             sum += 4, data = hf_slice_skip(data, header.bytes_per_checksum))
            store_sum(bytes, sum, header.checksum_type, hf_slice_head(data, header.bytes_per_checksum));
    }
}

static void add_file(GHashTable *files, char *path, HfSlice content) {
    g_auto(HfBuffer) bytes = {0};
    hf_put(&bytes, content);
    reseal_blocks(&bytes);
    if (strstr(path, ".filelist/") && bytes.size > 8)
        store_sum(&bytes, bytes.size - 4, HF_CHECKSUM_CRC32, hf_slice(bytes.data + 4, bytes.size - 8));
    g_hash_table_insert(files, path, hf_slice_to_bytes(hf_buffer_slice(&bytes)));
}

void check_error(const GError *fault) {
    g_assert_nonnull(fault);
    for (const char *letter = fault->message; *letter; letter++)
        g_assert_false(g_ascii_iscntrl(*letter));
}

static bool collect_name(const char *name, G_GNUC_UNUSED HfNode *child, void *names) {
    g_assert_true(*name && !strchr(name, '/'));
    g_ptr_array_add(names, g_strdup(name));
    return ((GPtrArray *)names)->len < MAX_ENTRIES || strlen(name) < sizeof "summary.json";
}

static void read_file(HfNode *node) {
    g_autoptr(HfHandle) handle = hf_handle_new(node);
    g_autoptr(GError) fault = NULL;
    HfSlice bytes;
    if (!hf_handle_read(handle, 0, READ_SIZE, &bytes, &fault))
        check_error(fault);
}

static void visit(HfNode *node, int depth, int budget) {
    if (node->class->kind != HF_NODE_FOLDER) {
        read_file(node);
        return;
    }
    g_autoptr(HfListing) listing = hf_listing_new(node);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    hf_listing_read(listing, 0, collect_name, names, NULL);
    for (unsigned i = 0; i < MIN(names->len, (unsigned)budget) && depth < MAX_DEPTH; i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(HfNode) child = hf_node_lookup(node, hf_slice_of(names->pdata[i]), &fault);
        if (child)
            visit(child, depth + 1, budget / 6 + 1);
        else
            check_error(fault);
    }
}

static void visit_unlisted(HfNode *root) {
    static const char *const paths[] = {
        "scan/reverse/limit=9/cells.tsv",
        "scan/versions=2/asof=1700000000100/cells.jsonl",
        "scan/prefix=u/limit=2/rows",
        "seek/floor/user5",
        "seek/after/a",
        "records.csv",
        "tables/default/t/summary",
        "tables/default/t/cells.tsv",
        "snapshots/s/cells.tsv",
        "index/path/user5",
        "bloom/general/test/user5",
        "bloom/general/test/p/cf:a",
        "bloom/delete_family/test/p",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(HfNode) node = hf_node_resolve(root, paths[i], true, NULL);
        if (node)
            visit(node, 0, 2);
    }
}

static bool drop_cell(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const HfCell *cell,
                      G_GNUC_UNUSED GError **error) {
    return true;
}

static void explore(GHashTable *files, const char *location, bool is_table) {
    HfSettings settings = {.cache = 1 << 16, .table = is_table, .now = {true, 1700000000000}};
    g_autoptr(HfContext) context = hf_context_new(&settings, NULL);
    context->volume->free(context->volume);
    context->volume = memory_volume_new(files);
    hf_keys_add(context->master_keys, hf_slice_of("fuzz master key!"));
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfNode) root = hf_tree_open(context, location, &fault);
    if (root) {
        visit(root, 0, MAX_NODES / 8);
        visit_unlisted(root);
    } else {
        check_error(fault);
    }
    g_autoptr(HfSalvage) salvage = hf_salvage_new(context, location, NULL);
    if (salvage)
        hf_salvage_run(salvage, drop_cell, NULL, NULL);
}

static GHashTable *files_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref);
}

void fuzz_file(HfSlice input) {
    GHashTable *files = files_new();
    add_file(files, g_strdup(SOURCE), input);
    explore(files, SOURCE, false);
}

void fuzz_hudi_log(HfSlice input) {
    g_auto(HfBuffer) log = {0};
    hf_put_text(&log, "#HUDI#");
    hf_put(&log, input);
    fuzz_file(hf_buffer_slice(&log));
}

/* The log is read by itself, and then replayed into a region that the seeds have edits for. */
void fuzz_wal(HfSlice input) {
    fuzz_file(input);
    GHashTable *files = files_new();
    add_file(files, g_strdup(ROOT "/WALs/host/log.1700000000000"), input);
    add_file(files, g_strdup(SOURCE "/aa/.regioninfo"), hf_slice_of("PBUF\x07\x08\x01\x12\x03\x12\x01t"));
    explore(files, SOURCE, true);
}

/* The input is the partition's one log. */
void fuzz_hudi_partition(HfSlice input) {
    GHashTable *files = files_new();
    add_file(files, g_strdup(SOURCE "/.g_1.log.1"), input);
    explore(files, SOURCE, true);
}

/* The input is files, each a line with its path in the root, its content, and a separator. */
void fuzz_table(HfSlice input) {
    HfSlice separator = hf_slice_of("\n@@\n");
    bool is_merged = input.size % 4;
    GHashTable *files = files_new();
    for (int count = 0; input.size && count < MAX_ENTRIES; count++) {
        HfSlice file = hf_slice_head(input, hf_slice_search(input, separator));
        size_t line = MIN(hf_slice_find(file, '\n'), 200);
        add_file(files, g_strdup_printf(ROOT "/%.*s", (int)line, line ? (const char *)file.data : ""),
                 hf_slice_skip(file, line + 1));
        input = hf_slice_skip(input, file.size + separator.size);
    }
    bool is_snapshot = g_hash_table_contains(files, ROOT "/.hbase-snapshot/s/data.manifest");
    bool is_root = g_hash_table_contains(files, ROOT "/hbase.version");
    explore(files, is_root ? ROOT : is_snapshot ? ROOT "/.hbase-snapshot/s" : SOURCE, is_merged);
}
