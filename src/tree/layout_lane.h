/* One row of layout.svg: stretches of a file, drawn to scale. Those too close to tell apart are drawn as one,
 * so the picture's size does not grow with the file's. */
#pragma once

#include "base/buffer.h"

/* In pixels. A lane has its name to the left of the scale, and its totals to the right. */
enum { HF_SCALE_LEFT = 130, HF_SCALE_WIDTH = 760, HF_PICTURE_WIDTH = 1180, HF_LANE_HEIGHT = 28 };

/* Set the first three, and leave the rest 0. */
typedef struct {
    const char *name, *colour;
    uint64_t file_size;

    uint64_t count, bytes; /* of all stretches */
    HfBuffer shapes;
    uint64_t start, end, last_start, merged, merged_bytes; /* of the shape that is being gathered */
} HfLane;

/* Stretches should come in order. */
void hf_lane_add(HfLane *lane, uint64_t start, uint64_t end);

/* Appends the lane at height `top`, and clears it. `label` and `totals` must need no escaping. */
void hf_lane_finish(HfLane *lane, HfBuffer *out, int top, const char *label, const char *totals);

/* Appends an axis of offsets. */
void hf_put_axis(HfBuffer *out, int top, uint64_t file_size);
