/* The bounded reader, the histogram and the marks. */
#include "base/buffer.h"
#include "base/histogram.h"
#include "base/reader.h"
#include "tree/checkpoints.h"

static void test_failure_is_sticky(void) {
    HfReader in = hf_reader(hf_slice("\1\2\3", 3));
    g_assert_cmpuint(hf_read_u16(&in), ==, 0x0102);
    g_assert_cmpuint(hf_read_u16(&in), ==, 0);
    g_assert_cmpuint(hf_read_u8(&in), ==, 0);
    g_assert_true(in.failed);
    in = hf_reader(hf_slice_of("\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01"));
    hf_read_varint(&in);
    g_assert_true(in.failed);
}

static void test_vlongs_are_hadoops(void) {
    static const struct {
        int64_t value;
        const char *bytes;
    } cases[] = {{127, "\x7F"},        {128, "\x8F\x80"},
                 {-112, "\x90"},       {-113, "\x87\x70"},
                 {0x0102, "\x8E\1\2"}, {INT64_MIN, "\x80\x7F\xFF\xFF\xFF\xFF\xFF\xFF\xFF"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(HfBuffer) out = {0};
        HfReader in = hf_reader(hf_slice_of(cases[i].bytes));
        hf_put_vlong(&out, cases[i].value);
        g_assert_cmpstr(hf_buffer_text(&out), ==, cases[i].bytes);
        g_assert_cmpint(hf_read_vlong(&in), ==, cases[i].value);
    }
}

static void test_percentiles(void) {
    g_autofree HfHistogram *histogram = g_new0(HfHistogram, 1);
    for (uint64_t value = 1; value <= 100000; value++)
        hf_histogram_add(histogram, value);
    g_assert_cmpuint(hf_histogram_percentile(histogram, 1), ==, 1000);
    g_assert_cmpfloat_with_epsilon((double)hf_histogram_percentile(histogram, 90), 90000, 180);
    hf_histogram_add(histogram, UINT64_MAX);
    g_assert_cmpuint(hf_histogram_percentile(histogram, 100), ==, UINT64_MAX);
}

static void test_marks_thin_out_evenly(void) {
    enum { COUNT = 20000, STEP = 10 };
    HfCheckpoints *marks = hf_checkpoints_new();
    for (uint64_t position = STEP; position <= (uint64_t)COUNT * STEP; position += STEP)
        hf_checkpoints_add(marks, position, hf_slice(&position, sizeof position));
    for (uint64_t wanted = STEP; wanted <= (uint64_t)COUNT * STEP; wanted += 97) {
        uint64_t position = wanted;
        HfSlice mark = hf_checkpoints_find(marks, &position);
        g_assert_true(hf_slice_equal(mark, hf_slice(&position, sizeof position)));
        g_assert_cmpuint(wanted - position, <, COUNT * STEP / 100);
    }
    hf_checkpoints_free(marks);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/reader/failure-is-sticky", test_failure_is_sticky);
    g_test_add_func("/reader/vlongs-are-hadoops", test_vlongs_are_hadoops);
    g_test_add_func("/histogram/percentiles", test_percentiles);
    g_test_add_func("/marks/thin-out-evenly", test_marks_thin_out_evenly);
    return g_test_run();
}
