/* native FILE CODEC ENCODING ROWS COLUMNS VALUE: our side of tests/hbase/src/Bench.java, through hfile.h
 * alone, with the same data, requests and answers. */
#include <hfile.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LETTERS = 8 << 20, ROW_SIZE = 10, LINE_SIZE = 4096 };

static const int64_t TIMESTAMP = 1700000000000;

static struct {
    const char *path, *codec, *encoding;
    uint32_t rows, columns, value_size;
    uint8_t *letters;
    hfile_reader *readers[2]; /* without and with a cache for data blocks */
} work;

/* HBase's writer does not flush a local file to the disk, so this takes the flush from ours. */
__attribute__((visibility("default"))) int fsync(int fd) {
    return fd < 0;
}

static void check(hfile_status status) {
    if (status != HFILE_OK) {
        fprintf(stderr, "%s\n", hfile_error());
        exit(EXIT_FAILURE);
    }
}

/* The generator that java.util.Random specifies. */
static uint64_t seeded(uint64_t seed) {
    return seed ^ 0x5DEECE66D;
}

static uint32_t below(uint64_t *state, uint32_t limit) {
    *state = (*state * 0x5DEECE66D + 11) & ((UINT64_C(1) << 48) - 1);
    return limit ? (uint32_t)(*state >> 17) % limit : 0;
}

static void spell_row(uint8_t *digits, uint32_t row) {
    for (int i = ROW_SIZE - 1; i >= 0; i--, row /= 10)
        digits[i] = (uint8_t)('0' + row % 10);
}

static void make_letters(void) {
    uint64_t random = seeded(1);
    work.letters = malloc(LETTERS + work.value_size);
    for (size_t i = 0; work.letters && i < LETTERS + work.value_size; i++)
        work.letters[i] = i % 8 ? work.letters[i - 1] : (uint8_t)('A' + below(&random, 26));
}

static uint64_t write_file(const char *path) {
    char options[LINE_SIZE];
    uint8_t row[ROW_SIZE], qualifier = 0;
    uint64_t random = seeded(2);
    hfile_writer *writer = NULL;
    hfile_cell cell = {{{row, ROW_SIZE}, {"cf", 2}, {&qualifier, 1}, TIMESTAMP, HFILE_PUT},
                       .value.size = work.value_size};
    snprintf(options, sizeof options, "compression=%s,encoding=%s", work.codec, work.encoding);
    check(hfile_writer_new(path, options, &writer));
    for (uint32_t number = 0; number < work.rows; number++) {
        spell_row(row, number);
        for (uint32_t column = 0; column < work.columns; column++) {
            qualifier = (uint8_t)('q' + column);
            cell.value.data = work.letters + (size_t)8 * below(&random, LETTERS / 8);
            check(hfile_writer_add(writer, &cell));
        }
    }
    check(hfile_writer_commit(writer));
    hfile_writer_free(writer);
    return 0;
}

static uint64_t digest(uint64_t sum, hfile_bytes row, hfile_bytes value) {
    return sum * 31 + value.size + ((const uint8_t *)value.data)[value.size - 1] +
           ((const uint8_t *)row.data)[ROW_SIZE - 1];
}

/* Of a table, it gives what a client sees. */
static uint64_t scan(const char *path, int is_table) {
    hfile_source *source = NULL;
    hfile_scan *cells = NULL;
    hfile_status status = HFILE_OK;
    uint64_t sum = 0;
    check(hfile_source_open(path, "detect", NULL, NULL, &source));
    check(hfile_scan_new(source, (hfile_query){&(hfile_bytes){"versions=1", 10}, (size_t)is_table}, &cells));
    for (hfile_cell cell; (status = hfile_scan_next(cells, &cell)) == HFILE_OK;)
        sum = digest(sum, cell.key.row, cell.value);
    check(status == HFILE_NOT_FOUND ? HFILE_OK : status);
    hfile_scan_free(cells);
    hfile_source_free(source);
    return sum;
}

static uint64_t get(int caches_data, uint64_t round, uint64_t count) {
    hfile_reader **reader = &work.readers[caches_data];
    uint64_t sum = 0, random = seeded(10 + round);
    if (!*reader)
        check(hfile_open(work.path, caches_data ? "cache=2G" : "cache=0", reader));
    while (count--) {
        uint8_t digits[ROW_SIZE];
        hfile_bytes row = {digits, ROW_SIZE}, value;
        spell_row(digits, below(&random, work.rows));
        uint8_t qualifier = (uint8_t)('q' + below(&random, work.columns));
        check(hfile_get(*reader, row, (hfile_bytes){"cf", 2}, (hfile_bytes){&qualifier, 1}, &value));
        sum = digest(sum, row, value);
        hfile_free(value);
    }
    return sum;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static uint64_t number_of(const char *text) {
    return text ? strtoull(text, NULL, 10) : 0;
}

static uint64_t obey(char *line) {
    const char *job = strtok(line, "\t\n"), *first = strtok(NULL, "\t\n"), *second = strtok(NULL, "\t\n");
    if (!job || !first)
        exit(EXIT_FAILURE);
    if (strstr(job, "get"))
        return get(strcmp(job, "cached_get") == 0, number_of(first), number_of(second));
    return strcmp(job, "write") == 0 ? write_file(first) : scan(first, strcmp(job, "snapshot") == 0);
}

int main(int argc, char **argv) {
    if (argc != 7)
        return EXIT_FAILURE;
    work.path = argv[1], work.codec = argv[2], work.encoding = argv[3];
    work.rows = number_of(argv[4]), work.columns = number_of(argv[5]), work.value_size = number_of(argv[6]);
    make_letters();
    for (char line[LINE_SIZE]; work.letters && fgets(line, sizeof line, stdin); fflush(stdout)) {
        double start = now();
        uint64_t sum = obey(line);
        printf("%.6f %" PRIx64 "\n", now() - start, sum);
    }
    return EXIT_SUCCESS;
}
