/* The parsers that take a run of bytes and no file. The first byte of the input chooses among their variants.
 */
#include "base/parse.h"
#include "base/text.h"
#include "codec/keystore.h"
#include "format/cell_text.h"
#include "format/encodings/encoding.h"
#include "format/wrapped_key.h"
#include "fuzz.h"
#include "input/input.h"
#include "io/output.h"
#include "query/filters.h"

#include <sys/mman.h>
#include <unistd.h>
#ifdef HAVE_SNAPPY
#include <snappy-c.h>
#endif

enum { MAX_TEXT = 1 << 20, HADOOP_FRAME_SIZE = 8 };

void fuzz_encoding(HfSlice input) {
    HfReader in = hf_reader(input);
    uint8_t choice = hf_read_u8(&in);
    HfCellLayout layout = {(choice >> 4) % 3, choice & 1, choice & 2, choice & 4};
    g_auto(HfDecoder) decoder = {0};
    g_auto(HfBuffer) text = {0};
    if (!hf_decoder_start(&decoder, layout, choice & 8, in.rest, NULL))
        return;
    if (choice & 128 && decoder.encoding->skip_to_row)
        decoder.encoding->skip_to_row(&decoder, (choice >> 4) % 3, hf_slice_of("user5"));
    while (text.size < MAX_TEXT && hf_decoder_next(&decoder))
        hf_put_cell(&text, choice & 64 ? HF_TEXT_JSONL : HF_TEXT_TSV, &decoder.cell);
}

#ifdef HAVE_SNAPPY
/* libsnappy is not instrumented, but it tells what our own decoder must make of a chunk. */
static void compare_with_libsnappy(HfSlice chunk, size_t size) {
    g_autofree uint8_t *ours = g_malloc(size), *theirs = g_malloc(size);
    HfUnpack unpack = {.out = ours, .room = size};
    if (snappy_uncompress((const char *)chunk.data, chunk.size, (char *)theirs, &size) != SNAPPY_OK)
        return;
    g_assert_true(hf_codec_snappy.unpack(chunk, &unpack));
    g_assert_cmpmem(ours, (size_t)(unpack.out - ours), theirs, size);
}
#endif

static bool unpack_by_steps(const HfCodec *codec, HfSlice packed, uint8_t *out, size_t size) {
    HfLz77 steps;
    return size && hf_codec_begin_steps(codec, packed, out, size, &steps) &&
           hf_codec_step(codec, &steps, size / 3, NULL) && hf_codec_step(codec, &steps, size, NULL);
}

void fuzz_codec(HfSlice input) {
    HfReader in = hf_reader(input);
    size_t count = 0;
    while (hf_codecs[count])
        count++;
    const HfCodec *codec = hf_codecs[hf_read_u8(&in) % MAX(count, 1)];
    size_t size = hf_read_u16(&in);
    g_autofree uint8_t *out = g_malloc(size), *stepped = g_malloc(size);
    bool is_sound = hf_codec_unpack(codec, in.rest, HF_EMPTY, out, size, NULL);
    if (unpack_by_steps(codec, in.rest, stepped, size) && is_sound)
        g_assert_cmpmem(out, size, stepped, size);
#ifdef HAVE_SNAPPY
    if (codec == &hf_codec_snappy && size && in.rest.size > HADOOP_FRAME_SIZE)
        compare_with_libsnappy(hf_slice_skip(in.rest, HADOOP_FRAME_SIZE), size);
#endif
}

/* A JCEKS store gets its digest made right, so that changed bytes reach the parser. */
static void reseal_jceks(HfBuffer *store) {
    g_auto(HfBuffer) hashed = {0};
    store->size -= MIN(store->size, 20);
    hf_put(&hashed, hf_slice("\0s\0a\0m\0p\0l\0eMighty Aphrodite", 28));
    hf_put(&hashed, hf_buffer_slice(store));
    hf_digest("SHA1", hf_buffer_slice(&hashed), store, NULL);
}

void fuzz_keystore(HfSlice input) {
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(HfAesKey));
    g_auto(HfBuffer) store = {0};
    HfAesKey key = {0}, master = {0};
    hf_put(&store, input);
    if (input.size && input.data[0] == 0xCE)
        reseal_jceks(&store);
    hf_keys_from_keystore(hf_buffer_slice(&store), "sample", keys, NULL);
    hf_keys_from_plain(input, keys, NULL);
    hf_keys_add(keys, hf_slice_of("sixteen byte key"));
    hf_key_unwrap(input, keys, &key, &master, NULL);
}

static void check_key_comes_back(HfSlice key) {
    g_auto(HfBuffer) path = {0};
    g_auto(HfBuffer) back = {0};
    hf_put_key_path(&path, key);
    bool is_cut = true;
    for (HfSlice rest = hf_buffer_slice(&path); is_cut;) {
        HfSlice name = hf_slice_head(rest, hf_slice_find(rest, '/'));
        g_assert_true(name.size <= 255 && hf_parse_piece(name, &back, &is_cut));
        rest = hf_slice_skip(rest, name.size + 1);
    }
    g_assert_true(hf_slice_equal(hf_buffer_slice(&back), key));
}

void fuzz_names(HfSlice input) {
    check_key_comes_back(input);
    g_auto(HfFilters) filters = {0};
    g_auto(HfSettings) settings = {0};
    g_auto(HfBuffer) bytes = {0};
    hf_buffer_set(&bytes, input);
    hf_settings_parse(&settings, hf_buffer_text(&bytes), NULL);
    for (HfSlice rest = input; rest.size; rest = hf_slice_skip(rest, hf_slice_find(rest, '/') + 1)) {
        bool is_cut = false;
        bytes.size = 0;
        if (hf_parse_piece(hf_slice_head(rest, hf_slice_find(rest, '/')), &bytes, &is_cut))
            hf_filters_add(&filters, hf_buffer_slice(&bytes), NULL);
    }
    HfSlice half = hf_slice_head(input, input.size / 2), rest = hf_slice_skip(input, half.size);
    for (HfOrder order = HF_ORDER_META; order <= HF_ORDER_ROOT; order++) {
        g_assert_true((hf_row_compare(order, half, rest) < 0) == (hf_row_compare(order, rest, half) > 0));
        g_assert_true((hf_row_compare(order, half, rest) == 0) == hf_slice_equal(half, rest));
    }
}

/* Whatever was read must print as a line that reads back as the same. */
static bool check_cell_comes_back(G_GNUC_UNUSED void *data, const HfCell *cell,
                                  G_GNUC_UNUSED GError **error) {
    for (HfTextFormat format = HF_TEXT_TSV; format <= HF_TEXT_JSONL; format++) {
        g_auto(HfBuffer) line = {0};
        g_auto(HfBuffer) scratch = {0};
        HfCell back = {.key.type = HF_PUT};
        hf_put_cell(&line, format, cell);
        g_assert_true((format == HF_TEXT_TSV ? hf_tsv_parse : hf_jsonl_parse)(
            hf_slice(line.data, line.size - 1), &back, &scratch, NULL));
        g_assert_true(hf_key_compare(HF_ORDER_BYTES, &back.key, &cell->key) == 0 &&
                      hf_slice_equal(back.value, cell->value));
    }
    return true;
}

void fuzz_text(HfSlice input) {
    HfReader in = hf_reader(input);
    uint8_t choice = hf_read_u8(&in);
    int descriptor = memfd_create("input", 0);
    g_assert_true(hf_write_all(descriptor, in.rest));
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", descriptor);
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfLines) lines = hf_lines_open(path, choice & 4 ? "windows-1252" : NULL, &fault);
    HfInputOptions options = {.format = choice & 3,
                              .timestamp = 1,
                              .columns = choice & 4 ? "cf:a,HBASE_ROW_KEY,HBASE_TS_KEY" : NULL,
                              .key_column = choice & 8 ? "id" : NULL,
                              .family = choice & 16 ? "cf" : NULL,
                              .delimiter = choice & 32 ? ';' : 0,
                              .header_line = choice >> 6};
    g_assert_true((lines && hf_input_read(lines, &options, check_cell_comes_back, NULL, &fault)) == !fault);
    close(descriptor);
}
