#include "query/reverse_rows.h"

#include "cursor/cell_batch.h"
#include "store/step_back.h"

enum {
    ROWS_BEFORE_BATCHES = 8, /* a seek or a small limit should not pay for one */
    FIRST_STEP = 32 << 10,
    LARGEST_BATCH = 6 << 20, /* a larger one falls out of the processor's cache */
};

struct HfReverseRows {
    HfQuery query;
    HfCursor *cursor;
    HfRange range;      /* of the rows that have yet to be read */
    HfBuffer edge, row; /* the earliest row that has been read, and the last stored row before it */
    HfBounds bounds;    /* around `edge` */
    uint64_t single_rows;
    bool is_finished; /* a batch has reached back to the beginning */

    HfBuffer batch, row_starts; /* the latter holds the size_t positions of the rows yet to be given */
    size_t position, row_end, row_start;
    size_t charge;
    bool is_in_batch;
    HfCell cell;
    uint64_t step;      /* the bytes of blocks for the next batch */
    HfBuffer first_row; /* of the latest batch */
    bool has_failed;    /* that batch met damage or outgrew its room, so its rows are read singly */
};

HfReverseRows *hf_reverse_rows_new(const HfQuery *query, HfCursor *cursor) {
    HfReverseRows *rows = g_new(HfReverseRows, 1);
    *rows = (HfReverseRows){.query = *query, .cursor = cursor};
    return rows;
}

static HfBudget *budget_of(const HfReverseRows *rows) {
    return &rows->query.store->context->budget;
}

void hf_reverse_rows_free(HfReverseRows *rows) {
    hf_budget_return(budget_of(rows), HF_FOR_READ_AHEAD, rows->charge);
    HfBuffer *buffers[] = {&rows->edge, &rows->row, &rows->batch, &rows->row_starts, &rows->first_row};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++)
        hf_buffer_clear(buffers[i]);
    g_free(rows);
}

void hf_reverse_rows_start(HfReverseRows *rows, HfRange range) {
    rows->range = range;
    rows->single_rows = rows->row_starts.size = 0;
    rows->step = FIRST_STEP;
    rows->has_failed = rows->is_finished = false;
}

/* Returns the range of the edge's own row. */
static HfRange move_edge(HfReverseRows *rows, const HfBuffer *row) {
    HfRange own = hf_row_range(&rows->bounds, hf_buffer_set(&rows->edge, hf_buffer_slice(row)));
    rows->range.until = own.from;
    return own;
}

/* Returns false if the cells outgrow `room`, as well as on a failure. */
static bool copy_rows(HfReverseRows *rows, HfRange range, size_t room, GError **error) {
    HfCursor *cursor = rows->cursor;
    g_auto(HfBuffer) row = {0};
    bool ok = hf_cursor_seek(cursor, range, error);
    for (; ok && cursor->cell && rows->batch.size <= room; ok = hf_cursor_next(cursor, error)) {
        HfCell cell = *cursor->cell;
        if (!rows->batch.size || !hf_slice_equal(cell.key.row, hf_buffer_slice(&row))) {
            hf_put(&rows->row_starts, hf_slice(&rows->batch.size, sizeof(size_t)));
            hf_buffer_set(&row, cell.key.row);
        }
        if (rows->query.skips_values)
            cell.value = HF_EMPTY;
        hf_batch_add(&rows->batch, &cell);
    }
    return ok && !cursor->cell;
}

/* Cells take more room than their blocks, by a factor that only the batch before can show. */
static void plan_next_batch(HfReverseRows *rows, size_t room) {
    size_t used = rows->batch.size + rows->row_starts.size, charge = MAX(rows->charge, used);
    hf_budget_take(budget_of(rows), HF_FOR_READ_AHEAD, charge - rows->charge);
    rows->charge = charge;
    double growth = rows->has_failed ? 0.25 : MIN((double)room / 2 / (double)(used + 1), 2);
    rows->step = CLAMP((uint64_t)((double)rows->step * growth), FIRST_STEP, LARGEST_BATCH);
}

/* Damage is left for single rows to meet, so that all the rows after it are still given. */
static bool read_batch(HfReverseRows *rows, GError **error) {
    HfSelection selection = hf_query_selection(&rows->query);
    size_t room = MIN(hf_budget_allowance(budget_of(rows), HF_FOR_READ_AHEAD), LARGEST_BATCH);
    g_autoptr(GError) fault = NULL;
    HfBounds bounds;
    rows->batch.size = 0;
    rows->has_failed =
        !hf_store_step_back(rows->query.store, &selection, hf_buffer_slice(&rows->row), rows->step,
                            &rows->first_row, &fault) ||
        !copy_rows(rows,
                   hf_range_narrow(rows->cursor->order, rows->range,
                                   hf_rows_range(&bounds, hf_buffer_slice(&rows->first_row), HF_EMPTY)),
                   room, &fault);
    plan_next_batch(rows, room);
    rows->row_start = rows->batch.size;
    if (rows->has_failed)
        rows->row_starts.size = 0;
    else if (!rows->first_row.size)
        rows->is_finished = true;
    else
        move_edge(rows, &rows->first_row);
    return hf_check_transient(fault, error);
}

static bool is_batch_due(const HfReverseRows *rows) {
    HfOrder order = rows->cursor->order;
    return order != HF_ORDER_UNKNOWN && rows->single_rows >= ROWS_BEFORE_BATCHES &&
           (!rows->has_failed ||
            hf_row_compare(order, hf_buffer_slice(&rows->row), hf_buffer_slice(&rows->first_row)) < 0);
}

/* Sets `row` to the last stored row that is left. The cursor is on no cell if there is none. */
static bool find_last_row(HfReverseRows *rows, GError **error) {
    HfCursor *cursor = rows->cursor;
    if (!hf_cursor_peek_last(cursor, rows->range, error))
        return false;
    if (!cursor->cell)
        return true;
    hf_buffer_set(&rows->row, cursor->cell->key.row);
    /* Only a damaged file gives a row that is not earlier, and going on would never end. */
    return !rows->range.until || cursor->order == HF_ORDER_UNKNOWN ||
           hf_key_compare(cursor->order, &cursor->cell->key, rows->range.until) < 0 ||
           hf_damaged(error, "the keys are out of order in the block at %" PRIu64, cursor->cell->block);
}

static const HfCell *next_in_batch(HfReverseRows *rows) {
    if (rows->position == rows->row_end)
        return NULL;
    rows->position = hf_batch_read(&rows->batch, rows->position, &rows->cell);
    return &rows->cell;
}

static const HfCell *previous_row_in_batch(HfReverseRows *rows) {
    rows->row_end = rows->row_start;
    rows->row_starts.size -= sizeof(size_t);
    memcpy(&rows->row_start, rows->row_starts.data + rows->row_starts.size, sizeof(size_t));
    rows->position = rows->row_start;
    rows->is_in_batch = true;
    return next_in_batch(rows);
}

/* The filters may leave nothing of a row or of a batch, so this goes on until they leave a cell. */
bool hf_reverse_rows_previous_row(HfReverseRows *rows, const HfCell **cell, GError **error) {
    *cell = NULL;
    rows->is_in_batch = false;
    while (!rows->row_starts.size && !*cell) {
        if (rows->is_finished)
            return true;
        if (!find_last_row(rows, error))
            return false;
        if (!rows->cursor->cell)
            return true;
        if (is_batch_due(rows)) {
            if (!read_batch(rows, error))
                return false;
            continue;
        }
        rows->single_rows++;
        if (!hf_cursor_seek(rows->cursor, move_edge(rows, &rows->row), error))
            return false;
        *cell = rows->cursor->cell;
    }
    if (!*cell)
        *cell = previous_row_in_batch(rows);
    return true;
}

bool hf_reverse_rows_next_in_row(HfReverseRows *rows, const HfCell **cell, GError **error) {
    bool ok = rows->is_in_batch || hf_cursor_next(rows->cursor, error);
    *cell = rows->is_in_batch ? next_in_batch(rows) : ok ? rows->cursor->cell : NULL;
    return ok;
}
