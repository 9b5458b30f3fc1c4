/* layout.svg: the file to scale, with a lane for each kind of block and one for each level of the index. */
#include "base/text.h"
#include "file/index_walk.h"
#include "file/stored_block.h"
#include "tree/branches.h"
#include "tree/layout_lane.h"
#include "verify/verify.h"

enum { MARGIN = 16 };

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

typedef struct {
    HfFile *file;
    HfBuffer body;
    int top; /* of what comes next */
} Picture;

static HfLane lane_new(const Picture *picture, Paint paint) {
    return (HfLane){paints[paint].name, paints[paint].colour, .file_size = picture->file->source->stat.size};
}

static void put_heading(Picture *picture, const char *text) {
    picture->top += HF_LANE_HEIGHT;
    hf_put_format(&picture->body, "<text x=\"%d\" y=\"%d\" font-weight=\"bold\">%s</text>\n", HF_SCALE_LEFT,
                  picture->top, text);
    picture->top += HF_LANE_HEIGHT / 2;
}

static void put_lane(Picture *picture, HfLane *lane, const char *label, bool shows_size) {
    g_auto(HfBuffer) totals = {0};
    g_autofree char *size = g_format_size(lane->bytes);
    hf_put_format(&totals, "%" PRIu64 " block%s", lane->count, lane->count == 1 ? "" : "s");
    if (shows_size)
        hf_put_format(&totals, ", %s, %.1f%%", size, 100 * (double)lane->bytes / (double)lane->file_size);
    hf_lane_finish(lane, &picture->body, picture->top, label, hf_buffer_text(&totals));
    picture->top += HF_LANE_HEIGHT;
}

/* Each index block is drawn over the data blocks that it leads to. */
static void put_index_level(Picture *picture, unsigned level) {
    HfLane lane = lane_new(picture, INDEX);
    g_auto(HfIndexWalk) walk;
    hf_index_walk_init(&walk, picture->file);
    uint64_t owner = 0, start = 0, end = 0;
    for (bool ok = hf_index_walk_seek(&walk, NULL, NULL); ok;
         ok = hf_index_walk_can_step(&walk, HF_FORWARD) && hf_index_walk_step(&walk, HF_FORWARD, NULL)) {
        HfExtent data = hf_index_walk_entry(&walk)->extent;
        bool begins_block = !end || walk.levels[level].block->offset != owner;
        if (end && begins_block)
            hf_lane_add(&lane, start, end);
        start = begins_block ? data.offset : start;
        end = data.offset + data.size;
        owner = walk.levels[level].block->offset;
    }
    if (end)
        hf_lane_add(&lane, start, end);
    g_autofree char *label = level ? g_strdup_printf("level %u", level) : g_strdup("level 0 (root)");
    put_lane(picture, &lane, label, false);
}

/* A kind that the file lacks gets no lane, so red never appears in the picture of a sound file. */
static bool put_blocks(Picture *picture, const GArray *damage, GError **error) {
    HfFile *file = picture->file;
    HfLane lanes[PAINT_COUNT];
    for (Paint paint = 0; paint < PAINT_COUNT; paint++)
        lanes[paint] = lane_new(picture, paint);
    HfStoredBlock stored;
    bool ok = true;
    for (uint64_t offset = 0;
         offset < file->trailer.offset && (ok = hf_file_stored_block_at(file, offset, &stored, error));
         offset += stored.extent.size)
        if (paint_of(stored.type) != DAMAGE || !damage)
            hf_lane_add(&lanes[paint_of(stored.type)], offset, offset + stored.extent.size);
    hf_lane_add(&lanes[TRAILER], file->trailer.offset, file->source->stat.size);
    for (unsigned i = 0; damage && i < damage->len; i++) {
        HfExtent extent = g_array_index(damage, HfExtent, i);
        hf_lane_add(&lanes[DAMAGE], extent.offset, extent.offset + extent.size);
    }
    for (Paint paint = 0; paint < PAINT_COUNT; paint++)
        if (lanes[paint].count)
            put_lane(picture, &lanes[paint], paints[paint].name, true);
    return ok;
}

static void put_title(Picture *picture, uint64_t faults) {
    const HfFile *file = picture->file;
    g_autofree char *base = g_path_get_basename(file->source->path), *name = hf_excerpt(hf_slice_of(base));
    /* XML forbids some characters that UTF-8 allows. */
    g_autofree char *ascii = g_str_to_ascii(name, "C"), *escaped = g_markup_escape_text(ascii, -1),
                    *size = g_format_size(file->source->stat.size);
    g_autofree char *verdict = file->format_error
                                   ? g_strdup("not verified, since the key or the codec is missing")
                                   : g_strdup_printf("%" PRIu64 " fault%s", faults, faults == 1 ? "" : "s");
    g_autofree char *title = g_strdup_printf("%s: %s, %s", escaped, size, verdict);
    put_heading(picture, title);
}

static bool draw(Picture *picture, const HfFindings *findings, GError **error) {
    const HfFile *file = picture->file;
    put_title(picture, findings->fault_count);
    if (!put_blocks(picture, findings->damage, error))
        return false;
    hf_put_axis(&picture->body, picture->top, file->source->stat.size);
    picture->top += HF_LANE_HEIGHT;
    if (file->root_error || !file->root.count)
        return true;
    put_heading(picture, "The data that each index block leads to");
    for (unsigned level = 0; level < file->trailer.index_levels; level++)
        put_index_level(picture, level);
    return true;
}

/* With a viewBox and no fixed size, a browser fits the picture to its window. */
static bool render_layout(HfNode *node, HfBuffer *out, GError **error) {
    Picture picture = {.file = hf_node_file(node)};
    g_auto(HfFindings) findings = {0};
    bool ok = (picture.file->format_error || hf_file_verify(picture.file, &findings, error)) &&
              draw(&picture, &findings, error);
    if (ok)
        hf_put_format(out,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" "
                      "preserveAspectRatio=\"xMinYMin\" "
                      "font-family=\"sans-serif\" font-size=\"14\">\n<rect width=\"100%%\" height=\"100%%\" "
                      "fill=\"white\"/>\n%s</svg>\n",
                      HF_PICTURE_WIDTH, picture.top + MARGIN, hf_buffer_text(&picture.body));
    hf_buffer_clear(&picture.body);
    return ok;
}

const HfNodeClass hf_layout_class = {
    .render = render_layout, .sizing = HF_SIZE_SCANNED, .estimate = hf_view_estimate_report};
