/* Writes a small HFile and reads it back.
 *
 *     cc example.c $(pkg-config --cflags --libs hfile) -o example && ./example fruit.hfile
 */
#include <hfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static hfile_bytes text(const char *string) {
    return (hfile_bytes){string, strlen(string)};
}

static void check(hfile_status status) {
    if (status != HFILE_OK) {
        fprintf(stderr, "%s\n", hfile_error());
        exit(EXIT_FAILURE);
    }
}

static void write_fruit(const char *path) {
    static const char *const fruit[][2] = {{"pear", "green"}, {"apple", "red"}, {"banana", "yellow"}};
    hfile_writer *writer = NULL;
    check(hfile_writer_new(path, "compression=gz,encoding=fast_diff", &writer));
    for (size_t i = 0; i < sizeof fruit / sizeof *fruit; i++) {
        hfile_cell cell = {.key = {text(fruit[i][0]), text("cf"), text("colour"), 1700000000000, HFILE_PUT},
                           .value = text(fruit[i][1])};
        check(hfile_writer_add(writer, &cell));
    }
    check(hfile_writer_commit(writer));
    hfile_writer_free(writer);
}

static void print_rows_from(hfile_reader *reader, const char *row) {
    hfile_cursor *cursor = NULL;
    hfile_cell cell;
    check(hfile_cursor_new(reader, &cursor));
    hfile_status status = hfile_cursor_seek(cursor, text(row), &cell);
    for (; status == HFILE_OK; status = hfile_cursor_next(cursor, &cell))
        printf("%.*s\n", (int)cell.key.row.size, (const char *)cell.key.row.data);
    check(status == HFILE_NOT_FOUND ? HFILE_OK : status);
    hfile_cursor_free(cursor);
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "fruit.hfile";
    write_fruit(path);

    hfile_reader *reader = NULL;
    hfile_bytes count, colour;
    check(hfile_open(path, NULL, &reader));
    check(hfile_fact(reader, "trailer/entry_count", &count));
    check(hfile_get(reader, text("pear"), text("cf"), text("colour"), &colour));
    printf("%ld cells\npear is %s\n", strtol(count.data, NULL, 10), (const char *)colour.data);
    hfile_free(count);
    hfile_free(colour);
    print_rows_from(reader, "b");
    hfile_close(reader);
    return EXIT_SUCCESS;
}
