#include "tree/layout_lane.h"

#include <inttypes.h>

enum { BAR_HEIGHT = 20, TEXT_DROP = 15, TEXT_GAP = 12, LEAST_PITCH = 5, LEAST_WIDTH = 2, MOST_TICKS = 8 };

static double pixels(uint64_t bytes, uint64_t file_size) {
    return (double)bytes / (double)file_size * HF_SCALE_WIDTH;
}

static void draw_gathered(HfLane *lane) {
    if (!lane->merged)
        return;
    /* A pixel is left out, to show where the next one begins. */
    double width = MAX(pixels(lane->end - lane->start, lane->file_size) - 1, LEAST_WIDTH);
    /* Small blocks that lie far apart are drawn pale, so that they do not seem to fill the file. */
    bool is_sparse = lane->merged_bytes < (lane->end - lane->start) / 2;
    hf_put_format(&lane->shapes,
                  "<rect x=\"%.1f\" width=\"%.1f\" height=\"%d\"%s><title>%s: bytes %" PRIu64 " to %" PRIu64
                  " (%" PRIu64 ")</title></rect>\n",
                  HF_SCALE_LEFT + MIN(pixels(lane->start, lane->file_size), HF_SCALE_WIDTH - width), width,
                  BAR_HEIGHT, is_sparse ? " opacity=\"0.35\"" : "", lane->name, lane->start, lane->end,
                  lane->merged);
    lane->merged = lane->merged_bytes = 0;
}

void hf_lane_add(HfLane *lane, uint64_t start, uint64_t end) {
    start = MIN(start, lane->file_size);
    end = CLAMP(end, start, lane->file_size);
    if (start < lane->last_start || pixels(start - lane->last_start, lane->file_size) >= LEAST_PITCH)
        draw_gathered(lane);
    if (!lane->merged++)
        lane->start = lane->end = start;
    lane->last_start = start;
    lane->end = MAX(lane->end, end);
    lane->count++;
    lane->bytes += end - start;
    lane->merged_bytes += end - start;
}

void hf_lane_finish(HfLane *lane, HfBuffer *out, int top, const char *label, const char *totals) {
    draw_gathered(lane);
    hf_put_format(
        out,
        "<g transform=\"translate(0 %d)\">\n<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>"
        "<text x=\"%d\" y=\"%d\">%s</text>\n<rect x=\"%d\" width=\"%d\" height=\"%d\" fill=\"#f2f2f2\"/>\n"
        "<g fill=\"%s\">\n%s</g></g>\n",
        top, HF_SCALE_LEFT - TEXT_GAP, TEXT_DROP, label, HF_SCALE_LEFT + HF_SCALE_WIDTH + TEXT_GAP, TEXT_DROP,
        totals, HF_SCALE_LEFT, HF_SCALE_WIDTH, BAR_HEIGHT, lane->colour, hf_buffer_text(&lane->shapes));
    hf_buffer_clear(&lane->shapes);
}

/* 1, 2 or 5 times a power of ten. */
static uint64_t tick_step(uint64_t file_size) {
    for (uint64_t power = 1;; power *= 10)
        for (uint64_t factor = 1; factor <= 5; factor = factor * 5 / 2)
            if (file_size / (power * factor) < MOST_TICKS)
                return power * factor;
}

void hf_put_axis(HfBuffer *out, int top, uint64_t file_size) {
    hf_put_format(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">offset</text>\n",
                  HF_SCALE_LEFT - TEXT_GAP, top + BAR_HEIGHT);
    for (uint64_t offset = 0, step = tick_step(file_size); offset <= file_size; offset += step) {
        double x = HF_SCALE_LEFT + pixels(offset, file_size);
        g_autofree char *label = offset ? g_format_size(offset) : g_strdup("0");
        hf_put_format(out,
                      "<path d=\"M%.1f %dv8\" stroke=\"#555555\"/><text x=\"%.1f\" y=\"%d\" "
                      "text-anchor=\"middle\">%s</text>\n",
                      x, top - 4, x, top + BAR_HEIGHT, label);
    }
}
