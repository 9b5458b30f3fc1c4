/* The one memory budget of a mount or a command, which -o cache sets. Any thread may call these functions.
 *
 * It only counts. Each holder of memory adds what it takes, and gives way when it is over its allowance. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    HF_FOR_BLOCKS, /* the block cache */
    HF_FOR_FILES,  /* open files with their root indexes, a table's list of them, and what a merge holds */
    HF_FOR_READ_AHEAD, /* blocks and cells that a scan has yet to reach */
    HF_FOR_REMOTE,     /* ranges fetched from a server */
    HF_FOR_SCRATCH,    /* edits from logs */
    HF_FOR_SORTING,    /* those that are being gathered or sorted */
    HF_BUDGET_USES,
} HfBudgetUse;

/* However large the budget, remote ranges take no more. It would not save requests. */
enum { HF_MAX_FETCHED_SIZE = 64 << 20 };

/* Start one as {limit}. */
typedef struct {
    uint64_t limit;
    atomic_uint_fast64_t used[HF_BUDGET_USES];
} HfBudget;

static inline void hf_budget_take(HfBudget *budget, HfBudgetUse use, uint64_t size) {
    budget->used[use] += size;
}

static inline void hf_budget_return(HfBudget *budget, HfBudgetUse use, uint64_t size) {
    budget->used[use] -= size;
}

/* How much `use` may have just now. Each is sure of a quarter of the limit, or an eighth for the last two.
 * Blocks and files also share what the others leave. */
uint64_t hf_budget_allowance(const HfBudget *budget, HfBudgetUse use);

/* Takes `size` only if it fits in the allowance. */
bool hf_budget_try_take(HfBudget *budget, HfBudgetUse use, uint64_t size);
