#include "tree/checkpoints.h"

enum { CAPACITY = 1024 };

typedef struct {
    uint64_t position;
    GBytes *bytes;
} Checkpoint;

struct HfCheckpoints {
    GArray *sorted;
};

static Checkpoint *checkpoint_at(const HfCheckpoints *checkpoints, unsigned number) {
    return &g_array_index(checkpoints->sorted, Checkpoint, number);
}

static void clear_checkpoint(void *checkpoint) {
    g_bytes_unref(((Checkpoint *)checkpoint)->bytes);
}

HfCheckpoints *hf_checkpoints_new(void) {
    HfCheckpoints *checkpoints = g_new(HfCheckpoints, 1);
    checkpoints->sorted = g_array_new(FALSE, FALSE, sizeof(Checkpoint));
    g_array_set_clear_func(checkpoints->sorted, clear_checkpoint);
    return checkpoints;
}

void hf_checkpoints_free(HfCheckpoints *checkpoints) {
    g_array_unref(checkpoints->sorted);
    g_free(checkpoints);
}

static unsigned count_up_to(const HfCheckpoints *checkpoints, uint64_t position) {
    unsigned count = checkpoints->sorted->len;
    while (count && checkpoint_at(checkpoints, count - 1)->position > position)
        count--;
    return count;
}

/* Keeps the first checkpoint in each of CAPACITY / 2 equal stretches, and the two nearest to where the reader
 * is.
 */
static void thin_out(HfCheckpoints *checkpoints, uint64_t position) {
    uint64_t stretch =
        checkpoint_at(checkpoints, checkpoints->sorted->len - 1)->position / (CAPACITY / 2) + 1;
    unsigned nearest = count_up_to(checkpoints, position);
    for (unsigned i = checkpoints->sorted->len - 1; i > 0; i--)
        if (i + 1 != nearest && i + 2 != nearest &&
            checkpoint_at(checkpoints, i)->position / stretch ==
                checkpoint_at(checkpoints, i - 1)->position / stretch)
            g_array_remove_index(checkpoints->sorted, i);
}

void hf_checkpoints_add(HfCheckpoints *checkpoints, uint64_t position, HfSlice checkpoint) {
    unsigned number = count_up_to(checkpoints, position);
    if (!checkpoint.size || (number && checkpoint_at(checkpoints, number - 1)->position == position))
        return;
    Checkpoint added = {position, hf_slice_to_bytes(checkpoint)};
    g_array_insert_val(checkpoints->sorted, number, added);
    if (checkpoints->sorted->len > CAPACITY)
        thin_out(checkpoints, position);
}

HfSlice hf_checkpoints_find(const HfCheckpoints *checkpoints, uint64_t *position) {
    unsigned count = checkpoints ? count_up_to(checkpoints, *position) : 0;
    *position = count ? checkpoint_at(checkpoints, count - 1)->position : 0;
    return count ? hf_slice_of_bytes(checkpoint_at(checkpoints, count - 1)->bytes) : HF_EMPTY;
}
