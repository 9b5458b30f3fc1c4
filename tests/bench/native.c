/* native JOB FILE CODEC ENCODING ROWS COLUMNS VALUE SEEKS [CACHE]: our side of tests/hbase/src/Bench.java,
 * with the same data, rounds and output. JOB is write, scan, get, short_scan or cached_get. */
#include "table/open.h"
#include "write/creation.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROUNDS = 3, SEEK_ROUNDS = 5, SHORT_SCAN = 30, LETTERS = 8 << 20, ROW_SIZE = 10 };

static const int64_t TIMESTAMP = 1700000000000;

static struct {
    const char *job, *path, *codec, *encoding;
    uint32_t rows, columns, value_size, seeks;
    HfContext *context;
    GError *fault;
} work;

static void check(bool ok) {
    if (!ok) {
        fprintf(stderr, "%s\n", work.fault ? work.fault->message : "a cell is missing");
        exit(EXIT_FAILURE);
    }
}

/* The generator that java.util.Random specifies. */
static uint64_t seeded(uint64_t seed) {
    return seed ^ 0x5DEECE66D;
}

static uint32_t below(uint64_t *state, uint32_t limit) {
    *state = (*state * 0x5DEECE66D + 11) & ((UINT64_C(1) << 48) - 1);
    return (uint32_t)(*state >> 17) % limit;
}

static HfKey make_key(uint8_t bytes[ROW_SIZE + 1], uint32_t row, uint32_t column) {
    for (int i = ROW_SIZE - 1; i >= 0; i--, row /= 10)
        bytes[i] = (uint8_t)('0' + row % 10);
    bytes[ROW_SIZE] = (uint8_t)('q' + column);
    return (HfKey){{bytes, ROW_SIZE}, hf_slice_of("cf"), {bytes + ROW_SIZE, 1}, TIMESTAMP, HF_PUT};
}

static void report(int64_t start, uint64_t sum) {
    printf("%s %.6f %" PRIx64 "\n", work.job, (double)(g_get_monotonic_time() - start) / 1e6, sum);
}

/* The final flush is left out of the time, as it is of HBase's. */
static void write_file(const HfWriteOptions *options, const uint8_t *letters) {
    unlink(work.path);
    int64_t start = g_get_monotonic_time();
    g_autoptr(HfCreation) creation = hf_creation_new(work.context, work.path, options, &work.fault);
    check(creation);
    uint64_t random = seeded(2);
    for (uint32_t i = 0; i < work.rows * work.columns; i++) {
        uint8_t bytes[ROW_SIZE + 1];
        HfCell cell = {make_key(bytes, i / work.columns, i % work.columns),
                       {letters + (size_t)8 * below(&random, LETTERS / 8), work.value_size},
                       .has_sequence_id = true};
        check(hf_creation_add(creation, &cell, &work.fault));
    }
    check(hf_creation_finish(creation, &work.fault));
    report(start, 0);
    check(hf_creation_commit(creation, &work.fault));
}

static void time_writes(void) {
    g_auto(HfWriteOptions) options;
    hf_write_options_init(&options);
    check(hf_write_options_set(&options, "compression", work.codec, &work.fault) &&
          hf_write_options_set(&options, "encoding", work.encoding, &work.fault));
    g_autofree uint8_t *letters = g_malloc(LETTERS + work.value_size);
    uint64_t random = seeded(1);
    for (size_t i = 0; i < LETTERS + work.value_size; i++)
        letters[i] = i % 8 ? letters[i - 1] : (uint8_t)('A' + below(&random, 26));
    for (int round = 0; round < ROUNDS; round++)
        write_file(&options, letters);
}

static uint64_t digest(uint64_t sum, const HfCell *cell) {
    return sum * 31 + cell->value.size + cell->value.data[cell->value.size - 1] +
           cell->key.row.data[ROW_SIZE - 1];
}

static uint64_t scan(HfStore *store) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(store, HF_READ_BULK);
    uint64_t sum = 0;
    for (check(hf_cursor_seek(cursor, HF_WHOLE_RANGE, &work.fault)); cursor->cell;
         check(hf_cursor_next(cursor, &work.fault)))
        sum = digest(sum, cursor->cell);
    return sum;
}

static uint64_t seek(HfStore *store, int round, uint32_t seeks, int length) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(store, HF_READ_POINTS);
    uint64_t sum = 0, random = seeded(10 + (uint64_t)round);
    while (seeks--) {
        uint8_t bytes[ROW_SIZE + 1];
        uint32_t row = below(&random, work.rows);
        HfKey key = make_key(bytes, row, below(&random, work.columns));
        check(hf_cursor_seek(cursor, (HfRange){&key, NULL}, &work.fault) && cursor->cell &&
              hf_key_compare(HF_ORDER_BYTES, &cursor->cell->key, &key) == 0);
        for (int left = length; cursor->cell; check(hf_cursor_next(cursor, &work.fault))) {
            sum = digest(sum, cursor->cell);
            if (!--left)
                break;
        }
    }
    return sum;
}

static void time_reads(void) {
    g_autoptr(HfStore) file = hf_store_open(work.context, work.path, NULL, &work.fault);
    check(file);
    bool is_cached = g_str_equal(work.job, "cached_get"), is_scan = g_str_equal(work.job, "scan");
    uint32_t seeks = work.seeks / SEEK_ROUNDS;
    if (is_cached)
        seek(file, -1, 20 * seeks, 1);
    for (int round = 0; round < SEEK_ROUNDS; round++) {
        int64_t start = g_get_monotonic_time();
        report(start, is_scan ? scan(file)
                              : seek(file, round, is_cached ? work.seeks : seeks,
                                     g_str_equal(work.job, "short_scan") ? SHORT_SCAN : 1));
    }
}

int main(int argc, char **argv) {
    if (argc < 9)
        return EXIT_FAILURE;
    work.job = argv[1], work.path = argv[2], work.codec = argv[3], work.encoding = argv[4];
    uint32_t *numbers[] = {&work.rows, &work.columns, &work.value_size, &work.seeks};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        *numbers[i] = (uint32_t)g_ascii_strtoull(argv[5 + i], NULL, 10);
    HfSettings settings = {.cache = argc > 9 ? g_ascii_strtoull(argv[9], NULL, 10) : 0};
    g_autoptr(HfContext) context = work.context = hf_context_new(&settings, NULL);
    check(context);
    (g_str_equal(work.job, "write") ? time_writes : time_reads)();
    return EXIT_SUCCESS;
}
