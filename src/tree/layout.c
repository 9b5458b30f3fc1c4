/* layout.svg: the file to scale. Neighbours too narrow to see are drawn as one, so its size does not grow
 * with the file. */
#include "base/text.h"
#include "file/index_walk.h"
#include "file/stored_block.h"
#include "tree/branches.h"
#include "verify/verify.h"

enum { MARGIN = 90, WIDTH = 1100, TOP = 44, LANE = 24, BLOCK_LANE = 64, GAP = 4, LEGEND_STEP = 130 };

typedef enum { DATA, INDEX, BLOOM, META, FILE_INFO, TRAILER, DAMAGE, PAINT_COUNT } Paint;

/* Told apart with any kind of colour vision, and none near the red of damage. */
static const struct {
    const char *name, *colour;
} paints[PAINT_COUNT] = {
    {"data", "#4477aa"},      {"index", "#ccbb44"},   {"Bloom filter", "#228833"}, {"meta", "#66ccee"},
    {"file info", "#aa77cc"}, {"trailer", "#999999"}, {"damage", "#ff0000"},
};

static Paint paint_of(HfBlockType type) {
    static const Paint by_type[] = {
        [HF_BLOCK_DATA] = DATA,
        [HF_BLOCK_ENCODED_DATA] = DATA,
        [HF_BLOCK_LEAF_INDEX] = INDEX,
        [HF_BLOCK_BLOOM_CHUNK] = BLOOM,
        [HF_BLOCK_META] = META,
        [HF_BLOCK_INTERMEDIATE_INDEX] = INDEX,
        [HF_BLOCK_ROOT_INDEX] = INDEX,
        [HF_BLOCK_FILE_INFO] = FILE_INFO,
        [HF_BLOCK_GENERAL_BLOOM_META] = BLOOM,
        [HF_BLOCK_DELETE_FAMILY_BLOOM_META] = BLOOM,
        [HF_BLOCK_FLAT_INDEX] = INDEX,
        [HF_BLOCK_UNKNOWN] = DAMAGE,
    };
    return by_type[type];
}

/* Gathers spans of one colour in one lane, and draws them once they are wide enough. */
typedef struct {
    HfBuffer svg;
    double scale;
    Paint paint;
    int top, height;
    uint64_t start, end, count;
} Brush;

static void flush(Brush *brush) {
    if (!brush->count)
        return;
    double width = (double)(brush->end - brush->start) * brush->scale;
    hf_put_format(
        &brush->svg,
        "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s: bytes %" PRIu64
        " to %" PRIu64 " (%" PRIu64 ")</title></rect>\n",
        MARGIN + (double)brush->start * brush->scale, brush->top,
        MAX(width - 0.5, brush->paint == DAMAGE ? 2 : 0.7), brush->height, paints[brush->paint].colour,
        paints[brush->paint].name, brush->start, brush->end, brush->count);
    brush->count = 0;
}

static void draw(Brush *brush, uint64_t start, uint64_t end) {
    if (start < brush->start || (double)(start - brush->start) * brush->scale >= 3)
        flush(brush);
    if (!brush->count++)
        brush->start = start;
    brush->end = MAX(end, brush->start);
}

static void finish(Brush *brush, HfBuffer *out) {
    flush(brush);
    hf_put(out, hf_buffer_slice(&brush->svg));
    hf_buffer_clear(&brush->svg);
}

static Brush brush_new(const HfFile *file, Paint paint, int top, int height) {
    return (Brush){
        .scale = WIDTH / (double)file->source->stat.size, .paint = paint, .top = top, .height = height - GAP};
}

static void put_label(HfBuffer *out, int top, const char *label) {
    hf_put_format(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>\n", MARGIN - 8, top + 14,
                  label);
}

/* Each index block is drawn over the data blocks that it leads to. */
static void put_index_level(HfBuffer *out, HfFile *file, unsigned level) {
    Brush brush = brush_new(file, INDEX, TOP + (int)level * LANE, LANE);
    g_autofree char *label = g_strdup_printf("index %u", level);
    put_label(out, brush.top, label);
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, file);
    uint64_t drawn = UINT64_MAX;
    for (bool ok = hf_index_walk_seek(&walk, NULL, NULL); ok;
         ok = hf_index_walk_can_step(&walk, HF_FORWARD) && hf_index_walk_step(&walk, HF_FORWARD, NULL)) {
        HfExtent data = hf_index_walk_entry(&walk)->extent;
        uint64_t owner = level ? walk.levels[level].block->offset : 0,
                 end = MIN(data.offset + data.size, file->trailer.offset);
        if (owner != drawn)
            draw(&brush, MIN(data.offset, end), end);
        brush.end = MAX(end, brush.start);
        drawn = owner;
    }
    finish(&brush, out);
}

static bool put_blocks(HfBuffer *out, HfFile *file, int top, const GArray *damage, GError **error) {
    Brush brushes[PAINT_COUNT];
    for (Paint paint = 0; paint < PAINT_COUNT; paint++)
        brushes[paint] = brush_new(file, paint, top, BLOCK_LANE);
    HfStoredBlock stored;
    bool ok = true;
    for (uint64_t offset = 0;
         offset < file->trailer.offset && (ok = hf_file_stored_block_at(file, offset, &stored, error));
         offset += stored.extent.size)
        draw(&brushes[paint_of(stored.type)], offset, offset + stored.extent.size);
    uint64_t size = file->source->stat.size;
    draw(&brushes[TRAILER], file->trailer.offset, size);
    for (unsigned i = 0; damage && i < damage->len; i++) {
        HfExtent extent = g_array_index(damage, HfExtent, i);
        draw(&brushes[DAMAGE], MIN(extent.offset, size), MIN(extent.offset + extent.size, size));
    }
    put_label(out, top, "blocks");
    for (Paint paint = 0; paint < PAINT_COUNT; paint++)
        finish(&brushes[paint], out);
    return ok;
}

/* Damage is left out of the legend of a sound file, so that red never appears in one. */
static void put_legend(HfBuffer *out, int top, bool has_damage) {
    for (int paint = 0; paint < (has_damage ? PAINT_COUNT : DAMAGE); paint++)
        hf_put_format(out,
                      "<rect x=\"%d\" y=\"%d\" width=\"12\" height=\"12\" fill=\"%s\"/><text x=\"%d\" "
                      "y=\"%d\">%s</text>\n",
                      MARGIN + paint * LEGEND_STEP, top, paints[paint].colour,
                      MARGIN + paint * LEGEND_STEP + 18, top + 11, paints[paint].name);
}

static void put_head(HfBuffer *out, const HfFile *file, int height, const char *verdict) {
    g_autofree char *base = g_path_get_basename(file->source->path);
    g_autofree char *name = hf_excerpt(hf_slice_of(base));
    /* XML forbids some characters that UTF-8 allows. */
    g_autofree char *ascii = g_str_to_ascii(name, "C");
    g_autofree char *title = g_markup_escape_text(ascii, -1);
    hf_put_format(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" font-family=\"sans-serif\" "
        "font-size=\"13\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n<text x=\"%d\" y=\"26\">%s: %" PRIu64
        " bytes, %s</text>\n",
        MARGIN + WIDTH + 20, height, MARGIN, title, file->source->stat.size, verdict);
}

static bool render_layout(HfNode *node, HfBuffer *out, GError **error) {
    HfFile *file = hf_node_file(node);
    g_auto(HfFindings) findings = {0};
    if (!file->format_error && !hf_file_verify(file, &findings, error))
        return false;
    unsigned levels = !file->root_error && file->root.count ? file->trailer.index_levels : 0;
    int blocks_top = TOP + (int)levels * LANE, legend_top = blocks_top + BLOCK_LANE + 10;
    g_autofree char *verdict = file->format_error
                                   ? g_strdup("not verified: the key or the codec is missing")
                                   : g_strdup_printf("%" PRIu64 " faults", findings.fault_count);
    put_head(out, file, legend_top + 30, verdict);
    for (unsigned level = 0; level < levels; level++)
        put_index_level(out, file, level);
    if (!put_blocks(out, file, blocks_top, findings.damage, error))
        return false;
    put_legend(out, legend_top, findings.fault_count);
    hf_put_text(out, "</svg>\n");
    return true;
}

const HfNodeClass hf_layout_class = {
    .render = render_layout, .sizing = HF_SIZE_SCANNED, .estimate = hf_view_estimate_report};
