/* Calls libhfile for test_library.py. Each line is COMMAND xROW xQUALIFIER TIMESTAMP TYPE, with bytes in hex.
 * It prints the value found, or the status. With a word before the path, it reads an Arrow batch instead. */
#include <hfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 4096 };

static hfile_bytes decode(char *word) {
    size_t size = strlen(word) / 2;
    for (size_t i = 0; i < size; i++)
        word[i] = (char)strtol((char[]){word[2 * i + 1], word[2 * i + 2], 0}, NULL, 16);
    return (hfile_bytes){word, size};
}

static void print(hfile_status status, hfile_bytes bytes) {
    if (status != HFILE_OK)
        printf("status %d\n", status);
    else
        printf("%.*s\n", (int)bytes.size - (bytes.size && ((const char *)bytes.data)[bytes.size - 1] == '\n'),
               (const char *)bytes.data);
}

static hfile_status move(hfile_cursor *cursor, const char *command, const hfile_key *key, hfile_cell *cell) {
    if (strcmp(command, "seek") == 0)
        return hfile_cursor_seek(cursor, key->row, cell);
    if (strcmp(command, "floor") == 0)
        return hfile_cursor_floor(cursor, key, cell);
    if (strcmp(command, "ceiling") == 0)
        return hfile_cursor_ceiling(cursor, key, cell);
    return strcmp(command, "next") == 0 ? hfile_cursor_next(cursor, cell)
                                        : hfile_cursor_previous(cursor, cell);
}

static void obey(hfile_reader *reader, hfile_cursor *cursor, const char *command, const hfile_key *key) {
    hfile_bytes owned = {0};
    hfile_cell cell = {0};
    hfile_status status = HFILE_OK;
    int maybe = 0;
    if (strcmp(command, "get") == 0)
        status = hfile_get(reader, key->row, key->family, key->qualifier, &owned);
    else if (strcmp(command, "verify") == 0)
        status = hfile_verify(reader, &owned);
    else if (strcmp(command, "bloom") == 0)
        status = hfile_bloom_test(reader, key->row, key->qualifier, &maybe);
    else
        status = move(cursor, command, key, &cell);
    print(status, owned.data ? owned : cell.value.data ? cell.value : (hfile_bytes){maybe ? "1" : "0", 1});
    hfile_free(owned);
}

/* Prints the size of the first batch, and the status. The batch is released after its stream. */
static void read_arrow(const char *path, int as_records) {
    hfile_source *source = NULL;
    hfile_records *records = NULL;
    struct ArrowArrayStream stream = {0};
    struct ArrowSchema schema = {0};
    struct ArrowArray batch = {0};
    hfile_status status = hfile_source_open(path, "detect", NULL, NULL, &source);
    if (status == HFILE_OK)
        status = as_records ? hfile_records_new(source, (hfile_query){0}, &records)
                            : hfile_arrow_cells(source, (hfile_query){0}, &stream);
    if (records)
        status = hfile_arrow_records(records, &stream);
    hfile_source_free(source);
    hfile_records_free(records);
    if (stream.release) {
        if (stream.get_schema(&stream, &schema) != 0 || stream.get_next(&stream, &batch) != 0)
            status = hfile_last_failure().status;
        stream.release(&stream);
    }
    printf("%d rows, %d fields, status %d\n", (int)batch.length, (int)schema.n_children, status);
    if (batch.release)
        batch.release(&batch);
    if (schema.release)
        schema.release(&schema);
}

static int stop_at_once(void *unused) {
    return unused == NULL;
}

int main(int argc, char **argv) {
    if (argc > 2) {
        hfile_watch(strcmp(argv[1], "cancelled") == 0 ? stop_at_once : NULL, NULL);
        read_arrow(argv[2], strcmp(argv[1], "records") == 0);
        return 0;
    }
    hfile_reader *reader = NULL;
    hfile_cursor *cursor = NULL;
    hfile_status status = hfile_open(argv[argc - 1], NULL, &reader);
    if (status != HFILE_OK || hfile_cursor_new(reader, &cursor) != HFILE_OK)
        print(status, (hfile_bytes){"", 0});
    for (char line[MAX_LINE]; cursor && fgets(line, sizeof line, stdin);) {
        const char *command = strtok(line, " ");
        hfile_key key = {.row = decode(strtok(NULL, " ")), .family = {"cf", 2}};
        key.qualifier = decode(strtok(NULL, " "));
        key.timestamp = strtoll(strtok(NULL, " "), NULL, 10);
        key.type = (int)strtol(strtok(NULL, " "), NULL, 10);
        obey(reader, cursor, command, &key);
    }
    hfile_cursor_free(cursor);
    hfile_close(reader);
    return 0;
}
