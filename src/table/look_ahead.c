#include "table/look_ahead.h"

#include "store/file_store.h"
#include "table/live_files.h"
#include "table/region_replay.h"

enum { SPANS_PER_STEP = 16, MAX_START_SIZE = 4 << 20, LEAST_COST_OF_A_FILE = 256 << 10 };

typedef struct {
    int64_t number;
    uint64_t cost;
} Slot;

struct HfLookAhead {
    const HfTable *table;
    const HfSelection *selection;
    int step;
    uint64_t allowance, start_size;
    HfJobs *jobs;
    int64_t reached, planned; /* the spans between them, and the second, have jobs */
    unsigned steps;
    uint64_t cost; /* of those jobs */
    Slot slots[HF_MAX_IN_FLIGHT];
};

static bool fetch_start(const HfTableFile *entry, void *data, G_GNUC_UNUSED GError **error) {
    const HfLookAhead *ahead = data;
    HfSource *source = entry->file->whole ? hf_store_as_file(entry->file->whole)->source : NULL;
    if (source && source->expect &&
        ((!entry->file->is_top && ahead->step > 0) || source->stat.size <= ahead->start_size))
        source->expect(source, ahead->start_size);
    return true;
}

static void open_span(void *data, size_t slot) {
    HfLookAhead *ahead = data;
    const GPtrArray *regions = hf_table_span(ahead->table, (unsigned)ahead->slots[slot].number)->regions;
    for (unsigned i = 0; i < regions->len; i++)
        if (hf_region_replay_prepare(regions->pdata[i], ahead->selection, NULL))
            hf_region_visit(ahead->table, regions->pdata[i], ahead->selection, fetch_start, ahead, NULL);
}

HfLookAhead *hf_look_ahead_new(const HfTable *table, const HfSelection *selection, int step, bool reads) {
    if (!table->store.is_remote)
        return NULL;
    uint64_t allowance = hf_budget_allowance(&table->store.context->budget, HF_FOR_REMOTE);
    HfLookAhead *ahead = g_new(HfLookAhead, 1);
    allowance = MIN(allowance, HF_MAX_FETCHED_SIZE) / 2;
    *ahead = (HfLookAhead){table,
                           selection,
                           step,
                           allowance,
                           reads ? MIN(allowance / 8, MAX_START_SIZE) : 0,
                           .jobs = hf_jobs_new(table->store.context->workers, HF_MAX_IN_FLIGHT,
                                               HF_MAX_IN_FLIGHT, open_span, ahead)};
    return ahead;
}

void hf_look_ahead_free(HfLookAhead *ahead) {
    if (ahead)
        hf_jobs_free(ahead->jobs);
    g_free(ahead);
}

/* What a span's files will have fetched by the time that the work has passed them. With large files that is
 * the whole allowance, which their own scan needs: what was fetched for later ones would be pushed out. */
static uint64_t cost_of(const HfLookAhead *ahead, int64_t number) {
    const GPtrArray *regions = hf_table_span(ahead->table, (unsigned)number)->regions;
    uint64_t cost = 0;
    for (unsigned r = 0; r < regions->len; r++) {
        const HfRegion *region = regions->pdata[r];
        for (unsigned f = 0; f < region->families->len; f++) {
            const HfFamily *family = region->families->pdata[f];
            HfListedFile file;
            for (size_t at = 0; hf_family_is_selected(region, family, ahead->selection) &&
                                hf_family_next_file(family, &at, &file);)
                cost += CLAMP(ahead->start_size ? file.size : 0, LEAST_COST_OF_A_FILE, ahead->allowance);
        }
    }
    return cost;
}

static void plan(HfLookAhead *ahead, int64_t last) {
    size_t wanted = MIN(ahead->steps * SPANS_PER_STEP, HF_MAX_IN_FLIGHT);
    while ((last - ahead->planned) * ahead->step > 0 && hf_jobs_count(ahead->jobs) < wanted) {
        Slot slot = {ahead->planned + ahead->step, cost_of(ahead, ahead->planned + ahead->step)};
        if (ahead->cost + slot.cost >= ahead->allowance)
            return;
        ahead->slots[hf_jobs_free_slot(ahead->jobs)] = slot;
        ahead->planned = slot.number;
        ahead->cost += slot.cost;
        hf_jobs_submit(ahead->jobs, 1);
    }
}

void hf_look_ahead_reach(HfLookAhead *ahead, unsigned number, HfRange range) {
    if (!ahead || (ahead->steps && ahead->reached == number))
        return;
    const HfKey *end = ahead->step > 0 ? range.until : range.from;
    int64_t last = end               ? hf_table_find_span(ahead->table, end)
                   : ahead->step > 0 ? ahead->table->spans->len - 1
                                     : 0;
    bool goes_on = ahead->steps && number == ahead->reached + ahead->step;
    for (size_t count = hf_jobs_count(ahead->jobs), left = goes_on ? MIN(count, 1) : count; left; left--)
        ahead->cost -= ahead->slots[hf_jobs_collect(ahead->jobs)].cost;
    ahead->steps = goes_on ? MIN(ahead->steps + 1, HF_MAX_IN_FLIGHT) : 1;
    ahead->reached = number;
    ahead->planned = number + ahead->step * (int64_t)hf_jobs_count(ahead->jobs);
    plan(ahead, last);
}

void hf_look_ahead_reach_region(HfLookAhead *ahead, const HfRegion *region, HfRange range) {
    const HfKey *start = region->range.from;
    if (ahead && start && (!range.from || hf_key_compare(ahead->table->store.order, range.from, start) < 0))
        hf_look_ahead_reach(ahead, hf_table_find_span(ahead->table, start), range);
}
