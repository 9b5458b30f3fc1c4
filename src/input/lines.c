#include "input/lines.h"

#include "base/cancel.h"
#include "base/limits.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { READ_SIZE = 256 << 10, SNIFF_SIZE = 4, DOS_END_OF_FILE = 0x1A };

#define UTF8_MARK "\xEF\xBB\xBF"
#define NO_CONVERTER ((GIConv)-1) /* NOLINT(performance-no-int-to-ptr): GLib's own value */

struct HfLines {
    char *name, *charset;
    int descriptor;
    GIConv converter;
    HfBuffer raw;  /* read, and not yet converted */
    HfBuffer text; /* converted */
    size_t position, searched;
    uint64_t number;
    bool is_exhausted, is_malformed, keeps_all;
};

bool hf_lines_fail_at(const HfLines *lines, uint64_t number, GError **error) {
    if (error && hf_error_is(*error, HF_ERROR_INVALID) && !hf_error_file(*error)) {
        g_prefix_error(error, "line %" PRIu64 ": ", number);
        hf_error_locate(error, lines->name, HF_NO_OFFSET);
    }
    return false;
}

char *hf_lines_describe(const HfLines *lines, uint64_t number) {
    g_autofree char *name = hf_escape(hf_slice_of(lines->name));
    return g_strdup_printf("%s: line %" PRIu64, name, number);
}

static bool read_more(HfLines *lines, HfBuffer *into, GError **error) {
    ssize_t count = -1;
    while (count < 0) {
        if (!hf_cancel_check(error))
            return false;
        count = read(lines->descriptor, hf_buffer_reserve(into, READ_SIZE), READ_SIZE);
        if (count < 0 && errno != EINTR)
            return hf_fail_system(error, lines->name, "read it", errno);
    }
    into->size += (size_t)count;
    lines->is_exhausted = count == 0;
    return true;
}

/* With no mark, the zero bytes beside the first ASCII letters still give UTF-16 away. */
static const char *sniff_charset(HfSlice start) {
    static const struct {
        const char *mark, *charset;
        size_t size;
    } marks[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2},
                 {UTF8_MARK, "UTF-8", 3}};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (hf_slice_has_prefix(start, hf_slice(marks[i].mark, marks[i].size)))
            return marks[i].charset;
    if (start.size < SNIFF_SIZE || !start.data[0] == !start.data[1] || !start.data[0] != !start.data[2])
        return NULL;
    return start.data[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool check_is_text(const HfLines *lines, GError **error) {
    HfSlice start = hf_buffer_slice(&lines->raw);
    if (hf_slice_has_prefix(start, hf_slice_of("\x1F\x8B")))
        return hf_invalid(error, "this is a gzip file; pipe it through zcat");
    if (hf_slice_has_prefix(start, hf_slice_of("PK\3\4")) ||
        hf_slice_has_prefix(start, hf_slice_of("\xD0\xCF\x11\xE0")))
        return hf_invalid(error, "this is a workbook or a zip file; save the table as CSV");
    return true;
}

static bool choose_charset(HfLines *lines, const char *given, GError **error) {
    while (lines->raw.size < SNIFF_SIZE && !lines->is_exhausted)
        if (!read_more(lines, &lines->raw, error))
            return false;
    const char *charset = sniff_charset(hf_buffer_slice(&lines->raw));
    lines->charset = g_strdup(charset ? charset : given ? given : "UTF-8");
    if (g_ascii_strcasecmp(lines->charset, "UTF-8") == 0)
        hf_put(&lines->text, hf_buffer_slice(&lines->raw));
    else if ((lines->converter = g_iconv_open("UTF-8", lines->charset)) == NO_CONVERTER)
        return hf_invalid(error, "unknown --charset; `iconv -l` lists the names");
    return check_is_text(lines, error) || hf_fail_at(error, lines->name, HF_NO_OFFSET);
}

HfLines *hf_lines_open(const char *path, const char *charset, GError **error) {
    bool is_standard = g_str_equal(path, "-");
    int descriptor = is_standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        hf_error_set_system(error, path, "open it", errno);
        return NULL;
    }
    g_autoptr(HfLines) lines = g_new(HfLines, 1);
    *lines = (HfLines){.name = g_strdup(is_standard ? "standard input" : path),
                       .descriptor = descriptor,
                       .converter = NO_CONVERTER,
                       .keeps_all = true};
    return choose_charset(lines, charset, error) ? g_steal_pointer(&lines) : NULL;
}

void hf_lines_free(HfLines *lines) {
    close(lines->descriptor);
    if (lines->converter != NO_CONVERTER)
        g_iconv_close(lines->converter);
    hf_buffer_clear(&lines->raw);
    hf_buffer_clear(&lines->text);
    g_free(lines->name);
    g_free(lines->charset);
    g_free(lines);
}

/* Bad input is only noted, so that the lines before it are read and the error can name the right one. */
static void convert(HfLines *lines) {
    char *in = (char *)lines->raw.data;
    gsize left = lines->raw.size, room = 4 * left + 16;
    char *start = (char *)hf_buffer_reserve(&lines->text, room), *out = start;
    bool failed = g_iconv(lines->converter, &in, &left, &out, &room) == (gsize)-1;
    lines->is_malformed = failed && (errno == EILSEQ || lines->is_exhausted);
    lines->text.size += (size_t)(out - start);
    memmove(lines->raw.data, in, left);
    lines->raw.size = left;
}

static bool refuse_charset(const HfLines *lines, GError **error) {
    return hf_invalid(error, "the text is not valid %s; name its character set, as in --charset windows-1252",
                      lines->charset);
}

static bool is_finished(const HfLines *lines) {
    return lines->is_exhausted && (lines->converter == NO_CONVERTER || !lines->raw.size);
}

static bool refill(HfLines *lines, GError **error) {
    HfBuffer *text = &lines->text;
    if (lines->is_malformed)
        return refuse_charset(lines, error);
    if (text->size - lines->position > HF_MAX_LINE_SIZE)
        return hf_invalid(error, "the line is over the line length limit of %d bytes", HF_MAX_LINE_SIZE);
    if (!lines->keeps_all && lines->position) {
        memmove(text->data, text->data + lines->position, text->size - lines->position);
        text->size -= lines->position;
        lines->position = 0;
    }
    if (lines->converter == NO_CONVERTER)
        return read_more(lines, text, error);
    if (!lines->is_exhausted && !read_more(lines, &lines->raw, error))
        return false;
    convert(lines);
    return true;
}

/* A carriage return at the very end may yet be followed by a line feed. */
static bool find_line(HfLines *lines, HfLine *line) {
    enum {
        STEP = 4096
    }; /* so that a file with one kind of line end is not searched to its end for the other */
    HfSlice rest = hf_slice_skip(hf_buffer_slice(&lines->text), lines->position);
    while (lines->searched < rest.size) {
        HfSlice part = hf_slice_head(hf_slice_skip(rest, lines->searched), STEP);
        size_t run = hf_slice_find(hf_slice_head(part, hf_slice_find(part, '\n')), '\r');
        lines->searched += run;
        if (run < part.size)
            break;
    }
    HfSlice ending = hf_slice_head(hf_slice_skip(rest, lines->searched), 2);
    if ((!ending.size || hf_slice_is(ending, "\r")) && !is_finished(lines))
        return false;
    *line = (HfLine){hf_slice_head(rest, lines->searched),
                     hf_slice_is(ending, "\r\n") ? ending : hf_slice_head(ending, 1), ++lines->number,
                     !rest.size};
    lines->position += line->text.size + line->ending.size;
    lines->searched = 0;
    return true;
}

bool hf_lines_next(HfLines *lines, HfLine *line, GError **error) {
    while (!find_line(lines, line))
        if (!refill(lines, error))
            return hf_lines_fail_at(lines, lines->number + 1, error);
    while (line->number == 1 && hf_slice_has_prefix(line->text, hf_slice_of(UTF8_MARK)))
        line->text = hf_slice_skip(line->text, strlen(UTF8_MARK));
    if (!line->ending.size && line->text.size && line->text.data[line->text.size - 1] == DOS_END_OF_FILE)
        line->text.size--;
    return hf_is_utf8(line->text) || refuse_charset(lines, error) ||
           hf_lines_fail_at(lines, line->number, error);
}

void hf_lines_rewind(HfLines *lines) {
    lines->position = lines->searched = 0;
    lines->number = 0;
}

void hf_lines_forget(HfLines *lines) {
    lines->keeps_all = false;
}

static size_t blank_size(HfSlice edge, bool is_start) {
    HfSlice one = is_start ? hf_slice_head(edge, 1) : hf_slice_tail(edge, 1),
            two = is_start ? hf_slice_head(edge, 2) : hf_slice_tail(edge, 2);
    if (hf_slice_is(one, " ") || hf_slice_is(one, "\t"))
        return 1;
    return hf_slice_is(two, "\xC2\xA0") ? 2 : 0;
}

HfSlice hf_trim(HfSlice text) {
    for (size_t size; (size = blank_size(text, true));)
        text = hf_slice_skip(text, size);
    for (size_t size; (size = blank_size(text, false));)
        text.size -= size;
    return text;
}
