#include "base/budget.h"

#include <glib.h>

/* With less, a scan would wait for each block, or make a request for each. */
enum { LEAST_READ_AHEAD = 4 << 20, LEAST_REMOTE = 8 << 20 };

/* With less, a sort would make a run of every few cells. */
enum { LEAST_FOR_EDITS = 2 << 20 };

uint64_t hf_budget_allowance(const HfBudget *budget, HfBudgetUse use) {
    uint64_t limit = budget->limit, quarter = limit / 4;
    if (use == HF_FOR_READ_AHEAD || use == HF_FOR_REMOTE)
        return MAX(quarter, use == HF_FOR_REMOTE ? LEAST_REMOTE : LEAST_READ_AHEAD);
    if (use == HF_FOR_SCRATCH || use == HF_FOR_SORTING)
        return MAX(quarter / 2, LEAST_FOR_EDITS);
    /* Whichever of the two came first must not keep the other out, so each heeds only half the limit of the
     * other's. */
    uint64_t rival = budget->used[use == HF_FOR_BLOCKS ? HF_FOR_FILES : HF_FOR_BLOCKS];
    uint64_t taken = MIN(rival, limit / 2);
    for (HfBudgetUse other = HF_FOR_READ_AHEAD; other < HF_BUDGET_USES; other++)
        taken += budget->used[other];
    return limit - MIN(taken, limit - quarter);
}

bool hf_budget_try_take(HfBudget *budget, HfBudgetUse use, uint64_t size) {
    bool fits = atomic_fetch_add(&budget->used[use], size) + size <= hf_budget_allowance(budget, use);
    if (!fits)
        hf_budget_return(budget, use, size);
    return fits;
}
