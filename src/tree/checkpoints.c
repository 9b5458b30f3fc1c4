#include "tree/checkpoints.h"

enum { CAPACITY = 1024 };

typedef struct {
    uint64_t position;
    GBytes *bytes;
} Mark;

struct HfMarks {
    GArray *sorted;
};

static Mark *mark_at(const HfMarks *marks, unsigned number) {
    return &g_array_index(marks->sorted, Mark, number);
}

static void clear_mark(void *mark) {
    g_bytes_unref(((Mark *)mark)->bytes);
}

HfMarks *hf_marks_new(void) {
    HfMarks *marks = g_new(HfMarks, 1);
    marks->sorted = g_array_new(FALSE, FALSE, sizeof(Mark));
    g_array_set_clear_func(marks->sorted, clear_mark);
    return marks;
}

void hf_marks_free(HfMarks *marks) {
    g_array_unref(marks->sorted);
    g_free(marks);
}

static unsigned count_up_to(const HfMarks *marks, uint64_t position) {
    unsigned count = marks->sorted->len;
    while (count && mark_at(marks, count - 1)->position > position)
        count--;
    return count;
}

/* Keeps the first mark in each of CAPACITY / 2 equal stretches, and the two nearest to where the reader is.
 */
static void thin_out(HfMarks *marks, uint64_t position) {
    uint64_t stretch = mark_at(marks, marks->sorted->len - 1)->position / (CAPACITY / 2) + 1;
    unsigned nearest = count_up_to(marks, position);
    for (unsigned i = marks->sorted->len - 1; i > 0; i--)
        if (i + 1 != nearest && i + 2 != nearest &&
            mark_at(marks, i)->position / stretch == mark_at(marks, i - 1)->position / stretch)
            g_array_remove_index(marks->sorted, i);
}

void hf_marks_add(HfMarks *marks, uint64_t position, HfSlice mark) {
    unsigned number = count_up_to(marks, position);
    if (!mark.size || (number && mark_at(marks, number - 1)->position == position))
        return;
    Mark added = {position, hf_slice_to_bytes(mark)};
    g_array_insert_val(marks->sorted, number, added);
    if (marks->sorted->len > CAPACITY)
        thin_out(marks, position);
}

HfSlice hf_marks_find(const HfMarks *marks, uint64_t *position) {
    unsigned count = marks ? count_up_to(marks, *position) : 0;
    *position = count ? mark_at(marks, count - 1)->position : 0;
    return count ? hf_slice_of_bytes(mark_at(marks, count - 1)->bytes) : HF_EMPTY;
}
